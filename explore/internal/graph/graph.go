// Package graph holds the state graph that a search builds, and answers questions
// about it: the edges of a state, the path to it, the bottom components.
//
// It stores the states. Edges outnumber them several times, so it keeps only some,
// and computes the others again when they are asked for.
//
// It grows by batches (batch.go). Any number of Expanders fill batches at once, and
// one goroutine at a time adds them, in order (add.go). All else is for one
// goroutine, while nothing is being added.
package graph

import (
	"context"

	"rmlcheck/explore/internal/store"
	"rmlcheck/semantics"
)

// A Node is the number of a state. The initial state is 0.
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

// An Arc is an edge and the state that it leaves.
type Arc struct {
	From Node
	Edge
}

// A Graph is the part of a Space that has been searched.
type Graph struct {
	layout   *store.Layout
	set      *store.Set
	expander *Expander
	spare    Batch
	admitted map[uint64]bool // see Admit
	_        [64]byte        // every worker reads the fields above, and the rest change

	frontier Node    // the states below it are expanded
	partial  nodeSet // those for which only an ample set of steps was taken
	// sccCandidates are not known to reach a later state. Only they can be the last
	// of a bottom component.
	sccCandidates nodeSet
	reach         reachCache
	kept          keptEdges
	ancestry      ancestry
}

// New returns a graph of one state. It asks the memory guard of ctx before it
// grows, and uses so many goroutines to do so.
func New(ctx context.Context, space semantics.Space, initial semantics.State, workers int) *Graph {
	g := &Graph{layout: &store.Layout{}, set: store.NewSet(ctx, workers)}
	g.expander = g.newExpander(space)
	var first semantics.Expansion
	first.Add(semantics.Successor{}, nil, initial)
	key := g.expander.codec.Encode(nil, first.Changes)
	g.set.Add(key, store.Hash(key))
	g.ancestry.add(0, 0, 0)
	return g
}

// Space returns the space that answers the graph's own questions.
func (g *Graph) Space() semantics.Space { return g.expander.Space }

// Len returns the number of states.
func (g *Graph) Len() int { return g.set.Len() }

// Frontier returns the first state that is not expanded.
func (g *Graph) Frontier() Node { return g.frontier }

// Expanded reports whether the search took the steps of n.
func (g *Graph) Expanded(n Node) bool { return n < g.frontier }

// Partial reports whether the reduction left some steps of n out.
func (g *Graph) Partial(n Node) bool { return g.partial.has(n) }

// State returns the state of n, which is valid until the next call.
func (g *Graph) State(n Node) semantics.State { return g.expander.State(n) }

// Values returns how many values each slot has taken.
func (g *Graph) Values() []int { return g.layout.Values() }

// Edges appends the edges out of n to buffer.
func (g *Graph) Edges(n Node, buffer []Edge) []Edge {
	if edges, ok := g.kept.of(n); ok {
		return append(buffer, edges...)
	}
	if !g.Expanded(n) {
		return buffer
	}
	buffer, _ = g.Recompute(n, buffer)
	return buffer
}

// Recompute appends the edges out of n, and returns its successors beside them.
func (g *Graph) Recompute(n Node, buffer []Edge) ([]Edge, []semantics.Successor) {
	scope := semantics.All
	if g.partial.has(n) || !g.Expanded(n) {
		scope = semantics.Ample
	}
	b := &g.spare
	b.reset()
	x := g.expander.expand(b, g.State(n), scope)
	b.lookUp(g.set)
	return b.appendEdges(buffer, 0, len(b.edges)), x.Successors
}

// Ready appends to buffer the actors that can step in n, also those whose steps
// the reduction left out. An actor may be listed more than once.
func (g *Graph) Ready(n Node, buffer []uint32) []uint32 {
	if edges, ok := g.kept.of(n); ok && !g.partial.has(n) {
		for _, e := range edges {
			buffer = append(buffer, e.Actor)
		}
		return buffer
	}
	g.Space().Expand(g.State(n), semantics.All, &g.expander.expansion)
	for _, successor := range g.expander.expansion.Successors {
		buffer = append(buffer, successor.Actor)
	}
	return buffer
}

// Expansion returns what the space says of n. It is valid until the next call.
func (g *Graph) Expansion(n Node) *semantics.Expansion {
	g.Space().Expand(g.State(n), semantics.Ample, &g.expander.expansion)
	return &g.expander.expansion
}

// Label explains an edge's label.
func (g *Graph) Label(id uint32) semantics.Label { return g.Space().Label(id) }

// Choices returns those that make a run follow a path and then a loop, and how
// many of them are the loop's.
func (g *Graph) Choices(path, loop []Edge) (choices []int, looping int) {
	moves := make([]uint32, 0, len(path)+len(loop))
	for _, edges := range [...][]Edge{path, loop} {
		for _, e := range edges {
			moves = append(moves, e.Move)
		}
	}
	choices, ends := g.Space().Choices(moves)
	if len(loop) == 0 || len(ends) < len(moves) {
		return choices, 0
	}
	if len(path) == 0 {
		return choices, len(choices)
	}
	return choices, len(choices) - ends[len(path)-1]
}

// A nodeSet has a bit for each node. The zero set is empty.
type nodeSet []uint64

func (s nodeSet) has(n Node) bool { return int(n/64) < len(s) && s[n/64]>>(n%64)&1 != 0 }

func (s *nodeSet) add(n Node) {
	for int(n/64) >= len(*s) {
		*s = append(*s, 0)
	}
	(*s)[n/64] |= 1 << (n % 64)
}

func (s nodeSet) remove(n Node) {
	if s.has(n) {
		s[n/64] &^= 1 << (n % 64)
	}
}

// A SparseSet is a sparse set of numbers, compact where they are close together.
type SparseSet map[uint64]uint64

// Has reports whether n is in the set.
func (s SparseSet) Has(n uint32) bool { return s[uint64(n>>6)]>>(n&63)&1 != 0 }

// Add reports whether n is new.
func (s SparseSet) Add(n uint32) bool { return s.AddPair(0, n) }

// AddPair reports whether n is new among the numbers with that tag.
func (s SparseSet) AddPair(tag, n uint32) bool {
	key, bit := uint64(tag)<<32|uint64(n>>6), uint64(1)<<(n&63)
	old := s[key]
	if old&bit != 0 {
		return false
	}
	s[key] = old | bit
	return true
}
