package semantics

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"rmlcheck/parse"
)

type modelRun[S comparable] struct {
	ctx     context.Context
	model   Model[S]
	options RunOptions
	state   S
	ready   []Transition[S]
	actors  []Actor // all that have been ready, in order of name
}

func (r *modelRun[S]) enter(state S) {
	r.state, r.ready = state, r.model.Steps(state)
	for _, t := range r.ready {
		at, known := slices.BinarySearchFunc(r.actors, t.Actor.Name, func(a Actor, name string) int {
			return strings.Compare(a.Name, name)
		})
		if !known {
			r.actors = slices.Insert(r.actors, at, t.Actor)
		}
	}
}

func (r *modelRun[S]) Ready() int { return len(r.ready) }

func (r *modelRun[S]) Peek(i int) Step {
	t := r.ready[i]
	return Step{Actor: t.Actor, Task: t.Task, Rule: t.Rule, Span: t.Span}
}

func (r *modelRun[S]) Take(i int) Step {
	step := described(r.ctx, r.ready[i].Step)
	if text := printed(step.Events); text != "" && r.options.Output != nil {
		_, _ = io.WriteString(r.options.Output, text) // the writer's owner sees its errors
	}
	if r.options.Quiet {
		step.Events = nil
	}
	if step.Failure != nil || step.Cut != nil {
		r.ready = nil
	} else {
		r.enter(r.ready[i].To)
	}
	return step
}

// View shows the whole state as one cell.
func (r *modelRun[S]) View() View {
	view := View{Cells: []Cell{{Name: "state", Value: fmt.Sprintf("%+v", r.state)}}}
	for _, actor := range r.actors {
		robot := Robot{Actor: actor}
		for _, t := range r.ready {
			if t.Actor.Name == actor.Name {
				robot.Tasks = append(robot.Tasks, Task{Span: t.Span})
			}
		}
		view.Robots = append(view.Robots, robot)
	}
	return view
}

func (r *modelRun[S]) Judge(only []parse.Span) Ending {
	ending := r.model.Judge(r.state)
	if only != nil {
		ending.Findings = slices.DeleteFunc(slices.Clone(ending.Findings), func(f Finding) bool {
			return !slices.Contains(only, f.Span)
		})
	}
	return ending
}
