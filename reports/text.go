package reports

import (
	"io"

	"rmlcheck/explore"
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
	told := story.Stories(result.Findings)
	for _, finding := range told {
		p.finding(result.Program.File, finding)
		p.blank()
	}
	p.summary(result, told, outputs)
}

// finding tells what goes wrong, where, after which steps, and how to see it again.
func (p *printer) finding(file string, f explore.Finding) {
	p.linef("%s %s", p.paint(inkOf(f.Kind), labelOf(f.Kind)+":"), p.paint(inkBold, f.Message))
	p.blank()
	p.places(f.Finding)
	switch {
	case f.Other != nil && f.Trace != nil:
		p.divergence(file, f)
	case f.Trace != nil:
		if len(f.Trace.Steps) > 0 || f.Trace.Omitted {
			p.blank()
			p.trace(f.Trace)
		}
		p.blank()
		p.replay(file, f.Trace.Schedule)
	}
	p.hint(f.Hint)
}

// places shows the source of a finding.
func (p *printer) places(f semantics.Finding) {
	if len(f.Notes) == 0 && !f.Span.IsZero() {
		p.note(semantics.Note{Span: f.Span}, inkOf(f.Kind))
	}
	p.notes(f.Notes, inkOf(f.Kind))
}

// notes shows remarks; those in a row on one place share its excerpt.
func (p *printer) notes(notes []semantics.Note, color ink) {
	shown := notes[:min(len(notes), shownNotes)]
	for i, note := range shown {
		if i+1 < len(shown) && shown[i+1].Span == note.Span && !note.Span.IsZero() {
			p.linef("  %s  %s", p.paint(inkBold, note.Span.String()), note.Text)
		} else {
			p.note(note, color)
		}
	}
	if more := len(notes) - len(shown); more > 0 {
		p.linef("  and %s, which --format json lists", story.Count(more, "more place"))
	}
}

func labelOf(kind semantics.Kind) string {
	if kind.IsWarning() {
		return "warning: " + string(kind)
	}
	return string(kind)
}

func inkOf(kind semantics.Kind) ink {
	if kind.IsWarning() {
		return inkYellow
	}
	return inkRed
}
