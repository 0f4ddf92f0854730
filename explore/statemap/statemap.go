package statemap

import (
	"context"
	"time"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// A Map is a part of a program's state graph, in the terms of the source.
type Map struct {
	// States[0] is the initial state.
	States []State
	// Witnesses holds, for the Trace and the Other of each finding, the index
	// of the edge that it takes out of each state, from the initial one on.
	Witnesses map[*explore.Trace][]int
	// Surveyed is the number of states that were looked at, and Exhaustive
	// says that the program has no others.
	Surveyed   int
	Exhaustive bool
}

// A Kind says what a State stands for.
type Kind uint8

// The kinds of State.
const (
	Live    Kind = iota // a step can be taken
	Endless             // steps can be taken, but no run from here ever stops
	End                 // no step can be taken
	Failure             // where a failing step leads
	Limit               // where a step that a limit stopped leads
	Region              // states with one Outlook, folded together
)

// An Outlook is the set of things that can become of a run. It is exact unless
// it holds Unexplored. Printing another text than some other run does, or
// getting a warning, is not going wrong.
type Outlook uint8

// The members of an Outlook.
const (
	MayEndWell Outlook = 1 << iota
	MayGoWrong
	Unexplored
)

// A State is a node of a Map.
type State struct {
	Kind    Kind
	Outlook Outlook
	// View is empty for a Failure, a Limit and a Region. Very long values in
	// it, and in the Steps of Edges, are cut short.
	View     semantics.View
	Findings []semantics.Finding
	// Size is the number of searched states in a Region.
	Size  int
	Edges []Edge
	// Partial is set if the state may have steps that Edges leaves out.
	Partial bool
}

// An Edge is a step, or several in a row. One with no Steps only says that its
// target can be reached.
type Edge struct {
	To    int
	Steps []semantics.Step
	// Others counts the further steps from the same state into the same Region.
	Others int
}

// The size of a map for a reader to walk.
const (
	maxNear       = 5000
	maxNearWeight = 2_000_000
	// maxReplayed bounds the steps that are replayed to describe a program
	// that the search covered; a larger one gets a tenth.
	maxReplayed = 600_000
	// The witnesses share up to maxRunStates states; one has at least minRunStates.
	maxRunStates = 1000
	minRunStates = 8
)

// NearFindings returns a map for a reader to walk, with no Region: the whole graph if
// it is small, else the witnesses of the result and the states nearest to them.
// An edge is one step, but for the middle of a very long witness.
func NearFindings(ctx context.Context, system semantics.System, result *explore.Result) (*Map, error) {
	s, err := neighborhoodOf(ctx, system, result)
	if err != nil {
		return nil, err
	}
	defer s.stop()

	kept := map[int]bool{}
	for _, r := range s.keptRuns {
		affordable := min(maxRunStates, maxNearWeight/weightOfView(r.trace.Final))
		share := max(affordable/len(s.keptRuns), minRunStates)
		for i, id := range r.nodes {
			if i < share/4 || i >= len(r.nodes)-share*3/4 {
				kept[id] = true
			}
		}
	}
	small := s.exhaustive() && len(s.nodes) <= maxNear
	b := newDescriber(s)
	b.showKeptRuns(func(id int) bool { return kept[id] })

	budget := s.replayed + maxReplayed
	if !b.out.Exhaustive {
		budget = s.replayed + maxReplayed/10
	}
	for index := 0; index < len(b.origin); index++ { //nolint:intrange // origin grows
		id := b.origin[index]
		for _, e := range s.nodes[id].edges {
			if b.covered[departure{id, e.move}] && (!small || kept[e.to]) {
				continue
			}
			if len(b.origin) > maxNear || b.weight > maxNearWeight || s.replayed > budget || s.describing.Err() != nil {
				return b.finish(), nil
			}
			run, steps := b.walk(id, []edge{e})
			b.addEdge(index, Edge{To: b.show(e.to, run, steps), Steps: steps})
			b.covered[departure{id, e.move}] = true
		}
	}
	return b.finish(), nil
}

// Someone waits for Outlooks after every step, so it has a small budget.
const (
	maxOutlookStates = 5000
	outlookTimeout   = time.Second
)

// Outlooks returns the outlook after each of the steps, as Peek gave them, that
// can follow a trace. Of the options, Fuel, MaxMemory and Skip count.
func Outlooks(ctx context.Context, system semantics.System, trace *explore.Trace, next []semantics.Step, options explore.Options) ([]Outlook, error) {
	unsearched := &explore.Result{Options: options, Cut: &semantics.Cut{Limit: semantics.LimitSampling}}
	s, err := openNeighborhood(ctx, system, unsearched, outlookTimeout)
	if err != nil {
		return nil, err
	}
	defer s.stop()
	r := s.follow(trace)
	targets := make([]int, len(next))
	for i, step := range next {
		e, found := s.locate(r, step, append(r.choices, i))
		if targets[i] = e.to; !found {
			targets[i] = s.add(&node{})
		}
	}
	s.cover(targets, maxOutlookStates)
	outlooks := make([]Outlook, len(next))
	for i, id := range targets {
		outlooks[i] = s.nodes[id].outlook
	}
	return outlooks, nil
}
