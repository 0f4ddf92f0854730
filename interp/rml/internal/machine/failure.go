package machine

import (
	"fmt"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// fail ends the step with a finding at pc.
func (w *config) fail(kind semantics.Kind, pc int32, message, hint string) state {
	w.failure = &semantics.Finding{Kind: kind, Span: w.Program.Sites[pc].Span, Message: message, Hint: hint}
	w.failedAt = pc
	return failed
}

func (w *config) wrongKind(pc int32, want string, got term.Value) state {
	var hint string
	switch w.Program.Dialect {
	case syntax.Current:
		hint = "a polymorphic definition promises a more general type than its body has, so the type checker let this through"
	case syntax.TypedHandles:
		hint = "the two ends of a channel may give its messages different types, which the type checker lets through"
	default:
	}
	return w.fail(semantics.RuntimeError, pc, fmt.Sprintf("this needs %s, but got the %s %s", want, got.Noun(), term.Show(got, nil)), hint)
}

func (w *config) incomparable(a, b term.Value, pc int32) state {
	what := fmt.Sprintf("%s with %s", term.Show(a, nil), term.Show(b, nil))
	return w.fail(semantics.RuntimeError, pc, "cannot compare "+what,
		"= and <> compare two ints, two bools or two strings; take anything else apart with match")
}

// mismatch ends the step at a Fail instruction.
func (w *config) mismatch(reason int32, v term.Value, pc int32) state {
	switch reason {
	case code.NoArm:
		return w.fail(semantics.RuntimeError, pc, "no arm of this match fits "+term.Show(v, nil), "")
	case code.BadPattern:
		return w.fail(semantics.RuntimeError, pc, "this pattern does not fit "+term.Show(v, nil), "")
	default:
		return w.fail(semantics.RuntimeError, pc, "let rec must define a function",
			"give it a parameter, write fun on the right of =, or drop rec")
	}
}
