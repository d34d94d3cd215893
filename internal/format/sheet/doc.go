// Package sheet cuts a text file, as typed or as saved by a spreadsheet, into lines, cells and
// numbers. The readers of grids, tables and measurements give them their meaning.
package sheet
