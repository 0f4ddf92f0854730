package rml

// The wording of type errors.

import (
	"cmp"
	"errors"
	"fmt"

	"rmlcheck/parse"
	"rmlcheck/parse/rml/internal/types"
)

// A reason says why a context wants a type.
type reason uint8

const (
	unexplained  reason = iota
	declaredType        // origin: the *Pattern
	unitBinding
	operandOf       // origin: the *Unary or *Binary
	argumentOf      // origin: the function
	beforeSemicolon // origin: the *Binary
	otherSide       // origin: the *Binary
	refContent
	condition
	thenBranch
	earlierArms
	earlierItems
	awaited
	awaitBody
	invariant
)

func refuse(span parse.Span, message, hint string) {
	panic(&parse.Error{Kind: parse.TypeError, Span: span, Message: message, Hint: hint})
}

// refuseLimit fails if err is one of the solver's limits.
func (c *checker) refuseLimit(span parse.Span, err error) {
	switch c.fatal = errors.Is(err, types.ErrTooLarge) || errors.Is(err, types.ErrTooHard); {
	case errors.Is(err, types.ErrTooLarge):
		refuse(span, fmt.Sprintf("the type of this is larger than the limit of %d parts", types.MaxSize), "")
	case errors.Is(err, types.ErrTooHard):
		refuse(span, "the program uses very large types so often that checking reached its limit here", "")
	}
}

// fit unifies got, the type of e, with what is wanted.
func (c *checker) fit(e Expr, got *types.Type, want goal) {
	if err := c.solver.Unify(got, want.typ); err != nil {
		c.refuseExpr(e, got, want, err)
	}
}

func (c *checker) refuseExpr(e Expr, got *types.Type, want goal, err error) {
	c.refuseLimit(e.Extent(), err)
	var f types.Formatter
	message := fmt.Sprintf("%s has type %s, but %s", subject(e), f.Format(got), want.explain(&f))
	if errors.Is(err, types.ErrInfinite) {
		refuse(e.Extent(), message, "a type cannot contain itself")
	}
	refuse(e.Extent(), message, cmp.Or(slipHint(e, got, want), conversionHint(e, got, want.typ), variableHint(message)))
}

// fitPattern unifies got, the type of p, with that of the value that p is given.
func (c *checker) fitPattern(p *Pattern, got, value *types.Type) {
	if err := c.solver.Unify(got, value); err != nil {
		c.refuseLimit(p.Span, err)
		var f types.Formatter
		message := fmt.Sprintf("this pattern has type %s, but it is given a value of type %s", f.Format(got), f.Format(value))
		refuse(p.Span, message, variableHint(message))
	}
}

func subject(e Expr) string {
	if v, ok := e.(*Var); ok {
		return "`" + brief(v.Span) + "`"
	}
	return "this expression"
}

func functionName(e Expr) string {
	if _, ok := e.(*Var); ok {
		return subject(e)
	}
	return "the function"
}

// op returns the operator from which the goal comes, if any.
func (g goal) op() Op {
	switch origin := g.origin.(type) {
	case *Unary:
		return origin.Op
	case *Binary:
		return origin.Op
	}
	return ""
}

// explain completes "this has type T, but ...".
func (g goal) explain(f *types.Formatter) string {
	wanted := f.Format(g.typ)
	if kind := g.typ.Kind(); kind >= types.List && g.typ.Arg(0).Kind() == types.Unknown &&
		(kind < types.Pair || g.typ.Arg(1).Kind() == types.Unknown) {
		wanted = "a " + kind.String()
	}
	switch g.reason {
	case declaredType:
		return fmt.Sprintf("the declaration of `%s` calls for %s", brief(g.origin.(*Pattern).Span), wanted)
	case operandOf:
		return fmt.Sprintf("`%s` needs %s here", g.op(), wanted)
	case argumentOf:
		return functionName(g.origin.(Expr)) + " takes " + wanted
	case otherSide:
		return fmt.Sprintf("the other side of `%s` is %s", g.op(), wanted)
	default:
		return fmt.Sprintf(map[reason]string{
			unexplained:     "%s is needed here",
			unitBinding:     "`let ()` needs %s",
			beforeSemicolon: "what comes before `;` must be %s",
			refContent:      "the ref holds %s",
			condition:       "a condition must be %s",
			thenBranch:      "the `then` branch is %s",
			earlierArms:     "the arms before it are %s",
			earlierItems:    "the items before it are %s",
			awaited:         "`await` needs %s",
			awaitBody:       "the body of an `await` must be %s",
			invariant:       "an invariant must be %s",
		}[g.reason], wanted)
	}
}

// refuseCall refuses argument i of e, because what it is given to has type t.
func (c *checker) refuseCall(e *Apply, i int, t *types.Type) {
	arg := e.Args[i]
	if v, ok := arg.(*Var); ok && c.visible[v.Name] == nil {
		panic(c.unboundError(v)) // as in "a mod b"
	}
	before := e.Func
	if i > 0 {
		before = e.Args[i-1]
	}
	hint := ""
	if end := before.Extent(); arg.Extent().Line() > end.Source.Span(end.End, end.End).Line() {
		hint = fmt.Sprintf("is a `;` missing before line %d? A new top-level statement starts with `let () =`", arg.Extent().Line())
	} else if i > 0 {
		hint = "an argument that is itself a call needs parentheses, as in `f (g x)`, and statements need `;` between them"
	}
	if i == 0 {
		refuse(e.Func.Extent(), fmt.Sprintf("%s has type %s and is not a function, but it is given an argument", subject(e.Func), t), hint)
	}
	count := "1 argument"
	if i > 1 {
		count = fmt.Sprintf("%d arguments", i)
	}
	refuse(arg.Extent(), fmt.Sprintf("%s takes %s, but it is given %d", functionName(e.Func), count, len(e.Args)), hint)
}

func (c *checker) refusePolymorphic(b *Binding) {
	hint := "write a type such as `int` in place of each variable"
	if b.Pattern.declared.Kind() == types.Arrow {
		hint = "give it a parameter, as in `let g (x : 'a) : 'a = f x`"
	}
	refuse(b.Pattern.Span, fmt.Sprintf("the type %s has a variable, but only a definition written as a function may be polymorphic", b.Pattern.declared), hint)
}

func (c *checker) unboundError(e *Var) *parse.Error {
	return &parse.Error{Kind: parse.TypeError, Span: e.Span, Message: subject(e) + " is not defined", Hint: c.unboundHint(e.Name)}
}
