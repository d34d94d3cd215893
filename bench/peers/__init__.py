"""Other solvers, timed on the benchmark's problems."""
