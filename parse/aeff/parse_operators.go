package aeff

import (
	"fmt"
	"strings"

	"rmlcheck/parse"
)

// The levels of infix operators, loosest first.
const (
	notInfix = iota
	orLevel
	andLevel
	compareLevel
	appendLevel
	consLevel
	sumLevel
	productLevel
	powerLevel
)

func level(t *token) int {
	text := t.text()
	switch {
	case text == Cons:
		return consLevel
	case t.kind != infixOperator:
		return notInfix
	case text == "or" || text == "||":
		return orLevel
	case text == "&" || text == "&&":
		return andLevel
	case strings.HasPrefix(text, "**") || text == "lsl" || text == "lsr" || text == "asr":
		return powerLevel
	case oneOf(":=<>|&$")(text[0]):
		return compareLevel
	case oneOf("@^")(text[0]):
		return appendLevel
	case oneOf("+-")(text[0]):
		return sumLevel
	}
	return productLevel
}

func groupsLeft(level int) bool {
	return level == compareLevel || level == sumLevel || level == productLevel
}

// infix = infix (infixop | '::') infix | unary
//
// It stops before an operator looser than least. In Æff, every operator but
// :: takes all the rest as its right operand.
func (p *parser) infix(least int) *Term {
	start := p.peek(0).span
	left := p.unary()
	for {
		operator := p.peek(0)
		own := level(operator)
		if own == notInfix || own < least {
			return left
		}
		if p.gluesBracket(operator.text()) && p.scope.vars[operator.text()] == nil {
			p.unexpected("an operator")
		}
		p.next()
		rightLeast := own
		switch {
		case !p.scope.millet && own != consLevel:
			rightLeast = notInfix
		case groupsLeft(own):
			rightLeast++
		}
		p.nest()
		right := p.infix(rightLeast)
		p.unnest()
		p.warnOfGrouping(operator, right, p.since(start))
		left = p.operate(operator, left, right, p.since(start))
		p.bare, p.bareOperator = left, operator
	}
}

// operate desugars left OP right.
func (p *parser) operate(operator *token, left, right *Term, span parse.Span) *Term {
	pair := &Term{Form: Tuple, Span: span, Args: []*Term{left, right}}
	constant := func(b bool) *Term { return &Term{Form: Constant, Span: operator.span, Literal: b} }
	switch name := operator.text(); {
	case name == Cons:
		return &Term{Form: Construct, Span: span, Constructor: p.scope.cons, Args: []*Term{pair}}
	case p.scope.millet:
		return apply(span, apply(span, p.variable(name, operator.span), left), right)
	case name == "&&":
		return &Term{Form: If, Span: span, Args: []*Term{left, p.boolean(right), constant(false)}}
	case name == "||":
		return &Term{Form: If, Span: span, Args: []*Term{left, constant(true), p.boolean(right)}}
	default:
		return apply(span, p.variable(name, operator.span), pair)
	}
}

// boolean annotates an operand, so that a wrong type is blamed on it.
func (p *parser) boolean(t *Term) *Term {
	return annotate(t, &typeExpr{shape: namedShape, span: t.Span, def: p.scope.builtin["bool"]})
}

// warnOfGrouping warns if the usual table would end the right operand sooner,
// and that could change the result.
func (p *parser) warnOfGrouping(operator *token, right *Term, span parse.Span) {
	if right != p.bare {
		return
	}
	first, second := operator.text(), p.bareOperator.text()
	own, other := level(operator), level(p.bareOperator)
	usual := own < other || own == other && !groupsLeft(own)
	harmless := first == ":=" || first == "+" && (second == "+" || second == "-") || first == "*" && second == "*"
	if usual || harmless {
		return
	}
	text := fmt.Sprintf("Æff reads `a %[1]s b %[2]s c` as `a %[1]s (b %[2]s c)`; add parentheses to say which you mean", first, second)
	p.warnings = append(p.warnings, Warning{span, text})
}
