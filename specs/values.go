package specs

// The values behind a false invariant, and behind the conditions of a claim.

import (
	"cmp"
	"context"
	"fmt"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

func (e *searchResult) evaluate(ctx context.Context, expression parse.Span, choices []int) semantics.Truth {
	if e.evaluator == nil {
		return semantics.Truth{}
	}
	return e.evaluator.Evaluate(context.WithoutCancel(ctx), expression, choices, e.Options.Fuel)
}

// blameInvariant refutes an invariant by a run to a state in which it does not hold.
func (e *searchResult) blameInvariant(ctx context.Context, c *check, run *explore.Trace) {
	truth := e.evaluate(ctx, c.line.ArgumentSpan, run.Schedule.Choices)
	if f := truth.Failure; f != nil {
		c.decide(false, "a run reaches a state in which the invariant fails at %s: %s", f.Span, f.Message+where(truth))
		c.Notes = []semantics.Note{{Span: f.Span, Text: f.Message}}
		return
	}
	c.decide(false, "a run reaches a state in which `%s` is false%s", cmp.Or(truth.Part, c.line.ArgumentSpan).Text(), where(truth))
}

func where(truth semantics.Truth) string {
	if truth.Values == "" {
		return ""
	}
	return ", where " + truth.Values
}

// tellConditions says what each condition comes to where the claim's run settles it.
func (e *searchResult) tellConditions(ctx context.Context, c *check) {
	choices, when := c.Trace.Schedule.Choices, "at the end of the run"
	if c.Decisive > 0 {
		choices = choices[:c.Decisive]
	}
	if c.Decisive > 0 || c.Trace.Schedule.Loop > 0 || c.Trace.Schedule.Stops {
		when = fmt.Sprint("after step ", len(choices))
	}
	for _, expression := range c.expressions() {
		switch truth := e.evaluate(ctx, expression, choices); {
		case truth.Failure != nil:
			c.Notes = append(c.Notes, semantics.Note{Span: truth.Failure.Span, Text: fmt.Sprintf("%s this fails, which counts as false: %s", when, truth.Failure.Message+where(truth))})
		case !truth.Part.IsZero():
			if truth.Holds && truth.Part != expression {
				truth.Part = expression
			}
			c.Notes = append(c.Notes, semantics.Note{Text: fmt.Sprintf("%s `%s` is %t%s", when, truth.Part.Text(), truth.Holds, where(truth))})
		}
	}
}
