package main

import (
	"context"
	"errors"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// An injector is a Run into which the user can send an interrupt. Inject adds
// its arrival as the last of the steps that are ready.
type injector interface{ Inject(text string) error }

// A move is a choice, and the interrupt that was injected for it, if any.
type move struct {
	choice    int
	interrupt string
}

// A stepper is a run that can go back, by starting again.
type stepper struct {
	ctx    context.Context
	system semantics.System
	fuel   int64

	run    semantics.Run
	output *strings.Builder
	moves  []move
	steps  []semantics.Step
}

func newStepper(ctx context.Context, system semantics.System, fuel int64) *stepper {
	s := &stepper{ctx: ctx, system: system, fuel: fuel}
	s.rewind(0)
	return s
}

// rewind goes back to where the run was after so many steps.
func (s *stepper) rewind(steps int) {
	moves := s.moves[:steps]
	s.output, s.moves, s.steps = &strings.Builder{}, nil, nil
	s.run = s.system.Start(s.ctx, semantics.RunOptions{Fuel: s.fuel, Output: s.output})
	for _, m := range moves {
		if m.interrupt != "" {
			_ = s.inject(m.interrupt) // it was accepted here before
		} else if m.choice < s.run.Ready() {
			s.take(m.choice)
		}
	}
}

func (s *stepper) take(choice int) {
	s.moves, s.steps = append(s.moves, move{choice: choice}), append(s.steps, s.run.Take(choice))
}

func (s *stepper) inject(text string) error {
	run, can := s.run.(injector)
	if !can {
		return errors.New("only an Æff program takes interrupts")
	}
	if s.stopped() {
		return errors.New("the run has stopped: undo a step first")
	}
	if err := run.Inject(text); err != nil {
		return err
	}
	s.take(s.run.Ready() - 1)
	s.moves[len(s.moves)-1].interrupt = text
	return nil
}

// finish takes the first step that is ready, up to limit times.
func (s *stepper) finish(limit int) {
	for ; limit > 0 && s.run.Ready() > 0; limit-- {
		s.take(0)
	}
}

func (s *stepper) last() semantics.Step {
	if len(s.steps) == 0 {
		return semantics.Step{}
	}
	return s.steps[len(s.steps)-1]
}

// stopped reports whether the last step failed or was cut.
func (s *stepper) stopped() bool { return s.last().Failure != nil || s.last().Cut != nil }

func (s *stepper) injected() bool {
	return slices.ContainsFunc(s.moves, func(m move) bool { return m.interrupt != "" })
}

func (s *stepper) trace() *explore.Trace {
	info := s.system.Info()
	schedule := semantics.Schedule{Digest: info.Digest, Settings: info.Settings}
	schedule.Settings.Interrupts = slices.Clone(info.Settings.Interrupts)
	for _, m := range s.moves {
		if schedule.Choices = append(schedule.Choices, m.choice); m.interrupt != "" {
			schedule.Settings.Interrupts = append(schedule.Settings.Interrupts, m.interrupt)
		}
	}
	return &explore.Trace{Schedule: schedule, Steps: s.steps, Output: s.output.String(), Final: s.run.View()}
}
