package fit

import (
	"math"

	"github.com/pnodegen/pnodegen/internal/ensemble/design"
	"gonum.org/v1/gonum/stat/distuv"
)

// draw returns the values from which a start begins. The first has the unknowns' own, and the others
// follow the Halton sequence.
func (p *plan) draw(seed uint64, number int) []float64 {
	values := make([]float64, len(p.Unknowns))
	sources := make([]design.Distribution, len(values))
	for k := range values {
		values[k], sources[k] = p.Unknowns[k].Start, drawing{&p.Unknowns[k], p.axes[k], number}
	}
	if number > 0 {
		all, err := design.Sample(design.Halton, int64(number), seed, sources...)
		if err != nil { // too many dimensions
			all, _ = design.Sample(design.Random, int64(number), seed, sources...)
		}
		all.Values(int64(number-1), values)
	}
	for k, v := range values {
		values[k] = p.confined(k, v)
	}
	return values
}

// drawOne returns the quantile u of where unknown k is drawn from, in a start of that number.
func (p *plan) drawOne(k int, u float64, number int) float64 {
	return p.confined(k, drawing{&p.Unknowns[k], p.axes[k], number}.Quantile(max(u, 1e-9)))
}

func (p *plan) confined(k int, value float64) float64 {
	if p.noise[k] && value <= 0 {
		value = 1
	}
	return min(max(value, p.axes[k].lower), p.axes[k].upper)
}

// drawing is where one start draws an unknown from.
type drawing struct {
	*Unknown
	axis   axis
	number int
}

// Quantile follows Draw, or else the prior, the bounds or the unknown's own start, in that order.
func (s drawing) Quantile(u float64) float64 {
	lower, upper := s.Lower, s.Upper
	between := func(a, b float64) float64 { return a + u*(b-a) }
	switch bounded := upper-lower < math.Inf(1); {
	case s.Draw.Shape != Flat:
		return s.Draw.quantile(u)
	case s.Prior.Shape != Flat:
		return s.Prior.quantile(u)
	case bounded && (s.Scale == Linear || lower < 0 && upper > 0 && s.number%2 == 0):
		return between(lower, upper)
	case bounded:
		return s.axis.value(between(s.axis.place(lower), s.axis.place(upper)))
	case s.Start == 0:
		return min(max(between(-3, 3), lower+u), upper-u)
	}
	// Most guesses are good to a factor of 10, some only to 1000, and a few have the wrong sign.
	value := s.Start * math.Pow([]float64{1000, 10, 3, 30}[s.number%4], between(-1, 1))
	if _, digit := math.Modf(u * 1e3); s.number%8 == 7 && digit < 0.3 && s.Scale != Log && lower < -value && -value < upper {
		return -value
	}
	return value
}

func (prior *Prior) quantile(u float64) float64 {
	z := 2*u - 1
	switch prior.Shape {
	case Normal:
		z = distuv.UnitNormal.Quantile(u)
	case Laplace:
		z = distuv.Laplace{Scale: 1}.Quantile(u)
	case Flat, Uniform:
	}
	switch z = prior.Centre + prior.Width*z; prior.Transform {
	case Ln:
		return math.Exp(z)
	case Log10:
		return math.Pow(10, z)
	default:
		return z
	}
}
