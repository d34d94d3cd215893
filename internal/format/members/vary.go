package members

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pnodegen/pnodegen/internal/base/suggest"
	"github.com/pnodegen/pnodegen/internal/ensemble/design"
	"github.com/pnodegen/pnodegen/internal/format/textfile"
	"github.com/pnodegen/pnodegen/internal/format/timelist"
)

// Varied is a name with its values, or with the distribution that they are drawn from.
type Varied struct {
	Name         string
	Text         string // what follows the name, without blanks around it
	Values       design.Design
	Distribution design.Distribution // nil if the values are listed
}

var distributions = map[string]struct {
	arguments string
	make      func(a, b float64) (design.Distribution, error)
}{
	"uniform":    {"low,high", design.Uniform},
	"normal":     {"mean,std", design.Normal},
	"lognormal":  {"mean,std", design.LogNormal},
	"loguniform": {"low,high", design.LogUniform},
}

// ParseVaried reads NAME=VALUES or NAME~DISTRIBUTION(A,B).
func ParseVaried(text string) (v Varied, err error) {
	text = strings.NewReplacer("∼", "~", "˜", "~").Replace(text)
	text = textfile.Plain(text)
	at := strings.IndexAny(text, "=~")
	if at < 0 || strings.TrimSpace(text[:at]) == "" {
		return v, fmt.Errorf("%.60q is neither NAME=VALUES nor NAME~DISTRIBUTION; write for instance mu=0:0.1:5 or 'k~uniform(0,1)'", text)
	}
	v.Name = strings.TrimSpace(text[:at])
	rest := strings.TrimSpace(text[at+1:])
	switch v.Text = text[at:at+1] + rest; {
	case strings.ContainsAny(rest, "=~"):
		return v, fmt.Errorf("%.60q names more than one thing; give each a --vary of its own", text)
	case text[at] == '~':
		v.Distribution, err = parseDistribution(rest)
	default:
		v.Values, err = parseValues(rest)
	}
	if err != nil {
		return v, fmt.Errorf("for %s, %w", v.Name, err)
	}
	return v, nil
}

func parseDistribution(text string) (design.Distribution, error) {
	name := callName(text)
	kind, known := distributions[name]
	if !known {
		names := slices.Sorted(maps.Keys(distributions))
		err := fmt.Errorf("%.60q is not one of the distributions %s", text, strings.Join(names, ", "))
		if near, ok := suggest.Closest(name, names); ok {
			err = fmt.Errorf("%w; did you mean %s?", err, near)
		}
		return nil, err
	}
	args, err := callArguments(text, kind.arguments)
	if err != nil {
		return nil, err
	}
	d, err := kind.make(args[0], args[1])
	if err != nil {
		return nil, fmt.Errorf("in %s, %w", text, err)
	}
	return d, nil
}

func parseValues(text string) (design.Design, error) {
	switch name := callName(text); {
	case name == "linspace" || name == "logspace":
		return parseSpace(text, name == "logspace")
	case distributions[name].make != nil:
		return design.Design{}, fmt.Errorf("%s is a distribution; write ~ in place of =", name)
	}
	if inner, ok := strings.CutPrefix(text, "["); ok {
		text = strings.TrimSuffix(inner, "]")
	}
	list, err := timelist.ParseList(text)
	if err != nil {
		return design.Design{}, err
	}
	if list.Len() == 0 {
		return design.Design{}, errors.New("no values are given; write a list such as 1,2,5, or start:step:end")
	}
	return design.Axis(list.Len(), list.At), nil
}

// parseSpace reads linspace and logspace as NumPy and MATLAB have them.
func parseSpace(text string, powers bool) (design.Design, error) {
	args, err := callArguments(text, "first,last,count")
	if err != nil {
		return design.Design{}, err
	}
	first, last, count := args[0], args[1], args[2]
	switch {
	case count < 1 || count > design.MaxMembers || count != math.Floor(count):
		return design.Design{}, fmt.Errorf("in %s, the count %v is not a whole number from 1 to 2^53", text, count)
	case powers && max(math.Abs(first), math.Abs(last)) > 300:
		return design.Design{}, fmt.Errorf("in %s, the ends are powers of ten, at most 300: logspace(-3,3,7) runs from 0.001 to 1000", text)
	case math.IsInf((last-first)*count, 0):
		return design.Design{}, fmt.Errorf("in %s, the ends are too far apart", text)
	}
	return design.Axis(int64(count), func(k int64) float64 {
		v := first
		if k > 0 && k == int64(count)-1 {
			v = last
		} else if k > 0 {
			v += float64(k) * (last - first) / (count - 1)
		}
		switch {
		case !powers:
			return v
		case v == math.Floor(v):
			return math.Pow10(int(v))
		}
		return math.Pow(10, v)
	}), nil
}

// callName returns what stands before a bracket, in lower case and without marks between words.
func callName(text string) string {
	name, _, _ := strings.Cut(strings.ToLower(text), "(")
	return strings.NewReplacer("-", "", "_", "", " ", "").Replace(name)
}

// callArguments reads the numbers in brackets, which must be as many as their names.
func callArguments(text, names string) (args []float64, err error) {
	_, inner, _ := strings.Cut(text, "(")
	inner, closed := strings.CutSuffix(inner, ")")
	if !closed || strings.Count(inner, ",") != strings.Count(names, ",") {
		return nil, fmt.Errorf("%.60q is not %s(%s)", text, callName(text), names)
	}
	for field := range strings.SplitSeq(inner, ",") {
		v, err := timelist.Number(field)
		if err != nil {
			return nil, err
		}
		args = append(args, v)
	}
	return args, nil
}
