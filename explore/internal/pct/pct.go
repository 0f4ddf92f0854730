// Package pct runs random schedules by probabilistic concurrency testing
// (Burckhardt, Kothari, Musuvathi and Nagarakatte, 2010): the ready thread with the
// highest of some random priorities runs, and at a few random steps the running
// thread drops below all others.
//
// A run depends only on the Plan and on its own number, so runs can be spread over
// goroutines and machines in any way.
package pct

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/semantics"
)

const (
	// Pilots is the number of first runs, which measure how long a run is.
	Pilots = 2
	// MaxSteps is the length at which a pilot is given up.
	MaxSteps = 1 << 18
	// baseSteps is the least length at which another run is given up. A few runs
	// get many times as much.
	baseSteps = 256
	// slack is how many times as long as the pilots a run may be.
	slack = 8
	// peeksPerStep is how many looks at a ready step count as one step.
	peeksPerStep = 64
	// maxChanges is the most priority changes in a run with no bound on preemptions.
	maxChanges = 4
)

// A Plan defines a sequence of runs.
type Plan struct {
	System semantics.System
	Seed   uint64
	Fuel   int64
	// MaxSteps, if not 0, is a further bound on the length of each run.
	MaxSteps int64
	// Bounded keeps all runs but the pilots to that many Preemptions.
	Bounded     bool
	Preemptions int
	// Length is what Learn has seen of a run that stops, or 0.
	Length int
}

// An Outcome is what one run did. If it neither Ended nor has a Failure or a Cut,
// it was given up.
type Outcome struct {
	Choices []int
	Ended   bool
	Output  string // if it Ended
	Ending  semantics.Ending
	Failure *semantics.Finding
	Cut     *semantics.Cut
	// Forced is set if it never had a choice.
	Forced bool
}

// Learn adjusts the plan to a pilot. Call it for each before any later run.
func (p *Plan) Learn(pilot Outcome) {
	if pilot.Ended || pilot.Failure != nil {
		p.Length = max(p.Length, len(pilot.Choices))
	}
}

// Run carries out the run with that number, counted from 0.
func (p *Plan) Run(ctx context.Context, number int) Outcome {
	random := rand.New(rand.NewPCG(p.Seed, uint64(number)*0x9e3779b97f4a7c15))
	limit := MaxSteps
	choose := func(run semantics.Run) int { return random.IntN(run.Ready()) }
	if number >= Pilots {
		// Each doubling is a quarter as likely, so long runs add little to the cost.
		limit = max(baseSteps, slack*p.Length) << min(bits.TrailingZeros64(random.Uint64())/2, 8)
		choose = p.newScheduler(random, limit).choose
	}
	output := &collector{ctx: ctx}
	run := p.System.Start(ctx, semantics.RunOptions{Fuel: p.Fuel, Quiet: true, Output: output})
	outcome := Outcome{Forced: true}
	for ready := run.Ready(); ready > 0; ready = run.Ready() {
		if limit -= 1 + ready/peeksPerStep; limit < 0 || p.MaxSteps > 0 && int64(len(outcome.Choices)) >= p.MaxSteps {
			return outcome
		}
		choice := choose(run)
		outcome.Choices, outcome.Forced = append(outcome.Choices, choice), outcome.Forced && ready == 1
		step := run.Take(choice)
		if outcome.Failure, outcome.Cut = step.Failure, step.Cut; output.full {
			outcome.Cut = memory.Refusal(ctx)
		}
		if outcome.Cut != nil {
			return outcome
		}
	}
	if !memory.Fits(ctx, int64(len(output.text))*memory.ReportedCopies) {
		outcome.Failure, outcome.Cut = nil, memory.Refusal(ctx)
	} else if outcome.Failure == nil {
		outcome.Ended, outcome.Output, outcome.Ending = true, string(output.text), run.Judge(nil)
	}
	return outcome
}

// logUniform returns a number from low to high; each doubling is equally likely.
func logUniform(random *rand.Rand, low, high int) int {
	return int(float64(low) * math.Pow(float64(max(high, low)+1)/float64(low), random.Float64()))
}

// A collector keeps what a run prints, within the memory limit.
type collector struct {
	ctx  context.Context
	text []byte
	full bool
}

func (c *collector) Write(p []byte) (int, error) {
	if !c.full {
		var fits bool
		if c.text, fits = memory.Grow(c.ctx, c.text, len(p)); fits {
			c.text = append(c.text, p...)
		}
		c.full = !fits
	}
	return len(p), nil
}
