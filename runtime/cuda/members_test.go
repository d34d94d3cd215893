//go:build cuda

package cuda_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/pnodegen/pnodegen/internal/ensemble"
	"github.com/pnodegen/pnodegen/internal/testkit/modeltest"
	"github.com/pnodegen/pnodegen/runtime"
	"github.com/pnodegen/pnodegen/runtime/cuda"
	"github.com/pnodegen/pnodegen/runtime/cuda/internal/emulator"
)

const forced = "par k=1\nx' = -k*(x - cos(t)) - sin(t)\ntime 0 to 5"

// sweepOn returns a job whose one parameter takes each of the values, with so many rows after the start.
func sweepOn(t *testing.T, text string, rows, count int, value func(n float64) float64) ensemble.Job {
	job := ensemble.Job{Problem: modeltest.Problem(t, text, 0), Options: onGPU(runtime.Options{Threads: 1}), Count: int64(count)}
	job.Member = func(number int64, params, _ []float64) { params[0] = value(float64(number)) }
	for n := range rows + 1 {
		job.Options.At = append(job.Options.At, job.Problem.T1*float64(n)/float64(rows))
	}
	return job
}

type member struct {
	ensemble.Outcome
	k         float64
	mean, std []float64
}

func members(ctx context.Context, job ensemble.Job) (all []member, err error) {
	for b, err := range ensemble.Run(ctx, job) {
		if err != nil {
			return all, err
		}
		for k, m := range b.Members {
			all = append(all, member{m, b.Params(k)[0], slices.Clone(b.Mean(k)), slices.Clone(b.Std(k))})
		}
	}
	return all, nil
}

func TestMembersMatchClosedForms(t *testing.T) {
	for name, c := range map[string]struct {
		text         string
		value        func(n float64) float64
		exact        func(k, t float64) float64
		rows, states int
	}{
		"explicit and stiff": {forced, func(n float64) float64 { return math.Pow(1.3, n) }, func(k, t float64) float64 {
			return math.Cos(t) - math.Exp(-k*t)
		}, 150, 1},
		"a switch in time and a dose": {
			"par k=1\nx' = heav(t - k) - x\nat 2 do x = x + 1\ntime 0 to 5", func(n float64) float64 { return n / 16 },
			func(k, t float64) float64 { return -math.Expm1(-max(t-k, 0)) + math.Floor(min(t/2, 1))*math.Exp(2-t) }, 20, 1,
		},
		"spikes": {
			"par k=2\nx' = k - x\ny' = x/(1 + y)\nwhen x > 1 do x = 0\ntime 0 to 3", func(n float64) float64 { return 1.1 + n/20 },
			func(k, t float64) float64 { return -k * math.Expm1(-math.Mod(t, math.Log(k/(k-1)))) }, 4, 2,
		},
	} {
		t.Run(name, func(t *testing.T) {
			modeltest.Must(t, cuda.Evict(0)) // in new buffers, the emulator sees every stray access
			job := sweepOn(t, c.text, c.rows, 70, c.value)
			all, err := members(t.Context(), job)
			modeltest.Must(t, err)
			for _, m := range all {
				for n, time := range job.Options.At {
					off := math.Abs(m.mean[n*c.states] - c.exact(m.k, time))
					if !m.InLanes || !(off < 1e-6) || off > 10*m.std[n*c.states]+1e-12 {
						t.Fatalf("with k = %v, x(%v) is off by %g, with a bar of %g; in lanes: %v", m.k, time, off, m.std[n*c.states], m.InLanes)
					}
				}
			}
			job.First, job.Count, job.Options.Threads = 31, 5, 2
			if part, err := members(t.Context(), job); err != nil || !reflect.DeepEqual(part, all[31:36]) {
				t.Errorf("a shard has other rows, or %v", err)
			}
		})
	}
}

func TestAThreadLogsItsRows(t *testing.T) {
	emulator.Require(t)
	job := sweepOn(t, forced, 60, 256, func(n float64) float64 { return n / 256 })
	counts := emulator.During(func() {
		_, err := members(t.Context(), job)
		modeltest.Must(t, err)
	})
	if counts.Launches != 1 || counts.Threads != 256 || counts.BytesFetched > counts.BytesUsed*3/2 {
		t.Errorf("want one launch with a thread for each member, got %+v", counts)
	}
}

func TestAMemberThatFailsIsExplainedOnTheCPU(t *testing.T) {
	all, err := members(t.Context(), sweepOn(t, "par k=1\nx' = k*x^2\ninit x=1\ntime 0 to 1", 1, 2, func(n float64) float64 { return 0.5 + n }))
	if modeltest.Must(t, err); !all[0].InLanes || math.Abs(all[0].mean[1]-2) > 1e-6 || !errors.Is(all[1].Err, runtime.ErrBlowUp) {
		t.Errorf("%+v", all)
	}
}

func TestADriverFailureEndsTheSweep(t *testing.T) {
	emulator.Require(t)
	job := sweepOn(t, forced, 2, 3, func(n float64) float64 { return 1e3 * n })
	run := func() error {
		_, err := members(t.Context(), job)
		return err
	}
	modeltest.Must(t, run())
	calls := emulator.During(func() { modeltest.Must(t, run()) }).Calls
	for n := range calls {
		emulator.Fail(n + 1)
		err := run()
		if emulator.Fail(0); err != nil && !errors.Is(err, runtime.ErrDevice) || err == nil && n == calls/2 {
			t.Errorf("a failure of call %d of %d gives %v", n+1, calls, err)
		}
	}
	modeltest.Must(t, run())
}
