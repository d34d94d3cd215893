package linalg

import "math"

// Lanes is the length of a Vector.
const Lanes = 8

// Vector is the numbers that one unknown has side by side.
type Vector [Lanes]float64

// Mixer is a linear map of vectors. Its vector k is the image of lane k.
type Mixer [Lanes]Vector

// Apply sets each dst[i] to the image of src[i]. The two may be the same.
func (m *Mixer) Apply(dst, src []Vector) { m.apply(dst, src, 0) }

// AddTo sets each dst[i] to scale times itself, plus the image of src[i]. The scale is not 0.
func (m *Mixer) AddTo(dst []Vector, scale float64, src []Vector) { m.apply(dst, src, scale) }

func (m *Mixer) apply(dst, src []Vector, scale float64) {
	if dst = dst[:len(src)]; vectorised {
		mixVectors(m, dst, src, scale)
		return
	}
	for i, v := range src {
		for l := range Lanes {
			sum := (m[0][l]*v[0] + m[1][l]*v[1] + m[2][l]*v[2] + m[3][l]*v[3]) + (m[4][l]*v[4] + m[5][l]*v[5] + m[6][l]*v[6] + m[7][l]*v[7])
			if scale != 0 {
				sum += scale * dst[i][l]
			}
			dst[i][l] = sum
		}
	}
}

// Accumulate adds each change[i] to sum[i], and sets largest[i] to its largest size in any lane.
// That is NaN if all lanes are.
func Accumulate(sum, change []Vector, largest []float64) {
	if sum, largest = sum[:len(change)], largest[:len(change)]; vectorised {
		accumulateVectors(sum, change, largest)
		return
	}
	for i := range change {
		size := 0.0
		for l, v := range &change[i] {
			sum[i][l], size = sum[i][l]+v, max(size, math.Abs(v))
		}
		largest[i] = size
	}
}
