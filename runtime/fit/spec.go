package fit

import engine "github.com/pnodegen/pnodegen/internal/fit"

// Spec says what to estimate, and from what. Names are spelled as in the model.
type Spec struct {
	Estimate []Unknown
	Data     []Experiment
	// Noise describes that of the series with each name. The default is additive, of the series' Std
	// or else of a size to estimate.
	Noise map[string]Noise
}

// Unknown is a parameter to estimate, or a state whose initial value is.
type Unknown struct {
	Name string
	// Lower and Upper bound it, unless both are 0. Either may be infinite.
	Lower, Upper float64
	Prior        Prior
	// Each gives every experiment a value of its own.
	Each bool
}

// Prior is what is known of an unknown beforehand. The zero Prior is nothing.
type Prior struct{ law engine.Prior }

// Normal returns a normal prior.
func Normal(mean, std float64) Prior {
	return Prior{engine.Prior{Shape: engine.Normal, Centre: mean, Width: std}}
}

// LogNormal returns the prior under which the unknown's natural logarithm is normal.
func LogNormal(mu, sigma float64) Prior {
	return Prior{engine.Prior{Shape: engine.Normal, Transform: engine.Ln, Centre: mu, Width: sigma, OfValue: true}}
}

// Laplace returns a prior that falls by a factor of e with each scale from its centre.
func Laplace(centre, scale float64) Prior {
	return Prior{engine.Prior{Shape: engine.Laplace, Centre: centre, Width: scale}}
}

// Experiment is one run of the model, from the problem's T0.
type Experiment struct {
	Name string // may be empty
	// Set gives parameters and initial values other values in this run. It wins over an estimate.
	Set    map[string]float64
	Series []Series
}

// Series holds measurements of a state or an auxiliary output. Times may repeat, and come in any
// order. A value that is NaN is missing.
type Series struct {
	Name      string
	T, Values []float64
	Std       []float64 // the known standard deviation of each value; may be nil
}

// Noise is how measurements stray from the model.
type Noise struct {
	// Std, unless 0, is the standard deviation of all. A Std of 1 for all series is least squares.
	Std float64
	// LogNormal makes the noise add to the natural logarithm.
	LogNormal bool
}

// Options steers a fit. The zero value is the default.
type Options struct {
	// Starts is how many there are. The first is the problem's own values. Zero goes on until they agree.
	Starts int
	// Seed picks the other starts. A fit depends on it, but not on the threads.
	Seed uint64
	// Profile takes the intervals from profile likelihoods.
	Profile bool
	// Threads is the most to use. Zero means all.
	Threads int
	// Progress, if set, is told the stage and the share of it that is done.
	Progress func(stage string, done float64)
}
