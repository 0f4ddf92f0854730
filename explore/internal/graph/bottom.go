package graph

// A bottom component is a set of states that reach each other and no other state.
// Its last state reaches no later one, so it is a candidate. The candidates are
// tried from the last to the first: a walk from one can stop as soon as it meets a
// later state, or a state of an earlier walk, since any bottom component that
// those reach is known by then. Most programs have few candidates, and no state is
// walked twice.

import (
	"context"
	"slices"

	"rmlcheck/explore/internal/memory"
)

// A bottomFinder looks for bottom components by Gabow's path-based algorithm.
type bottomFinder struct {
	*Graph
	ctx context.Context
	// ignoring looks for components of partial states, and leaves out the edges that are
	// faults. Otherwise it looks for those with no end and no failing step.
	ignoring bool

	settled  nodeSet
	path     []Node // the states of this walk
	position map[Node]int32
	roots    []int32 // where the components on the path start
	todo     []task
	edges    []Edge
}

// A task of the walk is to follow an edge to a state, or to leave a position.
type task struct {
	to      Node
	leaving bool
}

// each calls found with each bottom component whose states are all from first on.
// It returns false if the context or the memory stopped it.
func (f *bottomFinder) each(first Node, found func(component []Node)) bool {
	for n := f.frontier; n > first; {
		if n--; int(n/64) >= len(f.sccCandidates) || f.sccCandidates[n/64] == 0 {
			n -= n % 64
			continue
		}
		if !f.sccCandidates.has(n) || f.settled.has(n-first) {
			continue
		}
		component, ok := f.walk(first, n)
		if !ok {
			return false
		}
		if component != nil {
			found(component)
		}
		for _, visited := range f.path {
			f.settled.add(visited - first)
		}
	}
	return true
}

// walk goes from last until it has closed a component or has met a settled state.
func (f *bottomFinder) walk(first, last Node) (component []Node, ok bool) {
	if len(f.position) > 64 || f.position == nil {
		f.position = map[Node]int32{}
	}
	clear(f.position)
	f.path, f.roots, f.todo = f.path[:0], f.roots[:0], append(f.todo[:0], task{to: last})
	for {
		next := f.todo[len(f.todo)-1]
		f.todo = f.todo[:len(f.todo)-1]
		at, seen := f.position[next.to]
		switch {
		case next.leaving && f.roots[len(f.roots)-1] == at:
			return f.path[at:], true
		case next.leaving:
		case seen:
			for f.roots[len(f.roots)-1] > at {
				f.roots = f.roots[:len(f.roots)-1]
			}
		case f.ignoring && !f.partial.has(next.to):
			f.path = append(f.path, next.to)
			return nil, true
		default:
			f.position[next.to], f.roots = int32(len(f.path)), append(f.roots, int32(len(f.path)))
			f.path, f.edges = append(f.path, next.to), f.Edges(next.to, f.edges[:0])
			if f.todo, ok = memory.Grow(f.ctx, f.todo, len(f.edges)+1); !ok || f.ctx.Err() != nil {
				return nil, false
			}
			if !f.ignoring && mayStop(f.edges) {
				return nil, true
			}
			f.todo = append(f.todo, task{next.to, true})
			for _, e := range f.edges {
				if e.To >= Unknown || f.ignoring && e.Label != 0 && f.Label(e.Label).Faults > 0 {
					continue
				}
				if e.To > last || e.To < first || f.settled.has(e.To-first) {
					return nil, true
				}
				f.todo = append(f.todo, task{to: e.To})
			}
		}
	}
}

// mayStop reports whether a state is an end, or has a step that leads to no state.
func mayStop(edges []Edge) bool {
	return len(edges) == 0 || slices.ContainsFunc(edges, func(e Edge) bool { return e.To >= Unknown })
}

// Ignored returns a state of each bottom component, from first on, in which the
// reduction left steps out everywhere. Such a component would put them off forever.
// That a fault could leave it is no help to the runs that have none.
func (g *Graph) Ignored(ctx context.Context, first Node) []Node {
	if len(g.partial) == 0 {
		return nil
	}
	var nodes []Node
	f := bottomFinder{Graph: g, ctx: ctx, ignoring: true}
	f.each(first, func(component []Node) { nodes = append(nodes, slices.Min(component)) })
	slices.Reverse(nodes)
	return nodes
}

// EachEndless calls found with each bottom component that has no end and no failing
// step: a run that gets there can never stop. It returns false if ctx or the memory
// stopped it.
func (g *Graph) EachEndless(ctx context.Context, found func(component []Node)) bool {
	f := bottomFinder{Graph: g, ctx: ctx}
	return f.each(0, found)
}

const (
	reachCacheSize = 1 << 20
	// wayOut stands for an end, or a failing step of a fully expanded state.
	wayOut = Failed
)

// A reachCache remembers, for each recent state, the latest state that it is known to
// reach. It keeps most states with no edge to a later one from being candidates, at much
// less than the cost of expanding them again.
type reachCache struct {
	reach []Node // a ring
	next  Node
}

// add notes the reach of a state, unless that was expanded before.
func (h *reachCache) add(n, furthest Node) {
	switch {
	case n != h.next:
		return
	case n < reachCacheSize:
		h.reach = append(h.reach, furthest)
	default:
		h.reach[n%reachCacheSize] = furthest
	}
	h.next++
}

// beyond returns a state after n that from is known to reach, or else 0.
func (h *reachCache) beyond(from, n Node) Node {
	at := from
	for at <= n {
		if at >= h.next || h.next-at > reachCacheSize || h.reach[at%reachCacheSize] <= at {
			return 0
		}
		at = h.reach[at%reachCacheSize]
	}
	if from > n {
		return 0 // the step leads to no state
	}
	h.reach[from%reachCacheSize] = at
	return at
}
