// Package sweepchart draws the members of a sweep: a fan chart over time, results against a varied
// number, a bifurcation diagram, or a heat map over two numbers.
//
// A picture takes in batches as they pass, and its memory does not grow with their count.
package sweepchart
