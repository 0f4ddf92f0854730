package rml_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/interp/rml"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// checkWitnesses replays every schedule in a result, and sees that it shows its finding.
func checkWitnesses(program *syntax.Program, result *explore.Result) error {
	for _, f := range result.Findings {
		if err := checkWitness(program, result, f); err != nil {
			return fmt.Errorf("witness of %s at %s: %w", f.Kind, f.Span, err)
		}
	}
	return nil
}

func checkWitness(program *syntax.Program, result *explore.Result, f explore.Finding) error {
	if f.Trace == nil || f.Message == "" || f.Span.IsZero() {
		return errors.New("it lacks a trace, a message or a position")
	}
	r, err := replayWord(program, f.Trace)
	if err != nil {
		return err
	}
	same := func(g semantics.Finding) bool { return g.Kind == f.Kind && g.Span == f.Span }
	var shown bool
	switch {
	case f.Kind == semantics.DivergentOutput:
		other, err := replayWord(program, f.Other)
		if err != nil {
			return err
		}
		shown = r.ended() && other.ended() && f.Trace.Output != f.Other.Output &&
			result.Outputs.Contains(f.Trace.Output) && result.Outputs.Contains(f.Other.Output)
	case r.failure != nil:
		shown = same(*r.failure)
	case r.ended():
		shown = slices.ContainsFunc(r.run.Judge(nil).Findings, same)
	case f.Kind == semantics.Nontermination:
		shown = true // replayWord has gone round the loop
	default:
		shown = slices.ContainsFunc(r.run.Judge(nil).Findings, func(g semantics.Finding) bool { return g.Span == f.Span })
	}
	if !shown {
		return fmt.Errorf("schedule %s does not show it", f.Trace.Schedule)
	}
	return nil
}

// A replayed is a run that has followed a schedule.
type replayed struct {
	run     semantics.Run
	failure *semantics.Finding
}

func (r *replayed) ended() bool { return r.failure == nil && r.run.Ready() == 0 }

func (r *replayed) take(choices ...int) error {
	for _, choice := range choices {
		if choice >= r.run.Ready() {
			return fmt.Errorf("step %d is chosen where %d are ready", choice, r.run.Ready())
		}
		step := r.run.Take(choice)
		if step.Cut != nil {
			return step.Cut
		}
		r.failure = step.Failure
	}
	return nil
}

// replayWord follows a trace's schedule as a user would, knowing only the word
// and the program: once through explore.Replay, and once step by step.
func replayWord(program *syntax.Program, trace *explore.Trace) (*replayed, error) {
	ctx := context.Background()
	schedule, err := semantics.ParseSchedule(trace.Schedule.String())
	if err != nil {
		return nil, err
	}
	system, err := rml.New(context.Background(), program, rml.Options{}.WithSettings(schedule.Settings))
	if err != nil {
		return nil, err
	}
	var output strings.Builder
	r := &replayed{run: system.Start(ctx, semantics.RunOptions{Output: &output})}
	steps := len(schedule.Choices)
	if err := r.take(schedule.Choices[:steps-schedule.Loop]...); err != nil {
		return nil, err
	}
	before := outline(r.run.View())
	if err := r.take(schedule.Choices[steps-schedule.Loop:]...); err != nil {
		return nil, err
	}
	if after := outline(r.run.View()); !slices.Equal(before, after) {
		return nil, fmt.Errorf("the loop of %s leads from %q to %q", schedule, before, after)
	}
	for ; schedule.Loop == 0 && !schedule.Stops && r.run.Ready() > 0 && steps < len(trace.Steps); steps++ {
		if err := r.take(0); err != nil {
			return nil, err
		}
	}
	if output.String() != trace.Output || steps != len(trace.Steps) || (schedule.Loop == 0 && !schedule.Stops) != (r.run.Ready() == 0) {
		return nil, fmt.Errorf("schedule %s does not give the reported run", schedule)
	}
	again, err := explore.Replay(ctx, system, schedule, 0)
	if err != nil {
		return nil, err
	}
	if again.Output != trace.Output || len(again.Steps) != len(trace.Steps) {
		return nil, fmt.Errorf("explore.Replay of %s does not give the reported run", schedule)
	}
	return r, nil
}

// outline describes a configuration in a way that renaming robots leaves alone.
func outline(view semantics.View) (parts []string) {
	for _, robot := range view.Robots {
		for _, task := range robot.Tasks {
			parts = append(parts, fmt.Sprint(task.Span, task.Waiting))
		}
	}
	for _, channel := range view.Channels {
		parts = append(parts, fmt.Sprint(channel.Messages))
	}
	for _, cell := range view.Cells {
		if _, err := strconv.Atoi(cell.Value); err == nil {
			parts = append(parts, fmt.Sprint(cell.Span, " ", cell.Value))
		}
	}
	slices.Sort(parts)
	return parts
}
