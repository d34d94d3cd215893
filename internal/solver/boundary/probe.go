package boundary

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/backend/isa"
	"github.com/pnodegen/pnodegen/internal/backend/loops"
	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/internal/solver/request"
	"github.com/pnodegen/pnodegen/kernels"
	"github.com/pnodegen/pnodegen/runtime/abi"
	"gonum.org/v1/gonum/floats"
)

// probe works on one point of the chain, outside any pass.
type probe struct {
	*kernelset.Set
	*derived
	caller        kernelset.Caller
	params, point []float64
	factor        *layout.Factor
	work          []float64
}

// derived is what the model's cache keeps for its probes.
type derived struct {
	begin, recall program
	sparsity      [][]int // of the conditions
	// forward and backward are quicker than the set's, and need AVX2. Only generated packages have them.
	forward, backward abi.Kernel
}

// program runs as loops, unless a generated package has unrolled it.
type program struct {
	*loops.Routine
	unrolled abi.Kernel
}

func newProbe(r *request.Request) *probe {
	set := kernelset.Full(r.Model, abi.Scalar)
	kept, ok := r.Model.Cache.Load((*derived)(nil))
	if !ok {
		filter := r.Model.Full(abi.Scalar)
		kept, _ = r.Model.Cache.LoadOrStore((*derived)(nil), &derived{
			program{loops.Compile(kernels.Begin(set.Shape), isa.Best()), filter.Kernel(layout.Begin)},
			program{loops.Compile(kernels.Recall(set.Shape), isa.Best()), filter.Kernel(layout.Recall)},
			filter.Factors[0].Sparsity,
			filter.Kernel(layout.Forward + layout.Fused), filter.Kernel(layout.Backward + layout.Fused),
		})
	}
	p := &probe{
		Set: set, derived: kept.(*derived), caller: kernelset.NewCaller(set.Linearise.Scratch), params: r.Params,
		point: make([]float64, set.Point.Size), factor: &set.Factors[0],
	}
	p.work = make([]float64, max(p.begin.Work, p.recall.Work))
	p.point[p.Point.Step.Off], p.point[p.factor.On.Off] = 1, 1
	return p
}

// at linearises at (t, y), and returns the field. The next call overwrites it.
func (p *probe) at(t float64, y []float64) []float64 {
	p.point[p.Point.T.Off] = t
	copy(p.Point.Y.Of(p.point), y)
	p.caller.Bind(0, &p.point[0], 0)
	p.caller.Bind(1, &p.params[0], 0)
	p.caller.Repeat(p.Linearise, 1)
	return p.Point.F.Of(p.point)
}

// conditions returns their values at the point, which are zero unless it is at one of their times.
func (p *probe) conditions() []float64 { return p.factor.Value.Of(p.point) }

// sizes writes by how much each condition at the point changes, if the states change by scale.
// A row that depends on none gets 1.
func (p *probe) sizes(sizes, scale []float64) {
	slope := p.factor.Slope.Of(p.point)
	for row, columns := range p.sparsity {
		size := 0.0
		for k, j := range columns {
			size += math.Abs(slope[k]) * scale[j]
		}
		if sizes[row], slope = size, slope[len(columns):]; size == 0 {
			sizes[row] = 1
		}
	}
}

// addSlope adds the field's Jacobian at the point, times v, to sum.
func (p *probe) addSlope(sum []float64, sparsity [][]int, v []float64) {
	addProduct(sum, sparsity, p.Point.Jac.Of(p.point), v)
}

// addProduct adds a sparse matrix, times v, to sum.
func addProduct(sum []float64, sparsity [][]int, jac, v []float64) {
	for i, columns := range sparsity {
		for k, j := range columns {
			sum[i] += jac[k] * v[j]
		}
		jac = jac[len(columns):]
	}
}

// rate estimates the largest size of the Jacobian's eigenvalues at the point, by powers.
func (p *probe) rate(sparsity [][]int) float64 {
	const powers = 12
	v, next, growth := make([]float64, p.D), make([]float64, p.D), 0.0
	for i := range v {
		v[i] = 1 / float64(i+1)
	}
	for k := range 2 * powers {
		clear(next)
		p.addSlope(next, sparsity, v)
		size := floats.Norm(next, math.Inf(1))
		if size == 0 {
			return 0
		}
		if floats.ScaleTo(v, 1/size, next); k >= powers {
			growth += math.Log(size)
		}
	}
	return math.Exp(growth / powers)
}

func (p *probe) run(k program, buffers ...[]float64) {
	if k.unrolled.Run == nil {
		k.Run(p.work, buffers)
		return
	}
	for b, buffer := range buffers {
		p.caller.Bind(b, &buffer[0], 0)
	}
	p.caller.Repeat(k.unrolled, 1)
}
