package explore

import (
	"iter"
	"strings"

	"rmlcheck/explore/internal/automaton"
)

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
				for a.Degree(to) == 1 && !a.Final(to) && to != a.Start() && (c != '\n' || !meeting.has(to)) {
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
func meetings(a *automaton.Automaton) stateSet {
	seen, shared, result := stateSet{}, stateSet{}, stateSet{}
	share := func(c byte, s automaton.State) {
		for c != '\n' && a.Degree(s) == 1 && !a.Final(s) && shared.add(s) {
			c, s = a.Edge(s, 0)
		}
		if c == '\n' {
			result.add(s)
		}
	}
	seen.add(a.Start())
	for stack := []automaton.State{a.Start()}; len(stack) > 0; {
		s := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for i := range a.Degree(s) {
			if c, to := a.Edge(s, i); seen.add(to) {
				stack = append(stack, to)
			} else {
				share(c, to)
			}
		}
	}
	return result
}
