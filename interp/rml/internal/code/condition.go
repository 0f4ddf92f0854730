package code

// The argument of an assert, and an invariant, are compiled with Note instructions, so
// that a run can say which part was false, and with what values, without evaluating
// anything twice. Each conjunct notes the values that a reader cannot see in its text,
// and last of all its own truth.

import (
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
)

// maxNoteDepth is how deep within a conjunct values are noted.
const maxNoteDepth = 8

// A noted expression has its value noted.
type noted struct {
	syntax.Expr
	part     *parse.Span
	conjunct bool
}

// Unnoted returns the expression that e notes, or else e.
func Unnoted(e syntax.Expr) syntax.Expr {
	if n, ok := e.(*noted); ok {
		return Unnoted(n.Expr)
	}
	return e
}

// IsConjunct reports whether the Note at pc is of the truth of its whole Part.
func (p *Program) IsConjunct(pc int32) bool { return p.Code[pc].C != 0 }

func (c *compiler) note(e *noted, dest int32) {
	var conjunct int32
	if e.conjunct {
		conjunct = 1
	}
	value := c.operand(e.Expr)
	c.current.sites[c.emit(e.Extent(), Note, 0, value, conjunct)].Part = e.part
	c.deliver(e.Extent(), value, dest)
}

// withNotes rewrites a condition.
func withNotes(e syntax.Expr) syntax.Expr { return conjuncts(e, 0) }

func conjuncts(e syntax.Expr, depth int) syntax.Expr {
	if and, ok := e.(*syntax.Binary); ok && and.Op == "&&" && depth < levelsPerStack {
		both := *and
		both.Left, both.Right = conjuncts(and.Left, depth+1), conjuncts(and.Right, depth+1)
		return &both
	}
	if isLiteral(e) && depth == 0 {
		return e
	}
	part := new(e.Extent())
	return &noted{operands(e, part, 0), part, true}
}

// operands notes the values that an operator or a call is given.
func operands(e syntax.Expr, part *parse.Span, depth int) syntax.Expr {
	if depth == maxNoteDepth {
		return e
	}
	logical := func(operand syntax.Expr) syntax.Expr {
		if _, named := operand.(*syntax.Var); named {
			return &noted{Expr: operand, part: part}
		}
		return operands(operand, part, depth+1)
	}
	value := func(operand syntax.Expr) syntax.Expr {
		switch operand.(type) {
		case *syntax.Var, *syntax.Binary, *syntax.Apply, *syntax.Match, *syntax.If:
			return &noted{Expr: operands(operand, part, depth+1), part: part}
		}
		return operands(operand, part, depth+1)
	}
	switch e := e.(type) {
	case *syntax.Unary:
		if e.Op == "!" {
			return &noted{Expr: e, part: part}
		}
		own := *e
		own.Operand = logical(e.Operand)
		return &own
	case *syntax.Binary:
		own := *e
		switch e.Op {
		case "&&", "||":
			own.Left, own.Right = logical(e.Left), logical(e.Right)
		case "=", "<>", "<", "<=", ">", ">=", "+", "-", "*", "/", "%", "^":
			own.Left, own.Right = value(e.Left), value(e.Right)
		default:
		}
		return &own
	case *syntax.Apply:
		own := &syntax.Apply{Node: e.Node, Func: e.Func}
		for _, arg := range e.Args {
			own.Args = append(own.Args, value(arg))
		}
		return own
	}
	return e
}
