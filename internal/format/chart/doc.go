// Package chart draws a solution as PNG or SVG: trajectories with their bands, the standard
// deviations, phase portraits, and a heat map of many series. A Plot holds any other curves and points.
//
// Data is mapped to the unit square and thinned to what the picture can show before
// gonum/plot sees it, so neither the size of the numbers nor their count matters.
package chart
