// Package chart draws the benchmark's figures: a row of log-log panels above one legend.
package chart
