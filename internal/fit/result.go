package fit

// Attempt is where one start ended. It depends only on the problem, the seed and its number.
type Attempt struct {
	Start     int // counts from 0
	Values    []float64
	Objective float64 // the negative log-likelihood and log-prior; +Inf if the model never ran
	Slack     float64 // by how much another objective may differ, and still count as the same
	Converged bool
	// Relaxed says that the objective is that of a trajectory which may depart slightly from the ODE.
	Relaxed bool
	Failure string // why the model never ran
}

// Score says how well a trajectory explains the data.
type Score struct {
	// SSE sums the squared residuals, after their transforms, and Chi2 the same over their noise.
	// NLL is the negative log-likelihood, without priors.
	SSE, Chi2, NLL float64
	// Fitted holds the model's value for each datum of each experiment, and Residuals the
	// transformed datum less the transformed model, over its noise.
	Fitted, Residuals [][]float64
}

// Result is the best point that a fit found. None of its numbers is NaN, but where it says so.
type Result struct {
	Estimates []Estimate // one for each unknown
	// Correlation has a row and a column for each estimate. Those of one without a bar are NaN.
	Correlation [][]float64
	Score
	Converged bool
	// Relaxed says that the model is too sensitive for one solve to follow the data, as a chaotic
	// one is. The score is then that of a trajectory which departs slightly from the ODE.
	Relaxed bool
	// Starts counts those that ran, and Agreed those that ended at this point's objective.
	Starts, Agreed int
	Warnings       []string

	optimum *optimum
}

// Verdict says how far an estimate can be trusted.
type Verdict int

// The verdicts. Only a determined estimate has a bar.
const (
	Determined Verdict = iota
	AtBound
	Undetermined
)

// Estimate is what the data say of one unknown.
type Estimate struct {
	Name    string
	Value   float64
	Verdict Verdict
	// Std includes SolverStd, which is the solver's own error. Lower and Upper are the 95% interval.
	// All are NaN without a bar, but for an end of the interval that a profile has found.
	Std, SolverStd, Lower, Upper float64
	Noise                        bool // whether it is only the width of some data's noise
	Profile                      []ProfilePoint
}

// ProfilePoint is how far the objective rises above the best, with an unknown held at Value.
type ProfilePoint struct{ Value, Rise float64 }

// Curve is a fitted column at some times, with the standard deviation of each value.
type Curve struct{ Mean, Std []float64 }
