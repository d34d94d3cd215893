package design

import (
	"errors"
	"math"
)

// Distribution turns a probability, strictly between 0 and 1, into a value. Those of gonum's distuv fit.
type Distribution interface{ Quantile(p float64) float64 }

type quantile func(p float64) float64

func (q quantile) Quantile(p float64) float64 { return q(p) }

// Uniform is spread evenly between two bounds.
func Uniform(low, high float64) (Distribution, error) {
	if !(low <= high) || math.IsInf(high-low, 0) {
		return nil, errors.New("the bounds must be in rising order, and their distance finite")
	}
	return quantile(func(p float64) float64 { return min(high, math.FMA(p, high-low, low)) }), nil
}

// LogUniform lies between two bounds, and has a uniform logarithm.
func LogUniform(low, high float64) (Distribution, error) {
	if !(low > 0) {
		return nil, errors.New("the bounds are those of the value, not of its logarithm, and must be positive")
	}
	logarithm, err := Uniform(math.Log(low), math.Log(high))
	if err != nil {
		return nil, err
	}
	return quantile(func(p float64) float64 { return max(low, min(high, math.Exp(logarithm.Quantile(p)))) }), nil
}

// Normal has a mean and a standard deviation.
func Normal(mean, std float64) (Distribution, error) {
	if !(std >= 0) {
		return nil, errors.New("the standard deviation cannot be negative")
	}
	// Every generated package links this, so it does without gonum's special functions.
	return quantile(func(p float64) float64 { return math.FMA(std, math.Sqrt2*math.Erfinv(2*p-1), mean) }), nil
}

// LogNormal has a normal logarithm, with that mean and standard deviation.
func LogNormal(mean, std float64) (Distribution, error) {
	logarithm, err := Normal(mean, std)
	if err != nil {
		return nil, err
	}
	return quantile(func(p float64) float64 { return math.Exp(logarithm.Quantile(p)) }), nil
}
