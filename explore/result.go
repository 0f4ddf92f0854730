package explore

import (
	"time"

	"rmlcheck/explore/internal/trace"
	"rmlcheck/semantics"
)

// A Verdict is the short answer of a search.
type Verdict string

// The verdicts.
const (
	OK          Verdict = "ok"
	HasFindings Verdict = "findings"
	Incomplete  Verdict = "incomplete"
)

// A Result is all that a search learned.
type Result struct {
	Program semantics.Info
	Options Options

	States      int64
	Transitions int64
	Runs        int64 // the schedules that a sampling strategy tried

	// Cut says why schedules were left untried. It is nil if none were.
	Cut *semantics.Cut
	// Findings are ordered by kind, then by position.
	Findings []Finding
	// Outputs are those of the runs that were seen to end. It is never nil.
	Outputs *Outputs
	// Results are the distinct ends, sorted, if processes have results.
	Results [][]string
	// Witness is a run that ends, if a shard saw one. Merging compares those of the shards.
	Witness *Trace
	// Coverage is set if Options.Coverage was.
	Coverage *semantics.Coverage
	// Graph is set if Options.Observe was.
	Graph *Graph

	Elapsed    time.Duration
	PeakMemory int64
}

// Complete reports whether every schedule was covered.
func (r *Result) Complete() bool { return r.Cut == nil }

// Verdict sums the result up. A finding stands even if the search was cut.
func (r *Result) Verdict() Verdict {
	for _, f := range r.Findings {
		if !f.Kind.IsWarning() {
			return HasFindings
		}
	}
	if !r.Complete() {
		return Incomplete
	}
	return OK
}

// A Finding is something that goes wrong, and a run that shows it.
type Finding struct {
	semantics.Finding
	Trace *Trace
	// Other is the second run of a divergent output or result.
	Other *Trace
	// Parting and OtherParting are the indexes of the steps of Trace and
	// Other that print the first byte in which their outputs differ, or the
	// number of steps if that run prints no more.
	Parting, OtherParting int
	// NoReturn is set by statemap.Explain, if it could tell.
	NoReturn *NoReturn
}

// A NoReturn is the point of a run after which no schedule ends well.
type NoReturn struct {
	// Steps is how many have been taken by then. If it is 0, no run at all ends well.
	Steps int
	// Escape, if Steps is not 0, is a run that leaves this one at its last chance, and ends well.
	Escape *Trace
	// Alike is set if every run from there shows this very finding.
	Alike bool
}

func findingOf(f trace.Finding) Finding {
	return Finding{Finding: f.Finding, Trace: (*Trace)(f.Trace), Other: (*Trace)(f.Other), Parting: f.Parting, OtherParting: f.OtherParting}
}

// A Trace is a run, replayed and described.
type Trace struct {
	Schedule semantics.Schedule
	// Steps are all its steps. The last Schedule.Loop of them repeat forever.
	Steps  []semantics.Step
	Output string
	// Final is the configuration after the last step.
	Final semantics.View
	// Results are those of its processes, if it ends and they have results.
	Results []string
	// Omitted is set if the run is too large to describe within the limit on
	// memory. Steps and Output are then empty, but the Schedule still replays.
	Omitted bool
}
