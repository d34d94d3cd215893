package inputs

import (
	"maps"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/pnodegen/pnodegen/internal/engine/kernelset"
	"github.com/pnodegen/pnodegen/internal/ir/layout"
	"github.com/pnodegen/pnodegen/runtime/abi"
)

// unbound names the fields of abi.Model whose kernels do not have the buffers (t, y, params, out),
// or read no inputs.
var unbound = []string{"MaySwitch", "Bumps", "MayBump", "Inputs", "Boundary", "Cache"}

// binder wraps kernels, so that they run on a lookup's parameters.
type binder struct {
	*Source
	own  *lookup // if one goroutine runs them all
	pool *sync.Pool
}

func (b *binder) borrow() *lookup {
	if b.own != nil {
		return b.own
	}
	return b.fromPool()
}

func (b *binder) fromPool() *lookup {
	l := b.pool.Get().(*lookup)
	if b.leader != nil {
		l.past = b.leader.past
	}
	return l
}

func (b *binder) giveBack(l *lookup) {
	if b.own == nil {
		b.pool.Put(l)
	}
}

// bind returns the model with kernels that look their inputs up. It is a plain one to its callers.
// Without a lookup of its own, it reads the leader's past.
func (s *Source) bind(own *lookup) *abi.Model {
	b, m := &binder{s, own, &sync.Pool{New: func() any { return s.newLookup() }}}, s.raw.Copy()
	fields := reflect.ValueOf(m).Elem()
	for i := range fields.NumField() {
		if !slices.Contains(unbound, fields.Type().Field(i).Name) {
			b.wrapAll(fields.Field(i))
		}
	}
	m.Outputs, m.Guards = b.plain(s.raw.Outputs, &s.all), b.plain(s.raw.Guards, &s.sloped)
	if m.Slopes != nil {
		m.Slopes.Outputs.Kernel = b.plain(s.raw.Slopes.Outputs.Kernel, &s.all)
	}
	m.Inputs, m.AtOrder, m.CUDA, m.Full = nil, nil, nil, b.full
	return m
}

// wrapAll wraps every kernel within v. It copies what v shares with the model on the way.
func (b *binder) wrapAll(v reflect.Value) {
	if !v.CanSet() || v.IsZero() {
		return
	}
	if k, ok := v.Addr().Interface().(*abi.Kernel); ok {
		*k = b.plain(*k, &b.driving)
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		own := reflect.New(v.Type().Elem())
		own.Elem().Set(v.Elem())
		v.Set(own)
		b.wrapAll(own.Elem())
	case reflect.Struct:
		for i := range v.NumField() {
			b.wrapAll(v.Field(i))
		}
	case reflect.Slice:
		if v.Type().Elem().Kind() == reflect.Struct {
			v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
			for i := range v.Len() {
				b.wrapAll(v.Index(i))
			}
		}
	}
}

// plain wraps a kernel with the buffers (t, y, params, out).
func (b *binder) plain(k abi.Kernel, p *plan) abi.Kernel {
	if k.Run == nil {
		return k
	}
	return abi.Kernel{Scratch: k.Scratch, Run: func(c *abi.Call) {
		l := b.borrow()
		own := &l.call
		own.N, own.Scratch, own.Buf[2] = 1, c.Scratch, &l.params[0]
		own.Buf[0], own.Buf[1], own.Buf[3] = c.Buf[0], c.Buf[1], c.Buf[3]
		for i := 1; ; i++ {
			l.fill(p, *own.Buf[0], unsafe.Slice(own.Buf[1], len(b.y0)))
			if k.Run(own); i >= c.N {
				break
			}
			own.Buf[0], own.Buf[1], own.Buf[3] = (*float64)(c.At(0, i)), (*float64)(c.At(1, i)), (*float64)(c.At(3, i))
		}
		b.giveBack(l)
	}}
}

// full is abi.Model.Full. A vector filter loses its linearise, so the scalar one runs lane by lane.
func (b *binder) full(isa abi.ISA) *abi.Filter {
	raw := b.raw.Full(isa)
	if raw == nil {
		return nil
	}
	filter, k := *raw, raw.Kernel(layout.Linearise)
	filter.Kernels = maps.Clone(raw.Kernels)
	if delete(filter.Kernels, layout.Linearise); isa != abi.Scalar {
		return &filter
	}
	fields := &kernelset.Full(b.raw, abi.Scalar).Point
	filter.Kernels[layout.Linearise] = abi.Kernel{Scratch: k.Scratch, Run: func(c *abi.Call) {
		l := b.borrow()
		own := &l.call
		own.N, own.Scratch, own.Buf[1] = 1, c.Scratch, &l.params[0]
		for i := range c.N {
			own.Buf[0] = (*float64)(c.At(0, i))
			point := unsafe.Slice(own.Buf[0], fields.Size)
			l.fill(&b.driving, point[fields.T.Off], fields.Y.Of(point))
			k.Run(own)
		}
		b.giveBack(l)
	}}
	return &filter
}
