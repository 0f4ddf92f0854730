package product

import (
	"context"
	"slices"

	"rmlcheck/explore"
	"rmlcheck/specs/internal/monitor"
)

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
