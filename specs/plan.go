package specs

// Which searches a program's claims need.
//
// Claims share a search unless that would cost the others a reduction: naming a
// robot breaks its symmetry, so claims are grouped by the robots they name.
// Each group is first tried on a search with no reduction and few states. That
// is the whole of a classroom program, and gives the shortest runs. Of a large
// or infinite one it is the part where most false claims already fail, and unlike
// a reduced search it cannot spend its limit on following one busy robot.
// After it, claims that watch receives, which multiplies the states, go last
// and apart, and so do those that one event decides (see stop_at_event.go).
// Keeping fair endless runs is dear, so it is done in a further search, only for
// the claims that no finite run decides, and only if the program has a loop.

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"rmlcheck/explore"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
	"rmlcheck/specs/internal/product"
)

const (
	// unreducedStates bounds the unreduced search.
	unreducedStates = 2_000
	// productShare is the part of the memory limit that is kept for the claims' own searches.
	productShare = 5
	// grace is how long the part of a graph that was seen is still analysed
	// after the time is up.
	grace = 300 * time.Millisecond
)

// A pass is one way to search.
type pass struct {
	unreducedSearch, fair bool
	everyStep             bool // it takes no reduction, however large it is
	stopAt                *claim.Event
}

func (j *job) settle(ctx context.Context) {
	for _, group := range j.groups() {
		if j.Search.NoReduce || samples(j.Search) {
			j.search(ctx, group, pass{fair: true})
			continue
		}
		if !placeDependsOnSearch(group[0]) {
			j.search(ctx, group, pass{unreducedSearch: true, fair: true})
		}
		var shared, receiving []*check
		for _, c := range stillOpen(group) {
			switch event := decidingEvent(c); {
			case c.final:
			case c.line.CountsSteps():
				j.search(ctx, []*check{c}, pass{everyStep: true, fair: true})
			case event != nil:
				j.searchReduced(ctx, []*check{c}, event)
			case slices.ContainsFunc(c.line.Events, isRecv):
				receiving = append(receiving, c)
			default:
				shared = append(shared, c)
			}
		}
		j.searchReduced(ctx, shared, nil)
		j.searchReduced(ctx, receiving, nil)
	}
	for _, c := range j.checks {
		j.explainAbsences(ctx, c)
	}
}

// searchReduced makes the search without fairness, then the one with it, each if needed.
func (j *job) searchReduced(ctx context.Context, checks []*check, stopAt *claim.Event) {
	for _, fair := range []bool{false, true} {
		needing := slices.DeleteFunc(stillOpen(checks), func(c *check) bool { return c.needsFair != fair })
		j.search(ctx, needing, pass{fair: fair, stopAt: stopAt})
	}
}

// placeDependsOnSearch reports whether a claim gives the line of a finding that
// could be placed on several. It must then get the very search that explore makes.
func placeDependsOnSearch(c *check) bool {
	line := c.line
	return line.Form == claim.Finds && line.Number != "" && line.Kind != semantics.Deadlock && line.Kind != semantics.StuckReceive &&
		line.Kind != semantics.RuntimeError && line.Kind != semantics.Assertion
}

// groups divides the open claims among searches.
func (j *job) groups() (groups [][]*check) {
	index := map[string]int{}
	for _, c := range stillOpen(j.checks) {
		key := strings.Join(slices.DeleteFunc(j.namesOf(c), func(name string) bool { return name == j.info.Root }), " ")
		if placeDependsOnSearch(c) {
			key = "-"
		}
		if _, ok := index[key]; !ok {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], c)
	}
	return groups
}

// A searchResult is one finished search, from which claims are decided.
type searchResult struct {
	*explore.Result
	graph     *product.Graph
	evaluator semantics.Evaluator // nil if the language has none
	pass
}

func (j *job) search(ctx context.Context, checks []*check, how pass) {
	if cut := semantics.CutOf(ctx); cut != nil || len(checks) == 0 {
		for _, c := range checks {
			c.leaveOpen(cut)
		}
		return
	}
	system, options := j.system, j.optionsFor(checks, how)
	if how.stopAt != nil {
		system = stopAtEvent{system, how.stopAt}
	}
	result, err := explore.Explore(ctx, system, options)
	if err != nil {
		for _, c := range checks {
			c.refuse(err)
		}
		return
	}
	if cut := result.Cut; outOfMemory(cut) && options.MaxMemory != j.Search.MaxMemory {
		message := fmt.Sprintf("the memory limit of %d MiB was reached", j.Search.MaxMemory>>20)
		result.Cut = &semantics.Cut{Limit: cut.Limit, Message: message, Notes: cut.Notes}
	}
	ctx, stop := afterSearch(ctx, j.Search.MaxMemory)
	defer stop()
	e := &searchResult{Result: result, pass: how}
	e.evaluator, _ = j.system.(semantics.Evaluator)
	if result.Graph != nil {
		e.graph = product.NewGraph(result.Graph)
	}
	e.decide(ctx, checks)
	for _, c := range checks {
		c.afterUnreduced = how.unreducedSearch
		// Where the unreduced search stopped at a step that is too long or too large, so would any search.
		c.final = how.unreducedSearch && (result.Cut == nil || result.Cut.Limit == semantics.LimitFuel || result.Cut.Limit == semantics.LimitSize)
		c.provisional = how.unreducedSearch && !c.final && c.Status != Error && (c.unseen || c.concernsOutputs())
	}
}

// optionsFor returns the cheapest search that serves the claims.
func (j *job) optionsFor(checks []*check, how pass) explore.Options {
	options := j.Search
	if options.NoReduce = options.NoReduce || how.everyStep; how.unreducedSearch {
		options.NoReduce, options.Workers, options.MaxStates = true, 1, cmp.Or(j.unreducedStates, unreducedStates)
		options.MaxStates = min(options.MaxStates, cmp.Or(j.Search.MaxStates, unreducedStates))
	}
	if options.Observe = j.observation(checks, how.fair); options.Observe != nil && !how.unreducedSearch {
		options.MaxMemory -= options.MaxMemory / productShare
	}
	options.Skip = slices.DeleteFunc(semantics.Kinds(), func(kind semantics.Kind) bool {
		return !slices.Contains(j.Search.Skip, kind) && slices.ContainsFunc(checks, func(c *check) bool { return c.concerns(kind) })
	})
	return options
}

func (e *searchResult) decide(ctx context.Context, checks []*check) {
	invariants := 0
	for _, c := range checks {
		switch c.line.Form {
		case claim.No, claim.Finds:
			e.decideFindings(c)
		case claim.Count:
			e.decideCount(ctx, c)
		case claim.Within, claim.Equal:
			e.decideComparison(ctx, c)
		case claim.Invariant:
			e.decideInvariant(ctx, c, invariants)
		default:
			e.decideRuns(ctx, c, invariants)
		}
		invariants += len(c.expressions())
	}
}

// afterSearch returns a context that guards the memory, and outlives ctx by the grace.
func afterSearch(ctx context.Context, memory int64) (context.Context, func()) {
	later, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	release := context.AfterFunc(ctx, func() {
		time.AfterFunc(grace, func() { cancel(context.Cause(ctx)) })
	})
	guarded, stop := explore.GuardMemory(later, memory)
	return guarded, func() {
		release()
		stop()
		cancel(nil)
	}
}

// observation says what the claims need of the graph. It is nil if they need none.
func (j *job) observation(checks []*check, fair bool) *semantics.Observation {
	if !slices.ContainsFunc(checks, func(c *check) bool { return c.line.Form != claim.No && c.line.Form != claim.Finds }) {
		return nil
	}
	o := &semantics.Observation{Fair: fair, FairTasks: fair && j.fairTasks, Named: j.namesOf(checks...)}
	var patterns []*claim.Event
	for _, c := range checks {
		patterns, o.Invariants = append(patterns, c.line.Events...), append(o.Invariants, c.expressions()...)
	}
	patterns = slices.DeleteFunc(patterns, func(e *claim.Event) bool { return e.Kind == claim.Condition })
	if root := j.info.Root; len(patterns) > 0 {
		o.WatchesRecv = slices.ContainsFunc(patterns, isRecv)
		o.Watch = func(e semantics.Event) bool {
			return slices.ContainsFunc(patterns, func(p *claim.Event) bool { return p.Matches(e, root) })
		}
	}
	return o
}

func samples(options explore.Options) bool {
	return options.Strategy == explore.Random || options.Strategy == explore.Bounded
}

func isRecv(event *claim.Event) bool { return event.Kind == semantics.Recv }
