// Package fit estimates a model's parameters and initial values from measurements.
//
// Programs reach it through pnodegen.Compile, or through a package that was generated with --fit:
//
//	result, err := p.Fit(ctx, fit.Spec{
//		Estimate: []fit.Unknown{{Name: "a"}, {Name: "b", Lower: 0.1, Upper: 10}},
//		Data:     []fit.Experiment{{Series: []fit.Series{{Name: "x", T: times, Values: counts}}}},
//	}, fit.Options{})
//
// The problem's own values are the first guess. Fits may run concurrently.
package fit
