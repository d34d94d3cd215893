package dsl_test

import (
	"slices"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

// compile returns the model's field as a function that is quick to call many times.
func compile(m *dsl.Model) func(t float64, y []float64) []float64 {
	roots := collect(m.States, func(s dsl.State) *symdiff.Node { return s.Field })
	values := make([]float64, m.Graph.Len())
	nodes := symdiff.Sorted(roots...)
	params := make([]float64, len(m.Params))
	for i, p := range m.Params {
		params[i] = p.Value
	}
	return func(t float64, y []float64) []float64 {
		buffers := [...][]float64{symdiff.TimeBuffer: {t}, symdiff.StateBuffer: y, symdiff.ParamBuffer: params}
		for _, n := range nodes {
			var args [3]float64
			for i, a := range n.Args {
				if a != nil {
					args[i] = values[a.ID]
				}
			}
			switch n.Op {
			case symdiff.Const:
				values[n.ID] = n.Value
			case symdiff.Load:
				values[n.ID] = buffers[n.Slot.Buffer][n.Slot.Index]
			default:
				values[n.ID] = n.Op.Eval(args[0], args[1], args[2])
			}
		}
		out := make([]float64, len(roots))
		for i, r := range roots {
			out[i] = values[r.ID]
		}
		return out
	}
}

// integrate returns the states at end, by the classical Runge-Kutta method with step doubling.
func integrate(t *testing.T, m *dsl.Model, end float64) []float64 {
	t.Helper()
	f := compile(m)
	along := func(y []float64, h float64, k []float64) []float64 {
		out := slices.Clone(y)
		for i := range out {
			out[i] += h * k[i]
		}
		return out
	}
	step := func(at, h float64, y []float64) []float64 {
		k1 := f(at, y)
		k2 := f(at+h/2, along(y, h/2, k1))
		k3 := f(at+h/2, along(y, h/2, k2))
		k4 := f(at+h, along(y, h, k3))
		return along(along(along(along(y, h/6, k1), h/3, k2), h/3, k3), h/6, k4)
	}
	y, at, h := start(m), m.T0, 1e-3
	for at < end {
		h = min(h, end-at, 0.05)
		fine := step(at+h/2, h/2, step(at, h/2, y))
		if allNear(step(at, h, y), fine, 1e-10) {
			y, at, h = fine, at+h, h*1.05
		} else if h /= 1.5; h < 1e-14 {
			t.Fatalf("the step vanishes at t = %g", at)
		}
	}
	return y
}
