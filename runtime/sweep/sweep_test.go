package sweep_test

import (
	"errors"
	"math"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
	"github.com/pnodegen/pnodegen/runtime/sweep"
)

type member = sweep.Member[[1]float64]

func decays(t *testing.T, d sweep.Design, opts runtime.Options) (all []*member, err error) {
	p := modeltest.Problem(t, "par k=1\nx' = -k*x\ninit x=1\naux twice = 2*x\ntime 0 to 2", 0)
	for m, err := range sweep.Run[[1]float64](t.Context(), p, d, func(values, params, _ []float64) { copy(params, values) }, opts) {
		if err != nil {
			return all, err
		}
		all = append(all, m)
	}
	return all, nil
}

func TestMembersMayBeKept(t *testing.T) {
	done := 0.0
	opts := runtime.Options{At: []float64{2, 1}, Progress: func(_ string, share float64) { done = share }}
	all, err := decays(t, sweep.Sample(sweep.Latin, 20_000, 1, distuv.Gamma{Alpha: 2, Beta: 1}), opts)
	if modeltest.Must(t, err); len(all) != 20_000 || done != 1 {
		t.Fatalf("%d members, and a progress of %v", len(all), done)
	}
	mean := 0.0
	for n, m := range all {
		if want := math.Exp(-m.Values[0]); m.Number != int64(n) || m.T[1] != 1 || math.Abs(m.Mean[1][0]/want-1) > 1e-6 || m.Aux[1][0] != 2*m.Mean[1][0] {
			t.Fatalf("member %d is %+v", n, m)
		}
		mean += m.Mean[1][0] / float64(len(all))
	}
	if math.Abs(mean-0.25) > 1e-4 { // the distribution's Laplace transform
		t.Errorf("the mean is %v", mean)
	}
}

func TestShardsMakeUpTheWhole(t *testing.T) {
	d := sweep.Sample(sweep.Random, 103, 7, sweep.LogUniform(0.1, 1e4))
	whole, err := decays(t, d, runtime.Options{})
	modeltest.Must(t, err)
	var parts []*member
	for k := 1; k <= 5; k++ {
		part, err := decays(t, d.Shard(k, 5), runtime.Options{Threads: k})
		modeltest.Must(t, err)
		parts = append(parts, part...)
	}
	if !reflect.DeepEqual(whole, parts) {
		t.Error("the shards differ from the whole")
	}
}

func TestBadDesignsEndTheSweep(t *testing.T) {
	huge := sweep.Linspace(0, 1, 1<<40)
	for name, d := range map[string]sweep.Design{
		"zero": {}, "negative": sweep.Linspace(0, 1, -1), "ragged": sweep.Table([]float64{1}, nil), "no columns": sweep.Table(),
		"bounds": sweep.Product(huge, sweep.Sample("", 3, 1, sweep.Uniform(2, 1))), "sampling": sweep.Sample("sobol", 3, 1), "too many": sweep.Product(huge, huge),
		"shard": huge.Shard(0, 2), "shard as factor": sweep.Product(huge.Shard(1, 2)), "no function": sweep.Func(1, 1, nil),
	} {
		if all, err := decays(t, d, runtime.Options{}); !errors.Is(err, runtime.ErrInvalid) || all != nil {
			t.Errorf("%s: %d members and %v", name, len(all), err)
		}
	}
	if all, err := decays(t, sweep.Values(), runtime.Options{}); err != nil || all != nil {
		t.Errorf("no values give %d members and %v", len(all), err)
	}
	if all, err := decays(t, sweep.Values(1, math.NaN(), 2), runtime.Options{}); err != nil || !errors.Is(all[1].Err, runtime.ErrInvalid) || all[2].Err != nil {
		t.Errorf("a bad value gives %v", err)
	}
}
