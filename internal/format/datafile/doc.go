// Package datafile reads measurements as people keep them: a column of times, dates or clock
// times, and either a column for each of a model's outputs or rows of name and value. Further
// columns may give standard deviations, name experiments, and set their parameters.
package datafile
