package machine

import (
	"context"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// An Executor takes steps from frozen states. It serves one goroutine.
type Executor struct {
	// Describes asks for the Events of each Effect.
	Describes bool

	config        config
	thawed        thawed
	naming        Naming
	rebuilder     term.Rebuilder
	stack         []term.Value   // reused from step to step
	pieces, roots []*term.Object // likewise
	effect        Effect
	unchecked     int // work of the present freezing since it looked at its context
}

// An Effect is all that a step does, apart from removing its own task.
type Effect struct {
	// Writes are the new contents of places other than those of robots.
	Writes []Put
	// Tasks become ready, at the places of their robots.
	Tasks []Put
	// Replaced are promises whose mentions must all become the given object.
	Replaced []Put
	// Loaded are the channels and promises that it changed, as they were.
	Loaded []Put

	Output    string
	Events    []semantics.Event
	Failure   *semantics.Finding
	Cut       *semantics.Cut
	Footprint Footprint
	// Calls is at least the fuel that it needs.
	Calls int64
	// Yields is set if the task stays ready; it is then the last of Tasks.
	Yields bool
	// Pauses is set if the step has stopped at a choice, and so is yet to end.
	Pauses bool
	// Whole is set if it has looked at the whole state. Its Tasks then replace all others.
	Whole bool
	// Faults is how many it meets.
	Faults int
	// True is set if the task finished with the value true.
	True bool
}

// A Put pairs a place with a frozen object, or with nil for nothing.
type Put struct {
	Place  *term.Place
	Object *term.Object
}

// IsNumber reports whether it puts an int into a ref. Its Object is then not frozen.
func (p Put) IsNumber() bool { return p.Place.Kind == term.RefPlace && p.Object.Items[0].O == nil }

// NewExecutor returns a executor that freezes into the table.
func (m *Machine) NewExecutor(ctx context.Context, table *term.Table, naming Naming) *Executor {
	s := &Executor{naming: naming, thawed: thawed{table: table, links: map[[2]*term.Place]*term.Place{}}}
	s.config = config{Machine: m, ctx: ctx, frozen: &s.thawed}
	s.rebuilder = term.Rebuilder{Table: table, Visit: s.standIn, CheckCancel: s.checkCancel}
	return s
}

// reset empties the config.
func (s *Executor) reset(source Source, footprint *Footprint) {
	w, f := &s.config, &s.thawed
	if w.channels == nil || len(w.channels) > 64 {
		w.channels = map[link]*channel{}
	}
	clear(w.channels)
	for _, slot := range f.recorded {
		f.records[slot] = nil
	}
	f.recorded = f.recorded[:0]
	f.source, f.footprint, f.whole = source, footprint, false
	f.refs, f.promises, f.channels, f.watches = f.refs[:0], f.promises[:0], f.channels[:0], nil
	w.ready, w.callbacks, w.faults = w.ready[:0], nil, [faultKinds]faultCount{}
	s.rebuilder.Forget()
	s.unchecked = 0
}

// Main returns the task that runs the program. If it is stamped, it and all the
// tasks that come of it have the stamps that they have in a Run.
func (s *Executor) Main(stamped bool) *term.Object {
	s.reset(nil, nil)
	t := s.config.mainTask(nil)
	if !stamped {
		t.taskID = 0
	}
	return s.rebuilder.Rebuild(s.taskObject(t))
}

// Step takes one step of a task of the robot at a place. The lists of Puts and the
// Footprint last until the next one.
func (s *Executor) Step(at *term.Place, frozen *term.Object, source Source, fuel int64) *Effect {
	effect, old := &s.effect, &s.effect.Footprint
	*effect = Effect{Writes: effect.Writes[:0], Tasks: effect.Tasks[:0], Loaded: effect.Loaded[:0], Footprint: Footprint{
		Refs: old.Refs[:0], Sends: old.Sends[:0], Queues: old.Queues[:0], Receives: old.Receives[:0], Waits: old.Waits[:0],
	}}
	s.reset(source, &effect.Footprint)
	w := &s.config
	w.fuel = fuel
	if s.thawed.stepping = (Put{at, frozen}); w.Program.Gathers {
		w.callbacks = map[*callback]bool{}
	}
	t := w.thawTask(s.thawed.stepping, s.stack)
	next := w.step(t)
	effect.Whole = s.thawed.whole
	s.thawed.completeFootprint()
	effect.Failure, effect.Cut, effect.Calls, effect.Faults = w.failure, w.cut, w.spent+1, w.faulted
	effect.True = next == finished && w.result.O == term.True
	switch next {
	case stopped:
		return effect
	case yielded, paused:
		w.ready, effect.Yields, effect.Pauses = append(w.ready, t), true, next == paused
	}
	if !s.tryFreeze(effect, t.robot) {
		start := frozen.Items[0].O.Code
		if w.cut = TooWide(w.Program.Sites[start].Span); w.ctx.Err() != nil {
			w.stop(start, semantics.CutOf(w.ctx), "storing what the step from here had built")
		}
		return &Effect{Cut: w.cut}
	}
	s.stack = t.stack
	effect.Output, effect.Footprint.Prints = string(w.output), len(w.output) > 0
	for _, e := range w.events {
		if e.kind != semantics.Wait && s.Describes {
			effect.Events = append(effect.Events, w.describe(e))
		}
	}
	return effect
}
