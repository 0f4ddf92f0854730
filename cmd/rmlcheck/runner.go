package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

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
	// tell, if set, is given each step of a streamed run.
	tell func(number int, step semantics.Step)

	end     reports.RunEnd
	unheard bool // the run was stopped because its output could not be written
}

// stream runs the schedule, keeping nothing, and writes what it prints to w.
func (r *runner) stream(ctx context.Context, input io.Reader, w io.Writer) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	buffer := newStream(w, cancel)
	err := r.follow(ctx, r.system.Start(ctx, semantics.RunOptions{Fuel: r.fuel, Output: buffer, Quiet: r.tell == nil, Locals: r.tell != nil, Input: input}))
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
	taken := 0
	err := r.schedule.Follow(run, func(choice int) bool {
		if r.end.Cut = semantics.CutOf(ctx); r.end.Cut == nil {
			step := run.Take(choice)
			r.end.Failure, r.end.Cut = step.Failure, step.Cut
			if taken++; r.tell != nil {
				r.tell(taken, step)
			}
		}
		return r.end.Cut == nil
	})
	if err != nil {
		return err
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

// flushDelay is the longest that printed text stays in a stream's buffer.
const flushDelay = 20 * time.Millisecond

// A stream buffers a program's output, so that a print costs no system call,
// and yet shows it promptly while the program computes.
type stream struct {
	lock   sync.Mutex
	buffer *bufio.Writer
	timer  *time.Timer // set while a flush is due
	failed func()
}

// newStream returns a stream that calls failed when w refuses a write.
func newStream(w io.Writer, failed func()) *stream {
	return &stream{buffer: bufio.NewWriterSize(w, 64<<10), failed: failed}
}

func (s *stream) Write(data []byte) (int, error) {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.timer == nil {
		s.timer = time.AfterFunc(flushDelay, func() { _ = s.Flush() }) // the buffer keeps the error
	}
	n, err := s.buffer.Write(data)
	if err != nil {
		s.failed()
	}
	return n, err
}

// Flush writes what is buffered, and returns the first error of any write.
func (s *stream) Flush() error {
	s.lock.Lock()
	defer s.lock.Unlock()
	if s.timer != nil {
		s.timer.Stop()
		s.timer = nil
	}
	err := s.buffer.Flush()
	if err != nil {
		s.failed()
	}
	return err
}
