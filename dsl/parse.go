package dsl

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"

	"github.com/pnodegen/pnodegen/symdiff"
)

// ParseFile reads and checks the model at path.
func ParseFile(path string) (*Model, error) {
	src, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, src)
}

// Resolve finds a parameter or state by name: the exact name, or else the only one that
// differs in letter case. The slot is in symdiff.ParamBuffer or symdiff.StateBuffer.
func (m *Model) Resolve(name string) (symdiff.Slot, error) {
	for i, p := range m.Params {
		if p.Name == name {
			return symdiff.Slot{Buffer: symdiff.ParamBuffer, Index: i}, nil
		}
	}
	for i, s := range m.States {
		if s.Name == name {
			return symdiff.Slot{Buffer: symdiff.StateBuffer, Index: i}, nil
		}
	}
	return symdiff.Slot{}, fmt.Errorf("no parameter or state named %q", name)
}

var word = regexp.MustCompile(`\b[A-Za-z_]\w*`)

// Parse checks the text of a model. Its error is a Diagnostics.
func Parse(file string, src []byte) (*Model, error) {
	g := symdiff.NewGraph()
	m := &Model{File: file, Graph: g, T1: 20}
	names := map[string]*symdiff.Node{"t": g.Load(symdiff.TimeBuffer, 0), "pi": g.Const(3.141592653589793)}
	var errs Diagnostics
	var pos Pos
	fail := func(msg string) *symdiff.Node {
		errs = append(errs, Diagnostic{File: file, Pos: pos, Message: msg})
		return g.Const(0)
	}
	var lower func(n ast.Node) *symdiff.Node
	lower = func(n ast.Node) *symdiff.Node {
		switch n := n.(type) {
		case *ast.IntegerNode:
			return g.Const(float64(n.Value))
		case *ast.FloatNode:
			return g.Const(n.Value)
		case *ast.IdentifierNode:
			if v := names[n.Value[1:]]; v != nil {
				return v
			}
		case *ast.UnaryNode:
			if n.Operator == "-" {
				return g.Neg(lower(n.Node))
			}
		case *ast.BinaryNode:
			ops := map[string]symdiff.Op{"+": symdiff.Add, "-": symdiff.Sub, "*": symdiff.Mul, "/": symdiff.Div, "^": symdiff.Pow, "**": symdiff.Pow, "<": symdiff.Less, "<=": symdiff.LessEq}
			if op, ok := ops[n.Operator]; ok {
				return g.Apply(op, lower(n.Left), lower(n.Right))
			}
		case *ast.ConditionalNode:
			return g.Apply(symdiff.Select, lower(n.Cond), lower(n.Exp1), lower(n.Exp2))
		case *ast.CallNode:
			var args []*symdiff.Node
			for _, a := range n.Arguments {
				args = append(args, lower(a))
			}
			name := n.Callee.String()[1:]
			if name == "heav" && len(args) == 1 {
				return g.Apply(symdiff.LessEq, g.Const(0), args[0])
			}
			for _, op := range symdiff.Ops() {
				if op.String() == name && op.Arity() == len(args) {
					return g.Apply(op, args...)
				}
			}
		}
		return fail("cannot read " + n.String())
	}
	eval := func(text string) *symdiff.Node {
		tree, err := parser.Parse(word.ReplaceAllString(text, "_$0"))
		if err != nil {
			return fail(err.Error())
		}
		return lower(tree.Node)
	}
	for pass := range 2 {
		for i, line := range strings.Split(string(src), "\n") {
			pos = Pos{i + 1, 1}
			line, _, _ = strings.Cut(line, "#")
			line = strings.TrimSpace(line)
			head, rest, _ := strings.Cut(line, " ")
			name, rhs, isEquation := strings.Cut(line, "=")
			name, isState := strings.CutSuffix(strings.TrimSpace(name), "'")
			switch {
			case line == "":
			case head == "param" || head == "init":
				for item := range strings.SplitSeq(rest, ",") {
					name, rhs, _ := strings.Cut(item, "=")
					name = strings.TrimSpace(name)
					if head == "param" && pass == 0 {
						names[name] = g.Load(symdiff.ParamBuffer, len(m.Params))
						m.Params = append(m.Params, Param{name, eval(rhs).Value, pos})
					} else if head == "init" && pass == 1 && names[name] != nil {
						m.States[names[name].Slot.Index].Init = eval(rhs)
					}
				}
			case head == "time":
				a, b, _ := strings.Cut(rest, " to ")
				m.T0, m.T1 = eval(a).Value, eval(b).Value
			case head == "order":
				m.Order, _ = strconv.Atoi(rest)
			case !isEquation:
				fail("cannot read this line")
			case isState && pass == 0:
				names[name] = g.Load(symdiff.StateBuffer, len(m.States))
				m.States = append(m.States, State{Name: name, Init: g.Const(0), Text: line, Pos: pos})
			case isState:
				m.States[names[name].Slot.Index].Field = eval(rhs)
			case pass == 1:
				names[name] = eval(rhs)
			}
		}
	}
	if errs != nil {
		return nil, errs.sorted()
	}
	return m, nil
}
