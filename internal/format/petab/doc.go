// Package petab reads parameter estimation problems in PEtab version 1: a YAML file that names an
// SBML model and tables of parameters, conditions, observables and measurements.
//
// The whole problem becomes one model. Each value that a condition sets gets a parameter to carry
// it, and each observable becomes an output for every set of overrides that it is measured with.
package petab
