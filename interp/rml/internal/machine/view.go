package machine

import (
	"cmp"
	"slices"
	"strings"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// manyTasks is how many tasks of a robot are shown before equal waits are left out.
const manyTasks = 100

// fewFrames is how many callers are asked for variables to show.
const fewFrames = 4

// View implements semantics.Run.
func (r *Run) View() semantics.View {
	w := &r.config
	var view semantics.View
	tasks := map[*robot][]semantics.Task{}
	for _, t := range w.ready {
		if w.isDelivery(t) {
			view.Delayed = append(view.Delayed, semantics.Channel{
				From: t.robot.actor(), To: w.robotOf(t.stack[2].O).actor(), Messages: []string{messageText(t.stack[1])},
			})
			continue
		}
		task := semantics.Task{Span: w.Program.Sites[t.pc].Span, Thread: t.thread}
		if len(tasks[t.robot]) < manyTasks && !r.over && !w.quiet {
			task.Locals = w.localsOf(t)
		}
		tasks[t.robot] = append(tasks[t.robot], task)
	}
	j := w.newJudge(true, func(*channel, entry) bool { return true })
	for _, wait := range j.waits {
		task := semantics.Task{Span: w.Program.Sites[wait.pc].Span, Waiting: true, For: wait.on.actor(), On: "a promise"}
		if c := wait.callback; c != nil && c.robot == wait.robot && !w.quiet && len(tasks[wait.robot]) < manyTasks {
			task.Thread, task.Locals = c.thread, w.captured(c.function)
		}
		if wait.isReceive {
			task.On, task.Idle = "a message", w.Program.Sites[wait.pc].Idle
		} else if wait.cause != nil {
			task.Idle = w.Program.Sites[wait.cause.pc].Idle
		}
		// The await on a robot's own receive is the same wait, told twice.
		if known := tasks[wait.robot]; !wait.direct && (len(known) < manyTasks || !slices.Contains(known[len(known)-manyTasks:], task)) {
			tasks[wait.robot] = append(known, task)
		}
	}
	for _, robot := range r.robots() {
		view.Robots = append(view.Robots, semantics.Robot{Actor: robot.actor(), Tasks: tasks[robot], Crashed: robot.crashed})
	}
	for _, c := range j.channels {
		if c.hasMessages() {
			shown := semantics.Channel{From: c.from.actor(), To: c.to.actor()}
			for _, e := range c.entries {
				shown.Messages = append(shown.Messages, messageText(e.message))
			}
			view.Channels = append(view.Channels, shown)
		}
	}
	for _, cell := range w.liveRefs() {
		view.Cells = append(view.Cells, semantics.Cell{
			Name: cmp.Or(cell.name, "ref"), Value: show(cell.content), Span: w.Program.Sites[cell.pc].Span,
		})
	}
	return view
}

// localsOf tells the variables of a task's innermost frame that has any.
func (w *config) localsOf(t *task) string {
	text := tell(w.Program.Locals(t.pc, false), func(register int32) term.Value { return t.stack[t.base+register] })
	for i := len(t.callers) - 1; text == "" && i >= max(len(t.callers)-fewFrames, 0); i-- {
		caller := t.callers[i]
		text = tell(w.Program.Locals(caller.pc, true), func(register int32) term.Value { return t.stack[caller.base+register] })
	}
	return text
}

// captured tells the variables that the body of an await holds.
func (w *config) captured(body term.Value) string {
	if !body.Is(term.KindClosure) {
		return ""
	}
	f := w.Program.Functions[body.O.Code]
	return tell(w.Program.Locals(f.Entry, false), func(register int32) term.Value {
		if register <= f.Arity {
			return term.Of(term.Unit)
		}
		return body.O.Items[register-f.Arity-1]
	})
}

func tell(locals []code.Local, valueOf func(register int32) term.Value) string {
	var told []string
	for _, local := range locals {
		if v := valueOf(local.Register); isData(v) && show(v) != local.Name {
			told = append(told, local.Name+" = "+show(v))
		}
	}
	return strings.Join(told[max(len(told)-maxValues, 0):], ", ")
}

// liveRefs returns the refs that a task, a callback or a message can reach, oldest first.
func (w *config) liveRefs() []*ref {
	var todo []term.Value
	for _, t := range w.ready {
		w.eachFrame(t, func(_ term.Kind, _ int32, live []term.Value) { todo = append(todo, live...) })
	}
	for c := range w.callbacks {
		todo = append(todo, c.function)
	}
	for _, c := range w.channels {
		for _, e := range c.entries {
			todo = append(todo, e.message)
		}
	}
	var refs []*ref
	seen := map[*term.Object]bool{nil: true}
	for len(todo) > 0 {
		o := todo[len(todo)-1].O
		todo = todo[:len(todo)-1]
		if seen[o] {
			continue
		}
		seen[o] = true
		todo = append(todo, o.Items...)
		switch record := o.Extra.(type) {
		case *ref:
			refs, todo = append(refs, record), append(todo, record.content)
		case *promise:
			todo = append(todo, record.find().value)
		}
	}
	slices.SortFunc(refs, func(a, b *ref) int { return cmp.Compare(a.age, b.age) })
	return refs
}
