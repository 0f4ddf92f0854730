package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"rmlcheck/explore"
	"rmlcheck/reports"
	"rmlcheck/semantics"
)

// A runner follows one schedule, and notes how the run stopped.
type runner struct {
	system   semantics.System
	schedule semantics.Schedule
	fuel     int64
	judge    bool // say which findings the end shows

	end     reports.RunEnd
	unheard bool // the run was stopped because its output could not be written
}

// stream runs the schedule, keeping nothing, and writes what it prints to w.
func (r *runner) stream(ctx context.Context, input io.Reader, w io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	buffer := newStream(w, cancel)
	err := r.follow(ctx, r.system.Start(ctx, semantics.RunOptions{Fuel: r.fuel, Output: buffer, Quiet: true, Input: input}))
	for _, robot := range r.end.Final.Robots {
		if r.system.Info().Results == semantics.ResultsAfterOutput && robot.Result != "" {
			fmt.Fprintln(buffer, robot.Result)
		}
	}
	writeErr := buffer.Flush()
	r.unheard = writeErr != nil && r.end.Cut != nil
	return cmp.Or(err, writeErr)
}

func (r *runner) follow(ctx context.Context, run semantics.Run) error {
	choices := r.schedule.Choices
	for i := 0; r.end.Cut == nil && (i < len(choices) || r.schedule.Loop == 0 && run.Ready() > 0); i++ {
		choice := 0
		if i < len(choices) {
			choice = choices[i]
		}
		if choice >= run.Ready() {
			return fmt.Errorf("the schedule does not fit %s: its step %d cannot be taken", r.system.Info().File, i+1)
		}
		if r.end.Cut = semantics.CutOf(ctx); r.end.Cut == nil {
			step := run.Take(choice)
			r.end.Failure, r.end.Cut = step.Failure, step.Cut
		}
	}
	if r.end.Failure == nil && r.end.Cut == nil {
		r.describe(run)
	}
	return nil
}

// describe notes where a run stands that neither failed nor was cut.
func (r *runner) describe(run semantics.Run) {
	r.end.Final = run.View()
	if run.Ready() > 0 {
		r.end.Loop = r.schedule.Loop
	} else if r.judge {
		r.end.Findings = run.Judge(nil).Findings
	}
}

// draw runs the schedule, keeping every step, and hands the trace to write.
func (r *runner) draw(ctx context.Context, write func(*explore.Trace) error) error {
	trace, err := explore.Replay(ctx, r.system, r.schedule, r.fuel)
	cut, _ := errors.AsType[*semantics.Cut](err)
	if trace == nil {
		return err
	}
	r.end = reports.RunEnd{Final: trace.Final, Loop: trace.Schedule.Loop, Cut: cut}
	if last := len(trace.Steps) - 1; last >= 0 {
		r.end.Failure = trace.Steps[last].Failure
	}
	return write(trace)
}
