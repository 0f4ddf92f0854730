package explore

import (
	"runtime"
	"time"

	"rmlcheck/semantics"
)

// A Strategy says which schedules to try.
type Strategy string

// The strategies. The empty Strategy is Exhaustive.
const (
	Exhaustive Strategy = "exhaustive"
	Bounded    Strategy = "bounded" // those with at most Options.Preemptions preemptions
	Random     Strategy = "random"  // Options.Runs of them, by PCT
)

// Options adjust a search. The zero value asks for a reduced exhaustive search
// on all cores, within DefaultMemory. To limit the time, use the context.
type Options struct {
	Strategy    Strategy
	Preemptions int
	Runs        int
	Seed        uint64
	Shard       Shard

	// NoReduce takes every step from every state, with no symmetry.
	NoReduce bool
	Workers  int

	MaxStates int64
	MaxMemory int64 // bytes, for the whole process
	Fuel      int64

	// Skip lists the kinds of finding not to report.
	Skip []semantics.Kind
	// First stops the search at the first finding that is not a warning.
	First bool
	// Progress, if set, is called a few times a second, from one goroutine.
	Progress func(Progress)
	// Found, if set, is called once for each finding, as soon as it is seen. The
	// search waits for it, and never calls it and Progress at the same time. The
	// Result may show the same finding by a simpler run.
	Found func(Finding)

	// Coverage asks which code no schedule reaches. The System must be a Coverer.
	Coverage bool
	// Observe, if set, makes the search keep its Graph.
	Observe *semantics.Observation
}

func (o *Options) workers() int {
	if o.Workers > 0 {
		return o.Workers
	}
	return runtime.GOMAXPROCS(0)
}

// A Shard is part Index, counted from 1, of Count. The zero Shard is the whole.
type Shard struct{ Index, Count int }

// Progress is a reading taken during a search.
type Progress struct {
	Elapsed     time.Duration
	States      int64
	Transitions int64
	Queue       int64
	Runs        int64
	Memory      int64
	Findings    int
	// Growing is set once the runs are very long, as they are when something
	// grows without end. It says what.
	Growing semantics.Note
}
