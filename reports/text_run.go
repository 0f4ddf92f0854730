package reports

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
)

// A RunEnd is how one run came to a stop.
type RunEnd struct {
	// Final is the last configuration.
	Final semantics.View
	// Findings are what that configuration shows, if they are to be told.
	Findings []semantics.Finding
	// Failure is set if a step failed, and Cut if a limit stopped the run.
	Failure *semantics.Finding
	Cut     *semantics.Cut
	// Loop, if not 0, is the number of last steps that could repeat forever.
	Loop int
	// Results asks for the result of each process that has one.
	Results bool
}

// RunText says how a run stopped. It writes nothing if every robot finished.
func RunText(w io.Writer, end RunEnd, style Style) error {
	p := newPrinter(w, style)
	switch {
	case end.Failure != nil:
		p.error(&parse.Error{Kind: parse.RuntimeError, Span: end.Failure.Span, Message: end.Failure.Message, Hint: end.Failure.Hint})
	case end.Cut != nil:
		p.linef("%s the run did not reach an end", p.paint(ansiYellow, "incomplete:"))
		advice := ""
		if end.Cut.Limit == semantics.LimitFuel {
			advice = fuelAdvice
		}
		p.cut(end.Cut, advice)
	default:
		if end.Loop > 0 {
			p.linef("%s the last %s can repeat forever; the replay stops after one round",
				p.paint(ansiYellow, "loop:"), describe.Count(end.Loop, "step"))
		}
		p.robots(end.Final, end.Results)
		for _, finding := range describe.Distinct(end.Findings) {
			p.diagnostic(finding.Span, labelOf(finding.Kind), colorOf(finding.Kind), finding.Message)
		}
	}
	return p.flush()
}

// robots names each robot that has something left to do, and where.
func (p *printer) robots(view semantics.View, results bool) {
	actors := make([]semantics.Actor, len(view.Robots))
	for i, robot := range view.Robots {
		actors[i] = robot.Actor
	}
	labels := semantics.Labels(actors)
	for _, robot := range view.Robots {
		if results && robot.Result != "" {
			p.linef("%s: %s", p.paint(ansiFaint, describe.Name(robot.Actor, labels)), robot.Result)
		}
		// A wait for no one in particular is not worth a line if it follows from
		// the robot's wait for another, or is intended, as that of a handler is.
		forOthers := slices.ContainsFunc(robot.Tasks, func(task semantics.Task) bool { return task.For.Name != "" })
		for _, task := range robot.Tasks {
			if task.Waiting && task.For.Name == "" && (forOthers || task.Idle) {
				continue
			}
			place := "rmlcheck:"
			if !task.Span.IsZero() {
				place = task.Span.String() + ":"
			}
			p.linef("%s %s %s", p.paint(ansiBold, place), describe.Name(robot.Actor, labels), taskPhrase(task, labels))
		}
	}
}

func taskPhrase(task semantics.Task, labels map[string]string) string {
	if !task.Waiting {
		return "is still running"
	}
	phrase := "still waits for " + task.On
	if task.For.Name != "" {
		phrase = fmt.Sprintf("%s from %s", phrase, describe.Name(task.For, labels))
	}
	if task.Idle {
		phrase += " (idle, as intended)"
	}
	return phrase
}

// StepText writes one step of a run that is still going on, with its number from 1.
func StepText(w io.Writer, number int, step semantics.Step, style Style) error {
	p, labels := newPrinter(w, style), map[string]string{}
	actors := []semantics.Actor{step.Actor}
	for _, event := range step.Events {
		actors = append(actors, event.Actor, event.Peer)
	}
	for _, actor := range actors { // a namesake may yet be spawned, so each has its number
		if _, suffix, numbered := strings.Cut(actor.Name, "."); numbered && actor.Role != "" {
			labels[actor.Name] = actor.Role + "#" + suffix
		}
	}
	for _, line := range describe.Lines(step, labels) {
		aside := strings.TrimSpace(describe.Place(line.Span, "") + "  " + step.Rule)
		if step.Locals != "" && line.Actor == step.Actor {
			aside, step.Locals = aside+"  with "+step.Locals, ""
		}
		p.linef("%4d  %s  %s  %s", number, p.paint(ansiBold, describe.Threaded(describe.Name(line.Actor, labels), line.Thread)), line.Phrase, p.paint(ansiFaint, aside))
	}
	return p.flush()
}

// TraceNotes tells a run as a numbered remark at the place of each event. The trace may be nil.
func TraceNotes(trace *explore.Trace) (notes []semantics.Note) {
	labels := describe.Names(trace)
	for i := 0; trace != nil && i < len(trace.Steps); i++ {
		for _, line := range describe.Lines(trace.Steps[i], labels) {
			notes = append(notes, semantics.Note{Span: line.Span, Text: fmt.Sprintf("%d. %s %s", i+1, describe.Threaded(describe.Name(line.Actor, labels), line.Thread), line.Phrase)})
		}
	}
	return notes
}
