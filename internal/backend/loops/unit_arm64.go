//go:build !purego

package loops

import "github.com/pnodegen/pnodegen/runtime/abi"

// stripWidth is the most columns that mulAddStrip takes.
func (u unit) stripWidth() int { return [...]int{abi.Scalar: goStrip, abi.NEON: 8}[u] }

func (u unit) mulAddStrip(w []float64, dst, a, b *view, alpha float64) {
	if abi.ISA(u) == abi.NEON {
		mulAddNEON(&w[0], dst, a, b, alpha)
	} else {
		mulAddGo(w, dst, a, b, alpha)
	}
}

func (u unit) scale(w []float64, dst, a *view, by []float64, stride int, add bool) {
	if abi.ISA(u) == abi.NEON {
		scaleNEON(&w[0], dst, a, &by[0], stride, add)
	} else {
		scaleGo(w, dst, a, by, stride, add)
	}
}

func (unit) transpose(to []float64, dst *view, from []float64, a *view) {
	transposeGo(to, dst, from, a)
}

func (u unit) sweep(w []float64, panel *view, last, next int, shares, dots *[panelWidth]float64) {
	if abi.ISA(u) == abi.NEON {
		sweepNEON(&w[0], panel, last, next, shares, dots)
	} else {
		sweepGo(w, panel, last, next, shares, dots)
	}
}

//go:noescape
func mulAddNEON(w *float64, dst, a, b *view, alpha float64)

//go:noescape
func scaleNEON(w *float64, dst, a *view, by *float64, stride int, add bool)

//go:noescape
func sweepNEON(w *float64, panel *view, last, next int, shares, dots *[panelWidth]float64)
