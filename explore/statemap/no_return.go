package statemap

// If a run can still end well after some steps, it could before them too. So the point
// of no return is found from the end of the run backwards, by a depth-first search from
// each of its states in turn. A state that one search met is doomed, and no later one
// enters it again. Partial-order reduction keeps every end that can be reached.

import (
	"context"
	"slices"
	"time"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// Explain may store leastExplained states, or more after a long search. The clock only
// guards against very slow steps.
const (
	leastExplained, mostExplained = 20_000, 400_000
	explainedShare                = 8
	explainTimeout                = 900 * time.Millisecond
	// A longer run is not followed.
	longestExplained = 5000
)

// Explain returns a copy of a result in which each finding with one run has its
// NoReturn, as far as a small budget goes.
func Explain(ctx context.Context, system semantics.System, result *explore.Result) *explore.Result {
	explicable := func(f explore.Finding) bool {
		return f.Trace != nil && f.Other == nil && f.NoReturn == nil && !f.Trace.Omitted && len(f.Trace.Steps) <= longestExplained &&
			slices.Contains(semantics.Kinds(), f.Kind) && !f.Kind.IsWarning()
	}
	if system == nil || !slices.ContainsFunc(result.Findings, explicable) {
		return result
	}
	s, err := openNeighborhood(ctx, system, result, max(explainTimeout, result.Elapsed/2))
	if err != nil {
		return result
	}
	defer s.stop()
	explained, limit := *result, int(min(max(result.States/explainedShare, leastExplained), mostExplained))
	explained.Findings = slices.Clone(result.Findings)
	for i, f := range explained.Findings {
		if explicable(f) && len(s.nodes) < limit {
			e := &escaper{neighborhood: s, finding: f, limit: limit, onPath: map[int]bool{}, alike: true}
			explained.Findings[i].NoReturn = e.noReturn()
		}
	}
	return &explained
}

// An escaper looks for a way from a finding's run to a good end.
type escaper struct {
	*neighborhood
	finding explore.Finding
	limit   int
	// onPath has an entry for each state that was entered.
	onPath map[int]bool
	alike  bool
	// undecided is set once a limit, or a loop that is allowed, hides what follows.
	undecided bool
}

func (e *escaper) noReturn() *explore.NoReturn {
	r := e.follow(e.finding.Trace)
	if len(r.moves) < len(r.choices) {
		return nil
	}
	for taken, id := range slices.Backward(r.nodes) {
		moves, found := e.search(id)
		switch {
		case e.undecided || found && taken == len(r.moves):
			return nil
		case found:
			schedule := e.finding.Trace.Schedule
			schedule.Choices, schedule.Loop, schedule.Stops = e.choices(slices.Concat(r.moves[:taken], moves)), 0, false
			escape, err := explore.Replay(e.timed, e.system, schedule, e.result.Options.Fuel)
			if err != nil {
				return nil
			}
			return &explore.NoReturn{Steps: taken + 1, Escape: escape}
		}
	}
	return &explore.NoReturn{Alike: e.alike}
}

// search returns the moves from a node to a good end.
func (e *escaper) search(from int) (moves []uint32, found bool) {
	type frame struct {
		id    int
		edges []edge // those still to try
	}
	path := []frame{{-1, []edge{{to: from}}}}
	for len(path) > 0 && !e.undecided {
		top := &path[len(path)-1]
		if len(top.edges) == 0 {
			e.onPath[top.id], path, moves = false, path[:len(path)-1], moves[:max(len(path)-2, 0)]
			continue
		}
		next := top.edges[0]
		top.edges = top.edges[1:]
		if onPath, entered := e.onPath[next.to]; onPath {
			e.undecided = e.skips(semantics.Nontermination)
			e.alike = e.alike && e.finding.Kind == semantics.Nontermination
		} else if !entered && e.nodes[next.to].isState() {
			edges, good := e.enter(next.to)
			if moves = append(moves, next.move); good {
				return moves[1:], true
			}
			e.onPath[next.to], path = true, append(path, frame{next.to, edges})
		}
	}
	return nil, false
}

// enter returns the edges of a node that lead to states, and whether it is a good end.
func (e *escaper) enter(id int) (edges []edge, good bool) {
	state, x := e.nodes[id].state(), &e.expansion
	e.space.Expand(state, semantics.Ample, x)
	if e.undecided = len(e.nodes) > e.limit || e.slots > maxSlots || e.timed.Err() != nil; e.undecided {
		return nil, false
	}
	same := func(f semantics.Finding) bool { return f.Kind == e.finding.Kind && f.Span == e.finding.Span }
	if len(x.Successors) == 0 {
		ending := e.space.Judge(state)
		e.alike = e.alike && slices.ContainsFunc(ending.Findings, same)
		return nil, e.outlookOfEnd(ending) == MayEndWell
	}
	for i, successor := range x.Successors {
		switch successor.Outcome {
		case semantics.Continues:
			edges = append(edges, edge{to: e.intern(x.Apply(state, i), id, successor.Move), move: successor.Move})
		case semantics.Fails:
			e.alike = e.alike && same(*e.space.Label(successor.Label).Failure)
		default:
			e.undecided = true
		}
	}
	return edges, false
}
