// Package outputs collects what the runs of a graph print, and finds two runs that
// print different texts.
package outputs

import (
	"context"
	"slices"
	"strings"

	"rmlcheck/explore/internal/automaton"
	"rmlcheck/explore/internal/bfs"
	"rmlcheck/explore/internal/graph"
	"rmlcheck/explore/internal/memory"
	"rmlcheck/semantics"
)

// A Set is the texts of the paths from the initial state to an end, or some of them.
type Set struct {
	*automaton.Automaton
	search *bfs.Search
	// parted are two paths that print different texts, if the automaton was cut
	// before it had two.
	parted [][]graph.Edge
}

// FromTexts returns the automaton of some texts that are in memory.
func FromTexts(texts []string) *automaton.Automaton {
	set, _ := automaton.FromTexts(context.Background(), texts)
	return set
}

// Of returns the outputs of a search. If a limit stops it, it returns some of them,
// and the limit.
func Of(ctx context.Context, search *bfs.Search) (*Set, *semantics.Cut) {
	if search.Ends == 0 || !search.Texts.Tangled {
		var texts []string
		for _, end := range search.Texts.Ends {
			texts = append(texts, end.Text)
		}
		return &Set{Automaton: FromTexts(texts), search: search}, nil
	}
	view := &printingGraph{Graph: search.Graph}
	set, cut := automaton.FromGraph(ctx, view)
	if cut == nil && view.sawUnknown {
		// The context may have cut steps that the search did take.
		cut = semantics.CutOf(ctx)
	}
	outputs := &Set{Automaton: set, search: search}
	if cut == nil {
		return outputs, nil
	}
	if cut.Limit == semantics.LimitMemory {
		cut.Message += " while collecting the outputs"
	}
	if !set.Plural() {
		if paths := view.partedPaths(ctx); paths != nil && !view.lostStep {
			outputs.parted = paths
			first, short := view.printedBy(outputs.parted[0], maxKeptText)
			second, alsoShort := view.printedBy(outputs.parted[1], maxKeptText)
			if short && alsoShort {
				outputs.Automaton = FromTexts([]string{first, second})
			}
		}
	}
	return outputs, cut
}

// maxKeptText is the longest text that is kept once the outputs have met a limit.
const maxKeptText = 1 << 19

// A printingGraph is a Graph seen for what it prints.
type printingGraph struct {
	*graph.Graph
	buffer     []graph.Edge
	sawUnknown bool
	// lostStep is set once a limit has cut a step that was taken before. No path
	// that was found since can be trusted.
	lostStep bool
}

// steps returns the edges from n to states, until the next call, and whether n is an end.
func (p *printingGraph) steps(n graph.Node) (edges []graph.Edge, end bool) {
	if !p.Expanded(n) {
		return nil, false
	}
	p.buffer = p.Graph.Edges(n, p.buffer[:0])
	end = len(p.buffer) == 0
	return slices.DeleteFunc(p.buffer, func(e graph.Edge) bool {
		p.sawUnknown = p.sawUnknown || e.To == graph.Unknown
		return e.To == graph.Failed || e.To == graph.Unknown
	}), end
}

func (p *printingGraph) Edges(n uint32, buffer []automaton.Edge) ([]automaton.Edge, bool) {
	edges, end := p.steps(graph.Node(n))
	for _, e := range edges {
		buffer = append(buffer, automaton.Edge{To: uint32(e.To), Label: e.Label})
	}
	return buffer, end
}

func (p *printingGraph) Text(label uint32) string {
	if label == 0 {
		return ""
	}
	return p.Label(label).Output
}

func (p *printingGraph) Prefix(n uint32, limit int) (string, bool) {
	return p.printedBy(p.Path(graph.Node(n)), limit)
}

func (p *printingGraph) printedBy(path []graph.Edge, limit int) (text string, short bool) {
	var all strings.Builder
	for _, e := range path {
		more := p.Text(e.Label)
		if all.Len()+len(more) > limit {
			return "", false
		}
		all.WriteString(more)
	}
	return all.String(), true
}

type searchOrder bool

const breadthFirst, depthFirst searchOrder = false, true

// A printStop is a node, reached after printing some bytes of a text.
type printStop struct {
	node    graph.Node
	printed uint32
	before  uint32 // the stop that it was reached from
	move    uint32 // and by which edge
}

// pathPrinting looks for a path for as long as goOn, which is given the number of
// stops so far, and the memory limit of ctx allow.
func (p *printingGraph) pathPrinting(ctx context.Context, text string, order searchOrder, goOn func(stops int) bool) ([]graph.Edge, bool) {
	if p.Len() == 0 {
		return nil, false
	}
	stops, seen := []printStop{{}}, graph.SparseSet{}
	seen.Add(0)
	var stack []uint32
	for at := uint32(0); goOn(len(stops)); {
		here := stops[at]
		edges, end := p.steps(here.node)
		if end && int(here.printed) == len(text) {
			path := p.retrace(stops, at)
			return path, !p.lostStep
		}
		var fits bool
		if stops, fits = memory.Grow(ctx, stops, len(edges)); !fits {
			break
		}
		for _, e := range edges {
			more := p.Text(e.Label)
			printed := here.printed + uint32(len(more))
			if strings.HasPrefix(text[here.printed:], more) && seen.AddPair(printed, uint32(e.To)) {
				if order == depthFirst {
					stack = append(stack, uint32(len(stops)))
				}
				stops = append(stops, printStop{e.To, printed, at, e.Move})
			}
		}
		switch {
		case len(stack) > 0:
			at, stack = stack[len(stack)-1], stack[:len(stack)-1]
		case order == breadthFirst && int(at)+1 < len(stops):
			at++
		default:
			return nil, false
		}
	}
	return nil, false
}

// retrace returns the edges that lead to a stop.
func (p *printingGraph) retrace(stops []printStop, at uint32) []graph.Edge {
	path := []graph.Edge{}
	for ; at != 0; at = stops[at].before {
		edges, _ := p.steps(stops[stops[at].before].node)
		i := slices.IndexFunc(edges, func(e graph.Edge) bool { return e.Move == stops[at].move })
		if i < 0 {
			p.lostStep = true
			return nil
		}
		path = append(path, edges[i])
	}
	slices.Reverse(path)
	return path
}
