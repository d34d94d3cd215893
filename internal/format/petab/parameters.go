package petab

import (
	"cmp"
	"math"
	"strings"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/fit/setup"
)

// parameter is a row of the table of parameters.
type parameter struct {
	row
	id        string
	nominal   float64 // NaN if there is none
	estimated bool
	value     fit.Value
}

var (
	transforms = map[string]fit.Transform{"": fit.Plain, "lin": fit.Plain, "log": fit.Ln, "log10": fit.Log10}
	booleans   = map[string]bool{"0": false, "1": true, "0.0": false, "1.0": true, "false": false, "true": true, "False": false, "True": true, "FALSE": false, "TRUE": true}
)

func (r *reader) readParameters() error {
	rows, err := readTables(r.files.Parameters, "parameterId", "estimate")
	if err != nil {
		return err
	}
	for _, line := range rows {
		p := &parameter{row: line}
		if p.id, err = id(line, "parameterId", r.parameters); err != nil {
			return err
		}
		if err := r.readParameter(p); err != nil {
			return err
		}
		r.parameters[p.id], r.parameterOrder = p, append(r.parameterOrder, p)
	}
	for name := range r.Set {
		if r.parameters[name] == nil {
			return &UnknownError{unknown(row{table: &table{path: r.files.Parameters[0]}, line: 1}, "parameter", name, r.parameters)}
		}
	}
	return nil
}

func (r *reader) readParameter(p *parameter) (err error) {
	u := fit.Unknown{Name: p.id, Scale: fit.Linear}
	var faults [5]error
	var scale fit.Transform
	p.estimated, faults[0] = choose(p.row, "estimate", booleans)
	p.nominal, faults[1] = p.number("nominalValue")
	u.Lower, faults[2] = p.number("lowerBound")
	u.Upper, faults[3] = p.number("upperBound")
	scale, faults[4] = choose(p.row, "parameterScale", transforms)
	if err := cmp.Or(faults[:]...); err != nil {
		return err
	}
	if v, set := r.Set[p.id]; set {
		p.nominal = v
	}
	if p.estimated && u.Lower == u.Upper && !r.Nominal {
		p.estimated, p.nominal = false, u.Lower
	}
	switch {
	case math.IsNaN(p.nominal) && (!p.estimated || r.Nominal):
		return p.errorf("%s needs a nominalValue", p.id)
	case !p.estimated:
		p.value = fit.Fixed(p.nominal)
		return nil
	case r.Nominal:
		u.Lower, u.Upper = math.Inf(-1), math.Inf(1)
	case !(u.Lower < u.Upper):
		return p.errorf("%s is estimated, so it needs a lowerBound below its upperBound", p.id)
	case scale != fit.Plain && u.Lower < 0:
		return p.errorf("%s has a logarithmic scale, so its lowerBound cannot be negative", p.id)
	default:
		if err := p.readPriors(&u, scale); err != nil {
			return err
		}
	}
	if u.Start = p.nominal; !r.Nominal && !(u.Start >= u.Lower && u.Start <= u.Upper && (u.Start > 0 || u.Scale != fit.Log) && !math.IsInf(u.Start, 0)) {
		// A published optimum on a bound is often just past it.
		if u.Start = min(max(u.Start, u.Lower), u.Upper); !(math.Abs(u.Start-p.nominal) < 1e-6*math.Abs(u.Start)) {
			if u.Start = setup.Inside(u); !math.IsNaN(p.nominal) {
				r.warn(p.errorf("%s = %v is out of its bounds, so the fit starts from %.4g", p.id, p.nominal, u.Start))
			}
		}
	}
	p.value, r.problem.Unknowns = fit.Estimated(len(r.problem.Unknowns)), append(r.problem.Unknowns, u)
	return nil
}

func (p *parameter) readPriors(u *fit.Unknown, scale fit.Transform) (err error) {
	if scale != fit.Plain {
		u.Scale = fit.Log
	}
	if u.Draw, err = p.prior("initialization", u, scale); err != nil {
		return err
	}
	if u.Prior, err = p.prior("objective", u, scale); err != nil {
		return err
	}
	if u.Prior.Shape == fit.Uniform { // a constant within narrower bounds
		lower, upper := undo(u.Prior.Transform, u.Prior.Centre-u.Prior.Width), undo(u.Prior.Transform, u.Prior.Centre+u.Prior.Width)
		if u.Lower, u.Upper, u.Prior = max(u.Lower, lower), min(u.Upper, upper), (fit.Prior{}); u.Lower >= u.Upper {
			return p.errorf("the uniform prior of %s lies outside its bounds", p.id)
		}
	}
	return nil
}

// prior reads the pair of columns of one kind. It is flat if they leave all to the bounds.
func (p *parameter) prior(kind string, u *fit.Unknown, scale fit.Transform) (fit.Prior, error) {
	onScale := func(s fit.Shape) fit.Prior { return fit.Prior{Shape: s, Transform: scale} }
	prior, err := choose(p.row, kind+"PriorType", map[string]fit.Prior{
		"uniform": {Shape: fit.Uniform}, "normal": {Shape: fit.Normal}, "laplace": {Shape: fit.Laplace},
		"logNormal":  {Shape: fit.Normal, Transform: fit.Ln, OfValue: true},
		"logLaplace": {Shape: fit.Laplace, Transform: fit.Ln, OfValue: true},
		"":           onScale(fit.Uniform), "parameterScaleUniform": onScale(fit.Uniform),
		"parameterScaleNormal": onScale(fit.Normal), "parameterScaleLaplace": onScale(fit.Laplace),
	})
	text := p.text(kind + "PriorParameters")
	first, second, _ := strings.Cut(text, ";")
	a, okA := parseNumber(strings.TrimSpace(first))
	b, okB := parseNumber(strings.TrimSpace(second))
	switch uniform := prior.Shape == fit.Uniform; {
	case err != nil:
		return prior, err
	case uniform && text == "" && (prior.Transform == scale || kind == "objective" || math.IsInf(u.Upper-u.Lower, 0)):
		return fit.Prior{}, nil
	case uniform && text == "":
		a, b = u.Lower, u.Upper
	case !okA || !okB || math.IsInf(a, 0) || math.IsInf(b, 0) || uniform && a >= b || !uniform && b <= 0:
		return prior, p.errorf("%.40q under %sPriorParameters is not a centre and a positive width, or for a uniform prior two ends, as in 0;1", text, kind)
	}
	if prior.Centre, prior.Width = a, b; prior.Shape == fit.Uniform {
		prior.Centre, prior.Width = a/2+b/2, b/2-a/2
	}
	return prior, nil
}

func undo(t fit.Transform, v float64) float64 {
	switch t {
	case fit.Ln:
		return math.Exp(v)
	case fit.Log10:
		return math.Pow(10, v)
	}
	return v
}
