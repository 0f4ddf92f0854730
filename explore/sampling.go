package explore

// The Random and Bounded strategies.
//
// A Bounded search has two parts. The second is an exhaustive search of the system
// as package bounded restricts it: it tries every schedule within the bound, but is
// breadth first, and in a large program would never get deep enough to see a run
// end. So the first part draws random runs within the bound, which go all the way.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"rmlcheck/explore/internal/bfs"
	"rmlcheck/explore/internal/bounded"
	"rmlcheck/explore/internal/dive"
	"rmlcheck/explore/internal/memory"
	"rmlcheck/explore/internal/outputs"
	"rmlcheck/explore/internal/pct"
	"rmlcheck/explore/internal/sample"
	"rmlcheck/semantics"
)

// hopelessStates is the default limit of the second part if the program seems to
// have no end, or if the verdict is already known.
const hopelessStates = 1_000_000

// sample carries out a Bounded or a Random search.
func (j *job) sample() (*Result, error) {
	shard := cmp.Or(j.Shard, Shard{1, 1})
	switch {
	case shard.Index < 1 || shard.Index > shard.Count:
		return nil, fmt.Errorf("there is no shard %d/%d", shard.Index, shard.Count)
	case j.Preemptions < 0 || j.Runs < 0:
		return nil, errors.New("the number of preemptions or runs is negative")
	case j.Observe != nil && j.Strategy == Random:
		return j.observeSample(shard)
	}
	s := j.newSampler(shard)
	if j.Strategy == Random {
		s.Random(j.Runs)
	} else {
		s.Probe()
	}
	result := &Result{States: s.Steps, Transitions: s.Steps, Cut: s.Cut, Outputs: &Outputs{outputs.FromTexts(s.Texts())}}
	if j.Strategy == Bounded && (!s.Done() || j.Observe != nil) {
		var err error
		if result, err = j.withinBound(s); err != nil {
			return nil, err
		}
	}
	// The traces of the second part are shortest, so they were offered first.
	j.findings.Offer(s.Findings.List...)
	if s.Unfinished > 0 && result.Cut != nil && result.Cut.Limit != semantics.LimitFirst {
		j.findStarved()
	}
	result.Runs, result.Results = s.Tried, slices.Concat(s.Results, result.Results)
	if shard.Count > 1 {
		if result.Witness = (*Trace)(s.Witness()); result.Witness != nil && result.Witness.Omitted {
			result.Witness, result.Cut = nil, memory.Refusal(j.ctx)
		}
	}
	return result, nil
}

// observeSample is a Random search that keeps the graph of its runs.
func (j *job) observeSample(shard Shard) (*Result, error) {
	j.NoReduce = true
	x, err := j.newExhaustive(j.ctx)
	if err != nil {
		return nil, err
	}
	runs := dive.Sample{
		Seed: j.Seed, First: shard.Index - 1, Stride: shard.Count, Runs: cmp.Or(j.Runs, sample.DefaultRuns),
		MaxStates: cmp.Or(j.MaxStates, hopelessStates),
	}.Admit(j.ctx, x.search.Graph)
	x.search.Cut = sample.Untried(0)
	x.search.Run(bfs.NoPause)
	x.phases.EndSearch()
	result := x.analyse()
	result.Runs = runs
	return result, nil
}

func (j *job) newSampler(shard Shard) *sample.Sampler {
	s := sample.New(j.ctx, sample.Options{
		Plan: pct.Plan{
			System: j.system, Seed: j.Seed, Fuel: j.Fuel, MaxSteps: j.MaxStates,
			Bounded: j.Strategy == Bounded, Preemptions: j.Preemptions,
		},
		Shard: shard.Index - 1, Shards: shard.Count, Workers: j.workers(), Skip: j.Skip, First: j.First,
	})
	s.Tick = func() { j.listener.report(s.Steps, s.Steps, 0) }
	s.Found = func() {
		j.listener.hear(s.Findings.List)
		j.listener.update(func(p *Progress) { p.Runs, p.Findings = s.Tried, len(s.Findings.List) })
	}
	return s
}

// withinBound is the second part of a Bounded search.
func (j *job) withinBound(s *sample.Sampler) (*Result, error) {
	system := &bounded.System{System: j.system, Preemptions: j.Preemptions, Shard: s.Shard, Shards: s.Shards}
	part := *j
	part.system, part.NoReduce = system, true
	if j.MaxStates == 0 && (s.Length == 0 || s.Findings.Fails()) {
		part.MaxStates = hopelessStates
	}
	result, err := part.exhaust()
	if err != nil {
		return nil, err
	}
	result.Outputs = &Outputs{result.Outputs.automaton().With(j.ctx, s.Texts())}
	if result.Cut != nil && result.Cut.Limit == semantics.LimitSampling {
		result.Cut = cmp.Or(semantics.CutOf(j.ctx), s.StepCut, omission(system))
	}
	return result, nil
}

func omission(system *bounded.System) *semantics.Cut {
	if !system.OverBound() {
		return &semantics.Cut{
			Limit:   semantics.LimitShard,
			Message: fmt.Sprintf("this is shard %d of %d; the others have the rest of the schedules", system.Shard+1, system.Shards),
		}
	}
	message := fmt.Sprintf("schedules with more than %d preemptions were not tried", system.Preemptions)
	if system.Preemptions == 1 {
		message = "schedules with more than 1 preemption were not tried"
	}
	return &semantics.Cut{Limit: semantics.LimitSampling, Message: message}
}

// findStarved looks for waits that nothing can serve, as no end will show them.
func (j *job) findStarved() {
	if x, err := j.newExhaustive(j.ctx); err == nil {
		x.phases.Run(func(ctx context.Context) { x.sites = dive.Starved(ctx, x.search.Graph) })
		x.replayer.Explain(j.ctx, x.search.Graph, x.sites, j.findings)
	}
}
