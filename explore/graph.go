package explore

import (
	"context"

	"rmlcheck/explore/internal/store"
	"rmlcheck/semantics"
)

// A Node is the number of a state in a Graph. The initial state is 0, and the
// numbering is the same on every run of a complete search.
type Node uint32

// The targets of edges that lead to no state.
const (
	Failed  Node = ^Node(0)     // the step fails
	Unknown Node = ^Node(0) - 1 // a limit cut the step, or its state was not stored
)

// An Edge is a step, or in a reduced graph a step and the silent ones after it.
type Edge struct {
	To    Node
	Move  uint32
	Label uint32 // for Graph.Label; 0 is silent
	Actor uint32 // meaningful if the Observation was Fair
}

// A Graph is the state graph that a search saw. It serves one goroutine.
//
// It holds the states. Edges outnumber them several times, so it keeps only some,
// and computes the others again when they are asked for.
type Graph struct {
	layout *store.Layout
	set    *store.Set
	worker *worker
	spare  batch

	expanded Node    // the states below it are
	partial  nodeSet // those for which only an ample set of steps was taken
	// suspects are not known to reach a later state. Only they can be the last of a
	// set of states that is never left.
	suspects   nodeSet
	kept       keptEdges
	ancestry   ancestry
	violations map[int]Node
	replayer   *replayer
}

func newGraph(ctx context.Context, space semantics.Space, initial semantics.State, workers int) *Graph {
	g := &Graph{layout: &store.Layout{}, set: store.NewSet(ctx, workers), violations: map[int]Node{}}
	g.worker = newWorker(space, g.layout)
	var first semantics.Expansion
	first.Add(semantics.Successor{}, nil, initial)
	key := g.worker.codec.Encode(nil, first.Changes)
	g.set.Add(key, store.Hash(key))
	g.ancestry.add(0, 0, 0)
	return g
}

// Len returns the number of states.
func (g *Graph) Len() int { return g.set.Len() }

// Expanded reports whether the search took the steps of n. An expanded state
// with no edges is an end; nothing is known of a state that is not expanded.
func (g *Graph) Expanded(n Node) bool { return n < g.expanded }

// Edges appends the edges out of n to buffer.
func (g *Graph) Edges(n Node, buffer []Edge) []Edge {
	if edges, ok := g.kept.of(n); ok {
		return append(buffer, edges...)
	}
	if !g.Expanded(n) {
		return buffer
	}
	buffer, _ = g.recompute(n, buffer)
	return buffer
}

// recompute appends the edges out of n, and returns its successors beside them.
func (g *Graph) recompute(n Node, buffer []Edge) ([]Edge, []semantics.Successor) {
	scope := semantics.All
	if g.partial.has(n) || !g.Expanded(n) {
		scope = semantics.Ample
	}
	b := &g.spare
	b.edges, b.keys = b.edges[:0], b.keys[:0]
	x := g.worker.expand(b, g.state(n), scope)
	b.lookUp(g.set)
	for _, c := range b.edges {
		if c.To == unnumbered {
			c.To = Unknown
		}
		buffer = append(buffer, c.Edge)
	}
	return buffer, x.Successors
}

// state returns the state of n, which is valid until the next call.
func (g *Graph) state(n Node) semantics.State { return g.worker.state(g.set, n) }

// Ready appends to buffer the actors that can step in n, also those whose steps
// the reduction left out. An actor may be listed more than once.
func (g *Graph) Ready(n Node, buffer []uint32) []uint32 {
	if edges, ok := g.kept.of(n); ok && !g.partial.has(n) {
		for _, e := range edges {
			buffer = append(buffer, e.Actor)
		}
		return buffer
	}
	g.worker.space.Expand(g.state(n), semantics.All, &g.worker.expansion)
	for _, successor := range g.worker.expansion.Successors {
		buffer = append(buffer, successor.Actor)
	}
	return buffer
}

// Label explains an edge's label.
func (g *Graph) Label(id uint32) semantics.Label { return g.worker.space.Label(id) }

// Violation returns the first state in which an invariant of the Observation is false.
func (g *Graph) Violation(invariant int) (Node, bool) {
	n, found := g.violations[invariant]
	return n, found
}

// Trace replays a path from the initial state, and then a loop, which may be empty.
func (g *Graph) Trace(path, loop []Edge) *Trace {
	trace, _ := g.replayer.replay(g.choices(path, loop))
	return trace
}

// choices returns those that follow a path and a loop, and how many are the loop's.
func (g *Graph) choices(path, loop []Edge) (choices []int, looping int) {
	moves := make([]uint32, 0, len(path)+len(loop))
	for _, edges := range [...][]Edge{path, loop} {
		for _, e := range edges {
			moves = append(moves, e.Move)
		}
	}
	choices, ends := g.worker.space.Choices(moves)
	if len(loop) == 0 || len(ends) < len(moves) {
		return choices, 0
	}
	if len(path) == 0 {
		return choices, len(choices)
	}
	return choices, len(choices) - ends[len(path)-1]
}
