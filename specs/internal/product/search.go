package product

// The product's states are pairs of a graph node and a monitor state. They are
// numbered in the order of one breadth-first search, which also finds the
// shortest accepted run that is finite, or whose acceptance is settled after a
// prefix. Endless runs are then sought among the same pairs, in lasso.go.
//
// Nothing is kept for a pair but its two numbers and its parent. Most nodes
// occur in one pair only, so the first pair of each is found by index and only
// the others by hashing.

import (
	"context"
	"slices"
	"unsafe"

	"rmlcheck/explore"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/monitor"
)

// A Run is a path from the initial state, and a loop that may be empty.
type Run struct {
	Path, Loop []explore.Edge
	// Prefix is set if the path shows all that matters, whatever follows it.
	Prefix bool
}

type pair struct {
	node  explore.Node
	state uint32
}

const (
	none = ^uint32(0)
	// allPending marks an edge that the monitor ignores: it discharges nothing.
	allPending = ^uint64(0)
	maxPairs   = 1 << 31
)

// A Search is the product of a graph and a monitor.
type Search struct {
	ctx     context.Context
	graph   *Graph
	monitor monitor.Monitor
	cut     *semantics.Cut

	pairs   []pair
	parents []uint32
	first   []uint32 // by node: its first pair, plus 1
	table   []uint32 // open-addressed: the other pairs, plus 1
	hashed  int

	ignored []verdict // by label
	moves   map[[2]uint32][]monitor.Move
	stay    [1]monitor.Move
	traits  []monitor.Traits // by monitor state, with known set
	quiet   bool             // some pair's state is IfQuiet
}

type verdict uint8

const (
	unknown verdict = iota
	yes
	no
)

const known monitor.Traits = 1 << 7

// NewSearch prepares a search. The context must come from explore.GuardMemory.
func NewSearch(ctx context.Context, g *Graph, m monitor.Monitor) *Search {
	return &Search{ctx: ctx, graph: g, monitor: m, moves: map[[2]uint32][]monitor.Move{}}
}

// Cut says why the search stopped early, if it did.
func (s *Search) Cut() *semantics.Cut { return s.cut }

// MayLoop reports whether, Finite having found nothing, an endless run could be accepted.
func (s *Search) MayLoop() bool { return s.quiet || s.monitor.Recurrent() }

// Finite returns a shortest accepted run that ends, fails or is settled, or nil.
func (s *Search) Finite() *Run { return s.finiteFrom(0) }

func (s *Search) finiteFrom(start explore.Node) *Run {
	if s.graph.source.Len() == 0 {
		return nil
	}
	if s.first = allocate[uint32](s, s.graph.source.Len()); s.first == nil {
		return nil
	}
	s.add(pair{start, 0}, none)
	for id := uint32(0); int(id) < len(s.pairs) && s.running(id); id++ {
		p := s.pairs[id]
		traits, edges := s.traitsOf(p.state), s.graph.edges(p.node)
		s.quiet = s.quiet || traits&monitor.IfQuiet != 0
		if len(edges) == 0 && traits&monitor.AtEnd != 0 && s.graph.source.Expanded(p.node) {
			return &Run{Path: s.pathTo(id)}
		}
		for _, e := range edges {
			for _, move := range s.step(p.state, e.Label) {
				after := s.traitsOf(move.To)
				if after&monitor.Settled != 0 || e.To == explore.Failed && after&monitor.AtFail != 0 {
					return &Run{Path: append(s.pathTo(id), e), Prefix: after&monitor.Settled != 0}
				}
				if next := (pair{e.To, move.To}); isState(e.To) && s.find(next) == none {
					s.add(next, id)
				}
			}
		}
	}
	return nil
}

// running reports whether the search may go on. It looks at the context only
// for some values of its counter.
func (s *Search) running(counter uint32) bool {
	if s.cut == nil && counter%pollEvery == 0 {
		s.cut = semantics.CutOf(s.ctx)
	}
	return s.cut == nil
}

func (s *Search) traitsOf(state uint32) monitor.Traits {
	if state >= monitor.MaxStates {
		return s.monitor.Traits(state)
	}
	if s.traits = extend(s.traits, state); s.traits[state] == 0 {
		s.traits[state] = s.monitor.Traits(state) | known
	}
	return s.traits[state]
}

func (s *Search) ignores(label uint32) bool {
	if s.ignored = extend(s.ignored, label); s.ignored[label] == unknown {
		s.ignored[label] = no
		if s.monitor.Ignores(s.graph.label(label)) {
			s.ignored[label] = yes
		}
	}
	return s.ignored[label] == yes
}

// step returns the monitor's moves. They are valid until the next call.
func (s *Search) step(state, label uint32) []monitor.Move {
	if s.ignores(label) {
		s.stay[0] = monitor.Move{To: state, Pending: allPending}
		return s.stay[:]
	}
	key := [2]uint32{state, label}
	moves, ok := s.moves[key]
	if !ok && s.running(0) {
		moves, s.cut = s.monitor.Step(state, s.graph.label(label))
		s.moves[key] = moves
	}
	return moves
}

// find returns the number of a pair, or none.
func (s *Search) find(p pair) uint32 {
	id := s.first[p.node] - 1
	if id == none || s.pairs[id].state == p.state {
		return id
	}
	if s.hashed == 0 {
		return none
	}
	return *s.slot(p) - 1
}

// slot returns the place in the table that holds p, or would.
func (s *Search) slot(p pair) *uint32 {
	mask := uint64(len(s.table) - 1)
	for at := (uint64(p.node)<<32 | uint64(p.state)) * 0x9e3779b97f4a7c15 >> 32; ; at++ {
		if slot := &s.table[at&mask]; *slot == 0 || s.pairs[*slot-1] == p {
			return slot
		}
	}
}

func (s *Search) add(p pair, parent uint32) {
	s.pairs, s.parents = reserve(s, s.pairs), reserve(s, s.parents)
	if 2*s.hashed >= len(s.table) && s.first[p.node] != 0 {
		s.rehash()
	}
	if s.cut != nil {
		return
	}
	s.pairs, s.parents = append(s.pairs, p), append(s.parents, parent)
	if s.first[p.node] == 0 {
		s.first[p.node] = uint32(len(s.pairs))
		return
	}
	*s.slot(p) = uint32(len(s.pairs))
	s.hashed++
}

func (s *Search) rehash() {
	old, larger := s.table, allocate[uint32](s, max(4*len(s.table), 256))
	if larger == nil {
		return
	}
	s.table = larger
	for _, entry := range old {
		if entry != 0 {
			*s.slot(s.pairs[entry-1]) = entry
		}
	}
}

// edgeBetween returns an edge that leads from one pair to another.
func (s *Search) edgeBetween(from, to uint32) explore.Edge {
	source, target := s.pairs[from], s.pairs[to]
	edges := s.graph.edges(source.node)
	at := slices.IndexFunc(edges, func(e explore.Edge) bool {
		return e.To == target.node && slices.ContainsFunc(s.step(source.state, e.Label), func(m monitor.Move) bool {
			return m.To == target.state
		})
	})
	if at < 0 {
		s.lost()
		return explore.Edge{}
	}
	return edges[at]
}

// pathTo returns the edges by which the search first reached a pair.
func (s *Search) pathTo(id uint32) (path []explore.Edge) {
	for ; s.parents[id] != none; id = s.parents[id] {
		path = append(path, s.edgeBetween(s.parents[id], id))
	}
	slices.Reverse(path)
	return path
}

// lost stops the search when an edge is no longer there, which happens when a
// limit cuts a step that is taken again.
func (s *Search) lost() {
	if s.running(0) {
		s.cut = &semantics.Cut{Limit: semantics.LimitTime, Message: "a limit was reached before the run could be retraced"}
	}
}

// allocate returns a slice of n elements, or cuts the search and returns nil.
func allocate[E any](s *Search, n int) []E {
	var element E
	switch {
	case s.cut != nil:
	case int64(n) > maxPairs:
		s.cut = &semantics.Cut{Limit: semantics.LimitSize, Message: "the claim's own search grew beyond its limit"}
	case !semantics.Fits(s.ctx, int64(n)*int64(unsafe.Sizeof(element))):
		s.cut = semantics.CutOf(s.ctx)
	default:
		return make([]E, n)
	}
	return nil
}

// reserve returns the slice with room for one more element, unless that cuts the search.
func reserve[E any](s *Search, slice []E) []E {
	if len(slice) < cap(slice) {
		return slice
	}
	larger := allocate[E](s, max(2*len(slice), 64))
	if larger == nil {
		return slice
	}
	return larger[:copy(larger, slice)]
}
