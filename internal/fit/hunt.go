package fit

import (
	"context"
	"errors"

	"github.com/pnodegen/pnodegen/internal/base/fault"
)

// hunt is what the starts of a fit share.
type hunt struct {
	*plan
	seed    uint64
	layer   *layer  // nil if the problem suits no relaxation
	logs    *plan   // nil if it has none in logarithms
	smaller *hunt   // on a part of long series, or nil
	rtol    float64 // of the exact likelihood
	pieces  int     // bounds a solve that has no neighbour to go by
}

// newHunt solves once, to learn how long a solve may be.
func (p *plan) newHunt(ctx context.Context, seed uint64) *hunt {
	h := &hunt{plan: p, seed: seed, rtol: roughRTol, layer: p.newLayer(), logs: p.inLogarithms(), pieces: 3000 + 20*p.longest}
	if h.smaller = h.part(ctx); h.smaller != nil {
		// More data see a smaller error, and a longer span makes a larger one.
		h.rtol = max(h.smaller.rtol/4, 100*fineRTol)
		h.pieces = max(h.pieces, min(4*h.smaller.pieces, mostPieces))
		return h
	}
	if s, err := p.predict(ctx, p.draw(seed, 0), effort{rtol: 1e-4, pieces: 10 * h.pieces}); err == nil {
		h.pieces = max(h.pieces, s.near().pieces)
	} else if errors.Is(err, fault.ErrStepLimit) {
		h.pieces *= 10
	}
	return h
}

func (p *plan) convinces(o *outcome) bool {
	return o.Converged && o.shot != nil && p.plainNoise(o.shot)
}

// plainNoise reports whether there are enough residuals to tell that they are noise, and they are.
func (p *plan) plainNoise(s *shot) bool {
	return p.rich() && p.explained(s) > 0.5 && p.patterns(s) == nil
}

// rich reports whether the data are long series, and far outnumber the unknowns.
func (p *plan) rich() bool { return p.longest >= manyTimes && len(p.data) >= 6*p.shaping() }
