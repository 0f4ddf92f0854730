package explore

// A trap is a bottom component with no end and no failing step: a run that gets
// there can never stop.

import (
	"cmp"
	"context"
	"slices"

	"rmlcheck/semantics"
)

type trapFinder struct {
	*search
	ctx context.Context
	// first holds the earliest sighting of each finding.
	first map[findingKey]trapSighting

	steady  semantics.Space
	waiting map[uint32]bool // the waits that the steady space has not served
}

type trapSighting struct {
	sighting
	through inbound // an edge that the loop must take
}

// findTraps sights the endless loops, and the waits that last throughout them.
// It returns false if the context stopped it.
func (s *search) findTraps(ctx context.Context) bool {
	g := s.graph
	t := trapFinder{search: s, ctx: ctx, first: map[findingKey]trapSighting{}}
	finder := bottomFinder{Graph: g, ctx: ctx, exempt: func(_ Node, edges []Edge) bool {
		return len(edges) == 0 || slices.ContainsFunc(edges, func(e Edge) bool { return e.To >= Unknown })
	}}
	complete := finder.each(0, t.examine)

	var all []trapSighting
	for _, seen := range t.first {
		all = append(all, seen)
	}
	slices.SortFunc(all, func(a, b trapSighting) int {
		return cmp.Or(cmp.Compare(a.at, b.at), compareKeys(a.findingKey, b.findingKey))
	})
	halted := func() bool { return ctx.Err() != nil }
	for _, seen := range all {
		there, ok := g.pathWithin(seen.at, seen.through.from, halted)
		back, alsoOK := g.pathWithin(seen.through.edge.To, seen.at, halted)
		if ok && alsoOK {
			seen.loop = slices.Concat(there, []Edge{seen.through.edge}, back)
			s.sight(seen.sighting)
		}
	}
	return complete && !halted()
}

// examine takes note of one trap. Its place is the least site of any of its steps,
// since that does not depend on the reduction.
func (t *trapFinder) examine(component []Node) {
	g := t.graph
	if !slices.ContainsFunc(component, func(n Node) bool { return !g.partial.has(n) }) {
		return // the search was cut before it took the steps that were left out
	}
	seen := trapSighting{sighting: sighting{at: slices.Min(component)}, through: inbound{from: Unknown}}
	var site uint32
	var edges []Edge
	for _, n := range component {
		var successors []semantics.Successor
		if edges, successors = g.recompute(n, edges[:0]); t.ctx.Err() != nil {
			return
		}
		for i, successor := range successors {
			if seen.through.from == Unknown || successor.Site < site || successor.Site == site && n < seen.through.from {
				site, seen.through = successor.Site, inbound{n, edges[i]}
			}
		}
	}
	findings := t.stalled(seen.at)
	for _, f := range findings {
		seen.lasting = append(seen.lasting, f.Span)
	}
	findings = append(findings, semantics.Finding{Kind: semantics.Nontermination, Span: g.worker.space.Site(site)})
	for _, f := range findings {
		seen.findingKey = findingKey{f.Kind, f.Span}
		if old, known := t.first[seen.findingKey]; !known || seen.at < old.at {
			t.first[seen.findingKey] = seen
		}
	}
}

// stalled returns the findings about the waits of a trapped state that never end.
// Symmetry renames waits from state to state, so it searches the trap without.
func (t *trapFinder) stalled(n Node) []semantics.Finding {
	waiter, ok := t.graph.worker.space.(semantics.Waiter)
	if !ok {
		return nil
	}
	state := slices.Clone(t.graph.state(n))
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
	inner := newSearch(t.ctx, t.steady, state, searchOptions{
		workers: 1, maxStates: t.maxStates, enough: func(*search) bool { return len(t.waiting) == 0 },
	})
	if inner.run(); len(t.waiting) == 0 {
		return nil
	}
	if inner.cut != nil {
		t.cut = cmp.Or(t.cut, inner.cut)
		return nil
	}
	return waiter.Stalled(state, slices.DeleteFunc(waits, func(wait uint32) bool { return !t.waiting[wait] }))
}
