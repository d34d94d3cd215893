package sbml

import (
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"
)

// infix reads a formula in the notation of PEtab, over the ids of the main model.
func (t *translator) infix(text string) (*node, error) {
	if len(text) > maxToken {
		return nil, fmt.Errorf("it is longer than the limit of %d characters", maxToken)
	}
	// Each name gets a prefix, so that none is a keyword of the parser.
	var marked strings.Builder
	var words scanner.Scanner
	file, done := token.NewFileSet().AddFile("", 1, len(text)), 0
	words.Init(file, []byte(text), nil, 0)
	for pos, kind, _ := words.Scan(); kind != token.EOF; pos, kind, _ = words.Scan() {
		if kind == token.IDENT || kind.IsKeyword() {
			marked.WriteString(text[done:file.Offset(pos)] + "_")
			done = file.Offset(pos)
		}
	}
	tree, err := parser.Parse(marked.String() + text[done:])
	if err != nil {
		return nil, errNoFormula
	}
	return t.fromTree(tree.Node)
}

var errNoFormula = errors.New("it is not a formula")

func (t *translator) fromTree(tree ast.Node) (*node, error) {
	var name string
	var parts []ast.Node
	switch n := tree.(type) {
	case *ast.IntegerNode:
		return number(float64(n.Value)), nil
	case *ast.FloatNode:
		return number(n.Value), nil
	case *ast.IdentifierNode:
		return t.identifier(n.Value[1:])
	case *ast.UnaryNode:
		name, parts = n.Operator, []ast.Node{n.Node}
	case *ast.BinaryNode:
		name, parts = n.Operator, []ast.Node{n.Left, n.Right}
	case *ast.CallNode:
		name, parts = strings.TrimPrefix(n.Callee.String(), "_"), n.Arguments
	default:
		return nil, errNoFormula
	}
	args := make([]*node, len(parts))
	for i, part := range parts {
		var err error
		if args[i], err = t.fromTree(part); err != nil {
			return nil, err
		}
	}
	if in := t.instances[0]; in.ids[name] != nil && in.ids[name].name == "functionDefinition" {
		return in.call(name, args, in.model.place), nil
	}
	if n := infixOperator(name, args); n != nil {
		return n, nil
	}
	return nil, fmt.Errorf("%.40s with %d arguments is not known", name, len(args))
}

func (t *translator) identifier(id string) (*node, error) {
	switch q := t.meaning(id); {
	case q != nil:
		q.used = true
		return q.ref(), nil
	case id == "time" || id == "t":
		return apply(opTime), nil
	case id == "pi":
		return apply(opPi), nil
	case id == "true":
		return number(1), nil
	case id == "false":
		return number(0), nil
	}
	return nil, fmt.Errorf("nothing in the model has the id %.40q", id)
}

func infixOperator(name string, args []*node) *node {
	switch one := len(args) == 1; {
	case name == "piecewise":
		return piecewise(args)
	case one && (name == "sqrt" || name == "log10" || name == "log2" || name == "sign"):
		return apply(name, args[0])
	case one && name == "log":
		name = "ln"
	case len(args) == 2 && name == "log":
		args = []*node{args[1], args[0]}
	}
	n, _ := operate(respell(name, "+ plus - minus * times / divide ^ power ** power pow power < lt <= leq > gt >= geq == eq != neq && and || or "+
		"! not ceil ceiling Abs abs Min min Max max asin arcsin acos arccos atan arctan asinh arcsinh acosh arccosh atanh arctanh"), args)
	return n
}
