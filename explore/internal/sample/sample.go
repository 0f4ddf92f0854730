// Package sample tries random schedules, as package pct draws them, and records what
// they show. It is the Random strategy, and the first part of the Bounded one.
package sample

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"rmlcheck/explore/internal/bfs"
	"rmlcheck/explore/internal/limit"
	"rmlcheck/explore/internal/memory"
	"rmlcheck/explore/internal/pct"
	"rmlcheck/explore/internal/trace"
	"rmlcheck/semantics"
)

const (
	// DefaultRuns is the number of runs of a Random search that names none.
	DefaultRuns = 10_000
	// maxWastedFuel is what a sampler spends on steps that a limit stops before it gives up.
	maxWastedFuel = 4 * semantics.DefaultFuel
	// runsAhead is how many runs each worker may do before the earlier ones are recorded.
	runsAhead = 16
	// maxSampledText bounds the bytes of the outputs that are kept, beyond the first two.
	maxSampledText = 4 << 20
	// A bounded sample has more runs the longer they are, within these bounds.
	minProbes, maxProbes = 32, 10_000
	maxProbeSteps        = 2_000_000
)

// Options adjust a Sampler.
type Options struct {
	pct.Plan
	// Shard is counted from 0, and is less than Shards.
	Shard, Shards int
	Workers       int
	Skip          []semantics.Kind
	First         bool
	// Tick is called a few times a second, and Found after a run that may have added
	// to the Findings.
	Tick, Found func()
}

// A Sampler draws runs on many goroutines but records them in order, so that what
// it sees does not depend on their number.
type Sampler struct {
	Options
	Tried, Steps int64
	Unfinished   int64          // the runs that were given up
	Cut          *semantics.Cut // why it stopped
	StepCut      *semantics.Cut // the first limit that stopped one run only
	Findings     trace.Findings
	Results      [][]string

	ctx        context.Context
	replayer   *trace.Replayer
	lastTick   time.Time
	wastedFuel int64
	covered    bool // the program has just one schedule

	texts     map[string]bool
	textBytes int
	ends      map[string]bool
	firstEnd  *pct.Outcome
}

// New returns a Sampler that has drawn nothing.
func New(ctx context.Context, options Options) *Sampler {
	s := &Sampler{
		Options: options, Findings: trace.Findings{Skip: options.Skip}, ctx: ctx, lastTick: time.Now(),
		replayer: trace.NewReplayer(ctx, options.System, options.Fuel), texts: map[string]bool{}, ends: map[string]bool{},
	}
	// A random run is far from the simplest, and may be all the work that was done.
	s.replayer.Work = math.MaxInt32
	return s
}

// Random does the shard's part of so many runs, or of a default number if that is 0.
func (s *Sampler) Random(runs int) {
	runs = cmp.Or(runs, DefaultRuns)
	s.pilot(min(runs, pct.Pilots))
	s.draw(runs, func() bool { return true })
	if s.Done() {
		return
	}
	s.Cut = cmp.Or(s.StepCut, Untried(s.Unfinished))
}

// Untried returns the cut of a sample in which so many runs were given up.
func Untried(unfinished int64) *semantics.Cut {
	message := "only a random sample of the schedules was tried"
	if unfinished > 0 {
		message += fmt.Sprintf("; %d of them ran too long and were given up", unfinished)
	}
	return &semantics.Cut{Limit: semantics.LimitSampling, Message: message}
}

// Probe does the runs that precede a bounded search.
func (s *Sampler) Probe() {
	s.pilot(pct.Pilots)
	length := min(cmp.Or(s.Length, maxProbes), maxProbes)
	runs := min(max(length*length/4, minProbes), maxProbes)
	// The probes may use half of a limit on states. They are then done, and the search is not.
	budget := int64(maxProbeSteps)
	if s.MaxSteps > 0 {
		budget = min(budget, s.MaxSteps/2)
	}
	s.draw(runs*s.Shards, func() bool { return s.Steps < budget })
	if s.Cut != nil && s.Cut.Limit == semantics.LimitStates {
		s.Cut = nil
	}
}

// Texts returns the outputs that were seen.
func (s *Sampler) Texts() []string { return slices.Sorted(maps.Keys(s.texts)) }

// Witness returns a run that ends, or nil if none was seen.
func (s *Sampler) Witness() *trace.Trace {
	if s.firstEnd == nil {
		return nil
	}
	return s.replayer.Trace(s.replayer.Shrink(s.ctx, semantics.Finding{Kind: semantics.DivergentOutput}, s.firstEnd.Choices), 0)
}

func (s *Sampler) owns(run int) bool { return run%s.Shards == s.Shard }

// Done reports whether a limit was reached, or there is no other schedule.
func (s *Sampler) Done() bool { return s.covered || s.Cut != nil }

// pilot does the runs that every shard needs for its plan.
func (s *Sampler) pilot(runs int) {
	numbers := make([]int, runs)
	for i := range numbers {
		numbers[i] = i
	}
	for number, outcome := range s.runAll(numbers) {
		s.Learn(outcome)
		sole := outcome.Forced && (outcome.Ended || outcome.Failure != nil)
		if !s.Done() && (sole || !s.Bounded && s.owns(number)) {
			s.record(outcome)
			s.covered = sole && s.Cut == nil
		}
	}
}

// draw does the shard's runs after the pilots, while more says so.
func (s *Sampler) draw(runs int, more func() bool) {
	next := s.Shard
	for next < pct.Pilots {
		next += s.Shards
	}
	// Batches start small, as the first run may settle the search.
	for batch := 1; next < runs && !s.Done(); batch = min(2*batch, runsAhead) {
		var numbers []int
		for ; next < runs && len(numbers) < batch*s.Workers; next += min(s.Shards, runs-next) {
			numbers = append(numbers, next)
		}
		for _, outcome := range s.runAll(numbers) {
			if s.Done() || !more() {
				return
			}
			s.record(outcome)
		}
	}
}

// runAll does runs in parallel, and reports progress meanwhile.
func (s *Sampler) runAll(numbers []int) []pct.Outcome {
	outcomes := make([]pct.Outcome, len(numbers))
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(s.Workers, len(numbers)) {
		workers.Go(func() {
			for i := next.Add(1) - 1; int(i) < len(numbers); i = next.Add(1) - 1 {
				outcomes[i] = s.Run(s.ctx, numbers[i])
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
		case <-time.After(interval - time.Since(s.lastTick)):
			s.lastTick = time.Now()
			s.Tick()
		}
	}
}

// record adds a run to the result, and sets its Cut if the search must stop.
func (s *Sampler) record(run pct.Outcome) {
	steps := int64(len(run.Choices))
	most := s.MaxSteps
	if most > 0 && s.Steps+steps > most {
		s.Cut = limit.States(most)
		return
	}
	s.Steps += steps
	s.Tried++
	switch {
	case run.Cut != nil:
		s.recordCut(run.Cut)
	case run.Failure != nil:
		s.replayer.ExplainRun(s.ctx, bfs.KeyOf(*run.Failure), run.Choices, &s.Findings)
	case run.Ended:
		s.recordEnd(run)
	case most > 0 && steps == most:
		s.Cut = limit.States(most)
	default:
		s.Unfinished++
	}
	if s.Found(); s.First && s.Findings.Fails() {
		s.Cut = limit.First()
	}
}

func (s *Sampler) recordCut(cut *semantics.Cut) {
	if cut.Limit != semantics.LimitFuel && cut.Limit != semantics.LimitSize {
		s.Cut = cut
		return
	}
	s.StepCut = cmp.Or(s.StepCut, cut)
	if s.wastedFuel += min(cmp.Or(s.Fuel, semantics.DefaultFuel), maxWastedFuel); s.wastedFuel >= maxWastedFuel {
		s.Cut = s.StepCut
	}
}

func (s *Sampler) recordEnd(run pct.Outcome) {
	for _, f := range run.Ending.Findings {
		s.replayer.ExplainRun(s.ctx, bfs.KeyOf(f), run.Choices, &s.Findings)
	}
	if !s.texts[run.Output] && (len(s.texts) < 2 || s.textBytes+len(run.Output) <= maxSampledText) {
		s.texts[run.Output] = true
		s.textBytes += len(run.Output)
	}
	if results := run.Ending.Results; results != nil {
		if key := fmt.Sprintf("%q", results); !s.ends[key] {
			s.ends[key], s.Results = true, append(s.Results, results)
		}
	}
	if s.firstEnd == nil {
		s.firstEnd = &run
	}
	if run.Output != s.firstEnd.Output {
		s.recordDivergence(semantics.DivergentOutput, run)
	}
	if !slices.Equal(run.Ending.Results, s.firstEnd.Ending.Results) {
		s.recordDivergence(semantics.DivergentResult, run)
	}
}

func (s *Sampler) recordDivergence(kind semantics.Kind, run pct.Outcome) {
	if !s.Findings.Wants(bfs.Key{Kind: kind}) {
		return
	}
	if f := s.replayer.Divergence(s.ctx, kind, s.firstEnd.Choices, run.Choices); f != nil {
		s.Findings.Offer(*f)
	} else {
		s.Cut = memory.Refusal(s.ctx) // the runs are too large to describe
	}
}
