// Package product looks for a run of a state graph that a monitor accepts.
package product

import (
	"context"
	"slices"

	"rmlcheck/explore"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/monitor"
)

// A Graph is a state graph prepared for several searches.
type Graph struct {
	source     *explore.Graph
	scratch    []explore.Edge
	conditions *conditions // if it is a view

	surveyed bool
	labels   []uint32
	backward bool // some edge leads to a state that is no later than its source
	cyclic   *bool
}

// NewGraph wraps a graph.
func NewGraph(source *explore.Graph) *Graph { return &Graph{source: source} }

// edges returns the edges out of n. They are valid until the next call.
func (g *Graph) edges(n explore.Node) []explore.Edge {
	g.scratch = g.source.Edges(n, g.scratch[:0])
	for i := 0; g.conditions != nil && i < len(g.scratch); i++ {
		g.relabel(n, &g.scratch[i])
	}
	return g.scratch
}

func isState(n explore.Node) bool { return n != explore.Failed && n != explore.Unknown }

// survey reads every edge once.
func (g *Graph) survey(ctx context.Context) *semantics.Cut {
	if g.surveyed {
		return nil
	}
	var seen []bool
	g.labels = nil
	for n := range explore.Node(g.source.Len()) {
		if n%pollEvery == 0 && ctx.Err() != nil {
			return semantics.CutOf(ctx)
		}
		for _, e := range g.edges(n) {
			g.backward = g.backward || e.To <= n
			if seen = extend(seen, e.Label); !seen[e.Label] {
				seen[e.Label], g.labels = true, append(g.labels, e.Label)
			}
		}
	}
	g.surveyed = true
	return nil
}

// Produces reports whether some edge has an event that matches.
func (g *Graph) Produces(ctx context.Context, matches func(semantics.Event) bool) (bool, *semantics.Cut) {
	cut := g.survey(ctx)
	return slices.ContainsFunc(g.labels, func(id uint32) bool {
		return slices.ContainsFunc(g.label(id).Events, matches)
	}), cut
}

// Cyclic reports whether the graph has a cycle, fair or not.
func (g *Graph) Cyclic(ctx context.Context) (bool, *semantics.Cut) {
	if cut := g.survey(ctx); cut != nil || !g.backward {
		return false, cut
	}
	if g.cyclic == nil {
		left, cut := g.peel(ctx)
		if cut != nil {
			return false, cut
		}
		g.cyclic = new(left > 0)
	}
	return *g.cyclic, nil
}

// peel removes states that nothing leads to, and returns how many remain.
func (g *Graph) peel(ctx context.Context) (int, *semantics.Cut) {
	size := g.source.Len()
	if !semantics.Fits(ctx, 8*int64(size)) {
		return 0, semantics.CutOf(ctx)
	}
	entering, free := make([]uint32, size), make([]explore.Node, 0, size)
	for n := range explore.Node(size) {
		if n%pollEvery == 0 && ctx.Err() != nil {
			return 0, semantics.CutOf(ctx)
		}
		for _, e := range g.edges(n) {
			if isState(e.To) {
				entering[e.To]++
			}
		}
	}
	for n, count := range entering {
		if count == 0 {
			free = append(free, explore.Node(n))
		}
	}
	for i := 0; i < len(free); i++ {
		if i%pollEvery == 0 && ctx.Err() != nil {
			return 0, semantics.CutOf(ctx)
		}
		for _, e := range g.edges(free[i]) {
			if isState(e.To) {
				if entering[e.To]--; entering[e.To] == 0 {
					free = append(free, e.To)
				}
			}
		}
	}
	return size - len(free), nil
}

// pollEvery is how many states are handled between looks at the context.
const pollEvery = 64

// extend returns s, made long enough to have index i.
func extend[E any](s []E, i uint32) []E {
	if missing := int(i) + 1 - len(s); missing > 0 {
		return append(s, make([]E, missing)...)
	}
	return s
}

// Finish continues a path until the run ends, or failing that until it loops, so
// that its replay stops. Where the graph shows neither, it leaves the path as it is.
func (g *Graph) Finish(ctx context.Context, path []explore.Edge) Run {
	start := explore.Node(0)
	if len(path) > 0 {
		start = path[len(path)-1].To
	}
	if !isState(start) {
		return Run{Path: path}
	}
	walk, stops := g.walk(ctx, start)
	if !stops || len(walk.Loop) > 0 {
		search := NewSearch(ctx, g, monitor.Finite)
		if rest := search.finiteFrom(start); rest != nil && search.cut == nil {
			walk, stops = *rest, true
		}
	}
	if !stops {
		return Run{Path: path}
	}
	return Run{Path: slices.Concat(path, walk.Path), Loop: walk.Loop}
}

// walk takes the first edge of each state, until it ends, fails or comes round.
// It reports false if it leaves the known graph instead.
func (g *Graph) walk(ctx context.Context, n explore.Node) (Run, bool) {
	var path []explore.Edge
	for visited := map[explore.Node]int{}; isState(n) && g.source.Expanded(n) && ctx.Err() == nil; {
		if at, again := visited[n]; again {
			return Run{Path: path[:at], Loop: path[at:]}, true
		}
		visited[n] = len(path)
		edges := g.edges(n)
		if len(edges) == 0 {
			return Run{Path: path}, true
		}
		path, n = append(path, edges[0]), edges[0].To
	}
	return Run{Path: path}, n == explore.Failed
}
