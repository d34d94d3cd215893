// Package statistics reduces the members of a sweep to moments and quantiles, in bounded memory.
//
// Its sums are exact, and its histograms depend only on the set of values. So members may be added in
// any order and from any thread, and summaries of parts merge to the very bits of the whole.
package statistics
