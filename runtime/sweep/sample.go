package sweep

import "github.com/pnodegen/pnodegen/internal/ensemble/design"

// Sampling is a way to spread draws over their distributions.
type Sampling string

// The samplings. Only under Latin does a member depend on how many there are.
const (
	Random Sampling = "random" // independent draws
	Latin  Sampling = "latin"  // a Latin hypercube: one draw in each of count equally likely ranges
	Halton Sampling = "halton" // the quasi-random sequence, with Owen's scrambling
)

// Distribution turns a probability, strictly between 0 and 1, into a value. Those of gonum's distuv fit.
type Distribution interface{ Quantile(p float64) float64 }

// Sample returns count members, each with a draw from every distribution. They are those of the
// command with the same seed.
func Sample(sampling Sampling, count int64, seed uint64, from ...Distribution) (d Design) {
	var all []design.Distribution
	for _, one := range from {
		if own, ok := one.(distribution); ok && own.err != nil {
			return Design{err: own.err}
		}
		all = append(all, one)
	}
	d.list, d.err = design.Sample(design.Sampling(sampling), count, seed, all...)
	return d
}

// distribution keeps the error of bad arguments for Sample.
type distribution struct {
	design.Distribution
	err error
}

func checked(d design.Distribution, err error) Distribution { return distribution{d, err} }

// Uniform is spread evenly between two bounds.
func Uniform(low, high float64) Distribution { return checked(design.Uniform(low, high)) }

// LogUniform lies between two bounds, and has a uniform logarithm.
func LogUniform(low, high float64) Distribution { return checked(design.LogUniform(low, high)) }

// Normal has a mean and a standard deviation.
func Normal(mean, std float64) Distribution { return checked(design.Normal(mean, std)) }

// LogNormal has a normal logarithm, with that mean and standard deviation.
func LogNormal(mean, std float64) Distribution { return checked(design.LogNormal(mean, std)) }
