package machine

import (
	"cmp"
	"context"
	"slices"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A Run is one execution, as a semantics.Run. Step 0 is that of the task that
// became ready last; an unfinished task keeps its place. After the steps of the
// tasks come the timers, as they are due, and then the crashes, in the order of the robots' first steps.
type Run struct {
	config config
	main   *robot
	locals bool // steps tell them
	over   bool // a step failed or was cut

	paused  *task   // whose step waits for the answer to a question
	crashes []*task // see config.crashable
}

// Start begins a run.
func (m *Machine) Start(ctx context.Context, options semantics.RunOptions) *Run {
	r := &Run{config: config{
		Machine: m, ctx: ctx, fuel: cmp.Or(options.Fuel, semantics.DefaultFuel),
		channels: map[link]*channel{}, callbacks: map[*callback]bool{},
		stream: options.Output, quiet: options.Quiet,
	}, locals: options.Locals}
	if !options.Quiet {
		r.config.cells, r.config.roles = map[string]int{}, map[string]*int{}
	}
	r.main = r.config.newRobot(nil, "")
	r.main.work++
	r.config.ready = []*task{r.config.mainTask(r.main)}
	return r
}

func (w *config) mainTask(main *robot) *task {
	t := &task{robot: main, taskID: 1, frame: frame{pc: w.Program.Main.Entry}}
	t.reserve(w.Program.Main.Registers)
	return t
}

// Ready implements semantics.Run.
func (r *Run) Ready() int {
	switch {
	case r.over:
		return 0
	case r.paused != nil:
		return r.config.question.count
	default:
		return len(r.config.ready) + len(r.crashes)
	}
}

// taskOf returns the task that takes step i, or in place of whose step its robot crashes.
func (r *Run) taskOf(i int) *task {
	ready := r.config.ready
	switch {
	case r.paused != nil:
		return r.paused
	case i >= len(ready):
		return r.crashes[i-len(ready)]
	default:
		return ready[len(ready)-1-i]
	}
}

// Find returns the number of the step that the task with a taskID would take, or
// of the crash of its robot; or else -1.
func (r *Run) Find(wanted int64, crash bool) int {
	ready := r.config.ready
	for i, t := range slices.Backward(ready) {
		if t.taskID != taskID(wanted) {
			continue
		}
		if !crash {
			return len(ready) - 1 - i
		}
		if k := slices.IndexFunc(r.crashes, func(c *task) bool { return c.robot == t.robot }); k >= 0 {
			return len(ready) + k
		}
	}
	return -1
}

// Peek implements semantics.Run.
func (r *Run) Peek(i int) semantics.Step {
	w, t := &r.config, r.taskOf(i)
	step := semantics.Step{Actor: t.robot.actor(), Task: t.age, Thread: t.thread, Span: w.Program.Sites[t.pc].Span}
	if r.locals {
		step.Locals = w.localsOf(t)
	}
	switch {
	case r.paused != nil:
		step.Outcome, step.Fault = w.question.phrase(i), w.question.faults != nil && i > 0
	case i >= len(w.ready):
		step.Outcome, step.Fault = "crashes", true
	}
	return step
}

// Take implements semantics.Run.
func (r *Run) Take(i int) semantics.Step {
	w := &r.config
	step, t := r.Peek(i), r.taskOf(i)
	if step.Cut = semantics.CutOf(w.ctx); step.Cut != nil {
		r.over = true
		return step
	}
	if r.paused == nil && i >= len(w.ready) {
		w.crash(t.robot, t.pc)
	} else {
		r.advance(t, i)
	}
	step.Failure, step.Cut, step.Pauses, r.crashes = w.failure, w.cut, r.paused != nil, w.crashable()
	if w.events = w.accesses.Finish(w.events); len(w.events) > 0 {
		step.Events = make([]semantics.Event, len(w.events))
		for k, e := range w.events {
			step.Events[k] = w.describe(e)
		}
	}
	return step
}

// advance takes step i, which is t's.
func (r *Run) advance(t *task, i int) {
	w := &r.config
	w.answer, w.answered, r.paused = i, r.paused != nil, nil
	switch w.step(t) {
	case paused:
		r.paused = t
	case finished, delivered:
		at := len(w.ready) - 1
		for w.ready[at] != t {
			at--
		}
		w.ready = slices.Delete(w.ready, at, at+1)
	case failed:
		t.abandonCall()
		t.pc, r.over = w.failedAt, true
	case stopped:
		t.abandonCall()
		r.over = true
	}
}

// Judge implements semantics.Run.
func (r *Run) Judge(only []parse.Span) semantics.Ending {
	w := &r.config
	j := w.newJudge(only == nil, func(_ *channel, receive entry) bool {
		site := w.Program.Sites[receive.pc]
		return only == nil || site.Idle || slices.Contains(only, site.Span)
	})
	var actors []semantics.Actor
	for _, robot := range r.robots() {
		actors = append(actors, robot.actor())
	}
	j.labels = semantics.Labels(actors)
	return semantics.Ending{Findings: j.findings()}
}

// robots lists all robots in order of name.
func (r *Run) robots() []*robot {
	var all []*robot
	for todo := []*robot{r.main}; len(todo) > 0; {
		next := todo[len(todo)-1]
		all, todo = append(all, next), todo[:len(todo)-1]
		for _, child := range slices.Backward(next.children) {
			todo = append(todo, child)
		}
	}
	return all
}
