package dsl

import "github.com/pnodegen/pnodegen/symdiff"

// runTerms is how many terms of a sum are added one after another.
const runTerms = 16

// summation adds runs of terms pairwise. In one long chain, each derivative would pass through all
// later terms, and every addition would wait for the one before.
type summation struct {
	g     *symdiff.Graph
	run   *symdiff.Node
	count int
	// parts holds the sums of earlier runs, one for each bit of their count. Sums that start alike share them.
	parts []*symdiff.Node
}

func newSummation(g *symdiff.Graph) *summation { return &summation{g: g, run: g.Const(0)} }

func (s *summation) add(term *symdiff.Node) {
	if s.count > 0 && s.count%runTerms == 0 {
		for runs := s.count / runTerms; runs%2 == 0; runs /= 2 {
			last := len(s.parts) - 1
			s.run, s.parts = s.g.Add(s.parts[last], s.run), s.parts[:last]
		}
		s.run, s.parts = s.g.Const(0), append(s.parts, s.run)
	}
	s.run, s.count = s.g.Add(s.run, term), s.count+1
}

func (s *summation) total() *symdiff.Node {
	total := s.g.Const(0)
	for _, part := range s.parts {
		total = s.g.Add(total, part)
	}
	return s.g.Add(total, s.run)
}
