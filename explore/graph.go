package explore

import "rmlcheck/semantics"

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
type Graph struct{}

// Len returns the number of states.
func (g *Graph) Len() int { panic("pending") }

// Expanded reports whether the search took the steps of n. An expanded state
// with no edges is an end; nothing is known of a state that is not expanded.
func (g *Graph) Expanded(n Node) bool { panic("pending") }

// Edges appends the edges out of n to buffer.
func (g *Graph) Edges(n Node, buffer []Edge) []Edge { panic("pending") }

// Ready appends to buffer the actors that can step in n, also those whose steps
// the reduction left out. An actor may be listed more than once.
func (g *Graph) Ready(n Node, buffer []uint32) []uint32 { panic("pending") }

// Label explains an edge's label.
func (g *Graph) Label(id uint32) semantics.Label { panic("pending") }

// Judge describes the end n. Only the Kind and Span of its findings count.
func (g *Graph) Judge(n Node) semantics.Ending { panic("pending") }

// Path returns the edges by which the search first reached n.
func (g *Graph) Path(n Node) []Edge { panic("pending") }

// Trace replays a path from the initial state, and then a loop, which may be empty.
func (g *Graph) Trace(path, loop []Edge) *Trace { panic("pending") }
