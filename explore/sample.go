package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/explore/internal/pct"
	"rmlcheck/semantics"
)

const (
	// defaultRuns is the number of runs of a Random search that names none.
	defaultRuns = 10_000
	// maxWastedFuel is what a sampler spends on steps that a limit stops before it gives up.
	maxWastedFuel = 4 * semantics.DefaultFuel
	// runsAhead is how many runs each worker may do before the earlier ones are recorded.
	runsAhead = 16
)

// sample carries out a Bounded or a Random search.
func sample(ctx context.Context, system semantics.System, options Options) (*Result, error) {
	shard := cmp.Or(options.Shard, Shard{1, 1})
	switch {
	case shard.Index < 1 || shard.Index > shard.Count:
		return nil, fmt.Errorf("there is no shard %d/%d", shard.Index, shard.Count)
	case options.Preemptions < 0 || options.Runs < 0:
		return nil, errors.New("the number of preemptions or runs is negative")
	case options.Observe != nil:
		return nil, fmt.Errorf("the %s strategy keeps no graph to observe", options.Strategy)
	}
	s := &sampler{
		ctx: ctx, system: system, options: options, shard: shard, started: time.Now(),
		result: &Result{}, replayer: replayer{ctx: context.WithoutCancel(ctx), system: system, fuel: options.Fuel},
		plan: pct.Plan{
			System: system, Seed: options.Seed, Fuel: options.Fuel, MaxSteps: options.MaxStates,
			Bounded: options.Strategy == Bounded, Preemptions: options.Preemptions,
		},
		texts: map[string]bool{}, ends: map[string]bool{},
	}
	s.lastProgress = s.started
	if options.Strategy == Random {
		s.random()
	} else if err := s.bounded(); err != nil {
		return nil, err
	}
	s.conclude()
	return s.result, nil
}

// A sampler draws runs on many goroutines but records them in order, so that its
// result does not depend on their number.
type sampler struct {
	ctx     context.Context
	system  semantics.System
	options Options
	shard   Shard
	plan    pct.Plan
	result  *Result
	// replayer describes runs that are known to stop, even after the search was cut.
	replayer replayer

	started, lastProgress time.Time

	steps      int64 // of the runs so far
	unfinished int64 // the runs that were given up
	wastedFuel int64
	stepCut    *semantics.Cut // the first limit that stopped one run only
	covered    bool           // the program has just one schedule

	texts     map[string]bool
	textBytes int
	ends      map[string]bool
	firstEnd  *pct.Outcome
}

func (s *sampler) random() {
	runs := cmp.Or(s.options.Runs, defaultRuns)
	s.pilot(min(runs, pct.Pilots))
	s.draw(runs, func() bool { return true })
	s.result.States, s.result.Transitions = s.steps, s.steps
	s.result.Outputs = outputsFrom(s.seenTexts())
	if s.done() {
		return
	}
	message := "only a random sample of the schedules was tried"
	if s.unfinished > 0 {
		message += fmt.Sprintf("; %d of them ran too long and were given up", s.unfinished)
	}
	s.result.Cut = cmp.Or(s.stepCut, &semantics.Cut{Limit: semantics.LimitSampling, Message: message})
}

func (s *sampler) owns(run int) bool { return run%s.shard.Count == s.shard.Index-1 }

func (s *sampler) done() bool { return s.covered || s.result.Cut != nil }

// pilot does the runs that every shard needs for its plan.
func (s *sampler) pilot(runs int) {
	numbers := make([]int, runs)
	for i := range numbers {
		numbers[i] = i
	}
	for number, outcome := range s.runAll(numbers) {
		s.plan.Learn(outcome)
		sole := outcome.Forced && (outcome.Ended || outcome.Failure != nil)
		if !s.done() && (sole || !s.plan.Bounded && s.owns(number)) {
			s.record(outcome)
			s.covered = sole && s.result.Cut == nil
		}
	}
}

// draw does the shard's runs after the pilots, while more says so.
func (s *sampler) draw(runs int, more func() bool) {
	next := s.shard.Index - 1
	for next < pct.Pilots {
		next += s.shard.Count
	}
	// Batches start small, as the first run may settle the search.
	for batch := 1; next < runs && !s.done(); batch = min(2*batch, runsAhead) {
		var numbers []int
		for ; next < runs && len(numbers) < batch*s.options.workers(); next += min(s.shard.Count, runs-next) {
			numbers = append(numbers, next)
		}
		for _, outcome := range s.runAll(numbers) {
			if s.done() || !more() {
				return
			}
			s.record(outcome)
		}
	}
}

// runAll does runs in parallel, and reports progress meanwhile.
func (s *sampler) runAll(numbers []int) []pct.Outcome {
	outcomes := make([]pct.Outcome, len(numbers))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(s.options.workers(), len(numbers)) {
		workers.Go(func() {
			for i := next.Add(1) - 1; int(i) < len(numbers); i = next.Add(1) - 1 {
				outcomes[i] = s.plan.Run(s.ctx, numbers[i])
			}
		})
	}
	finished := make(chan struct{})
	go func() {
		workers.Wait()
		close(finished)
	}()
	const interval = 250 * time.Millisecond
	for {
		select {
		case <-finished:
			return outcomes
		case <-time.After(interval - time.Since(s.lastProgress)):
			s.lastProgress = time.Now()
			s.report(Progress{States: s.steps, Transitions: s.steps, Memory: memory.Resident()})
		}
	}
}

// report adds what the sampler knows to a reading, and passes it on.
func (s *sampler) report(p Progress) {
	if s.options.Progress != nil {
		p.Elapsed, p.Runs, p.Findings = time.Since(s.started), s.result.Runs, max(p.Findings, len(s.result.Findings))
		s.options.Progress(p)
	}
}

func (s *sampler) conclude() {
	sortFindings(s.result.Findings)
	slices.SortFunc(s.result.Results, slices.Compare)
	s.result.Results = slices.CompactFunc(s.result.Results, slices.Equal)
	if s.shard.Count > 1 && s.firstEnd != nil {
		s.result.Witness, _ = s.shrunk(semantics.Finding{Kind: semantics.DivergentOutput}, s.firstEnd.Choices)
		if s.result.Witness.Omitted {
			s.result.Witness, s.result.Cut = nil, memory.Refusal(s.ctx)
		}
	}
}
