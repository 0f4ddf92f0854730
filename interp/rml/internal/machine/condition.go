package machine

// What a run can say of an assertion or an invariant: see code/condition.go.

import (
	"slices"
	"strings"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// The most values that are told of a condition, and the most bytes of each piece of its text.
const maxValues, maxQuoted = 6, 80

// A note is a value that a condition met.
type note struct {
	pc    int32
	value term.Value
}

func (w *config) note(t *task, pc int32, value term.Value) {
	if w.frozen != nil {
		return
	}
	if n := len(t.notes); n > 0 {
		if last := t.notes[n-1].pc; w.Program.IsConjunct(last) || w.Program.Sites[last].Part != w.Program.Sites[pc].Part {
			t.notes = t.notes[:0]
		}
	}
	t.notes = append(t.notes, note{pc, value})
}

// lastPart returns the conjunct that a task has just evaluated within some code, and its
// values, as in "`!x` is 1".
func (w *config) lastPart(t *task, within parse.Span) (part parse.Span, values string) {
	if len(t.notes) == 0 {
		return part, ""
	}
	if part = *w.Program.Sites[t.notes[0].pc].Part; part.Source != within.Source || part.Start < within.Start || part.End > within.End {
		return parse.Span{}, ""
	}
	var told []string
	for _, n := range t.notes {
		span := w.Program.Sites[n.pc].Span
		if phrase := quoted(span) + " is " + show(n.value); span != part && isData(n.value) && !slices.Contains(told, phrase) {
			told = append(told, phrase)
		}
	}
	if told = told[max(len(told)-maxValues, 0):]; len(told) < 2 {
		return part, strings.Join(told, "")
	}
	return part, strings.Join(told[:len(told)-1], ", ") + " and " + told[len(told)-1]
}

// isData reports whether a value is worth showing to a reader. A ref would show only as its name.
func isData(v term.Value) bool {
	return v.O == nil || !slices.Contains([]term.Kind{term.KindUnit, term.KindClosure, term.KindPartial, term.KindBuiltin, term.KindPromise, term.KindResolved, term.KindRef}, v.O.Kind)
}

func quoted(code parse.Span) string {
	text := code.Text()
	if len(text) > maxQuoted {
		text = strings.ToValidUTF8(text[:maxQuoted], "") + "…"
	}
	return "`" + strings.Join(strings.Fields(text), " ") + "`"
}

func (w *config) falseAssertion(pc int32) string {
	message := "this assertion is false"
	part, values := w.lastPart(w.running, w.Program.Sites[pc].Span)
	if !part.IsZero() {
		message += ": " + quoted(part)
	}
	if values != "" {
		message += ", where " + values
	}
	return message
}

// watch starts to watch an invariant, which is a function of one ignored argument.
func (w *config) watch(index int32, function term.Value, pc int32) {
	t := &task{}
	if w.prepare(t, function, term.Of(term.Unit), pc); w.frozen != nil {
		w.frozen.watches = append(w.frozen.watches, watched{index, t})
	} else {
		w.watched = t
	}
}

// Evaluate tells of the one invariant of the program, as it stands. It ends the run.
func (r *Run) Evaluate(invariant parse.Span) semantics.Truth {
	w, t := &r.config, r.config.watched
	if t == nil {
		return semantics.Truth{}
	}
	whole := *w.Machine
	whole.Scheduler, w.Machine, t.robot, r.over = Atomic, &whole, r.main, true
	truth := semantics.Truth{Holds: w.step(t) == finished && w.result.O == term.True}
	if truth.Failure = w.failure; w.cut == nil {
		truth.Part, truth.Values = w.lastPart(t, invariant)
	}
	return truth
}
