package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

func (o *optimum) warnings(r *Result, attempts []Attempt) (all []string) {
	if !r.Converged {
		all = append(all, "the fit did not converge: these are the best values that it found, and their bars may mean little")
	}
	if r.Relaxed {
		all = append(all, fmt.Sprintf("the model grows a small change %.0e times, as a chaotic one does, so the fitted curve departs slightly from the ODE. "+
			"The bars allow for that, but a solve with these values will leave the data", o.relaxation.amplification()))
	}
	var vague, bound []string
	for _, e := range r.Estimates {
		switch e.Verdict {
		case Undetermined:
			vague = append(vague, e.Name)
		case AtBound:
			bound = append(bound, fmt.Sprintf("%s = %.6g", e.Name, e.Value))
		case Determined:
		}
	}
	if vague != nil {
		all = append(all, "the data cannot determine "+list(vague))
	}
	if bound != nil {
		all = append(all, "on a bound, and so without a bar: "+list(bound))
	}
	if r.Agreed == 1 && r.Starts > 1 && !o.plainNoise(o.shot) {
		all = append(all, fmt.Sprintf("only one of %d starts reached this optimum, so there may be a better one; try more starts", r.Starts))
	}
	return slices.Concat(all, o.rival(r, attempts), o.criticise(o.shot))
}

// rival describes another optimum that is as good, but lies far outside the intervals.
func (o *optimum) rival(r *Result, attempts []Attempt) []string {
	for _, a := range attempts {
		var apart []string
		for k, e := range r.Estimates {
			if math.Abs(a.Values[k]-e.Value) > max(5*e.Std*math.Sqrt(min(o.unit(o.shot), 1)), 1e-2*math.Abs(e.Value)) && !e.Noise {
				apart = append(apart, fmt.Sprintf("%s = %.4g", e.Name, a.Values[k]))
			}
		}
		if apart != nil && a.Converged && a.Objective-o.shot.cost < 2*o.unit(o.shot) {
			return []string{"another optimum fits the data as well, and the bars leave it out: " + list(apart)}
		}
	}
	return nil
}

// list joins the first few names.
func list(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
