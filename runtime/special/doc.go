// Package special holds the functions that a model may call and that package math lacks,
// or offers in another form. Generated code imports it only when its model needs one.
package special
