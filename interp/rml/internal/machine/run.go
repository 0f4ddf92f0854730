package machine

import (
	"cmp"
	"context"
	"slices"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A Run is one execution, as a semantics.Run. Step 0 is that of the task that
// became ready last; an unfinished task keeps its place.
type Run struct {
	world world
	main  *robot
	over  bool // a step failed or was cut
}

// Start begins a run.
func (m *Machine) Start(ctx context.Context, options semantics.RunOptions) *Run {
	r := &Run{world: world{
		Machine: m, ctx: ctx, fuel: cmp.Or(options.Fuel, semantics.DefaultFuel),
		channels: map[link]*channel{}, callbacks: map[*callback]bool{},
		stream: options.Output, quiet: options.Quiet,
	}}
	if !options.Quiet {
		r.world.cells, r.world.roles = map[string]int{}, map[string]*int{}
	}
	r.main = r.world.newRobot(nil, "")
	r.main.work++
	r.world.ready = []*task{r.world.mainTask(r.main)}
	return r
}

func (w *world) mainTask(main *robot) *task {
	t := &task{robot: main, stamp: 1, frame: frame{pc: w.Program.Main.Entry}}
	t.reserve(w.Program.Main.Registers)
	return t
}

// Ready implements semantics.Run.
func (r *Run) Ready() int {
	if r.over {
		return 0
	}
	return len(r.world.ready)
}

// Find returns the number of the step that the task with a stamp would take, or -1.
func (r *Run) Find(wanted int64) int {
	for i, t := range slices.Backward(r.world.ready) {
		if t.stamp == stamp(wanted) {
			return len(r.world.ready) - 1 - i
		}
	}
	return -1
}

// Peek implements semantics.Run.
func (r *Run) Peek(i int) semantics.Step {
	t := r.world.ready[len(r.world.ready)-1-i]
	return semantics.Step{Actor: t.robot.actor(), Task: t.age, Span: r.world.Program.Sites[t.pc].Span}
}

// Take implements semantics.Run.
func (r *Run) Take(i int) semantics.Step {
	w := &r.world
	step, at := r.Peek(i), len(w.ready)-1-i
	if step.Cut = semantics.CutOf(w.ctx); step.Cut != nil {
		r.over = true
		return step
	}
	switch w.step(w.ready[at]) {
	case finished:
		w.ready = slices.Delete(w.ready, at, at+1)
	case failed:
		w.ready[at].abandonCall()
		w.ready[at].pc, r.over = w.failedAt, true
	case stopped:
		w.ready[at].abandonCall()
		r.over = true
	}
	step.Failure, step.Cut = w.failure, w.cut
	if len(w.events) > 0 {
		step.Events = make([]semantics.Event, len(w.events))
		for k, e := range w.events {
			step.Events[k] = w.describe(e)
		}
	}
	return step
}

// Judge implements semantics.Run.
func (r *Run) Judge(only []parse.Span) semantics.Ending {
	w := &r.world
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
