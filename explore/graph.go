package explore

import (
	"rmlcheck/explore/internal/graph"
	"rmlcheck/explore/internal/trace"
	"rmlcheck/semantics"
)

// A Node is the number of a state in a Graph, a uint32. The initial state is 0, and
// the numbering is the same on every run of a complete search.
type Node = graph.Node

// The targets of edges that lead to no state.
const (
	Failed  Node = graph.Failed  // the step fails
	Unknown Node = graph.Unknown // a limit cut the step, or its state was not stored
)

// An Edge is a step, or in a reduced graph a step and the silent ones after it:
//
//	struct {
//		To    Node
//		Move  uint32
//		Label uint32 // for Graph.Label; 0 is silent
//		Actor uint32 // meaningful if the Observation was Fair
//	}
type Edge = graph.Edge

// A Graph is the state graph that a search saw. It serves one goroutine.
//
// It holds the states. Edges outnumber them several times, so it keeps only some,
// and computes the others again when they are asked for.
type Graph struct {
	graph      *graph.Graph
	violations map[int]Node
	replayer   *trace.Replayer
}

// Len returns the number of states.
func (g *Graph) Len() int { return g.graph.Len() }

// Expanded reports whether the search took the steps of n. An expanded state
// with no edges is an end; nothing is known of a state that is not expanded.
func (g *Graph) Expanded(n Node) bool { return g.graph.Expanded(n) }

// Edges appends the edges out of n to buffer.
func (g *Graph) Edges(n Node, buffer []Edge) []Edge { return g.graph.Edges(n, buffer) }

// Ready appends to buffer the actors that can step in n, also those whose steps
// the reduction left out. An actor may be listed more than once.
func (g *Graph) Ready(n Node, buffer []uint32) []uint32 { return g.graph.Ready(n, buffer) }

// Label explains an edge's label.
func (g *Graph) Label(id uint32) semantics.Label { return g.graph.Label(id) }

// Path returns the edges by which the search first reached n.
func (g *Graph) Path(n Node) []Edge { return g.graph.Path(n) }

// Violation returns the first state in which an invariant of the Observation is false.
func (g *Graph) Violation(invariant int) (Node, bool) {
	n, found := g.violations[invariant]
	return n, found
}

// Truths says which invariants of the Observation are false in a state, and which have
// no value there. A state that is Paused lies within a step.
type Truths struct {
	False, Unbound []int
	Paused         bool
}

// Truths returns those of n, until the next call on the graph.
func (g *Graph) Truths(n Node) Truths {
	x := g.graph.Expansion(n)
	return Truths{x.Violated, x.Unbound, x.Paused}
}

// Trace replays a path from the initial state, and then a loop, which may be empty.
func (g *Graph) Trace(path, loop []Edge) *Trace {
	return (*Trace)(g.replayer.Trace(g.graph.Choices(path, loop)))
}
