// Package rows turns what a strategy has solved into the rows that were asked for.
package rows

import (
	"cmp"
	"math"
	"slices"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/solver/events"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/internal/solver/switches"
)

const epsilon = 0x1p-52

// AtStart returns the solution on an empty span.
func AtStart(r *request.Request) (*request.Result, error) {
	out := &request.Result{Times: slices.Clone(r.At), Summary: request.Summary{
		Method: cmp.Or(r.Method, request.ParaIEKS), Jacobian: cmp.Or(r.Jacobian, request.Full), Order: r.Model.Order, Windows: 1,
	}}
	if r.At == nil {
		out.Times = []float64{r.T0}
	}
	out.Mean, out.Std = slices.Repeat(r.Y0, len(out.Times)), make([]float64, r.D()*len(out.Times))
	return out, AddOutputs(r, out)
}

// AddOutputs evaluates the model's auxiliary outputs at the mean.
func AddOutputs(r *request.Request, out *request.Result) error {
	width := len(r.Model.Aux)
	if width == 0 {
		return nil
	}
	outputs := kernelset.NewEvaluator(r.Model.Outputs, r.Params)
	out.Aux = make([]float64, width*len(out.Times))
	for n, time := range out.Times {
		outputs.At(time, out.Mean[n*r.D():], out.Aux[n*width:])
	}
	return CheckOutputs(r, out)
}

// CheckOutputs refuses an output that is not finite. A best effort leaves it out instead, and warns.
func CheckOutputs(r *request.Request, out *request.Result) error {
	out.AuxNames = slices.Clone(r.Model.Aux)
	for {
		k, width := fault.FirstNotFinite(out.Aux), len(out.AuxNames)
		if k < 0 || r.Model.AnyOutputs {
			return nil
		}
		time, column := out.Times[k/width], k%width
		if r.Control != request.BestEffort {
			return fault.At(fault.ErrNotFinite, time, -1, "the auxiliary output %s is %v", out.AuxNames[column], out.Aux[k])
		}
		out.Warn("the auxiliary output %s is left out, since it is %v at t = %.6g", out.AuxNames[column], out.Aux[k], time)
		kept := out.Aux[:0]
		for k, v := range out.Aux {
			if k%width != column {
				kept = append(kept, v)
			}
		}
		out.Aux, out.AuxNames = kept, slices.Delete(out.AuxNames, column, column+1)
	}
}

// GapTime returns the time of the one row that stands for a gap from a to b.
func GapTime(r *request.Request, a, b float64) float64 {
	return switches.Roundest(a, b, max(math.Abs(r.T0), math.Abs(r.T1)))
}

// FireAtEnd gives the rows at the end of the span the values after the events there, which no
// pass has seen.
func FireAtEnd(r *request.Request, out *request.Result, settle func(t float64, y []float64) error) error {
	machine := events.New(r.Model.Events, r.Params, r.T1, r.T1, r.Y0)
	for n, time := range out.Times {
		if time != r.T1 {
			continue
		}
		for _, o := range out.Events {
			if o.T == time {
				machine.Reset(o, time, out.Mean[n*r.D():][:r.D()])
				if err := settle(time, out.Mean[n*r.D():][:r.D()]); err != nil {
					return err
				}
			}
		}
	}
	return AddOutputs(r, out)
}
