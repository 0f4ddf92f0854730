package product

// A formula with conditions is read over states. Its product runs on a view of the
// graph in which each edge's label also says what holds in the state that it leads to.

import (
	"context"
	"slices"

	"rmlcheck/explore"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

type conditions struct {
	events []*claim.Event
	first  int // the index of the first among the invariants of the search

	truths []truth // by node
	labels []stateLabel
	index  map[stateLabel]uint32
}

// A truth has a bit for each condition that holds in a state.
type truth struct {
	holds         uint64
	known, paused bool
}

type stateLabel struct {
	label uint32
	truth // not known if the edge leads to no state
}

// WithConditions returns the view for some conditions, which are the invariants of
// the search from first on.
func (g *Graph) WithConditions(events []*claim.Event, first int) *Graph {
	return &Graph{source: g.source, conditions: &conditions{events: events, first: first, index: map[stateLabel]uint32{}}}
}

func (g *Graph) truthOf(n explore.Node) truth {
	c := g.conditions
	if c.truths = extend(c.truths, uint32(n)); !c.truths[n].known {
		truths := g.source.Truths(n)
		t := truth{known: true, paused: truths.Paused}
		for i := range c.events {
			if !slices.Contains(truths.False, c.first+i) && !slices.Contains(truths.Unbound, c.first+i) {
				t.holds |= 1 << i
			}
		}
		c.truths[n] = t
	}
	return c.truths[n]
}

// relabel gives an edge from n the label of the view.
func (g *Graph) relabel(n explore.Node, e *explore.Edge) {
	c, label := g.conditions, stateLabel{label: e.Label}
	if isState(e.To) {
		label.truth = g.truthOf(e.To)
	} else {
		label.holds = g.truthOf(n).holds
	}
	id, ok := c.index[label]
	if !ok {
		id, c.labels = uint32(len(c.labels)), append(c.labels, label)
		c.index[label] = id
	}
	e.Label = id
}

func (g *Graph) label(id uint32) semantics.Label {
	if g.conditions == nil {
		return g.source.Label(id)
	}
	own := g.conditions.labels[id]
	label := g.source.Label(own.label)
	if label.Events = slices.Concat(label.Events, g.conditions.holding(own.holds)); own.known && !own.paused {
		label.Events = append(label.Events, semantics.Event{Kind: claim.State})
	}
	return label
}

func (c *conditions) holding(holds uint64) (events []semantics.Event) {
	for i, e := range c.events {
		if holds>>i&1 != 0 {
			events = append(events, semantics.Event{Kind: claim.Condition, Text: e.Text.Literal})
		}
	}
	return events
}

// Initial returns the conditions that hold in the initial state.
func (g *Graph) Initial() []semantics.Event {
	if g.conditions == nil {
		return nil
	}
	return g.conditions.holding(g.truthOf(0).holds)
}

// NeverBound reports whether an invariant of the search has a value in no state.
func (g *Graph) NeverBound(ctx context.Context, invariant int) bool {
	for n := g.source.Len() - 1; n >= 0; n-- {
		if ctx.Err() != nil || !slices.Contains(g.source.Truths(explore.Node(n)).Unbound, invariant) {
			return false
		}
	}
	return true
}
