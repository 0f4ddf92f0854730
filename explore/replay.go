package explore

import (
	"context"
	"fmt"
	"strings"

	"rmlcheck/semantics"
)

// maxReplay is how many steps Replay takes beyond those of the schedule.
const maxReplay = 1 << 20

// Replay follows a schedule and describes the run. It refuses a schedule that is
// not the program's. If a limit stops the run, it returns the trace so far and a
// *semantics.Cut.
func Replay(ctx context.Context, system semantics.System, schedule semantics.Schedule, fuel int64) (*Trace, error) {
	if info := system.Info(); schedule.Digest != info.Digest {
		return nil, fmt.Errorf("the schedule is for other code than that of %s", info.File)
	}
	r := &replayer{ctx: ctx, system: system, fuel: fuel}
	t := r.start()
	for i, choice := range schedule.Choices {
		if !t.take(choice) && t.cut() == nil {
			return nil, fmt.Errorf("the schedule does not fit the program: there is no such choice at step %d", i+1)
		}
	}
	for schedule.Loop == 0 && len(t.Steps) < len(schedule.Choices)+maxReplay && t.take(0) {
		continue
	}
	trace := t.finish(schedule.Loop)
	if cut := t.cut(); cut != nil {
		return trace, cut
	}
	if schedule.Loop == 0 && t.run.Ready() > 0 {
		return trace, &semantics.Cut{Limit: semantics.LimitSize, Message: fmt.Sprintf("the run did not end within %d steps", len(t.Steps))}
	}
	return trace, nil
}

// A replayer turns choices into traces.
type replayer struct {
	ctx    context.Context
	system semantics.System
	fuel   int64
}

// A tracer is a run that is being described.
type tracer struct {
	Trace
	run    semantics.Run
	output strings.Builder
}

func (r *replayer) start() *tracer {
	info := r.system.Info()
	t := &tracer{Trace: Trace{Schedule: semantics.Schedule{Digest: info.Digest, Settings: info.Settings}}}
	t.run = r.system.Start(r.ctx, semantics.RunOptions{Fuel: r.fuel, Output: &t.output})
	return t
}

// replay takes the choices and no more. It also returns the run, where they leave it.
func (r *replayer) replay(choices []int, loop int) (*Trace, semantics.Run) {
	t := r.start()
	for _, choice := range choices {
		if !t.take(choice) {
			loop = 0
			break
		}
	}
	return t.finish(loop), t.run
}

func (t *tracer) take(choice int) bool {
	if choice < 0 || choice >= t.run.Ready() {
		return false
	}
	t.Steps, t.Schedule.Choices = append(t.Steps, t.run.Take(choice)), append(t.Schedule.Choices, choice)
	return true
}

func (t *tracer) cut() *semantics.Cut { return t.lastStep().Cut }

func (t *Trace) lastStep() semantics.Step {
	if len(t.Steps) == 0 {
		return semantics.Step{}
	}
	return t.Steps[len(t.Steps)-1]
}

func (t *tracer) finish(loop int) *Trace {
	trace := t.Trace
	trace.Schedule.Loop, trace.Output, trace.Final = min(loop, len(trace.Steps)), t.output.String(), t.run.View()
	if last := trace.lastStep(); t.run.Ready() == 0 && last.Failure == nil && last.Cut == nil {
		trace.Results = t.run.Judge(nil).Results
	}
	return &trace
}
