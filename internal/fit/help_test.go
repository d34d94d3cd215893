package fit_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
)

var inf = math.Inf(1)

// problem has one experiment without data, and the named unknowns without bounds.
func problem(t testing.TB, text string, names ...string) *fit.Problem {
	t.Helper()
	m, err := dsl.Parse("test.ode", []byte(strings.ReplaceAll(text, "; ", "\n")))
	modeltest.Must(t, err)
	family, err := inprocess.ForFit(m, nil, names)
	modeltest.Must(t, err)
	p := &fit.Problem{Model: family.Model, Experiments: make([]fit.Experiment, 1)}
	for k, name := range names {
		p.Unknowns = append(p.Unknowns, fit.Unknown{Name: name, Start: family.Params[k], Lower: -inf, Upper: inf})
		p.Experiments[0].Params = append(p.Experiments[0].Params, fit.Estimated(k))
	}
	return p
}

// freeNoise adds an unknown noise.
func freeNoise(p *fit.Problem) fit.Value {
	p.Unknowns = append(p.Unknowns, fit.Unknown{Name: "noise", Upper: inf})
	return fit.Estimated(len(p.Unknowns) - 1)
}

// sample returns n data like the given one up to its time, which follow a curve with normal noise.
func sample(like fit.Datum, n int, noise float64, seed uint64, curve func(t float64) float64) (data []fit.Datum) {
	random := rand.New(rand.NewPCG(seed, 1))
	for k := range n {
		d := like
		d.T = like.T * float64(k+1) / float64(n)
		if e := noise * random.NormFloat64(); d.Transform == fit.Plain {
			d.Value = curve(d.T) + e
		} else {
			d.Value = curve(d.T) * math.Exp(e)
		}
		data = append(data, d)
	}
	return data
}

func run(t testing.TB, p *fit.Problem, opts fit.Options) *fit.Result {
	t.Helper()
	r, err := fit.Run(t.Context(), p, opts)
	modeltest.Must(t, err)
	return r
}

func near(t testing.TB, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func warns(r *fit.Result, text string) bool {
	return strings.Contains(strings.Join(r.Warnings, "\n"), text)
}
