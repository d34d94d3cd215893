package pilot

import (
	"math"
	"sync"

	"github.com/pnodegen/pnodegen/internal/base/linalg"
)

// mostEntries bounds the factors where no limit on memory does.
const mostEntries = 1 << 26

// planKey names a model's plan in its cache. Sliding changes the pattern.
type planKey struct {
	slides bool
	limit  int
}

// planSystems returns the plan for the implicit method's linear systems, or nil if their factors
// would not fit in memory. All solves of a model share it.
func planSystems(m *March, pattern [][]int) *linalg.Elimination {
	key := planKey{m.sliding(), mostEntries}
	if m.MaxMemory > 0 {
		key.limit = int(min(mostEntries, m.MaxMemory/2/linalg.EntryBytes))
	}
	plan, known := m.Model.Cache.Load(key)
	if !known {
		plan, _ = m.Model.Cache.LoadOrStore(key, sync.OnceValue(func() *linalg.Elimination { return linalg.Plan(pattern, key.limit) }))
	}
	return plan.(func() *linalg.Elimination)()
}

// prices says what the parts of the implicit method cost, in explicit steps.
type prices struct {
	perRound, perFactor, perTry float64
}

// newPrices weighs the work by rough times in nanoseconds. They are fixed, so that a solve's steps
// do not depend on the load of the machine. The field is taken to cost as its Jacobian has entries.
func newPrices(j *jacobian, plan *linalg.Elimination, batched bool) prices {
	d, given, filled := float64(j.d), float64(len(j.entries)), float64(plan.Entries())
	explicit := 200 + 80*d + 10*given
	field := 0.7 * given
	if !batched {
		field = 100 + 16*d + 5*given
	}
	return prices{
		perRound:  (50 + 12*d + field + 0.8*filled) / explicit,
		perFactor: (50 + 12*d + 2*given + filled + 0.7*plan.Work) / explicit,
		perTry:    (150 + 40*d + 2*given) / explicit,
	}
}

// costly reports whether the factors are worth keeping at the price of more rounds.
func (p prices) costly() bool { return p.perFactor > 4*p.perRound }

// kept is the cost of a step with factors that are there.
func (p prices) kept() float64 { return p.perTry + 4*p.perRound }

// usual is the cost of a step with its share of the factors. The dearer they are, the longer they serve.
func (p prices) usual() float64 {
	return p.kept() + min(p.perFactor, math.Sqrt(p.perFactor*p.kept()))
}

// caution is the share of the longest step at which a shorter one aims.
func (p prices) caution() float64 {
	if !p.costly() {
		return 1
	}
	return max(0.5, math.Sqrt(math.Sqrt(p.kept()/(p.kept()+p.perFactor))))
}
