// Package stepper lets a user be the scheduler. A [Stepper] is a run that lists the
// steps it can take, takes the one that is picked, and can go back and forth. It has
// no terminal code: package reports shows its position.
package stepper

import (
	"context"
	"errors"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/semantics"
)

// A Stepper goes back by starting again, so it needs nothing of a language but runs.
type Stepper struct {
	ctx    context.Context
	system semantics.System
	fuel   int64

	run    semantics.Run
	output *strings.Builder
	steps  []semantics.Step
	// moves are those of the steps, and after them those that were undone.
	moves []move
}

// A move is a choice, and the interrupt that was injected for it, if any.
type move struct {
	choice    int
	interrupt string
}

// New returns a stepper at the start of a run. A fuel of 0 is the default.
func New(ctx context.Context, system semantics.System, fuel int64) *Stepper {
	s := &Stepper{ctx: ctx, system: system, fuel: fuel}
	s.Seek(0)
	return s
}

// Len returns the number of steps taken.
func (s *Stepper) Len() int { return len(s.steps) }

// Last returns the latest step, or the zero Step.
func (s *Stepper) Last() semantics.Step {
	if len(s.steps) == 0 {
		return semantics.Step{}
	}
	return s.steps[len(s.steps)-1]
}

func (s *Stepper) stopped() bool { return s.Last().Failure != nil || s.Last().Cut != nil }

// Next lists the steps that can be taken.
func (s *Stepper) Next() (next []semantics.Step) {
	for i := range s.run.Ready() {
		next = append(next, s.run.Peek(i))
	}
	return next
}

// Take takes one of the Next steps. If that is not the one that was undone here,
// there is nothing to redo afterwards.
func (s *Stepper) Take(choice int) { s.take(move{choice: choice}) }

func (s *Stepper) take(m move) {
	if at := len(s.steps); at == len(s.moves) || s.moves[at] != m {
		s.moves = append(s.moves[:at], m)
	}
	s.steps = append(s.steps, s.run.Take(m.choice))
}

// Follow takes the choices of a schedule, and no step after them.
func (s *Stepper) Follow(schedule semantics.Schedule) error {
	if len(schedule.Choices) == 0 {
		return nil
	}
	return schedule.Follow(s.run, func(choice int) bool {
		s.Take(choice)
		return !s.stopped() && s.Len() < len(schedule.Choices)
	})
}

// Finish takes the steps of the language's own interpreter, up to limit times.
func (s *Stepper) Finish(limit int) {
	for ; limit > 0 && s.run.Ready() > 0; limit-- {
		s.Take(semantics.Ordinary(s.run))
	}
}

// Seek goes to where the run was after so many steps, which may be steps that were
// undone, or as near to that as it can.
func (s *Stepper) Seek(steps int) {
	if s.run == nil || steps < len(s.steps) {
		s.output, s.steps = &strings.Builder{}, nil
		s.run = s.system.Start(s.ctx, semantics.RunOptions{Fuel: s.fuel, Output: s.output})
	}
	for s.Len() < min(steps, len(s.moves)) && !s.stopped() {
		if m := s.moves[s.Len()]; m.interrupt == "" {
			s.take(m)
		} else if s.Inject(m.interrupt) != nil {
			return
		}
	}
}

// Injects reports whether the language takes interrupts from the user.
func (s *Stepper) Injects() bool {
	_, can := s.run.(semantics.Injector)
	return can
}

// Inject lets an interrupt, written "op V", arrive as the next step.
func (s *Stepper) Inject(text string) error {
	run, can := s.run.(semantics.Injector)
	if !can {
		return errors.New("this program's language has no interrupts")
	}
	if s.stopped() {
		return errors.New("the run has stopped: undo a step first")
	}
	if err := run.Inject(text); err != nil {
		return err
	}
	s.take(move{s.run.Ready() - 1, text})
	return nil
}

// Trace describes the run so far.
func (s *Stepper) Trace() *explore.Trace {
	info := s.system.Info()
	schedule := semantics.Schedule{Digest: info.Digest, Settings: info.Settings}
	schedule.Settings.Interrupts = slices.Clone(info.Settings.Interrupts)
	for _, m := range s.moves[:s.Len()] {
		if schedule.Choices = append(schedule.Choices, m.choice); m.interrupt != "" {
			schedule.Settings.Interrupts = append(schedule.Settings.Interrupts, m.interrupt)
		}
	}
	return &explore.Trace{Schedule: schedule, Steps: s.steps, Output: s.output.String(), Final: s.run.View()}
}

// Findings returns those of the end, if the run has come to one.
func (s *Stepper) Findings() []semantics.Finding {
	if s.stopped() || s.run.Ready() > 0 {
		return nil
	}
	return s.run.Judge(nil).Findings
}

// Outlooks says what can still become of the run after each of the Next steps. It
// returns nil after an injected interrupt, of which a search knows nothing.
func (s *Stepper) Outlooks(maxMemory int64) ([]statemap.Outlook, error) {
	if s.run.Ready() == 0 || slices.ContainsFunc(s.moves[:s.Len()], func(m move) bool { return m.interrupt != "" }) {
		return nil, nil
	}
	return statemap.Outlooks(s.ctx, s.system, s.Trace(), s.Next(), explore.Options{Fuel: s.fuel, MaxMemory: maxMemory})
}
