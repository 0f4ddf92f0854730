package rml

// The wording of type errors.

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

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
	switch {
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

// slipHint recognises code that means something else in OCaml.
func slipHint(e Expr, got *types.Type, want goal) string {
	parent, _ := want.origin.(*Binary)
	binary, _ := e.(*Binary)
	discarded := want.reason == beforeSemicolon || want.reason == unitBinding
	switch op := want.op(); {
	case op == "<" && got.Kind() == types.Ref && strings.HasPrefix(parent.OpSpan.Source.Text()[parent.OpSpan.Start:], "<-"),
		op == "=" && want.typ.Kind() == types.Ref && got.Kind() == want.typ.Arg(0).Kind():
		return "write `r := v` to assign to a ref, and `!r` to read it"
	case discarded && binary != nil && binary.Op == "=":
		return "`=` compares; write `:=` to assign to a ref"
	case op == "-" && parent != nil && got.Kind() == types.Arrow:
		return "a negative argument needs parentheses: write `f (-1)`"
	case op == "+" && got.Kind() == types.String:
		return "write `^` to join strings"
	case want.reason == operandOf && infixLevel(string(op)) == levelOrder && got.Kind() == types.String:
		return "only integers are ordered"
	case want.reason == operandOf && parent != nil && got.Kind() == types.Unit && e == parent.Left && isApply(e):
		return fmt.Sprintf("a call binds tighter than `%s`: write `f (a %s b)` to pass the result", op, op)
	case got.Kind() == types.Arrow && want.typ.Kind() != types.Arrow && want.typ.Kind() != types.Variable:
		return "it is a function: is an argument missing?"
	case want.reason == unitBinding:
		return "write `let _ = ...` to ignore the value"
	case want.reason == beforeSemicolon && got.Kind() == types.Promise:
		return "write `await _ = ... in` to wait for it, or `let _ = ... in` to go on without waiting"
	case want.reason == beforeSemicolon:
		return "write `let _ = ... in` to ignore the value"
	}
	return ""
}

func isApply(e Expr) bool {
	_, ok := e.(*Apply)
	return ok
}

// conversionHint says how to get from one type to the other.
func conversionHint(e Expr, got, want *types.Type) string {
	from, to, text := got.Kind(), want.Kind(), brief(e.Extent())
	_, isAwait := e.(*Await)
	switch e.(type) {
	case *Var, *Int, *String, *Unit, *Bool:
	default:
		text = "(" + text + ")"
	}
	switch {
	case from == types.Ref && got.Arg(0).Kind() == to:
		return fmt.Sprintf("write `(!%s)` to read the ref", text)
	case isAwait && to != types.Promise:
		return fmt.Sprintf("an `await` gives a promise, so what holds it must be declared as %s", got)
	case from == types.Promise && got.Arg(0).Kind() == to:
		return "write `await x = ... in` to get the value of a promise; what waits is then a promise too"
	case to == types.Promise && from != types.Promise && (want.Arg(0).Kind() == from || want.Arg(0).Kind() == types.Unknown):
		if from == types.Unit && text != "()" {
			return "write `; return ()` after it"
		}
		return fmt.Sprintf("write `return %s` to make a promise of it", text)
	case from == types.Int && to == types.String:
		return fmt.Sprintf("`string_of_int %s` makes a string of it", text)
	case from == types.String && to == types.Int && text[0] != '"':
		return fmt.Sprintf("`int_of_string %s` reads a number from it", text)
	}
	return ""
}

// variableHint explains rigid variables if the message shows one.
func variableHint(message string) string {
	for _, word := range strings.Fields(strings.ReplaceAll(message, "(", " ")) {
		if len(word) > 1 && word[0] == '\'' && isLetter(word[1]) {
			return "inside a definition a type variable equals only itself; only top-level functions are polymorphic"
		}
	}
	return ""
}

// refuseCall refuses argument i of e, because what it is given to has type t.
func (c *checker) refuseCall(e *Apply, i int, t *types.Type) {
	arg := e.Args[i]
	if v, ok := arg.(*Var); ok && c.visible[v.Name] == nil {
		c.refuseUnbound(v) // as in "a mod b"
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

func (c *checker) refuseUnbound(e *Var) {
	refuse(e.Span, subject(e)+" is not defined", c.unboundHint(e.Name))
}

func (c *checker) unboundHint(name string) string {
	for _, b := range c.defining {
		if _, isFun := b.Value.(*Fun); isFun && b.Pattern.Name == name {
			return "write `let rec` to let a function call itself"
		}
	}
	for _, b := range c.later {
		if b.Pattern.Name == name {
			return fmt.Sprintf("it is defined later, at %s; a definition sees only those before it", parse.Printable(b.Span.String()))
		}
	}
	if hint := cmp.Or(foreignNameHint(name), foreignKeywordHint(name)); hint != "" {
		return hint
	}
	words := append(slices.Collect(maps.Keys(c.visible)), "true", "false", "self", "return", "recv", "send", "spawn", "await")
	if near := parse.Nearest(name, words); near != "" {
		return "did you mean `" + near + "`?"
	}
	return ""
}

// foreignNameHint knows the names that OCaml's library defines.
func foreignNameHint(name string) string {
	switch name {
	case "mod":
		return "write `%` for the remainder"
	case "or":
		return "write `||`"
	case "print_endline", "print_string", "print_int", "print_newline", "printf":
		return "`print` and `println` write a value of any type"
	case "fst", "snd":
		return "take a pair apart with a pattern: `let (a, b) : int * int = pair in ...`"
	case "incr", "decr":
		return "write `r := !r + 1`"
	case "ignore":
		return "write `let _ = ... in` to ignore a value"
	case "Some", "None":
		return noVariantsHint
	case "receive":
		return "write `recv`"
	}
	return ""
}
