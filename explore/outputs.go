package explore

import (
	"context"
	"iter"
	"math/big"
	"strings"

	"rmlcheck/explore/internal/automaton"
	"rmlcheck/explore/internal/graph"
)

// Outputs is a set of texts, held as a minimal automaton over bytes, so that it
// may be huge or infinite. It is safe for concurrent use. Nil and the zero value
// are the empty set.
//
// The order of texts is by length, then by bytes.
type Outputs struct {
	set *automaton.Automaton
}

func (o *Outputs) automaton() *automaton.Automaton {
	if o == nil || o.set == nil {
		return &automaton.Automaton{}
	}
	return o.set
}

// Count returns the number of texts, or nil and false if they are infinitely many.
func (o *Outputs) Count() (n *big.Int, finite bool) { return o.automaton().Count() }

// First returns the first n texts, or all if there are fewer.
func (o *Outputs) First(n int) []string { return o.automaton().First(n) }

// Contains reports whether text is in the set.
func (o *Outputs) Contains(text string) bool { return o.automaton().Contains(text) }

// Outside returns the first text that is in o and not in other. An error is the
// *semantics.Cut that left the question open.
func (o *Outputs) Outside(ctx context.Context, other *Outputs) (text string, found bool, err error) {
	text, found, cut := o.automaton().Outside(ctx, other.automaton())
	if cut != nil {
		return "", false, cut
	}
	return text, found, nil
}

// An OutputState is a state of the automaton of a set of Outputs.
type OutputState struct {
	ID    int
	Final bool // a text may end here
	Edges []OutputEdge
}

// An OutputEdge is a chain of bytes. The edges of a state are sorted, and start
// with different bytes. A Text may start or end inside a UTF-8 character.
type OutputEdge struct {
	Text string
	To   int
}

// Walk yields the first state and those at which texts part, end, or meet after a
// line. They are numbered from 0 as they come, breadth first. The empty set has none.
func (o *Outputs) Walk() iter.Seq[OutputState] {
	return func(yield func(OutputState) bool) {
		a := o.automaton()
		if a.Start() == automaton.None {
			return
		}
		meeting := meetings(a)
		queue, ids := []automaton.State{a.Start()}, map[automaton.State]int{a.Start(): 0}
		for id := 0; id < len(queue); id++ {
			state := OutputState{ID: id, Final: a.Final(queue[id])}
			for i := range a.Degree(queue[id]) {
				var text strings.Builder
				c, to := a.Edge(queue[id], i)
				text.WriteByte(c)
				for a.Degree(to) == 1 && !a.Final(to) && to != a.Start() && (c != '\n' || !meeting.Has(to)) {
					c, to = a.Edge(to, 0)
					text.WriteByte(c)
				}
				if _, known := ids[to]; !known {
					ids[to], queue = len(queue), append(queue, to)
				}
				state.Edges = append(state.Edges, OutputEdge{text.String(), ids[to]})
			}
			if !yield(state) {
				return
			}
		}
	}
}

// meetings returns the states that start a line and are reached from more than
// one line. Lines that end alike share their last states, so such a meeting
// is carried along to the end of the line.
func meetings(a *automaton.Automaton) graph.SparseSet {
	seen, shared, result := graph.SparseSet{}, graph.SparseSet{}, graph.SparseSet{}
	share := func(c byte, s automaton.State) {
		for c != '\n' && a.Degree(s) == 1 && !a.Final(s) && shared.Add(s) {
			c, s = a.Edge(s, 0)
		}
		if c == '\n' {
			result.Add(s)
		}
	}
	seen.Add(a.Start())
	for stack := []automaton.State{a.Start()}; len(stack) > 0; {
		s := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for i := range a.Degree(s) {
			if c, to := a.Edge(s, i); seen.Add(to) {
				stack = append(stack, to)
			} else {
				share(c, to)
			}
		}
	}
	return result
}
