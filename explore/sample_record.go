package explore

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/explore/internal/pct"
	"rmlcheck/semantics"
)

// maxSampledText bounds the bytes of the outputs that a sampler keeps, beyond the first two.
const maxSampledText = 4 << 20

// record adds a run to the result, and sets its Cut if the search must stop.
func (s *sampler) record(run pct.Outcome) {
	steps := int64(len(run.Choices))
	limit := s.options.MaxStates
	if limit > 0 && s.steps+steps > limit {
		s.result.Cut = statesCut(limit)
		return
	}
	s.steps += steps
	s.result.Runs++
	switch {
	case run.Cut != nil:
		s.recordCut(run.Cut)
	case run.Failure != nil:
		s.recordFinding(*run.Failure, run.Choices)
	case run.Ended:
		s.recordEnd(run)
	case limit > 0 && steps == limit:
		s.result.Cut = statesCut(limit)
	default:
		s.unfinished++
	}
	if s.options.First && s.result.Verdict() == HasFindings {
		s.result.Cut = firstCut()
	}
}

func (s *sampler) recordCut(cut *semantics.Cut) {
	if cut.Limit != semantics.LimitFuel && cut.Limit != semantics.LimitSize {
		s.result.Cut = cut
		return
	}
	s.stepCut = cmp.Or(s.stepCut, cut)
	if s.wastedFuel += min(cmp.Or(s.options.Fuel, semantics.DefaultFuel), maxWastedFuel); s.wastedFuel >= maxWastedFuel {
		s.result.Cut = s.stepCut
	}
}

func (s *sampler) recordEnd(run pct.Outcome) {
	for _, f := range run.Ending.Findings {
		s.recordFinding(f, run.Choices)
	}
	if !s.texts[run.Output] && (len(s.texts) < 2 || s.textBytes+len(run.Output) <= maxSampledText) {
		s.texts[run.Output] = true
		s.textBytes += len(run.Output)
	}
	if results := run.Ending.Results; results != nil {
		if key := fmt.Sprintf("%q", results); !s.ends[key] {
			s.ends[key], s.result.Results = true, append(s.result.Results, results)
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

func (s *sampler) seenTexts() []string { return slices.Sorted(maps.Keys(s.texts)) }

// sameFinding reports whether a search reports only one of two findings.
func sameFinding(a, b semantics.Finding) bool {
	return a.Kind == b.Kind && (a.Span == b.Span || a.Kind == semantics.DivergentOutput || a.Kind == semantics.DivergentResult)
}

func (s *sampler) wants(f semantics.Finding) bool {
	return !slices.Contains(s.options.Skip, f.Kind) &&
		!slices.ContainsFunc(s.result.Findings, func(known Finding) bool { return sameFinding(known.Finding, f) })
}

func (s *sampler) recordFinding(f semantics.Finding, choices []int) {
	if !s.wants(f) {
		return
	}
	trace, t := s.shrunk(f, choices)
	if failure := t.last.Failure; failure != nil {
		s.result.Findings = append(s.result.Findings, Finding{Finding: *failure, Trace: trace})
		return
	}
	// The shorter run may word the finding otherwise. The other positions of its
	// cycle have the same words, and share the trace.
	shown := witness{trace, t.run.Judge(nil).Findings}
	f, _ = shown.shows(findingKey{f.Kind, f.Span})
	for _, other := range shown.findings {
		if other.Kind == f.Kind && other.Message == f.Message && s.wants(other) {
			s.result.Findings = append(s.result.Findings, Finding{Finding: other, Trace: trace})
		}
	}
}

func (s *sampler) recordDivergence(kind semantics.Kind, run pct.Outcome) {
	goal := semantics.Finding{Kind: kind}
	if !s.wants(goal) {
		return
	}
	one, _ := s.shrunk(goal, s.firstEnd.Choices)
	other, _ := s.shrunk(goal, run.Choices)
	if kind == semantics.DivergentResult {
		s.result.Findings = append(s.result.Findings, describeResults(one, other))
	} else if f := describeDivergence(one, other); f != nil {
		s.result.Findings = append(s.result.Findings, *f)
	} else {
		s.result.Cut = memory.Refusal(s.ctx) // the runs are too large to describe
	}
}

func (s *sampler) shrunk(goal semantics.Finding, choices []int) (*Trace, *tracer) {
	return s.replayer.replay(s.replayer.shrink(s.ctx, goal, choices), 0)
}
