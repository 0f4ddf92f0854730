package machine

// A step that chooses, or whose send may meet a fault, has several outcomes.
//
// In a search the Source answers each question, and the step is taken again for
// each series of answers. A Run cannot go back, so its step pauses at a question:
// the answers are then the only steps that are ready, and each goes on with the
// paused one. A search pauses too, once a step has had many outcomes, so that
// choices in a loop make a graph and not an endless tree.

import (
	"fmt"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// maxOutcomes bounds the product of a step's numbers of answers in a search.
const maxOutcomes = 128

// A question is a choice among items, among the fates of a message, or else among the
// numbers below its count.
type question struct {
	pc    int32
	count int

	items []term.Value

	faults []Fault // of all answers but the first
	sent   event
}

// decide returns the answer to a question, or pauses the step. It must be asked
// before the instruction has had any effect, as that is run again after a pause.
func (w *config) decide(q question) (int, state) {
	switch {
	case q.count == 1:
		return 0, running
	case w.frozen != nil && (w.outcomes == 1 || w.outcomes*q.count <= maxOutcomes):
		w.outcomes *= q.count
		return w.frozen.source.Choose(q.count), running
	case w.answered:
		w.answered = false
		return w.answer, running
	}
	w.question = q
	return 0, paused
}

// pause puts a task back before the instruction that asked a question.
func (w *config) pause(t *task) {
	t.abandonCall()
	t.pc, t.paused = w.question.pc, term.Paused
	if w.actedBefore {
		t.paused = term.PausedAfterAction
	}
}

// choose returns one of some items, of which there must be any.
func (w *config) choose(items []term.Value, pc int32) (term.Value, state) {
	return w.ask(question{pc: pc, count: len(items), items: items})
}

// ask returns the value that is chosen.
func (w *config) ask(q question) (term.Value, state) {
	i, next := w.decide(q)
	if next == running && w.tellsChoices() {
		next = w.record(event{kind: semantics.Choose, actor: w.running.robot, text: show(q.value(i)), pc: q.pc})
	}
	return q.value(i), next
}

func (q *question) value(answer int) term.Value {
	if q.items == nil {
		return term.Int(int64(answer))
	}
	return q.items[answer]
}

// chooseFrom is the built-in function choose.
func (w *config) chooseFrom(list term.Value, pc int32) (term.Value, state) {
	if list.Is(term.KindEmpty) {
		return list, w.fail(semantics.RuntimeError, pc, "choose has nothing to choose from: the list is empty", "")
	}
	if !list.Is(term.KindCons) {
		return list, w.wrongKind(pc, "a list", list)
	}
	return w.choose(itemsOf(list), pc)
}

func (w *config) tellsChoices() bool { return w.tellsStory() || w.deriver != nil }

// phrase says what an answer does, after the name of the robot.
func (q *question) phrase(answer int) string {
	if q.faults == nil {
		return "chooses " + show(q.value(answer))
	}
	text := fmt.Sprintf("sends %s to %s", show(term.String(q.sent.text)), show(q.sent.peer.handle))
	if answer == 0 {
		return text
	}
	return text + [...]string{", and it is lost", ", and it arrives twice", ", and it is delayed"}[q.faults[answer-1]]
}
