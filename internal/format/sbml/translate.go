package sbml

import "context"

// The limits, which docs/sbml.md states, keep any file from taking long or much memory.
const (
	// MaxBytes bounds the size of a model's files together.
	MaxBytes       = 64 << 20
	maxElements    = 2_000_000 // outside notes and annotations
	maxNesting     = 2_000
	maxAttributes  = 200
	maxID          = 190     // so that dsl takes it with brackets or a suffix
	maxWord        = 1_000   // characters of a name or a number in MathML
	maxToken       = 100_000 // characters of an infix formula, or of a line that is quoted
	maxQuantities  = 250_000
	maxFiles       = 100
	maxSubmodels   = 10_000
	maxFast        = 400        // reactions and their species
	maxWork        = 10_000_000 // visits of an element or a term, in all passes
	maxDepth       = 50_000     // of a formula, with the definitions that it uses
	maxText        = 4 << 20    // dsl's limit
	maxArguments   = 100        // dsl's too; a function with more is written out
	maxBound       = 1_000      // arguments of any function
	maxDiagnostics = 20

	defaultEnd = 100 // of the span, which SBML does not state
)

// translator holds what the passes hand to each other.
type translator struct {
	reporter
	ctx         context.Context
	options     Options
	work, depth int

	main      *Document
	documents map[string]*Document // the external ones
	bytes     int
	instances []*instance // each before its submodels

	quantities, functions, initials, outputs []*quantity
	species                                  []*species
	equations                                []equation
	events                                   []*event
	pools                                    []pool
	loose                                    []*reaction // those with an extent
	histories                                map[*quantity]*node
	hasPlaceholder                           bool
	hasDelays, delaysRates                   bool

	points   map[*quantity]bool // compartments with no dimensions and no size
	assigned map[*quantity]bool // by an initial assignment
	balanced map[*quantity]bool // by fast reactions
	free     map[*quantity]bool

	ids, named   map[string]*quantity // by the name before settleNames
	taken, isSet map[string]bool
}

// translate runs the passes, up to the first that finds an error.
func translate(ctx context.Context, d *Document, opts Options) (*writer, error) {
	t := &translator{
		ctx: ctx, options: opts, main: d, documents: map[string]*Document{}, bytes: len(d.root.file.text), histories: map[*quantity]*node{},
		points: map[*quantity]bool{}, assigned: map[*quantity]bool{}, balanced: map[*quantity]bool{}, free: map[*quantity]bool{},
		named: map[string]*quantity{}, taken: map[string]bool{}, isSet: map[string]bool{},
	}
	w := &writer{translator: t}
	each := func(pass func(*instance)) func() {
		return func() {
			for _, in := range t.instances {
				pass(in)
			}
		}
	}
	for _, pass := range []func(){
		func() { t.instantiate(d, d.root.child("model"), nil, nil) },
		each((*instance).declareAll), each((*instance).linkSpecies), each((*instance).readFactors), each((*instance).readSpeciesFactors),
		each((*instance).readRules), each((*instance).readReactions), each((*instance).readEvents),
		t.extend, t.settleNames, t.matchAlgebra, t.applySettings, t.fillGaps, t.splitInfinite, t.findDelayed,
		t.holdSpecies, t.balanceFast, t.holdClamps, t.retargetEvents, t.resolveRates, t.resolveStarts, t.listOutputs, w.model,
	} {
		if pass(); ctx.Err() != nil {
			return nil, ctx.Err()
		} else if len(t.errors) > 0 {
			return nil, t.errors
		}
	}
	return w, nil
}

// spend counts work, and reports whether there is any left.
func (t *translator) spend(work int) bool {
	const between = 1 << 14 // looks at the context
	if t.work%between+work >= between && t.ctx.Err() != nil {
		t.halt(t.main.root.place, "%v", t.ctx.Err())
	}
	if t.work += work; t.work > maxWork {
		t.halt(t.main.root.place, "with its submodels and functions written out, the model passes the limit of %d terms", maxWork)
	}
	return !t.halted
}

// enter goes one level into a formula. If it succeeds, leave must follow.
func (t *translator) enter() bool {
	if t.depth >= maxDepth {
		t.halt(t.main.root.place, "definitions refer to themselves, or nest deeper than the limit of %d", maxDepth)
	}
	if !t.spend(1) {
		return false
	}
	t.depth++
	return true
}

func (t *translator) leave() { t.depth-- }
