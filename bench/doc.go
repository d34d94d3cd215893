// Bench times pnodegen beside other solvers, prints the speed targets as Markdown tables, and
// draws the figures in docs/img. Start it with bench/run; "bench/run -h" lists its sections.
//
// Each peer runs with the settings in peers/winners.json. "bench/python -m peers search" finds
// them again, and "bench/python -m peers reference" writes the reference solutions in problems.
package main
