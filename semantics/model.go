package semantics

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"

	"rmlcheck/parse"
)

// A Model is a system written in Go. Its methods must give the same answer
// whenever they are given the same state, and be safe for concurrent use.
type Model[S comparable] interface {
	// Initial returns the state in which every run starts.
	Initial() S
	// Steps lists what can happen next. A state with no steps is an end.
	Steps(state S) []Transition[S]
	// Judge says what is wrong with an end, if anything.
	Judge(end S) Ending
}

// A Transition is a step of a Model and the state that it leads to. An event
// with no Actor or no Span has that of the step, and so does a Failure with no
// Span. To is ignored if the step has a Failure or a Cut.
type Transition[S comparable] struct {
	Step
	To S
}

// FromModel returns the System that a Model defines. Any field of info may be
// empty: the Digest defaults to a hash of File, and the Root to "main". The
// System is never reduced, and has no language to write invariants in.
func FromModel[S comparable](info Info, model Model[S]) System {
	if info.Digest == "" {
		info.Digest = fmt.Sprintf("%.4x", sha256.Sum256([]byte(info.File)))
	}
	if info.Root == "" {
		info.Root = "main"
	}
	return &modelSystem[S]{info: info, model: model}
}

type modelSystem[S comparable] struct {
	info  Info
	model Model[S]
}

func (m *modelSystem[S]) Info() Info { return m.info }

func (m *modelSystem[S]) Start(ctx context.Context, options RunOptions) Run {
	run := &modelRun[S]{ctx: ctx, model: m.model, options: options}
	run.enter(m.model.Initial())
	return run
}

func (m *modelSystem[S]) Open(ctx context.Context, mode Mode) (Space, error) {
	if len(mode.Invariants) > 0 {
		return nil, errors.New("a model written in Go has no language for invariants: make a step fail instead")
	}
	space := &modelSpace[S]{ctx: ctx, model: m.model, watch: mode.Watch}
	space.states.number(m.model.Initial())
	space.labels.number(modelLabel{})
	space.events.number(modelEvents{})
	return space, nil
}

// described returns the step with its defaults filled in, or cut if ctx is done.
func described(ctx context.Context, step Step) Step {
	if cut := CutOf(ctx); cut != nil {
		step.Events, step.Failure, step.Cut = nil, nil, cut
		return step
	}
	step.Events = slices.Clone(step.Events)
	for i := range step.Events {
		event := &step.Events[i]
		if event.Actor == (Actor{}) {
			event.Actor = step.Actor
		}
		if event.Span.IsZero() {
			event.Span = step.Span
		}
	}
	if step.Failure != nil && step.Failure.Span.IsZero() {
		failure := *step.Failure
		failure.Span = step.Span
		step.Failure = &failure
	}
	return step
}

func printed(events []Event) string {
	var text strings.Builder
	for _, event := range events {
		if event.Kind == Print {
			text.WriteString(event.Text)
		}
	}
	return text.String()
}

type modelRun[S comparable] struct {
	ctx     context.Context
	model   Model[S]
	options RunOptions
	state   S
	ready   []Transition[S]
	actors  []Actor // all that have been ready, in order of name
}

func (r *modelRun[S]) enter(state S) {
	r.state, r.ready = state, r.model.Steps(state)
	for _, t := range r.ready {
		at, known := slices.BinarySearchFunc(r.actors, t.Actor.Name, func(a Actor, name string) int {
			return strings.Compare(a.Name, name)
		})
		if !known {
			r.actors = slices.Insert(r.actors, at, t.Actor)
		}
	}
}

func (r *modelRun[S]) Ready() int { return len(r.ready) }

func (r *modelRun[S]) Peek(i int) Step {
	t := r.ready[i]
	return Step{Actor: t.Actor, Task: t.Task, Rule: t.Rule, Span: t.Span}
}

func (r *modelRun[S]) Take(i int) Step {
	step := described(r.ctx, r.ready[i].Step)
	if text := printed(step.Events); text != "" && r.options.Output != nil {
		_, _ = io.WriteString(r.options.Output, text) // the writer's owner sees its errors
	}
	if r.options.Quiet {
		step.Events = nil
	}
	if step.Failure != nil || step.Cut != nil {
		r.ready = nil
	} else {
		r.enter(r.ready[i].To)
	}
	return step
}

// View shows the whole state as one cell.
func (r *modelRun[S]) View() View {
	view := View{Cells: []Cell{{Name: "state", Value: fmt.Sprintf("%+v", r.state)}}}
	for _, actor := range r.actors {
		robot := Robot{Actor: actor}
		for _, t := range r.ready {
			if t.Actor.Name == actor.Name {
				robot.Tasks = append(robot.Tasks, Task{Span: t.Span})
			}
		}
		view.Robots = append(view.Robots, robot)
	}
	return view
}

func (r *modelRun[S]) Judge(only []parse.Span) Ending {
	ending := r.model.Judge(r.state)
	if only != nil {
		ending.Findings = slices.DeleteFunc(slices.Clone(ending.Findings), func(f Finding) bool {
			return !slices.Contains(only, f.Span)
		})
	}
	return ending
}

// A modelSpace has one slot, which holds the number of the model's state. All
// that changes in it is behind locks, so it is its own fork.
type modelSpace[S comparable] struct {
	ctx    context.Context
	model  Model[S]
	watch  func(Event) bool
	states numbering[S]
	actors numbering[string]
	sites  numbering[parse.Span]
	labels numbering[modelLabel]
	events numbering[modelEvents]
}

// A modelLabel is a Label that can be compared.
type modelLabel struct {
	output  string
	events  uint32
	outcome Outcome
	kind    Kind
	span    parse.Span
	limit   Limit
	message string
}

// modelEvents is a list of events that can be compared. List 0 is empty.
type modelEvents struct {
	before uint32
	last   Event
}

func (m *modelSpace[S]) Fork() Space { return m }

func (m *modelSpace[S]) Initial() State { return State{0} }

func (m *modelSpace[S]) decode(s State) S {
	if len(s) == 0 {
		return m.states.value(0)
	}
	return m.states.value(s[0])
}

func (m *modelSpace[S]) Expand(s State, _ Scope, out *Expansion) {
	out.Reset()
	for i, t := range m.model.Steps(m.decode(s)) {
		label, to := m.observe(described(m.ctx, t.Step)), s
		if label.outcome == Continues {
			to = State{m.states.number(t.To)}
		}
		out.Add(Successor{
			Move:    uint32(i),
			Label:   m.labels.number(label),
			Actor:   m.actors.number(t.Actor.Name),
			Site:    m.sites.number(t.Span),
			Outcome: label.outcome,
		}, s, to)
	}
}

func (m *modelSpace[S]) observe(step Step) modelLabel {
	label := modelLabel{output: printed(step.Events)}
	for _, event := range step.Events {
		watchable := event.Kind == Print || event.Kind == Send || event.Kind == Recv || event.Kind == Spawn
		if watchable && m.watch != nil && m.watch(event) {
			label.events = m.events.number(modelEvents{label.events, event})
		}
	}
	switch {
	case step.Cut != nil:
		label.outcome, label.limit, label.message = Stops, step.Cut.Limit, step.Cut.Message
	case step.Failure != nil:
		label.outcome, label.kind, label.span = Fails, step.Failure.Kind, step.Failure.Span
	}
	return label
}

func (m *modelSpace[S]) Label(id uint32) Label {
	key := m.labels.value(id)
	label := Label{Output: key.output}
	for list := key.events; list != 0; {
		events := m.events.value(list)
		label.Events, list = append(label.Events, events.last), events.before
	}
	slices.Reverse(label.Events)
	switch key.outcome {
	case Fails:
		label.Failure = &Finding{Kind: key.kind, Span: key.span}
	case Stops:
		label.Cut = &Cut{Limit: key.limit, Message: key.message}
	case Continues:
	}
	return label
}

func (m *modelSpace[S]) Site(id uint32) parse.Span { return m.sites.value(id) }

func (m *modelSpace[S]) Judge(s State) Ending { return m.model.Judge(m.decode(s)) }

func (m *modelSpace[S]) Choices(moves []uint32) (choices, ends []int) {
	for i, move := range moves {
		choices, ends = append(choices, int(move)), append(ends, i+1)
	}
	return choices, ends
}

// A numbering counts distinct values from 0. It is safe for concurrent use.
type numbering[V comparable] struct {
	lock    sync.Mutex
	numbers map[V]uint32
	values  []V
}

func (n *numbering[V]) number(value V) uint32 {
	n.lock.Lock()
	defer n.lock.Unlock()
	number, known := n.numbers[value]
	if !known {
		if n.numbers == nil {
			n.numbers = map[V]uint32{}
		}
		number = uint32(len(n.values))
		n.numbers[value], n.values = number, append(n.values, value)
	}
	return number
}

func (n *numbering[V]) value(number uint32) V {
	n.lock.Lock()
	defer n.lock.Unlock()
	return n.values[number]
}
