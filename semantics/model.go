package semantics

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Model is a system written in Go. Its methods must give the same answer
// whenever they are given the same state, and be safe for concurrent use.
type Model[S comparable] interface {
	// Initial returns the state in which every run starts.
	Initial() S
	// Steps lists what can happen next. A state with no steps is an end.
	Steps(state S) []Transition[S]
	// Judge says what is wrong with an end, if anything.
	Judge(end S) Ending
}

// A Transition is a step of a Model and the state that it leads to. An event
// with no Actor or no Span has that of the step, and so does a Failure with no
// Span. To is ignored if the step has a Failure or a Cut.
type Transition[S comparable] struct {
	Step
	To S
}

// FromModel returns the System that a Model defines. Any field of info may be
// empty: the Digest defaults to a hash of File, and the Root to "main". The
// System is never reduced, and has no language to write invariants in.
func FromModel[S comparable](info Info, model Model[S]) System {
	if info.Digest == "" {
		info.Digest = fmt.Sprintf("%.4x", sha256.Sum256([]byte(info.File)))
	}
	if info.Root == "" {
		info.Root = "main"
	}
	return &modelSystem[S]{info: info, model: model}
}

type modelSystem[S comparable] struct {
	info  Info
	model Model[S]
}

func (m *modelSystem[S]) Info() Info { return m.info }

func (m *modelSystem[S]) Start(ctx context.Context, options RunOptions) Run {
	run := &modelRun[S]{ctx: ctx, model: m.model, options: options}
	run.enter(m.model.Initial())
	return run
}

func (m *modelSystem[S]) Open(ctx context.Context, mode Mode) (Space, error) {
	if len(mode.Invariants) > 0 {
		return nil, errors.New("a model written in Go has no language for invariants: make a step fail instead")
	}
	space := &modelSpace[S]{ctx: ctx, model: m.model, watch: mode.Watch}
	space.states.number(m.model.Initial())
	space.labels.number(modelLabel{})
	space.events.number(modelEvents{})
	return space, nil
}

// described returns the step with its defaults filled in, or cut if ctx is done.
func described(ctx context.Context, step Step) Step {
	if cut := CutOf(ctx); cut != nil {
		step.Events, step.Failure, step.Cut = nil, nil, cut
		return step
	}
	step.Events = slices.Clone(step.Events)
	for i := range step.Events {
		event := &step.Events[i]
		if event.Actor == (Actor{}) {
			event.Actor = step.Actor
		}
		if event.Span.IsZero() {
			event.Span = step.Span
		}
	}
	if step.Failure != nil && step.Failure.Span.IsZero() {
		failure := *step.Failure
		failure.Span = step.Span
		step.Failure = &failure
	}
	return step
}

func printed(events []Event) string {
	var text strings.Builder
	for _, event := range events {
		if event.Kind == Print {
			text.WriteString(event.Text)
		}
	}
	return text.String()
}
