package reports

import (
	"io"
	"slices"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/internal/story"
	"rmlcheck/semantics"
)

// shownNotes is the most places that one finding shows.
const shownNotes = 10

// Text writes the result of a search for a person to read: each finding with a
// run that leads to it, and then the verdict and what was searched.
func Text(w io.Writer, result *explore.Result, style Style) error {
	p := newPrinter(w, style)
	p.result(result, jsonOutputsOf(result.Outputs))
	return p.flush()
}

func (p *printer) result(result *explore.Result, outputs jsonOutputs) {
	told := describe.DistinctRuns(result.Findings)
	p.findings(result.Program.File, told)
	if p.coverage(result.Coverage, result.Complete()); result.Coverage != nil {
		p.blank()
	}
	p.summary(result, told, outputs)
}

// findings tells each. Those in a row that share a run have it told once, after the last.
func (p *printer) findings(file string, all []explore.Finding) {
	for i, f := range all {
		if i+1 < len(all) && sameRun(f, all[i+1]) {
			f.Trace = nil
			if f.Hint == all[i+1].Hint {
				f.Hint = ""
			}
		}
		p.finding(file, f)
		p.blank()
	}
}

func sameRun(a, b explore.Finding) bool {
	return a.Trace != nil && b.Trace != nil && a.Other == nil && b.Other == nil &&
		a.Trace.Schedule.Loop == b.Trace.Schedule.Loop && slices.Equal(a.Trace.Schedule.Choices, b.Trace.Schedule.Choices)
}

// finding tells what goes wrong, where, after which steps, and how to see it again.
func (p *printer) finding(file string, f explore.Finding) {
	p.linef("%s %s", p.paint(colorOf(f.Kind), labelOf(f.Kind)+":"), p.paint(ansiBold, f.Message))
	if needs := describe.Needs(f.Trace, f.Other); needs != "" {
		p.linef("  it needs %s", needs)
	}
	var told *story.Story
	if f.Trace != nil {
		told = story.Of(f)
		p.cause(told)
	}
	p.blank()
	p.places(f.Finding)
	switch {
	case told == nil:
	case f.Other != nil:
		p.divergence(file, f, told)
	default:
		if len(f.Trace.Steps) > 0 || f.Trace.Omitted {
			p.blank()
			p.trace(told.Runs[0])
		}
		p.blank()
		p.replay(file, f.Trace.Schedule)
	}
	p.hint(f.Hint)
}

// places shows the source of a finding.
func (p *printer) places(f semantics.Finding) {
	if len(f.Notes) == 0 && !f.Span.IsZero() {
		p.note(semantics.Note{Span: f.Span}, colorOf(f.Kind))
	}
	p.notes(f.Notes, colorOf(f.Kind))
}

// notes shows remarks; those in a row on one place share its excerpt.
func (p *printer) notes(notes []semantics.Note, color ansiCode) {
	shown := notes[:min(len(notes), shownNotes)]
	for i, note := range shown {
		if i+1 < len(shown) && shown[i+1].Span == note.Span && !note.Span.IsZero() {
			p.linef("  %s  %s", p.paint(ansiBold, note.Span.String()), note.Text)
		} else {
			p.note(note, color)
		}
	}
	if more := len(notes) - len(shown); more > 0 {
		p.linef("  and %s, which --format json lists", describe.Count(more, "more place"))
	}
}

func labelOf(kind semantics.Kind) string {
	if kind.IsWarning() {
		return "warning: " + string(kind)
	}
	return string(kind)
}

func colorOf(kind semantics.Kind) ansiCode {
	if kind.IsWarning() {
		return ansiYellow
	}
	return ansiRed
}
