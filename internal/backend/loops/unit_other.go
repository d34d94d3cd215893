//go:build !(amd64 || arm64) || purego

package loops

func (unit) stripWidth() int { return goStrip }

func (unit) mulAddStrip(w []float64, dst, a, b *view, alpha float64) { mulAddGo(w, dst, a, b, alpha) }

func (unit) scale(w []float64, dst, a *view, by []float64, stride int, add bool) {
	scaleGo(w, dst, a, by, stride, add)
}

func (unit) transpose(to []float64, dst *view, from []float64, a *view) {
	transposeGo(to, dst, from, a)
}

func (unit) sweep(w []float64, panel *view, last, next int, shares, dots *[panelWidth]float64) {
	sweepGo(w, panel, last, next, shares, dots)
}
