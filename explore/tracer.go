package explore

import (
	"context"
	"strings"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/explore/internal/shorten"
	"rmlcheck/semantics"
)

// bytesPerLine is about what a step or an event takes by the time it is written as JSON.
const bytesPerLine = 1000

// A replayer turns choices into traces.
type replayer struct {
	ctx    context.Context
	system semantics.System
	fuel   int64
	// weight is the memory that its traces so far will need in a report.
	weight int64
}

// A tracer is a run that is being described.
type tracer struct {
	Trace
	from   *replayer
	run    semantics.Run
	last   semantics.Step
	output strings.Builder
	// weight is its share of a report, and granted is what is known to fit.
	weight, granted int64
}

func (r *replayer) start(omitted bool) *tracer {
	info := r.system.Info()
	t := &tracer{from: r, Trace: Trace{Omitted: omitted, Schedule: semantics.Schedule{Digest: info.Digest, Settings: info.Settings}}}
	t.run = r.system.Start(r.ctx, semantics.RunOptions{Fuel: r.fuel, Output: t, Quiet: omitted})
	return t
}

// replay takes the choices and no more.
func (r *replayer) replay(choices []int, loop int) (*Trace, *tracer) {
	t := r.start(false)
	whole := t.follow(choices)
	if cut := t.last.Cut; cut != nil && cut.Limit == semantics.LimitMemory {
		t = r.start(true)
		whole = t.follow(choices)
	}
	if !whole {
		loop = 0
	}
	return t.finish(loop), t
}

// follow reports whether it could take all the choices.
func (t *tracer) follow(choices []int) bool {
	for _, choice := range choices {
		if !t.take(choice) {
			return false
		}
	}
	return true
}

// shrink returns the choices of a run that shows f with no more steps than the
// given one, and with few switches between actors. For a divergence it keeps the
// run's output and results. It does less, or nothing, once ctx is done.
func (r *replayer) shrink(ctx context.Context, f semantics.Finding, choices []int) []int {
	return shorten.Run(ctx, r.system, r.fuel, f, choices)
}

// keeps adds to the weight, and reports whether the run can still be described.
func (t *tracer) keeps(weight int) bool {
	if t.weight += int64(weight); !t.Omitted && t.weight > t.granted {
		if t.granted = t.weight + t.weight/4; !memory.Reportable(t.from.ctx, t.from.weight+t.granted) {
			t.Omitted, t.Steps, t.output = true, nil, strings.Builder{}
		}
	}
	return !t.Omitted
}

// Write collects what the run prints.
func (t *tracer) Write(text []byte) (int, error) {
	if t.keeps(len(text) * memory.ReportedCopies / 2) { // the events hold the other half
		t.output.Write(text)
	}
	return len(text), nil
}

func (t *tracer) take(choice int) bool {
	if choice < 0 || choice >= t.run.Ready() {
		return false
	}
	t.last, t.Schedule.Choices = t.run.Take(choice), append(t.Schedule.Choices, choice)
	weight := bytesPerLine
	for _, event := range t.last.Events {
		weight += bytesPerLine + len(event.Text)*memory.ReportedCopies/2
	}
	if t.keeps(weight) {
		t.Steps = append(t.Steps, t.last)
	}
	return true
}

func (t *tracer) finish(loop int) *Trace {
	trace := t.Trace
	trace.Schedule.Loop, trace.Output, trace.Final = min(loop, len(trace.Schedule.Choices)), t.output.String(), t.run.View()
	if t.run.Ready() == 0 && t.last.Failure == nil && t.last.Cut == nil {
		trace.Results = t.run.Judge(nil).Results
	}
	if !trace.Omitted {
		t.from.weight += t.weight
	}
	return &trace
}
