package explore

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"rmlcheck/semantics"
)

// maxLoopNotes is how many of the actors in an endless loop are pointed at.
const maxLoopNotes = 4

func compareKeys(a, b findingKey) int {
	kinds := semantics.Kinds()
	return cmp.Or(cmp.Compare(slices.Index(kinds, a.kind), slices.Index(kinds, b.kind)),
		cmp.Compare(a.span.File(), b.span.File()), cmp.Compare(a.span.Start, b.span.Start), cmp.Compare(a.span.End, b.span.End))
}

func sortFindings(findings []Finding) {
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return compareKeys(findingKey{a.Kind, a.Span}, findingKey{b.Kind, b.Span})
	})
}

// A witness is a replayed run and the findings that it shows.
type witness struct {
	trace    *Trace
	findings []semantics.Finding
}

func (w witness) shows(key findingKey) (semantics.Finding, bool) {
	i := slices.IndexFunc(w.findings, func(f semantics.Finding) bool { return f.Kind == key.kind && f.Span == key.span })
	if i < 0 {
		return semantics.Finding{}, false
	}
	return w.findings[i], true
}

// explain replays each sighting and has the run describe its finding. Findings
// that one run shows share it, so that they are told as one story.
func (g *Graph) explain(ctx context.Context, sightings []sighting) []Finding {
	var findings []Finding
	var last witness
	for i, seen := range sightings {
		f, shown := last.shows(seen.findingKey)
		if !shown || sightings[i-1].at != seen.at {
			last = g.witness(ctx, seen)
			f, shown = last.shows(seen.findingKey)
		}
		switch {
		case seen.kind == semantics.Nontermination:
			f = describeLoop(seen, last.trace)
		case !shown:
			// The run cannot tell which of the waits at one place last.
			f = semantics.Finding{Kind: seen.kind, Span: seen.span, Message: "a robot waits here forever, while others loop"}
		}
		findings = append(findings, Finding{Finding: f, Trace: last.trace})
	}
	return findings
}

func (g *Graph) witness(ctx context.Context, seen sighting) witness {
	path := g.Path(seen.at)
	if seen.failing != nil {
		path = append(path, *seen.failing)
	}
	choices, loop := g.choices(path, seen.loop)
	if loop == 0 {
		choices = g.replayer.shrink(ctx, semantics.Finding{Kind: seen.kind, Span: seen.span}, choices)
	}
	trace, t := g.replayer.replay(choices, loop)
	if failure := t.last.Failure; failure != nil {
		return witness{trace, []semantics.Finding{*failure}}
	}
	if loop > 0 && seen.lasting == nil {
		return witness{trace: trace}
	}
	return witness{trace, t.run.Judge(seen.lasting).Findings}
}

func describeLoop(seen sighting, trace *Trace) semantics.Finding {
	var actors []semantics.Actor
	for _, robot := range trace.Final.Robots {
		actors = append(actors, robot.Actor)
	}
	labels := semantics.Labels(actors)
	// The step at the finding's place is told first.
	steps := slices.Clone(trace.Steps[max(len(trace.Steps)-trace.Schedule.Loop, 0):])
	if i := slices.IndexFunc(steps, func(s semantics.Step) bool { return s.Span == seen.span }); i > 0 {
		steps = slices.Concat(steps[i:], steps[:i])
	}
	f := semantics.Finding{Kind: seen.kind, Span: seen.span}
	var names []string
	for _, step := range steps {
		if name := cmp.Or(labels[step.Actor.Name], step.Actor.Name); !slices.Contains(names, name) && len(names) < maxLoopNotes {
			names = append(names, name)
			f.Notes = append(f.Notes, semantics.Note{Span: step.Span, Text: name + " comes back here again and again"})
		}
	}
	f.Message = "the program can enter a loop from which no schedule leads to an end"
	if len(f.Notes) > 0 {
		f.Notes[0].Span = seen.span
	}
	f.Hint = "if it is meant to run forever, pass --skip nontermination"
	return f
}

// divergentResult describes the first two ends whose results differ.
func (g *Graph) divergentResult(results []result) Finding {
	one, other := g.Trace(g.Path(results[0].at), nil), g.Trace(g.Path(results[1].at), nil)
	return describeResults(one, other)
}

// describeResults returns the finding that two runs with different results show.
// Its place is the first step at which they part.
func describeResults(one, other *Trace) Finding {
	a, b := one.Schedule.Choices, other.Schedule.Choices
	parting := 0
	for parting < min(len(a), len(b))-1 && a[parting] == b[parting] {
		parting++
	}
	f := Finding{Trace: one, Other: other, Parting: parting, OtherParting: parting}
	f.Kind = semantics.DivergentResult
	f.Message = fmt.Sprintf("the result depends on the schedule: one run ends with %s; another with %s",
		strings.Join(one.Results, ", "), strings.Join(other.Results, ", "))
	if parting < len(one.Steps) {
		f.Span = one.Steps[parting].Span
		f.Notes = []semantics.Note{{Span: f.Span, Text: "the runs part here: the other takes another step first"}}
	}
	return f
}
