package outputs

import (
	"context"
	"slices"

	"rmlcheck/explore/internal/bfs"
	"rmlcheck/explore/internal/graph"
	"rmlcheck/explore/internal/memory"
)

const (
	// shortestPathStops bounds the search for the shortest run with a given
	// output. Beyond it any run will do.
	shortestPathStops = 1 << 19
	// These are how far such a search goes although its context is done.
	graceStops = 1 << 15
	graceBytes = 16 << 20
)

// Diverging returns two paths to ends that print different texts, or nil if the set
// shows none or a limit stops the search for them.
func (s *Set) Diverging(ctx context.Context) [][]graph.Edge {
	paths, view := s.parted, &printingGraph{Graph: s.search.Graph}
	if paths == nil && s.Plural() {
		first, second := s.Fork()
		for _, text := range []string{first, second} {
			if path, found := s.pathPrinting(ctx, view, text); found {
				paths = append(paths, path)
			}
		}
		if len(paths) < 2 {
			// Outputs that were seen to differ must be reported, however late it is.
			paths = view.partedPaths(context.WithoutCancel(ctx))
		}
	}
	var printed int64
	for _, e := range slices.Concat(paths...) {
		printed += int64(len(view.Text(e.Label)))
	}
	if view.lostStep || !memory.Fits(ctx, printed*memory.ReportedCopies) {
		return nil
	}
	return paths
}

func (s *Set) pathPrinting(ctx context.Context, view *printingGraph, text string) ([]graph.Edge, bool) {
	texts := &s.search.Texts
	if i := slices.IndexFunc(texts.Ends, func(end bfs.TextEnd) bool { return end.Text == text }); i >= 0 && !texts.Tangled {
		return view.Path(texts.Ends[i].At), true
	}
	return view.somePathPrinting(ctx, text)
}

func (p *printingGraph) somePathPrinting(ctx context.Context, text string) ([]graph.Edge, bool) {
	inTime := func(stops int) bool { return stops < graceStops || ctx.Err() == nil }
	path, found := p.pathPrinting(ctx, text, breadthFirst, func(stops int) bool {
		return stops < shortestPathStops && inTime(stops)
	})
	if found {
		return path, true
	}
	return p.pathPrinting(ctx, text, depthFirst, inTime)
}

// partedPaths looks for two paths to ends that print different texts, in linear
// time and with no automaton. If there are any, then two ends, or two ways into
// one node that leads to an end, differ in what was printed before. It compares
// hashes, so it may miss a difference, but cannot invent one.
func (p *printingGraph) partedPaths(ctx context.Context) [][]graph.Edge {
	const bytesPerNode = 24
	if p.Len() == 0 || !memory.Fits(ctx, int64(p.Len())*bytesPerNode) {
		return nil
	}
	stops, hashes := make([]printStop, 1, p.Len()+1), make([]uint32, 1, p.Len())
	stopOf := make([]uint32, p.Len()) // from 1
	stopOf[0] = 1
	endless, firstEnd, hashed := graph.SparseSet{}, -1, 0
	for at := uint32(0); int(at) < len(stops) && (at < graceStops && hashed < graceBytes || ctx.Err() == nil); at++ {
		edges, end := p.steps(stops[at].node)
		if end && firstEnd < 0 {
			firstEnd = int(at)
		} else if end && hashes[at] != hashes[firstEnd] {
			return [][]graph.Edge{p.retrace(stops, uint32(firstEnd)), p.retrace(stops, at)}
		}
		for _, e := range slices.Clone(edges) {
			hash := extendHash(hashes[at], p.Text(e.Label))
			hashed += len(p.Text(e.Label))
			if known := stopOf[e.To]; known == 0 {
				stops, hashes = append(stops, printStop{node: e.To, before: at, move: e.Move}), append(hashes, hash)
				stopOf[e.To] = uint32(len(stops))
			} else if hashes[known-1] != hash {
				if rest, ends := p.pathToEnd(ctx, e.To, endless); ends {
					return [][]graph.Edge{
						slices.Concat(p.retrace(stops, known-1), rest),
						slices.Concat(p.retrace(stops, at), []graph.Edge{e}, rest),
					}
				}
			}
		}
	}
	return nil
}

func extendHash(hash uint32, text string) uint32 {
	for i := range len(text) {
		hash = (hash ^ (uint32(text[i]) + 1)) * 0x9e3779b1
		hash ^= hash >> 15
	}
	return hash
}

// pathToEnd searches from n, past the nodes that earlier searches tried in vain.
func (p *printingGraph) pathToEnd(ctx context.Context, n graph.Node, tried graph.SparseSet) ([]graph.Edge, bool) {
	if !tried.Add(uint32(n)) {
		return nil, false
	}
	stops := []printStop{{node: n}}
	for at := uint32(0); int(at) < len(stops) && (at < graceStops || ctx.Err() == nil); at++ {
		edges, end := p.steps(stops[at].node)
		if end {
			return p.retrace(stops, at), true
		}
		var fits bool
		if stops, fits = memory.Grow(ctx, stops, len(edges)); !fits {
			break
		}
		for _, e := range edges {
			if tried.Add(uint32(e.To)) {
				stops = append(stops, printStop{node: e.To, before: at, move: e.Move})
			}
		}
	}
	return nil, false
}
