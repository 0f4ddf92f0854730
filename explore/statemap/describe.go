package statemap

import (
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// A describer makes a Map by replaying the paths to the nodes that it shows.
type describer struct {
	*neighborhood
	out *Map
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

func newDescriber(s *neighborhood) *describer {
	b := &describer{
		neighborhood: s, shown: map[int]int{}, covered: map[departure]bool{},
		out: &Map{Witnesses: map[*explore.Trace][]int{}, Surveyed: len(s.index), Exhaustive: s.exhaustive()},
	}
	b.show(0, s.start(), nil)
	return b
}

func (s *neighborhood) replay(choices []int) semantics.Run {
	run := s.start()
	for _, choice := range choices {
		run.Take(choice)
	}
	s.replayed += len(choices)
	return run
}

// show returns the State of a node, which run has just reached by steps.
func (b *describer) show(id int, run semantics.Run, steps []semantics.Step) int {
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

func (b *describer) addState(state State, id int) int {
	b.out.States, b.origin = append(b.out.States, state), append(b.origin, id)
	return len(b.origin) - 1
}

func (b *describer) addEdge(from int, e Edge) int {
	state := &b.out.States[from]
	state.Edges = append(state.Edges, e)
	b.weight += weightOfEdge(e)
	return len(state.Edges) - 1
}

// showKeptRuns shows the kept nodes of all kept runs, each joined to the next by
// one Edge.
func (b *describer) showKeptRuns(keep func(id int) bool) {
	type leg struct {
		nodes []int
		moves []uint32
		edge  int
	}
	legs := map[int][]leg{}
	for _, r := range b.keptRuns {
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
			b.out.Witnesses[r.trace] = path
		}
	}
}

// walk replays edges that follow one another from a located node.
func (b *describer) walk(from int, edges []edge) (semantics.Run, []semantics.Step) {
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
func (b *describer) finish() *Map {
	for id, index := range b.shown {
		n := b.nodes[id]
		b.out.States[index].Partial = !n.isTerminal() && (!n.expanded ||
			slices.ContainsFunc(n.edges, func(e edge) bool { return !b.covered[departure{id, e.move}] }))
	}
	return b.out
}

// A map holds thousands of views, so it keeps no more of a text than a report
// can show, and stops growing at a weight: an estimate of its bytes.

// The most bytes that a map keeps of a value or a message, and of an event.
const (
	longestValue = 512
	longestEvent = 8192
)

// clipped returns the start of a text, in memory of its own.
func clipped(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return strings.Clone(text[:limit])
}

func abridged(view semantics.View) semantics.View {
	view.Cells, view.Channels = slices.Clone(view.Cells), slices.Clone(view.Channels)
	for i, cell := range view.Cells {
		view.Cells[i].Value = clipped(cell.Value, longestValue)
	}
	for i, channel := range view.Channels {
		view.Channels[i].Messages = make([]string, len(channel.Messages))
		for j, message := range channel.Messages {
			view.Channels[i].Messages[j] = clipped(message, longestValue)
		}
	}
	return view
}

func weightOfText(text string, limit int) int { return 8 + min(len(text), limit) }

func weightOfView(view semantics.View) int {
	weight := 100 + 16*len(view.Robots)
	for _, channel := range view.Channels {
		for _, message := range channel.Messages {
			weight += weightOfText(message, longestValue)
		}
	}
	for _, cell := range view.Cells {
		weight += weightOfText(cell.Value, longestValue)
	}
	return weight
}

// weightOfEdge counts one step, as a report only sums a longer edge up.
func weightOfEdge(e Edge) int {
	weight := 20
	if len(e.Steps) == 1 {
		for _, event := range e.Steps[0].Events {
			weight += weightOfText(event.Text, longestEvent)
		}
	}
	return weight
}
