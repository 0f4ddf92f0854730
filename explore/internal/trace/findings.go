package trace

// Which run shows a finding is decided here, and in the order that package shrink
// improves a run by. A search offers sites from its best source to its worst; the
// first that is offered for a finding is replayed, shrunk and kept.

import (
	"context"
	"slices"

	"rmlcheck/explore/internal/bfs"
	"rmlcheck/explore/internal/graph"
	"rmlcheck/semantics"
)

// A Finding is something that goes wrong, and a run that shows it. The public
// explore.Finding is made from it, and explains the fields.
type Finding struct {
	semantics.Finding
	Trace, Other          *Trace
	Parting, OtherParting int
}

// Findings holds one run for each finding that is to be reported.
type Findings struct {
	Skip []semantics.Kind
	List []Finding
}

// Wants reports whether a finding is neither skipped nor known. A program has only
// one divergence of each kind, wherever it shows.
func (s *Findings) Wants(key bfs.Key) bool {
	anywhere := key.Kind == semantics.DivergentOutput || key.Kind == semantics.DivergentResult
	return !slices.Contains(s.Skip, key.Kind) &&
		!slices.ContainsFunc(s.List, func(f Finding) bool { return f.Kind == key.Kind && (anywhere || f.Span == key.Span) })
}

// Offer keeps the findings that are wanted.
func (s *Findings) Offer(findings ...Finding) {
	for _, f := range findings {
		if s.Wants(bfs.KeyOf(f.Finding)) {
			s.List = append(s.List, f)
		}
	}
}

// Prefer keeps each finding that is known already by a run with more faults.
func (s *Findings) Prefer(findings ...Finding) {
	for _, f := range findings {
		at := slices.IndexFunc(s.List, func(known Finding) bool {
			return known.Kind == f.Kind && (known.Span == f.Span || f.Other != nil)
		})
		if at >= 0 && f.Faults() < s.List[at].Faults() {
			s.List[at] = f
		}
	}
}

// Faults counts those of the run, or of the worse of two.
func (f Finding) Faults() (most int) {
	for _, t := range [...]*Trace{f.Trace, f.Other} {
		if t == nil {
			continue
		}
		count := 0
		for _, step := range t.Steps {
			if step.Fault {
				count++
			}
		}
		most = max(most, count)
	}
	return most
}

// Fails reports whether a finding is not a warning.
func (s *Findings) Fails() bool {
	return slices.ContainsFunc(s.List, func(f Finding) bool { return !f.Kind.IsWarning() })
}

// Sorted returns the findings by kind, then by position.
func (s *Findings) Sorted() []Finding {
	return slices.SortedStableFunc(slices.Values(s.List), func(a, b Finding) int {
		return bfs.KeyOf(a.Finding).Compare(bfs.KeyOf(b.Finding))
	})
}

// A witness is a replayed run and the findings that it shows.
type witness struct {
	trace    *Trace
	findings []semantics.Finding
}

func (w witness) shows(key bfs.Key) (semantics.Finding, bool) {
	i := slices.IndexFunc(w.findings, func(f semantics.Finding) bool { return bfs.KeyOf(f) == key })
	if i < 0 {
		return semantics.Finding{}, false
	}
	return w.findings[i], true
}

// witness shrinks and replays a run that shows the finding of a site.
func (r *Replayer) witness(ctx context.Context, site bfs.Site, choices []int, loop int) witness {
	if loop == 0 && site.Lasting == nil {
		choices = r.Shrink(ctx, semantics.Finding{Kind: site.Kind, Span: site.Span}, choices)
	}
	trace, t := r.replay(choices, loop)
	if failure := t.last.Failure; failure != nil {
		return witness{trace, []semantics.Finding{*failure}}
	}
	if loop > 0 && site.Lasting == nil {
		return witness{trace: trace}
	}
	trace.Schedule.Stops = loop == 0 && t.run.Ready() > 0
	return witness{trace, t.run.Judge(site.Lasting).Findings}
}

// Explain replays each site whose finding is wanted, and has the run describe it.
// Findings that one run shows share it, so that they are told together.
func (r *Replayer) Explain(ctx context.Context, g *graph.Graph, sites []bfs.Site, into *Findings) {
	var last witness
	var lastRoute bfs.Route
	for _, site := range sites {
		if !into.Wants(site.Key) {
			continue
		}
		f, shown := last.shows(site.Key)
		if !shown || lastRoute.At != site.At || !slices.Equal(lastRoute.Steps, site.Steps) {
			choices, loop := g.Choices(site.Path(g), site.Loop)
			last, lastRoute = r.witness(ctx, site, choices, loop), site.Route
			f, shown = last.shows(site.Key)
		}
		switch {
		case site.Kind == semantics.Nontermination:
			f = describeLoop(site, last.trace)
		case !shown:
			// The run cannot tell which of the waits at one place last.
			f = semantics.Finding{Kind: site.Kind, Span: site.Span, Message: "a robot waits here forever, while others loop"}
		}
		into.Offer(Finding{Finding: f, Trace: last.trace})
	}
}

// ExplainRun is Explain for a finding at the end of a sampled run.
func (r *Replayer) ExplainRun(ctx context.Context, key bfs.Key, choices []int, into *Findings) {
	if !into.Wants(key) {
		return
	}
	// The shorter run may word the finding otherwise. The other positions of its
	// cycle have the same words, and share the trace.
	shown := r.witness(ctx, bfs.Site{Key: key}, choices, 0)
	f, _ := shown.shows(key)
	for _, other := range shown.findings {
		if other.Kind == f.Kind && other.Message == f.Message {
			into.Offer(Finding{Finding: other, Trace: shown.trace})
		}
	}
}

// ExplainDivergence is Explain for two paths to ends with different outputs or results.
func (r *Replayer) ExplainDivergence(ctx context.Context, g *graph.Graph, kind semantics.Kind, one, other []graph.Edge, into *Findings) {
	a, _ := g.Choices(one, nil)
	b, _ := g.Choices(other, nil)
	if f := r.Divergence(ctx, kind, a, b); f != nil {
		into.Offer(*f)
	}
}

// Divergence shrinks two runs to an end, and returns the finding of that kind that
// they show; or nil if they are too large to describe.
func (r *Replayer) Divergence(ctx context.Context, kind semantics.Kind, one, other []int) *Finding {
	goal := semantics.Finding{Kind: kind}
	a, b := r.Trace(r.Shrink(ctx, goal, one), 0), r.Trace(r.Shrink(ctx, goal, other), 0)
	if kind == semantics.DivergentResult {
		f := DescribeResults(a, b)
		if at := r.system.Info().ResultSpan; !at.IsZero() {
			f.Span, f.Notes = at, append([]semantics.Note{{Span: at, Text: "this gives the result"}}, f.Notes...)
		}
		return &f
	}
	return DescribeDivergence(a, b)
}
