package machine

import (
	"cmp"
	"slices"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// manyTasks is how many tasks of a robot are shown before equal waits are left out.
const manyTasks = 100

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
		tasks[t.robot] = append(tasks[t.robot], semantics.Task{Span: w.Program.Sites[t.pc].Span})
	}
	j := w.newJudge(true, func(*channel, entry) bool { return true })
	for _, wait := range j.waits {
		task := semantics.Task{Span: w.Program.Sites[wait.pc].Span, Waiting: true, For: wait.on.actor(), On: "a promise"}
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
