package semantics

import (
	"context"
	"slices"
	"sync"

	"rmlcheck/parse"
)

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
