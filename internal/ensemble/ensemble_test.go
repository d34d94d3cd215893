package ensemble_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/internal/compiler/inprocess"
	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
)

// sweep returns the job in which one name takes each of the values.
func sweep(t testing.TB, text, name string, values []float64, opts runtime.Options) ensemble.Job {
	t.Helper()
	m, err := dsl.Parse("test.ode", []byte(text))
	modeltest.Must(t, err)
	f, err := inprocess.Vary(m, 0, nil, []string{name})
	modeltest.Must(t, err)
	return ensemble.Job{
		Problem: runtime.Problem(f.Problem), Options: opts, Count: int64(len(values)),
		Member: func(number int64, params, y0 []float64) {
			params[0] = values[number]
			f.Initial(params, y0)
		},
	}
}

// member is a copy of what a batch holds of one.
type member struct {
	ensemble.Outcome
	t, mean, std, aux []float64
}

func collect(t testing.TB, job ensemble.Job) (all []member) {
	t.Helper()
	for b, err := range ensemble.Run(context.Background(), job) {
		modeltest.Must(t, err)
		if b.First != job.First+int64(len(all)) {
			t.Fatalf("member %d comes after %d others", b.First, len(all))
		}
		for k, m := range b.Members {
			all = append(all, member{m, slices.Clone(b.Times(k)), slices.Clone(b.Mean(k)), slices.Clone(b.Std(k)), slices.Clone(b.Aux(k))})
		}
	}
	if len(all) != int(job.Count) {
		t.Fatalf("%d members of %d", len(all), job.Count)
	}
	return all
}

func linspace(from, to float64, n int) []float64 {
	values := make([]float64, n)
	for k := range values {
		values[k] = from + (to-from)*float64(k)/float64(n-1)
	}
	return values
}

func TestAFailureCostsOnlyItsOwnRows(t *testing.T) {
	starts, at := []float64{0.1, 0.8, math.NaN(), 0.3}, []float64{2, 1}
	all := collect(t, sweep(t, "x' = x^2\ninit x=1\naux twice = 2*x\n@ total=2", "x", starts, runtime.Options{At: at}))
	for k, want := range []struct {
		err   error
		times []float64
	}{{nil, at}, {runtime.ErrBlowUp, at[1:]}, {runtime.ErrInvalid, nil}, {nil, at}} {
		m := all[k]
		if !errors.Is(m.Err, want.err) || !slices.Equal(m.t, want.times) {
			t.Fatalf("member %d has %v and the times %v", k, m.Err, m.t)
		}
		for n, time := range m.t {
			if exact := 1 / (1/starts[k] - time); math.Abs(m.mean[n]/exact-1) > 1e-5 || m.aux[n] != 2*m.mean[n] {
				t.Errorf("member %d at %v is %v with aux %v, want %v", k, time, m.mean[n], m.aux[n], exact)
			}
		}
	}
}

func TestAStopAddsALastRow(t *testing.T) {
	all := collect(t, sweep(t, "par v=1\nx' = v\nwhen x > 1 do stop\n@ total=3", "v", []float64{0.1, 0.4}, runtime.Options{At: []float64{1, 2}}))
	if m := all[1]; len(m.t) != 3 || math.Abs(m.t[2]-2.5) > 1e-6 || len(all[0].t) != 2 {
		t.Errorf("the times are %v and %v", all[0].t, m.t)
	}
}

func TestBatchesKeepToBlocksAndStopOnRequest(t *testing.T) {
	job := sweep(t, "par k=1\nx' = -k*x\ninit x=k^2\n@ total=1", "k", linspace(1, 2, 300), runtime.Options{Threads: 3})
	job.First, job.Count, job.Block = 5, 290, 7
	job.Digest = func(b *ensemble.Batch) { b.Digest = b.First }
	for b, err := range ensemble.Run(context.Background(), job) {
		modeltest.Must(t, err)
		k := b.Params(0)[0]
		if b.First/7 != (b.First+int64(len(b.Members))-1)/7 || b.Digest != b.First || math.Abs(b.Mean(0)[0]-k*k*math.Exp(-k)) > 1e-5 {
			t.Fatalf("%d members from %d, with the digest %v and the mean %v", len(b.Members), b.First, b.Digest, b.Mean(0))
		}
		if b.First > 200 {
			break
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var last error
	for _, last = range ensemble.Run(ctx, job) {
		cancel()
	}
	if !errors.Is(last, context.Canceled) {
		t.Errorf("a cancelled sweep ends with %v", last)
	}
	job.Options.RTol = -1
	if err := job.Check(); !errors.Is(err, runtime.ErrInvalid) {
		t.Errorf("a negative tolerance gives %v", err)
	}
}
