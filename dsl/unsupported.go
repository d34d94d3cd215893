package dsl

import "regexp"

// feature is something that XPPAUT solves and that is not a plain ODE.
type feature struct{ name, remedy string }

var (
	delays     = feature{"delays", "a chain of first-order equations can stand in for a delay"}
	noise      = feature{"noise and random numbers", "replace the random term by a parameter"}
	markov     = feature{"Markov processes", "write equations for the probabilities of the states"}
	tables     = feature{"tables", "write the table as a function, as in w(x) = exp(-x^2)"}
	networks   = feature{"special network sums", "write the sum as sum(0, n)of(shift(u0, i'))"}
	iterations = feature{"maps (difference equations)", "only differential equations are solved"}
	events     = feature{"events (global flags)", "a switch that resets no state can be written with heav or if"}
	algebraic  = feature{"algebraic equations", "solve the constraint by hand, or differentiate it"}
	integrals  = feature{"Volterra integral equations", "an exponential kernel can be written as one more state"}
	external   = feature{"external C libraries", "write the right-hand sides in the model"}
	includes   = feature{"included files", "paste the file's lines into the model"}
	chemistry  = feature{"pH tools", "write the equilibria as equations"}
)

var unsupportedKeywords = []struct {
	word    *regexp.Regexp
	feature feature
}{
	{keyword("w|wi|wie.*"), noise},
	{keyword("m|mar.*"), markov},
	{keyword("ta|tab.*"), tables},
	{keyword("sp|spec|special"), networks},
	{keyword("g|gl|glob.*"), events},
	{keyword("so|sol|solve?"), algebraic},
	{keyword("v|volt.*"), integrals},
	{keyword("ex|export"), external},
	{keyword("op|opt.*"), includes},
	{keyword("mksol|addtosol|tracksol|phsol"), chemistry},
}

var unsupportedFunctions = map[string]feature{
	"delay": delays, "del_shft": delays, "ran": noise, "normal": noise, "poisson": noise,
}

var (
	integralSign = regexp.MustCompile(`(?i)\bint\s*(\[[^\]]*\]\s*)?\{`)
	includeLine  = regexp.MustCompile(`^#include\s+\S+\s*$`)
)

func keyword(pattern string) *regexp.Regexp { return regexp.MustCompile("^(?i:" + pattern + ")$") }

func (p *parser) refuse(pos Pos, f feature) {
	p.fail(pos, f.remedy, "%s are not supported", f.name)
}
