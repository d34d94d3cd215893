package fit

import (
	"cmp"
	"math"
)

// The limits of a search that chooses its own starts. This much work takes a core some minutes.
const mostStarts, mostWork = 1000, 4e9

// jury decides when a search has had enough starts.
type jury struct {
	*plan
	heard []Attempt
	best  Attempt
	// good says that the best has the data's shape, and sharp that they determine all its unknowns.
	good, sharp bool
	work        float64
}

// hear returns how much of the search is done. It ends at once on residuals that are plainly noise,
// and soon on a sharp optimum that another start confirms. A false optimum is seldom sharp, so otherwise
// three starts must agree, of a number that grows with the unknowns.
func (j *jury) hear(o *outcome) float64 {
	j.heard, j.work = append(j.heard, o.Attempt), j.work+float64(o.work)
	if o.shot != nil && (j.best.Values == nil || o.Objective < j.best.Objective) {
		if j.convinces(o) {
			return 1
		}
		j.best, j.good, j.sharp = o.Attempt, o.Converged && j.explained(o.shot) > mostly, o.sharp
	}
	least, quorum, agreed := 4+8*float64(j.shaping()), 3.0, 0
	if j.best.Values != nil {
		agreed = j.agreeing(j.heard, j.best)
	}
	n := float64(len(j.heard))
	switch {
	case j.hops(): // each start is many descents
		least /= 2
	case !j.good:
	case j.sharp:
		least, quorum = 4, 2
	case float64(agreed) >= 0.75*n:
		least = 8
	}
	return max(min(n/least, float64(agreed)/quorum), n/min(mostStarts, 32*float64(j.shaping()+1)), j.work/mostWork)
}

func byObjective(a, b Attempt) int { return cmp.Compare(a.Objective, b.Objective) }

// agreeing counts the attempts that ended as low as the best, or at its values.
func (p *plan) agreeing(all []Attempt, best Attempt) (count int) {
	for _, a := range all {
		same := a.Objective < math.Inf(1)
		for k, axis := range p.axes {
			same = same && (p.noise[k] || math.Abs(axis.place(a.Values[k])-axis.place(best.Values[k])) < 1e-3)
		}
		if same || a.Objective-best.Objective < 30*best.Slack {
			count++
		}
	}
	return count
}
