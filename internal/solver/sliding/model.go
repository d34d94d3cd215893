package sliding

import (
	"maps"
	"sort"
	"sync"
	"unsafe"

	"github.com/pnodegen/pnodegen/internal/base/fault"
	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// Record lists the stretches on which a solution slides, for the smoother that follows it.
type Record struct {
	// Model is the model with Filippov's field on those stretches. Its Jacobian there is that among the
	// states that no switch holds, which is enough to keep a stiff one stable.
	Model *abi.Model

	mutex     sync.Mutex
	field     *Field
	stretches []stretch
	y, f      []float64
	held      []bool
}

type stretch struct {
	from, to float64 // times the direction
	surfaces []Surface
}

// NewRecord returns a record without stretches.
func NewRecord(m *abi.Model, params []float64, direction float64) *Record {
	d := len(m.States)
	r := &Record{field: New(m, params, direction), y: make([]float64, d), f: make([]float64, d), held: make([]bool, d)}
	diagonal := make([][]int, d)
	for i := range diagonal {
		diagonal[i] = []int{i}
	}
	r.Model = &abi.Model{
		States: m.States, Params: m.Params, Order: m.Order, Sparsity: m.Sparsity, Single: m.Single,
		Interpreted: m.Interpreted, Once: m.Once,
		Field: r.replace(m.Field, nil), Diagonal: r.replace(m.Diagonal, diagonal),
		Full: func(set abi.ISA) *abi.Filter { return r.filter(m, set) },
	}
	return r
}

// Add notes a stretch that comes after all others.
func (r *Record) Add(from, to float64, surfaces []Surface) {
	r.stretches = append(r.stretches, stretch{from * r.field.direction, to * r.field.direction, surfaces})
}

// overwrite puts scale times the sliding field in out, if t is on a stretch. The entries of the
// Jacobian in that pattern follow it.
func (r *Record) overwrite(t float64, y []float64, scale float64, out []float64, pattern [][]int) {
	at := t * r.field.direction
	k := sort.Search(len(r.stretches), func(k int) bool { return at <= r.stretches[k].to })
	if k == len(r.stretches) || at < r.stretches[k].from {
		return
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.field.Surfaces = r.stretches[k].surfaces
	r.field.At(t, y, r.f)
	clear(r.held)
	for _, surface := range r.field.Surfaces {
		for _, i := range surface.States {
			r.held[i] = true
		}
	}
	for i, f := range r.f {
		out[i] = scale * f
	}
	entries := out[len(r.f):]
	for i, columns := range pattern {
		for c, j := range columns {
			if r.held[i] || r.held[j] || !fault.Finite(entries[c]) {
				entries[c] = 0
			}
		}
		entries = entries[len(columns):]
	}
}

func buffer(c *abi.Call, b, run, size int) []float64 {
	return unsafe.Slice((*float64)(c.At(b, run)), size)
}

// replace wraps a kernel with the buffers (t, y, params, out).
func (r *Record) replace(k abi.Kernel, pattern [][]int) abi.Kernel {
	return abi.Kernel{Scratch: k.Scratch, Run: func(c *abi.Call) {
		k.Run(c)
		for run := range c.N {
			r.overwrite(buffer(c, 0, run, 1)[0], buffer(c, 1, run, len(r.y)), 1, buffer(c, 3, run, len(r.y)+len(pattern)), pattern)
		}
	}}
}

// filter wraps the scalar linearisation, which then serves the vector lanes too.
func (r *Record) filter(m *abi.Model, set abi.ISA) *abi.Filter {
	plain := m.Full(set)
	if plain == nil {
		return nil
	}
	filter := *plain
	filter.Kernels = maps.Clone(plain.Kernels)
	k, p := plain.Kernels[layout.Linearise], &layout.New(m.Sparsity, m.Order, nil).Point
	if delete(filter.Kernels, layout.Linearise); set == abi.Scalar {
		filter.Kernels[layout.Linearise] = abi.Kernel{Scratch: k.Scratch, Run: func(c *abi.Call) {
			k.Run(c)
			for run := range c.N {
				point := buffer(c, 0, run, p.Size)
				r.overwrite(point[p.T.Off], p.Y.Of(point), point[p.Step.Off], point[p.F.Off:][:p.F.Size+p.Jac.Size], m.Sparsity)
			}
		}}
	}
	return &filter
}
