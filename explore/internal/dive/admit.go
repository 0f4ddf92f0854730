package dive

import (
	"context"

	"rmlcheck/explore/internal/graph"
	"rmlcheck/semantics"
)

// A Sample is some random runs: those whose numbers are First, First+Stride and so
// on, below Runs.
type Sample struct {
	Seed                uint64
	First, Stride, Runs int
	MaxStates           int64
}

// Admit confines a graph to the states of the runs, so that its search is of them and
// of all the ways between them, loops too. It returns how many runs it made.
func (s Sample) Admit(ctx context.Context, g *graph.Graph) (made int64) {
	w, states, longest := &walker{}, int64(0), 0
	g.Admit(append(semantics.State(nil), g.State(0)...))
	for number := s.First; number < s.Runs && states < s.MaxStates && !w.stopped && ctx.Err() == nil; number += s.Stride {
		w.begin(g.Expander(), 0, mix(s.Seed, uint64(number)))
		w.order = order{style: style(w.random.IntN(int(styles))), reversed: w.oneIn(2), departs: 2 << w.random.IntN(6)}
		depth := max(slack*longest, leastDepth)
		if w.oneIn(64) || made == 0 {
			depth = maxDepth / 8
		}
		for w.enter(semantics.All); len(w.path) < depth && states < s.MaxStates && w.advance(); {
			if g.Admit(w.state) {
				states++
			}
		}
		if made++; w.top().end {
			longest = max(longest, len(w.path))
		}
	}
	return made
}
