// Package table holds a solution for printing and drawing, whatever the type of its rows.
package table
