package shrink

import (
	"bytes"
	"slices"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A stepKey names a step so that it can be found again in a run that differs.
type stepKey struct {
	task
	span parse.Span
	rule string
	// outcome is the answer to a choice, or a fault.
	outcome string
	fault   bool
	// twin says which it is of the ready steps that look the same.
	twin int
}

type task struct {
	actor string
	id    int
}

func keyOf(step semantics.Step) stepKey {
	return stepKey{task: task{step.Actor.Name, step.Task}, span: step.Span, rule: step.Rule, outcome: step.Outcome, fault: step.Fault}
}

// An attempt is a run in progress.
type attempt struct {
	*shrinker
	run     semantics.Run
	output  bytes.Buffer
	ready   []stepKey
	renamed map[task]int  // the number in this run of each task of the script
	taken   map[task]bool // the tasks of this run that have stepped
	last    semantics.Step
	candidate
}

func (s *shrinker) begin() *attempt {
	a := &attempt{shrinker: s, renamed: map[task]int{}, taken: map[task]bool{}}
	options := semantics.RunOptions{Fuel: s.fuel, Quiet: true}
	if s.keepsOutput() {
		options.Output = &a.output
	}
	a.run = s.system.Start(s.ctx, options)
	a.look()
	return a
}

func (a *attempt) look() {
	a.ready = a.ready[:0]
	for i := range a.run.Ready() {
		a.ready = append(a.ready, keyOf(a.run.Peek(i)))
	}
	a.effort -= 1 + len(a.ready)/peeksPerStep
}

func (a *attempt) take(i int) {
	c := a.ready[i]
	for _, other := range a.ready[:i] {
		if other == a.ready[i] || !a.taken[c.task] && a.starts(other, c) {
			c.twin++
		}
	}
	if len(a.script) > 0 && a.script[len(a.script)-1].actor != c.actor {
		a.switches++
	}
	if c.fault {
		a.faults++
	}
	a.script, a.choices = append(a.script, c), append(a.choices, i)
	a.taken[c.task] = true
	a.last = a.run.Take(i)
	a.look()
}

// starts reports whether a ready step could be the first of the task of c.
func (a *attempt) starts(ready, c stepKey) bool {
	return ready.actor == c.actor && ready.span == c.span && ready.rule == c.rule && ready.outcome == c.outcome && !a.taken[ready.task]
}

// obey takes the step that c names, if it is ready. A task is known by where it
// starts, and from then on is followed wherever it goes.
func (a *attempt) obey(c stepKey) bool {
	id, started := a.renamed[c.task]
	found, twin := -1, -1
	for i, ready := range a.ready {
		same := started && ready.task == task{c.actor, id}
		if same && ready.span == c.span && ready.rule == c.rule && ready.outcome == c.outcome || !started && a.starts(ready, c) {
			if found, twin = i, twin+1; twin == c.twin {
				break
			}
		} else if same && found < 0 && !ready.fault && (!c.fault || a.last.Pauses) {
			found = i
		}
	}
	if found < 0 {
		return false
	}
	a.renamed[c.task] = a.ready[found].id
	a.take(found)
	return true
}

// follow obeys a script, skipping the steps that are not ready. Within
// script[from:to], an actor goes on for as long as it can.
func (a *attempt) follow(script []stepKey, from, to int) {
	next, latest := make([]int, to-from), map[string]int{}
	for i := to - 1; i >= from; i-- {
		next[i-from], latest[script[i].actor] = latest[script[i].actor], i
	}
	done := make([]bool, len(script))
	for i, c := range script {
		for a.last.Pauses && c.outcome == "" && len(a.ready) > 0 && len(a.choices) < 2*len(script) {
			a.take(0) // the script has no answer to this choice
		}
		if done[i] || !a.obey(c) || i < from || i >= to {
			continue
		}
		for j := next[i-from]; j != 0 && a.obey(script[j]); j = next[j-from] {
			done[j] = true
		}
	}
}

// finish runs on towards an end, with few switches, up to that many steps in all.
func (a *attempt) finish(limit int) {
	for len(a.ready) > 0 && len(a.choices) < limit {
		a.take(max(slices.IndexFunc(a.ready, func(c stepKey) bool { return c.actor == a.last.Actor.Name && !c.fault }), 0))
	}
}

func (a *attempt) ended() bool {
	return len(a.ready) == 0 && a.last.Failure == nil && a.last.Cut == nil
}
