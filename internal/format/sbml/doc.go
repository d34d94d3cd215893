// Package sbml reads models in SBML Levels 2 and 3, with the package comp. It translates a model to
// the text of an .ode file, which dsl then checks, so a converted file has the same solution.
//
// The passes are listed in translate.go. They work on quantities, which know nothing of XML, and
// after species.go nothing of species either.
package sbml
