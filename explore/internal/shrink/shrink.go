// Package shrink turns a run that shows a finding into a simpler one that shows
// it too: one with fewer faults, or fewer steps or, failing that, fewer switches between actors.
//
// Choices are indexes, which shift when a step is dropped, so a run is edited as a
// script of who steps where. Each edit is tried on a fresh run, and what that run
// really did becomes the script if it is simpler. Effort is counted in steps, never
// by the clock, so the result is the same on every machine.
package shrink

import (
	"cmp"
	"context"
	"slices"

	"rmlcheck/semantics"
)

const (
	// maxEffort is the most steps to spend on one finding. Within that, it may take
	// leastRuns runs, and a step for each workPerStep that the search took.
	maxEffort              = 400_000
	leastRuns, workPerStep = 24, 4
	// A pass gives up after that many steps, or runs if that is more, with no gain.
	patientSteps, patientRuns = 15_000, 8
	// maxCalls bounds the effort times the fuel that one step needs.
	maxCalls = 1 << 30
	// peeksPerStep is how many looks at a ready step cost as much as taking one.
	peeksPerStep = 16
	// bytesPerStep is how much output costs as much as a step.
	bytesPerStep = 1024
	// leastFuel is the first guess at what a step needs.
	leastFuel = 1 << 11
	// maxTail is how far a run may go beyond the given choices to reach its end.
	maxTail = 10_000
)

// A candidate is a run, both as choices and as a script.
type candidate struct {
	choices          []int
	script           []stepKey
	switches, faults int
}

type shrinker struct {
	ctx    context.Context
	system semantics.System
	goal   semantics.Finding
	fuel   int64
	// effort counts down. The pass at work stops when it reaches giveUpAt.
	effort, giveUpAt int

	// What the first run did, and every other must.
	fails   bool
	output  string
	results []string

	best candidate
}

// Run returns the choices of a simpler run that shows the finding. For a
// divergence, that is one with the same output and results. If the given choices
// do not lead to the finding at a failure or an end, it returns them as they are.
// Work is the number of steps that it took to find the run.
func Run(ctx context.Context, system semantics.System, fuel, work int64, goal semantics.Finding, choices []int) []int {
	s := &shrinker{ctx: ctx, system: system, goal: goal}
	if ctx.Err() != nil || goal.Kind == semantics.Nontermination || !s.start(choices, cmp.Or(fuel, semantics.DefaultFuel)) {
		return choices
	}
	s.effort = int(min(int64(s.effort), work/workPerStep+int64(leastRuns*s.length())))
	passes := []func(){s.dropFaults, s.gather, s.dropLoops, s.joinTurns, s.dropRanges}
	if s.fails {
		passes = append([]func(){s.dropActors, s.dropTails}, passes...)
	}
	for next, futile := 0, 0; futile < len(passes); next++ {
		before := s.best
		s.renewPatience()
		passes[next%len(passes)]()
		if futile++; s.best.simpler(before) {
			futile = 0
		}
	}
	return s.best.choices
}

func (s *shrinker) renewPatience() {
	s.giveUpAt = max(s.effort-max(patientSteps, patientRuns*s.length()), 0)
}

// start replays the choices with as little fuel as will do. That tells how costly
// a step may be, and stops an edited run early if it meets an endless one.
func (s *shrinker) start(choices []int, fuel int64) bool {
	for s.fuel = min(leastFuel, fuel); ; s.fuel = min(s.fuel*8, fuel) {
		a := s.begin()
		for _, choice := range choices {
			if choice < 0 || choice >= len(a.ready) {
				break
			}
			a.take(choice)
		}
		for len(a.ready) > 0 && len(a.choices) >= len(choices) && len(a.choices) < len(choices)+maxTail {
			a.take(0)
		}
		if a.last.Cut != nil && a.last.Cut.Limit == semantics.LimitFuel && s.fuel < fuel {
			continue
		}
		s.fails, s.output, s.best = a.last.Failure != nil, a.output.String(), a.candidate
		if a.ended() {
			s.results = a.run.Judge(nil).Results
		}
		s.effort = int(min(maxEffort, maxCalls/s.fuel))
		return len(a.choices) >= len(choices) && s.shownBy(a)
	}
}

func (s *shrinker) keepsOutput() bool {
	return s.goal.Kind == semantics.DivergentOutput || s.goal.Kind == semantics.DivergentResult
}

func (s *shrinker) shownBy(a *attempt) bool {
	isGoal := func(f semantics.Finding) bool { return f.Kind == s.goal.Kind && f.Span == s.goal.Span }
	switch {
	case a.last.Failure != nil:
		return !s.keepsOutput() && isGoal(*a.last.Failure)
	case !a.ended():
		return false
	case s.keepsOutput():
		return a.output.String() == s.output && slices.Equal(a.run.Judge(nil).Results, s.results)
	}
	return slices.ContainsFunc(a.run.Judge(nil).Findings, isGoal)
}

func (s *shrinker) busy() bool { return s.effort > s.giveUpAt && s.ctx.Err() == nil }

func (a candidate) simpler(b candidate) bool {
	return cmp.Or(a.faults-b.faults, len(a.choices)-len(b.choices), a.switches-b.switches) < 0
}

// try keeps the run that a script leads to, if that is an improvement.
func (s *shrinker) try(script []stepKey) bool { return s.tryGathering(script, 0, 0) }

func (s *shrinker) tryGathering(script []stepKey, from, to int) bool {
	if !s.busy() {
		return false
	}
	s.effort -= len(script) / peeksPerStep
	a := s.begin()
	a.follow(script, from, to)
	if !s.fails {
		a.finish(len(s.best.choices))
	}
	s.effort -= a.output.Len() / bytesPerStep
	if !a.simpler(s.best) || !s.shownBy(a) {
		return false
	}
	s.best = a.candidate
	s.renewPatience()
	return true
}
