package rml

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

// The hints of type errors.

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

func (c *checker) unboundHint(name string) string {
	if name == "SERVER" && c.dialect == Untyped {
		return "the program needs the course's game server, which rmlcheck lacks"
	}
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
	case "random":
		return "write `choose [0; 1; 2]`, which a search tries in every way"
	case "quit", "exit":
		return "a program ends when no robot has anything left to do"
	case "Some", "None":
		return noVariantsHint
	case "receive":
		return "write `recv`"
	}
	return ""
}

// swallowedList checks a spawn or a recv whose operand may have taken a `::` that was
// meant to follow the whole. If that fails, the hint is to put it in parentheses.
func (c *checker) swallowedList(whole, operand Expr, check func()) {
	cons, ok := operand.(*Binary)
	if !ok || cons.Op != "::" {
		check()
		return
	}
	err, failed := errors.AsType[*parse.Error](catch(check))
	if !failed {
		return
	}
	span := whole.Extent()
	if text := strings.TrimRight(span.Source.Text()[span.Start:cons.OpSpan.Start], " \t\n"); !c.fatal {
		span.End = span.Start + len(text)
		err.Hint = fmt.Sprintf("`%s` takes the `::` as part of its operand: write `(%s) :: ...`", strings.Fields(text)[0], brief(span))
		err.Fix = &parse.Edit{Span: span, Text: "(" + text + ")"}
	}
	panic(err)
}
