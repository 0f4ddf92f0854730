package atlas

import (
	"slices"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// A builder makes a Map by replaying the paths to the nodes that it shows.
type builder struct {
	*survey
	atlas *Map
	// shown maps nodes to their States, and origin is its inverse.
	shown  map[int]int
	origin []int
	// covered holds the moves out of shown nodes for which there is an Edge.
	covered map[departure]bool
	// weight estimates the bytes that the Map's texts and numbers take.
	weight int
}

type departure struct {
	from int
	move uint32
}

func newBuilder(s *survey) *builder {
	b := &builder{
		survey: s, shown: map[int]int{}, covered: map[departure]bool{},
		atlas: &Map{Witnesses: map[*explore.Trace][]int{}, Surveyed: len(s.index), Exhaustive: s.exhaustive()},
	}
	b.show(0, s.start(), nil)
	return b
}

func (s *survey) replay(choices []int) semantics.Run {
	run := s.start()
	for _, choice := range choices {
		run.Take(choice)
	}
	s.replayed += len(choices)
	return run
}

// show returns the State of a node, which run has just reached by steps.
func (b *builder) show(id int, run semantics.Run, steps []semantics.Step) int {
	if index, known := b.shown[id]; known {
		return index
	}
	n := b.nodes[id]
	state := State{Kind: n.kind, Outlook: n.outlook, Findings: n.findings}
	switch {
	case n.kind == End:
		state.Findings = slices.DeleteFunc(slices.Clone(run.Judge(nil).Findings),
			func(f semantics.Finding) bool { return b.skips(f.Kind) })
	case n.kind == Failure && len(steps) > 0 && steps[len(steps)-1].Failure != nil:
		state.Findings = []semantics.Finding{*steps[len(steps)-1].Failure}
	}
	if n.isState() {
		state.View = abridged(run.View())
	}
	b.weight += weightOfView(state.View)
	b.shown[id] = b.addState(state, id)
	return b.shown[id]
}

func (b *builder) addState(state State, id int) int {
	b.atlas.States, b.origin = append(b.atlas.States, state), append(b.origin, id)
	return len(b.origin) - 1
}

func (b *builder) addEdge(from int, e Edge) int {
	state := &b.atlas.States[from]
	state.Edges = append(state.Edges, e)
	b.weight += weightOfEdge(e)
	return len(state.Edges) - 1
}

// showRoutes shows the kept nodes of all routes, each joined to the next by
// one Edge.
func (b *builder) showRoutes(keep func(id int) bool) {
	type leg struct {
		nodes []int
		moves []uint32
		edge  int
	}
	legs := map[int][]leg{}
	for _, r := range b.routes {
		run, from, path := b.start(), 0, []int{}
		for to := 1; to < len(r.nodes); to++ {
			if r.trace.Steps[to-1].Cut == nil {
				run.Take(r.choices[to-1])
			}
			if !keep(r.nodes[to]) {
				continue
			}
			source, steps := r.nodes[from], r.trace.Steps[from:to]
			next := leg{nodes: r.nodes[from : to+1], moves: r.moves[min(from, len(r.moves)):min(to, len(r.moves))]}
			known := slices.IndexFunc(legs[source], func(l leg) bool {
				return slices.Equal(l.nodes, next.nodes) && slices.Equal(l.moves, next.moves)
			})
			if known >= 0 {
				next = legs[source][known]
			} else {
				next.edge = b.addEdge(b.shown[source], Edge{To: b.show(r.nodes[to], run, steps), Steps: steps})
				legs[source] = append(legs[source], next)
			}
			if len(next.moves) > 0 {
				b.covered[departure{source, next.moves[0]}] = true
			}
			from, path = to, append(path, next.edge)
		}
		if slices.ContainsFunc(b.result.Findings, func(f explore.Finding) bool { return f.Trace == r.trace || f.Other == r.trace }) {
			b.atlas.Witnesses[r.trace] = path
		}
	}
}

// walk replays edges that follow one another from a located node.
func (b *builder) walk(from int, edges []edge) (semantics.Run, []semantics.Step) {
	moves := b.moves(from)
	depth := len(moves)
	for _, e := range edges {
		moves = append(moves, e.move)
	}
	// A step that a limit stopped is not taken again: it would be as slow.
	last := edges[len(edges)-1]
	cut := b.nodes[last.to].kind == Limit
	if cut {
		moves = moves[:len(moves)-1]
	}
	choices := b.choices(moves)
	run := b.replay(choices[:depth])
	var steps []semantics.Step
	for _, choice := range choices[depth:] {
		step := run.Take(choice)
		for i, event := range step.Events {
			step.Events[i].Text = clipped(event.Text, longestEvent)
		}
		steps = append(steps, step)
	}
	if cut {
		steps = append(steps, cutStep(run, semantics.Step{Span: b.space.Site(last.site)}))
	}
	return run, steps
}

// cutStep describes the step of run that starts where step does.
func cutStep(run semantics.Run, step semantics.Step) semantics.Step {
	for i := range run.Ready() {
		if peek := run.Peek(i); peek.Span == step.Span {
			step = peek
			break
		}
	}
	step.Cut = &semantics.Cut{Limit: semantics.LimitFuel, Message: "this step did not finish"}
	return step
}

// finish marks the states of which some step has no Edge.
func (b *builder) finish() *Map {
	for id, index := range b.shown {
		n := b.nodes[id]
		b.atlas.States[index].Partial = !n.isTerminal() && (!n.expanded ||
			slices.ContainsFunc(n.edges, func(e edge) bool { return !b.covered[departure{id, e.move}] }))
	}
	return b.atlas
}
