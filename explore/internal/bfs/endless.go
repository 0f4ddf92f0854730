package bfs

// A run that enters a bottom component with no end and no failing step can never
// stop. That is a finding, and so is each wait that lasts throughout the component.

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"rmlcheck/explore/internal/graph"
	"rmlcheck/semantics"
)

type loopFinder struct {
	*Search
	ctx context.Context
	// first holds the earliest site of each finding.
	first map[Key]loopSite

	steady  semantics.Space
	waiting map[uint32]bool // the waits that the steady space has not served
}

type loopSite struct {
	Site
	through graph.Arc // an edge that the loop must take
}

// FindEndless adds the sites of the endless loops, and of the waits that last
// throughout them. It returns false if the context stopped it.
func (s *Search) FindEndless(ctx context.Context) bool {
	g := s.Graph
	t := loopFinder{Search: s, ctx: ctx, first: map[Key]loopSite{}}
	complete := g.EachEndless(ctx, t.examine)

	all := slices.SortedFunc(maps.Values(t.first), func(a, b loopSite) int {
		return cmp.Or(cmp.Compare(a.At, b.At), a.Compare(b.Key))
	})
	halted := func() bool { return ctx.Err() != nil }
	for _, site := range all {
		there, ok := g.PathWithin(site.At, site.through.From, halted)
		back, alsoOK := g.PathWithin(site.through.To, site.At, halted)
		if ok && alsoOK {
			site.Loop = slices.Concat(there, []graph.Edge{site.through.Edge}, back)
			s.addSite(site.Site)
		}
	}
	return complete && !halted()
}

// examine takes note of one component. Its place is the least of any of its steps,
// since that does not depend on the reduction.
func (t *loopFinder) examine(component []graph.Node) {
	g := t.Graph
	if !slices.ContainsFunc(component, func(n graph.Node) bool { return !g.Partial(n) }) {
		return // the search was cut before it took the steps that were left out
	}
	site := loopSite{through: graph.Arc{From: graph.Unknown}}
	site.At = slices.Min(component)
	var place uint32
	var edges []graph.Edge
	for _, n := range component {
		var successors []semantics.Successor
		if edges, successors = g.Recompute(n, edges[:0]); t.ctx.Err() != nil {
			return
		}
		for i, successor := range successors {
			if site.through.From == graph.Unknown || successor.Site < place || successor.Site == place && n < site.through.From {
				place, site.through = successor.Site, graph.Arc{From: n, Edge: edges[i]}
			}
		}
	}
	findings := t.stalled(site.At)
	for _, f := range findings {
		site.Lasting = append(site.Lasting, f.Span)
	}
	findings = append(findings, semantics.Finding{Kind: semantics.Nontermination, Span: g.Space().Site(place)})
	for _, f := range findings {
		site.Key = KeyOf(f)
		if old, known := t.first[site.Key]; !known || site.At < old.At {
			t.first[site.Key] = site
		}
	}
}

// stalled returns the findings about the waits of a state that never end. Symmetry
// renames waits from state to state, so it searches the component without.
func (t *loopFinder) stalled(n graph.Node) []semantics.Finding {
	waiter, ok := t.Graph.Space().(semantics.Waiter)
	if !ok {
		return nil
	}
	state := slices.Clone(t.Graph.State(n))
	waits := waiter.Waits(state)
	if len(waits) == 0 || len(waiter.Stalled(state, waits)) == 0 {
		return nil
	}
	t.waiting = map[uint32]bool{}
	for _, wait := range waits {
		t.waiting[wait] = true
	}
	if t.steady == nil {
		t.steady = waiter.Steady(func(wait uint32) { delete(t.waiting, wait) })
	}
	inner := New(t.ctx, t.steady, state, Options{Workers: 1, MaxStates: t.MaxStates, Enough: func() bool { return len(t.waiting) == 0 }})
	if inner.Run(NoPause); len(t.waiting) == 0 {
		return nil
	}
	if inner.Cut != nil {
		t.Cut = cmp.Or(t.Cut, inner.Cut)
		return nil
	}
	return waiter.Stalled(state, slices.DeleteFunc(waits, func(wait uint32) bool { return !t.waiting[wait] }))
}
