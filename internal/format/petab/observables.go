package petab

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/internal/fit"
	"github.com/pnodegen/pnodegen/internal/format/sbml"
	"github.com/pnodegen/pnodegen/internal/format/sheet"
)

var (
	// A number comes first, so that the e of 1e3 is no name.
	word        = sheet.Pattern(`[0-9.]+(?:[eE][-+]?\d+)?|[A-Za-z_]\w*`)
	placeholder = sheet.Pattern(`^(observable|noise)Parameter([1-9]\d{0,3})_(\w+)$`)
)

// observable is a row of the table of observables.
type observable struct {
	row
	id        string
	shape     fit.Shape
	transform fit.Transform
	expects   map[string]int // how many overrides of each kind
}

func (r *reader) readObservables() error {
	rows, err := readTables(r.files.Observables, "observableId", "observableFormula", "noiseFormula")
	if err != nil {
		return err
	}
	for _, line := range rows {
		o := &observable{row: line, expects: map[string]int{}}
		var faults [3]error
		o.id, faults[0] = id(line, "observableId", r.observables)
		o.transform, faults[1] = choose(line, "observableTransformation", transforms)
		o.shape, faults[2] = choose(line, "noiseDistribution", map[string]fit.Shape{"": fit.Normal, "normal": fit.Normal, "laplace": fit.Laplace})
		if err := cmp.Or(faults[:]...); err != nil {
			return err
		}
		for _, column := range []string{"observableFormula", "noiseFormula"} {
			if n := len(o.text(column)); n == 0 || n > maxFormula {
				return o.errorf("the %s of %s must have from 1 to %d characters", column, o.id, maxFormula)
			}
			for _, w := range word().FindAllString(o.text(column), -1) {
				if kind, n := o.placeholder(w); n > 0 {
					o.expects[kind] = max(o.expects[kind], n)
				} else {
					r.mentioned[w] = true
				}
			}
		}
		r.observables[o.id] = o
	}
	return nil
}

// placeholder returns the kind and the number of one, or 0.
func (o *observable) placeholder(name string) (kind string, n int) {
	if parts := placeholder().FindStringSubmatch(name); parts != nil && parts[3] == o.id {
		n, _ = strconv.Atoi(parts[2])
		return parts[1], n
	}
	return "", 0
}

// overrides reads what a measurement puts in place of the placeholders.
func (r *reader) overrides(o *observable, m row) (map[string][]string, error) {
	all := map[string][]string{}
	for _, kind := range []string{"observable", "noise"} {
		for text := range strings.SplitSeq(m.text(kind+"Parameters"), ";") {
			if text = strings.TrimSpace(text); text != "" {
				all[kind] = append(all[kind], text)
			}
		}
		if len(all[kind]) != o.expects[kind] {
			return nil, m.errorf("%sParameters has %d entries, but the formulas of %s have %d such placeholders", kind, len(all[kind]), o.id, o.expects[kind])
		}
		for _, text := range all[kind] {
			if v, isNumber := parseNumber(text); isNumber && math.IsInf(v, 0) {
				return nil, m.errorf("%s under %sParameters is not finite", text, kind)
			} else if !isNumber && !r.defined(text) {
				return nil, unknown(m, "parameter", text, r.parameters)
			}
			r.mentioned[text] = true
		}
	}
	return all, nil
}

func (r *reader) defined(name string) bool {
	known, seen := r.isDefined[name]
	if !seen {
		known = r.parameters[name] != nil || r.targets[name] != nil || r.document.Kind(name) != ""
		r.isDefined[name] = known
	}
	return known
}

// expand puts the overrides into a formula, and writes out the observables that it names.
func (r *reader) expand(o *observable, column string, overrides map[string][]string, depth int) (string, error) {
	const deepest = 20
	var err error
	size := 0
	text := word().ReplaceAllStringFunc(o.text(column), func(w string) string {
		switch kind, n := o.placeholder(w); {
		case err != nil:
		case n > len(overrides[kind]):
			err = o.errorf("another observable names %s, whose placeholders it cannot fill", o.id)
		case n > 0:
			w = "(" + overrides[kind][n-1] + ")"
		case r.observables[w] == nil || r.defined(w) && (w != o.id || column != "noiseFormula"):
		case depth == deepest:
			err = o.errorf("%s is defined in terms of itself", w)
		case w == o.id:
			w, err = r.expand(o, "observableFormula", overrides, depth+1)
			w = "(" + w + ")"
		default:
			w, err = r.expand(r.observables[w], "observableFormula", nil, depth+1)
			w = "(" + w + ")"
		}
		if size += len(w); size > maxFormula && err == nil {
			err = o.errorf("written out, the %s of %s is longer than %d characters", column, o.id, maxFormula)
		}
		return w
	})
	return text, err
}

// output returns the index of the output with this formula, which it adds if it is new.
func (r *reader) output(o *observable, label, formula string) (int, error) {
	k, seen := r.outputs[[2]string{label, formula}]
	if !seen {
		if k = len(r.outputs); k == maxOutputs {
			return 0, o.errorf("the observables have more than %d different sets of overrides", maxOutputs)
		}
		if r.written += len(formula); r.written > sbml.MaxBytes/16 {
			return 0, o.errorf("with their overrides, the observables are longer than %d MiB", sbml.MaxBytes>>24)
		}
		r.outputs[[2]string{label, formula}], r.labels, r.origins = k, append(r.labels, label), append(r.origins, o.row)
		r.changes.Outputs = append(r.changes.Outputs, sbml.Formula{Name: r.fresh(fmt.Sprintf("%s_%d", o.id, k+1)), Text: formula})
	}
	return k, nil
}
