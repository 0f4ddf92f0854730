package reports

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/internal/story"
	"rmlcheck/semantics"
)

// The most that a Position shows.
const (
	positionRows   = 50
	positionOutput = 8
	positionWidth  = 100
)

// A Position is a run that the user steps through.
type Position struct {
	// File is the path of the program.
	File string
	// Trace is the run so far. Its steps from Told on are news.
	Trace *explore.Trace
	Told  int
	// Next are the steps that can be taken, and Outlooks, unless nil, theirs.
	Next     []semantics.Step
	Outlooks []statemap.Outlook
	// Towards, if set, says where the step with the index Choice leads, as in "the deadlock".
	Towards string
	Choice  int
	// Findings are those of an end.
	Findings []semantics.Finding
}

// Write shows the new steps, the configuration, the output so far, and the
// steps to choose from, numbered from 1.
func (at *Position) Write(w io.Writer, style Style) error {
	p, labels := newPrinter(w, style), describe.Names(at.Trace)
	if at.Told < len(at.Trace.Steps) {
		run := story.Of(explore.Finding{Trace: at.Trace}).Runs[0]
		rows := run.RowsOf(at.Told, len(run.Steps))
		if len(rows) > positionRows {
			rows = story.Fold(rows, positionRows)
		}
		if p.rows(run, rows) {
			p.linef("  %s", p.paint(ansiFaint, seeAll))
		}
		p.blank()
	}
	p.linef("%s", p.paint(ansiBold, "after "+describe.Count(len(at.Trace.Steps), "step")))
	p.configuration(at.Trace.Final, labels, at.File)
	p.outputSoFar(at.Trace.Output)
	p.blank()
	if len(at.Next) == 0 {
		at.ending(p)
	} else {
		at.choices(p, labels)
	}
	return p.flush()
}

// WriteSchedule shows the command that replays the steps so far.
func (at *Position) WriteSchedule(w io.Writer, style Style) error {
	p := newPrinter(w, style)
	p.linef("%s %s", p.paint(ansiCyan, "schedule:"), at.Trace.Schedule.String())
	p.replay(at.File, at.Trace.Schedule)
	return p.flush()
}

func (p *printer) configuration(view semantics.View, labels map[string]string, file string) {
	var rows [][3]string
	for _, robot := range view.Robots {
		name := describe.Name(robot.Actor, labels)
		if len(robot.Tasks) == 0 {
			rows = append(rows, [3]string{name, describe.Finished(robot)})
		}
		for _, task := range robot.Tasks {
			rows = append(rows, [3]string{describe.Threaded(name, task.Thread), describe.Task(task, describe.Name(task.For, labels)),
				strings.TrimSpace(describe.Place(task.Span, file) + "  " + describe.Clip(task.Locals, positionWidth))})
		}
	}
	p.columns(rows)
	rows = nil
	for _, channel := range view.Channels {
		route := describe.Name(channel.From, labels) + " -> " + cmp.Or(describe.Name(channel.To, labels), "all")
		rows = append(rows, [3]string{"channel", route + ": " + describe.Messages(channel)})
	}
	for _, late := range view.Delayed {
		rows = append(rows, [3]string{"delayed", describe.Name(late.From, labels) + " -> " + describe.Name(late.To, labels) + ": " + describe.Messages(late)})
	}
	p.columns(rows)
	rows = nil
	for _, cell := range view.Cells {
		rows = append(rows, [3]string{"ref", parse.Printable(cell.Name + " = " + describe.Clip(cell.Value, positionWidth))})
	}
	if view.Facts == nil {
		p.columns(rows)
	}
	for _, fact := range view.Facts {
		p.linef("  %s  %s", p.paint(ansiBold, runewidth.FillRight(fact.Key, len("channel"))), p.marked(fact.Value))
	}
}

func (p *printer) columns(rows [][3]string) {
	shown, first, second := rows[:min(len(rows), positionRows)], len("channel"), 0
	for _, row := range shown {
		first, second = max(first, runewidth.StringWidth(row[0])), max(second, runewidth.StringWidth(row[1]))
	}
	for _, row := range shown {
		p.linef("  %s  %s  %s", p.paint(ansiBold, runewidth.FillRight(row[0], first)), runewidth.FillRight(row[1], second), p.paint(ansiFaint, row[2]))
	}
	if len(rows) > len(shown) {
		p.linef("  … and %d more", len(rows)-len(shown))
	}
}

func (p *printer) outputSoFar(output string) {
	if output == "" {
		return
	}
	lines := strings.Split(strings.TrimSuffix(output, "\n"), "\n")
	if more := len(lines) - positionOutput; more > 0 {
		lines = append([]string{"… " + describe.Count(more, "earlier line")}, lines[more:]...)
	}
	var rows [][3]string
	for _, line := range lines {
		rows = append(rows, [3]string{"", parse.Printable(describe.Clip(line, positionWidth))})
	}
	rows[0][0] = "output"
	p.columns(rows)
}

func (at *Position) choices(p *printer, labels map[string]string) {
	for i, step := range at.Next[:min(len(at.Next), positionRows)] {
		what := strings.TrimSpace(describe.Place(step.Span, at.File) + " " + step.Rule)
		if step.Outcome != "" {
			what = describe.Clip(step.Outcome, positionWidth) + "  " + what
		}
		outlook := painted("")
		if at.Outlooks != nil {
			color := map[statemap.Outlook]ansiCode{statemap.MayEndWell: ansiGreen, statemap.MayGoWrong: ansiRed}[at.Outlooks[i]]
			outlook = p.paint(cmp.Or(color, ansiYellow), "("+describe.Outlook(at.Outlooks[i])+")")
		}
		if at.Towards != "" && i == at.Choice && len(at.Next) > 1 {
			outlook += "  " + p.paint(ansiRed, "<- towards "+at.Towards)
		}
		p.linef("  %s %s  %s  %s", p.paint(ansiCyan, fmt.Sprintf("[%d]", i+1)), p.paint(ansiBold, describe.Threaded(describe.Name(step.Actor, labels), step.Thread)), what, outlook)
		if line, marks := parse.Excerpt(step.Span); marks != "" {
			p.linef("      %s", p.paint(ansiFaint, strings.TrimSpace(line)))
		}
	}
	if len(at.Next) > positionRows {
		p.linef("  … and so on up to [%d]", len(at.Next))
	}
}

func (at *Position) ending(p *printer) {
	findings, last := at.Findings, semantics.Step{}
	if n := len(at.Trace.Steps); n > 0 {
		last = at.Trace.Steps[n-1]
	}
	switch {
	case last.Cut != nil:
		p.linef("the run was stopped: %s", last.Cut.Message)
	case last.Failure != nil:
		p.linef("the run has failed")
		findings = []semantics.Finding{*last.Failure}
	default:
		p.linef("the run has ended")
	}
	for _, f := range describe.Distinct(findings[:min(len(findings), positionRows)]) {
		color, notes := ansiRed, f.Notes
		if f.Kind.IsWarning() {
			color = ansiYellow
		}
		if len(notes) == 0 && !f.Span.IsZero() {
			notes = []semantics.Note{{Span: f.Span}}
		}
		p.linef("%s %s", p.paint(color, string(f.Kind)+":"), f.Message)
		for _, note := range notes[:min(len(notes), positionRows)] {
			p.note(note, color)
		}
	}
}
