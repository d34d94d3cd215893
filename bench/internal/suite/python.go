package suite

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/pnodegen/pnodegen/dsl"
	"github.com/pnodegen/pnodegen/symdiff"
)

// pythonForms holds the operations that Python and Numba both compute as we do.
var pythonForms = map[symdiff.Op]string{
	symdiff.Add: "(%s + %s)", symdiff.Sub: "(%s - %s)", symdiff.Mul: "(%s * %s)", symdiff.Div: "(%s / %s)",
	symdiff.Neg: "(-%s)", symdiff.Abs: "abs(%s)", symdiff.Min: "min(%s, %s)", symdiff.Max: "max(%s, %s)",
	symdiff.Less: "(%s < %s)", symdiff.LessEq: "(%s <= %s)", symdiff.Equal: "(%s == %s)",
	symdiff.Select: "(%[2]s if %[1]s else %[3]s)",
	symdiff.Exp:    "exp(%s)", symdiff.Expm1: "expm1(%s)", symdiff.Cosh: "cosh(%s)", symdiff.Tanh: "tanh(%s)",
	symdiff.Sin: "sin(%s)", symdiff.Cos: "cos(%s)",
}

// pythonModule prints a model's start, parameters, field and event, so that the peers solve the
// same equations.
func pythonModule(m *dsl.Model) (string, error) {
	var starts, fields []*symdiff.Node
	for _, state := range m.States {
		starts, fields = append(starts, state.Init), append(fields, state.Field)
	}
	var params, start string
	for _, p := range m.Params {
		params += fmt.Sprintf("%q: %s, ", p.Name, pythonFloat(p.Value))
	}
	for _, value := range symdiff.Eval(starts, func(slot symdiff.Slot) float64 { return m.Params[slot.Index].Value }) {
		start += pythonFloat(value) + ", "
	}
	field, err := pythonFunction(m, "field", false, fields...)
	if err != nil {
		return "", err
	}
	event, err := pythonEvent(m)
	return fmt.Sprintf("from math import cosh, exp, expm1, tanh\n\nPARAMS = {%s}\nSTART = [%s]\n%s%s", params, start, field, event), err
}

// pythonEvent prints gap, which rises through zero as the event fires, and reset, the states after it.
func pythonEvent(m *dsl.Model) (string, error) {
	if len(m.Events) == 0 {
		return "", nil
	}
	e, c := m.Events[0], m.Events[0].Condition
	if len(m.Events) > 1 || e.Stop || e.Queued || e.Times != nil || c.Op != symdiff.Less && c.Op != symdiff.LessEq {
		return "", errors.New("the peers take one event, which resets states at a threshold")
	}
	after := make([]*symdiff.Node, len(m.States))
	for i := range after {
		after[i] = m.Graph.Load(symdiff.StateBuffer, i)
	}
	for _, set := range e.Sets {
		after[set.State] = set.Value
	}
	gap, gapErr := pythonFunction(m, "gap", true, m.Graph.Sub(c.Operands()[1], c.Operands()[0]))
	reset, resetErr := pythonFunction(m, "reset", true, after...)
	return gap + reset, errors.Join(gapErr, resetErr)
}

// pythonFunction prints a function of y, or if timed of t and y, that returns a tuple. Parameters
// become numbers, and only what is used twice gets a name: that is as fast as Python gets.
func pythonFunction(m *dsl.Model, name string, timed bool, results ...*symdiff.Node) (string, error) {
	nodes := symdiff.Sorted(results...)
	uses, text := map[*symdiff.Node]int{}, map[*symdiff.Node]string{}
	for _, n := range nodes {
		for _, arg := range n.Operands() {
			uses[arg]++
		}
	}
	var body strings.Builder
	for _, n := range nodes {
		form, known := pythonForms[n.Op]
		switch {
		case n.Op == symdiff.Const:
			text[n] = pythonFloat(n.Value)
			continue
		case n.Op == symdiff.Load && n.Slot.Buffer == symdiff.ParamBuffer && math.IsNaN(m.Params[n.Slot.Index].Value):
			text[n] = fmt.Sprintf("y[%d]", len(m.States)+n.Slot.Index) // it is varied
		case n.Op == symdiff.Load && n.Slot.Buffer == symdiff.ParamBuffer:
			text[n] = pythonFloat(m.Params[n.Slot.Index].Value)
			continue
		case n.Op == symdiff.Load && n.Slot.Buffer == symdiff.StateBuffer:
			text[n] = fmt.Sprintf("y[%d]", n.Slot.Index)
		case n.Op == symdiff.Load && n.Slot.Buffer == symdiff.TimeBuffer && timed:
			text[n] = "t"
		case n.Op == symdiff.Load:
			return "", errors.New("the peers' fields cannot depend on the time")
		case !known:
			return "", fmt.Errorf("the benchmark cannot print %v as Python", n.Op)
		default:
			var args []any
			for _, arg := range n.Operands() {
				args = append(args, text[arg])
			}
			text[n] = fmt.Sprintf(form, args...)
		}
		if uses[n] > 1 {
			fmt.Fprintf(&body, "    v%d = %s\n", n.ID, text[n])
			text[n] = fmt.Sprintf("v%d", n.ID)
		}
	}
	arguments, tuple := "y", ""
	if timed {
		arguments = "t, y"
	}
	for _, n := range results {
		tuple += text[n] + ", "
	}
	return fmt.Sprintf("\ndef %s(%s):\n%s    return (%s)\n", name, arguments, &body, tuple), nil
}

// pythonFloat never reads as an integer, which would give Numba a tuple of mixed types.
func pythonFloat(v float64) string { return strconv.FormatFloat(v, 'e', -1, 64) }
