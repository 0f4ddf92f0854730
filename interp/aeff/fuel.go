package aeff

import (
	"fmt"

	"rmlcheck/semantics"
)

// pollEvery is how much fuel is spent between looks at the context.
const pollEvery = 1 << 12

// spend reports whether the step may go on.
func (e *evaluation) spend(at *code, fuel int64) bool {
	if e.result.spent += fuel; e.result.spent > e.fuel {
		e.stop(at, semantics.LimitFuel, "a step did not finish within %d calls", e.fuel)
		return false
	}
	if e.result.spent >= e.nextPoll {
		e.nextPoll = e.result.spent + pollEvery
		if cut := semantics.CutOf(e.ctx); cut != nil {
			e.stop(at, cut.Limit, "%s", cut.Message)
			e.result.cancelled = true
			return false
		}
	}
	return true
}

func (e *evaluation) stop(at *code, limit semantics.Limit, format string, args ...any) {
	e.result.cut = cutAt(siteIn(at, e.k), limit, fmt.Sprintf(format, args...))
}

func cutAt(at *code, limit semantics.Limit, message string) *semantics.Cut {
	cut := &semantics.Cut{Limit: limit, Message: message}
	if at.user() {
		cut.Notes = []semantics.Note{{Span: at.span, Text: "the step had got here"}}
	}
	return cut
}
