package members

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pnodegen/pnodegen/internal/ensemble/design"
)

func listed(d design.Design) (all []float64) {
	values := make([]float64, d.Width)
	for member := range d.Count {
		d.Values(member, values)
		all = append(all, values...)
	}
	return all
}

func TestValues(t *testing.T) {
	for text, want := range map[string][]float64{
		"k=1": {1}, " k = 0:0.1:0.3, −5 ": {0, 0.1, 0.2, 0.3, -5}, "k=[1 2]": {1, 2},
		"k=linspace(0, 1, 6)": {0, 0.2, 0.4, 0.6, 0.8, 1}, "k=linspace(3,9,1)": {3}, "k=logspace(-3,1,3)": {0.001, 0.1, 10},
	} {
		if v, err := ParseVaried(text); err != nil || v.Name != "k" || !slices.Equal(listed(v.Values), want) {
			t.Errorf("%s gives %+v, %v", text, v, err)
		}
	}
	if v, err := ParseVaried("k=0:1e-12:1"); err != nil || v.Values.Count != 1e12+1 {
		t.Errorf("a long range gives %+v, %v", v, err)
	}
}

func TestDistributions(t *testing.T) {
	const oneSigma = 0.8413447460685429
	for text, want := range map[string]float64{
		"k~uniform(1,3)": 1 + 2*oneSigma, "k ∼ Normal(1, 2)": 3, "k~log-normal(1,2)": math.Exp(3), "k~log_uniform(1,100)": math.Pow(100, oneSigma),
	} {
		if v, err := ParseVaried(text); err != nil || math.Abs(v.Distribution.Quantile(oneSigma)/want-1) > 1e-12 {
			t.Errorf("%s gives %+v, %v", text, v, err)
		}
	}
}

var refused = map[string]string{
	"k": "NAME=VALUES", "=1": "NAME=VALUES", "k=": "no values", "k=0:1": "start:step:end", "k=nan": "finite", "a=1,b=2": "of its own",
	"k=uniform(0,1)": "write ~", "k~unifrom(0,1)": "did you mean uniform?", "k~normal(0)": "normal(mean,std)", "k~normal": "normal(mean,std)",
	"k~normal(0,-1)": "negative", "k~uniform(2,1)": "rising", "k~uniform(-1e308,1e308)": "finite", "k~loguniform(-3,3)": "positive",
	"k=linspace(0,1,2.5)": "whole number", "k=logspace(1,1000,4)": "powers of ten", "k=0:1e-15:1,0:1e-15:1,0:1e-15:9": "",
}

func TestRefusals(t *testing.T) {
	for text, want := range refused {
		if _, err := ParseVaried(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}

func FuzzParseVaried(f *testing.F) {
	for text := range refused {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		v, err := ParseVaried(text)
		if err != nil || v.Distribution != nil {
			return
		}
		for _, member := range []int64{0, v.Values.Count / 2, v.Values.Count - 1} {
			var value [1]float64
			if v.Values.Values(member, value[:]); math.IsNaN(value[0] - value[0]) {
				t.Errorf("value %d is %v", member, value)
			}
		}
	})
}
