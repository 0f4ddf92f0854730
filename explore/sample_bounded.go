package explore

// A Bounded search has two parts. The second is an exhaustive search of the system
// as package bounded restricts it: it tries every schedule within the bound, but is
// breadth first, and in a large program would never get deep enough to see a run
// end. So the first part draws random runs within the bound, which go all the way.

import (
	"cmp"
	"fmt"
	"slices"

	"rmlcheck/explore/internal/bounded"
	"rmlcheck/explore/internal/pct"
	"rmlcheck/semantics"
)

const (
	// The first part has more runs the longer they are, within these bounds.
	minProbes, maxProbes = 32, 10_000
	maxProbeSteps        = 2_000_000
	// hopelessStates is the default limit of the second part if the program seems
	// to have no end, or if the verdict is already known.
	hopelessStates = 1_000_000
)

func (s *sampler) bounded() error {
	s.pilot(pct.Pilots)
	length := min(cmp.Or(s.plan.Length, maxProbes), maxProbes)
	runs := min(max(length*length/4, minProbes), maxProbes)
	// The probes may use half of a limit on states. They are then done, and the search is not.
	budget := int64(maxProbeSteps)
	if s.options.MaxStates > 0 {
		budget = min(budget, s.options.MaxStates/2)
	}
	s.draw(runs*s.shard.Count, func() bool { return s.steps < budget })
	if s.result.Cut != nil && s.result.Cut.Limit == semantics.LimitStates {
		s.result.Cut = nil
	}
	if s.done() {
		s.result.States, s.result.Transitions, s.result.Outputs = s.steps, s.steps, outputsFrom(s.seenTexts())
		return nil
	}

	system := &bounded.System{System: s.system, Preemptions: s.options.Preemptions, Shard: s.shard.Index - 1, Shards: s.shard.Count}
	options := s.options
	options.NoReduce = true
	if options.Progress != nil {
		options.Progress = s.report
	}
	if options.MaxStates == 0 && (s.plan.Length == 0 || s.result.Verdict() == HasFindings) {
		options.MaxStates = hopelessStates
	}
	whole, err := exhaust(s.ctx, system, options)
	if err != nil {
		return err
	}
	s.join(whole)
	if cut := whole.Cut; cut != nil && cut.Limit == semantics.LimitSampling {
		s.result.Cut = cmp.Or(semantics.CutOf(s.ctx), s.stepCut, s.omission(system))
	}
	return nil
}

// join adds the result of the second part, whose traces are shortest, to that of the first.
func (s *sampler) join(whole *Result) {
	probed := s.result.Findings
	s.result.Findings = whole.Findings
	for _, f := range probed {
		if s.wants(f.Finding) {
			s.result.Findings = append(s.result.Findings, f)
		}
	}
	s.result.States, s.result.Transitions, s.result.Cut = whole.States, whole.Transitions, whole.Cut
	s.result.Results = slices.Concat(s.result.Results, whole.Results)
	s.result.Outputs = &Outputs{set: whole.Outputs.automaton().With(s.ctx, s.seenTexts())}
}

func (s *sampler) omission(system *bounded.System) *semantics.Cut {
	if !system.OverBound() {
		return &semantics.Cut{
			Limit:   semantics.LimitShard,
			Message: fmt.Sprintf("this is shard %d of %d; the others have the rest of the schedules", s.shard.Index, s.shard.Count),
		}
	}
	message := fmt.Sprintf("schedules with more than %d preemptions were not tried", s.options.Preemptions)
	if s.options.Preemptions == 1 {
		message = "schedules with more than 1 preemption were not tried"
	}
	return &semantics.Cut{Limit: semantics.LimitSampling, Message: message}
}
