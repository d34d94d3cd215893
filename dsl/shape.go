package dsl

import (
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/conf"
	exprparser "github.com/expr-lang/expr/parser"
)

// shape is the tree of a formula without its names and numbers, each node after its arguments.
type shape []shapePart

type shapePart struct {
	word int // its place in the formula, or -1 for a conditional
	args int
}

// shapes has expr-lang parse each shape once. The formulas of a large model have few between them.
type shapes struct {
	text  []byte // the formula at hand, as expr-lang gets to see it
	known map[string]shape
}

// unlimited turns off expr-lang's limit on nodes, since ours comes first.
var unlimited = &conf.Config{}

func (s *shapes) parse() (shape, error) {
	if outline, found := s.known[string(s.text)]; found {
		return outline, nil
	}
	text := string(s.text)
	tree, err := exprparser.ParseWithConfig(text, unlimited)
	if err != nil {
		return nil, err
	}
	if s.known == nil {
		s.known = map[string]shape{}
	}
	s.known[text] = make(shape, 0, len(text)/wordWidth).add(tree.Node)
	return s.known[text], nil
}

func (s shape) add(node ast.Node) shape {
	var args []ast.Node
	word := node.Location().From / wordWidth
	switch n := node.(type) {
	case *ast.UnaryNode:
		args = []ast.Node{n.Node}
	case *ast.BinaryNode:
		args = []ast.Node{n.Left, n.Right}
	case *ast.CallNode:
		args = n.Arguments
	case *ast.ConditionalNode:
		args, word = []ast.Node{n.Cond, n.Exp1, n.Exp2}, -1
	}
	for _, a := range args {
		s = s.add(a)
	}
	return append(s, shapePart{word, len(args)})
}
