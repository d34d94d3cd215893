package setup

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

func example() *Spec {
	inf := math.Inf(1)
	return &Spec{
		Model:  &abi.Model{States: []string{"x"}, Aux: []string{"half"}},
		Params: []string{"k", "dose"}, Values: []float64{20, 3}, Y0: []float64{5},
		Estimates: []Estimate{{Name: "k", Lower: 1, Upper: 4}, {Name: "x", Lower: -inf, Upper: inf, Each: true}},
		Noise:     map[int]Noise{1: {Log: true}},
		Runs: []Run{
			{Name: "a", Points: []Point{{T: 1, Value: 2}, {T: 1, Value: 4, Std: 0.04, Column: 1}}},
			{Name: "b", Set: map[string]float64{"dose": 7}, Points: []Point{{T: 2, Value: 1}}},
		},
	}
}

func TestRunsShareSomeUnknowns(t *testing.T) {
	p, err := example().Plan()
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, u := range p.Unknowns {
		names = append(names, u.Name)
	}
	if got := strings.Join(names, " "); got != "k x[a] x[b] noise(x)" || p.Unknowns[0].Start != 2 || p.Unknowns[2].Start != 5 || len(p.Warnings) != 1 {
		t.Errorf("the unknowns are %v, with %q", p.Unknowns, p.Warnings)
	}
	b := p.Experiments[1]
	want := fit.Condition{Params: []fit.Value{fit.Estimated(0), fit.Fixed(7)}, States: map[int]fit.Value{0: fit.Estimated(2)}}
	if !reflect.DeepEqual(b.Condition, want) || b.Data[0].Sigma != fit.Estimated(3) {
		t.Errorf("b is %v", b)
	}
	if d := p.Experiments[0].Data[1]; d.Transform != fit.Ln || d.Sigma != fit.Fixed(math.Sqrt(math.Log1p(0.04/4*0.04/4))) {
		t.Errorf("a log-normal datum is %v", d)
	}
}

func TestRefusals(t *testing.T) {
	for want, spoil := range map[string]func(*Spec){
		"no room":               func(s *Spec) { s.Estimates[0].Upper = 1 },
		"twice":                 func(s *Spec) { s.Estimates[1].Name = "k" },
		"named \"q\"":           func(s *Spec) { s.Runs[1].Set["q"] = 1 },
		"every experiment sets": func(s *Spec) { s.Runs, s.Estimates[0].Name = s.Runs[1:], "dose" },
		"before the model":      func(s *Spec) { s.T0 = 1.5 },
		"positive values":       func(s *Spec) { s.Runs[0].Points[1].Value = 0 },
		"positive and finite":   func(s *Spec) { s.Runs[0].Points[1].Std = -1 },
	} {
		s := example()
		spoil(s)
		_, err := s.Plan()
		if at, ok := errors.AsType[*PointError](err); err == nil || !strings.Contains(err.Error(), want) || ok && at.Run != 0 {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
