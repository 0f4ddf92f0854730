// Package trace turns what a search saw into runs that a reader can follow: it
// replays choices, picks and shrinks the run for each finding, and words the findings
// that no language words.
package trace

import (
	"context"
	"fmt"
	"strings"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/explore/internal/shrink"
	"rmlcheck/semantics"
)

// bytesPerLine is about what a step or an event takes by the time it is written as JSON.
const bytesPerLine = 1000

// A Trace is a run, replayed and described. The public explore.Trace is converted
// from it, and explains the fields.
type Trace struct {
	Schedule semantics.Schedule
	Steps    []semantics.Step
	Output   string
	Final    semantics.View
	Results  []string
	Omitted  bool
}

// A Replayer turns choices into traces.
type Replayer struct {
	ctx    context.Context
	system semantics.System
	fuel   int64
	// Work is how many steps the search took. Shrinking is kept in proportion.
	Work int64
	// weight is the memory that its traces so far will need in a report.
	weight int64
}

// NewReplayer returns a Replayer for runs that are known to stop. It describes them
// even after ctx is done, but within its limit on memory.
func NewReplayer(ctx context.Context, system semantics.System, fuel int64) *Replayer {
	return &Replayer{ctx: context.WithoutCancel(ctx), system: system, fuel: fuel}
}

// Trace takes the choices and no more. The last so many of them are a loop.
func (r *Replayer) Trace(choices []int, loop int) *Trace {
	trace, _ := r.replay(choices, loop)
	return trace
}

// A tracer is a run that is being described.
type tracer struct {
	Trace
	from   *Replayer
	run    semantics.Run
	last   semantics.Step
	output strings.Builder
	// weight is its share of a report, and granted is what is known to fit.
	weight, granted int64
}

func (r *Replayer) start(omitted bool) *tracer {
	info := r.system.Info()
	t := &tracer{from: r, Trace: Trace{Omitted: omitted, Schedule: semantics.Schedule{Digest: info.Digest, Settings: info.Settings}}}
	t.run = r.system.Start(r.ctx, semantics.RunOptions{Fuel: r.fuel, Output: t, Quiet: omitted})
	return t
}

func (r *Replayer) replay(choices []int, loop int) (*Trace, *tracer) {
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

// Shrink returns the choices of a run that shows f with no more steps than the
// given one, and with few switches between actors. For a divergence it keeps the
// run's output and results. It does less, or nothing, once ctx is done.
func (r *Replayer) Shrink(ctx context.Context, f semantics.Finding, choices []int) []int {
	return shrink.Run(ctx, r.system, r.fuel, r.Work, f, choices)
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

// maxReplay is how many steps Replay takes beyond those of the schedule.
const maxReplay = 1 << 20

// Replay follows a schedule and describes the run. It refuses a schedule that is
// not the program's. If a limit stops the run, it returns the trace so far and a
// *semantics.Cut.
func Replay(ctx context.Context, system semantics.System, schedule semantics.Schedule, fuel int64) (*Trace, error) {
	if info := system.Info(); schedule.Digest != info.Digest {
		return nil, fmt.Errorf("the schedule is for other code than that of %s", info.File)
	}
	r := &Replayer{ctx: ctx, system: system, fuel: fuel}
	t := r.start(false)
	err := schedule.Follow(t.run, func(choice int) bool {
		return t.take(choice) && !t.Omitted && t.last.Cut == nil && len(t.Steps) < len(schedule.Choices)+maxReplay
	})
	if err != nil {
		return nil, err
	}
	trace := t.finish(schedule.Loop)
	if trace.Schedule.Stops = schedule.Stops; t.Omitted {
		return trace, memory.Refusal(ctx)
	}
	if cut := t.last.Cut; cut != nil {
		return trace, cut
	}
	if schedule.Loop == 0 && !schedule.Stops && t.run.Ready() > 0 {
		return trace, &semantics.Cut{Limit: semantics.LimitSize, Message: fmt.Sprintf("the run did not end within %d steps", len(t.Steps))}
	}
	return trace, nil
}
