package inprocess

import (
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

// unpair turns the setting of a concentration into that of its amount, or the other way round,
// where the model computes the one from the other. The compartment has the size that is set.
func unpair(m *dsl.Model, settings []Setting) ([]Setting, error) {
	follows := func(s Setting) bool { other, _ := m.Paired(s.Name); return other != "" && !m.Holds(s.Name, s.Value) }
	if !slices.ContainsFunc(settings, follows) {
		return settings, nil
	}
	plain := slices.DeleteFunc(slices.Clone(settings), follows)
	p, err := plainNumbers(m, plain)
	for _, s := range settings {
		if err != nil || !follows(s) {
			continue
		}
		other, ratio := m.Paired(s.Name)
		plain = append(plain, Setting{other, s.Value / symdiff.Eval([]*symdiff.Node{ratio}, func(slot symdiff.Slot) float64 {
			switch slot.Buffer {
			case symdiff.TimeBuffer:
				return p.T0
			case symdiff.StateBuffer:
				return p.Y0[slot.Index]
			case symdiff.ParamBuffer:
				return p.Params[slot.Index]
			}
			return math.NaN()
		})[0]})
	}
	return plain, err
}
