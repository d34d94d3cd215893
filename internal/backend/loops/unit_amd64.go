//go:build !purego

package loops

import "github.com/pnodegen/pnodegen/runtime/abi"

// stripWidth is the most columns that mulAddStrip takes.
func (u unit) stripWidth() int {
	return [...]int{abi.Scalar: goStrip, abi.AVX2: 12, abi.AVX512: 24}[u]
}

func (u unit) mulAddStrip(w []float64, dst, a, b *view, alpha float64) {
	switch abi.ISA(u) {
	case abi.AVX512:
		mulAddAVX512(&w[0], dst, a, b, alpha)
	case abi.AVX2:
		mulAddAVX2(&w[0], dst, a, b, alpha)
	default:
		mulAddGo(w, dst, a, b, alpha)
	}
}

func (u unit) scale(w []float64, dst, a *view, by []float64, stride int, add bool) {
	switch abi.ISA(u) {
	case abi.AVX512:
		scaleAVX512(&w[0], dst, a, &by[0], stride, add)
	case abi.AVX2:
		scaleAVX2(&w[0], dst, a, &by[0], stride, add)
	default:
		scaleGo(w, dst, a, by, stride, add)
	}
}

func (u unit) transpose(to []float64, dst *view, from []float64, a *view) {
	if abi.ISA(u) == abi.Scalar || min(a.Rows, a.Cols) < 4 {
		transposeGo(to, dst, from, a)
	} else {
		transposeAVX2(&to[0], dst, &from[0], a)
	}
}

func (u unit) sweep(w []float64, panel *view, last, next int, shares, dots *[panelWidth]float64) {
	switch abi.ISA(u) {
	case abi.AVX512:
		sweepAVX512(&w[0], panel, last, next, shares, dots)
	case abi.AVX2:
		sweepAVX2(&w[0], panel, last, next, shares, dots)
	default:
		sweepGo(w, panel, last, next, shares, dots)
	}
}

//go:noescape
func mulAddAVX2(w *float64, dst, a, b *view, alpha float64)

//go:noescape
func mulAddAVX512(w *float64, dst, a, b *view, alpha float64)

//go:noescape
func scaleAVX2(w *float64, dst, a *view, by *float64, stride int, add bool)

//go:noescape
func scaleAVX512(w *float64, dst, a *view, by *float64, stride int, add bool)

//go:noescape
func transposeAVX2(to *float64, dst *view, from *float64, a *view)

//go:noescape
func sweepAVX2(w *float64, panel *view, last, next int, shares, dots *[panelWidth]float64)

//go:noescape
func sweepAVX512(w *float64, panel *view, last, next int, shares, dots *[panelWidth]float64)
