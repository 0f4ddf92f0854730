package reports

import (
	"fmt"
	"path/filepath"
	"strconv"

	"github.com/mattn/go-runewidth"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/story"
	"rmlcheck/semantics"
)

// A trace of more than traceRows rows is shown by its start, its end, and the
// rows around those that are marked.
const (
	traceRows    = 48
	traceHead    = 10
	traceTail    = 24
	traceContext = 4
	// phraseColumn is the widest that phrases are padded to.
	phraseColumn = 44
)

// A traceRow is one line of a trace.
type traceRow struct {
	step   int
	first  bool // of its step
	actor  string
	phrase string
	place  string
	rule   string
	mark   string
}

// trace shows the steps of a run.
func (p *printer) trace(t *explore.Trace) {
	if t.Omitted {
		p.linef("  (%s)", story.Omitted(t))
	}
	p.steps(t, story.Names(t), 0, -1)
}

// steps shows the steps of a run from one on. Unless differs is negative, the
// print of that byte of the output is marked as where two outputs part.
func (p *printer) steps(t *explore.Trace, labels map[string]string, from, differs int) {
	p.rows(traceRowsOf(t, labels, from, len(t.Steps), differs), len(t.Steps), t.Schedule.Loop)
}

func traceRowsOf(t *explore.Trace, labels map[string]string, from, to, differs int) []traceRow {
	partingStep, partingEvent := printOf(t, differs)
	var rows []traceRow
	for i := from; i < to; i++ {
		step := t.Steps[i]
		for j, line := range story.Lines(step, labels) {
			row := traceRow{step: i, first: j == 0, actor: story.Name(line.Actor, labels), phrase: line.Phrase}
			if !line.Span.IsZero() {
				row.place = fmt.Sprintf("%s:%d", filepath.Base(line.Span.File()), line.Span.Line())
			}
			if j == 0 {
				row.rule = step.Rule
			}
			if i == partingStep && j == partingEvent {
				row.mark = "<- the outputs part here"
			}
			rows = append(rows, row)
		}
	}
	return rows
}

// printOf returns the step and the event that print a byte of the output. If
// there is no such byte, the step is the number of steps.
func printOf(t *explore.Trace, offset int) (step, event int) {
	for i := 0; i < len(t.Steps) && offset >= 0; i++ {
		for j, e := range t.Steps[i].Events {
			if e.Kind != semantics.Print {
				continue
			}
			if offset -= len(e.Text); offset < 0 {
				return i, j
			}
		}
	}
	return len(t.Steps), 0
}

// rows lays out rows from a run of so many steps, of which the last loop repeat.
func (p *printer) rows(rows []traceRow, steps, loop int) {
	startsLoop := func(row traceRow) bool { return loop > 0 && row.first && row.step == steps-loop }
	shown := shownRows(rows, func(row traceRow) bool { return row.mark != "" || startsLoop(row) })
	digits, actors, phrases, places := len(strconv.Itoa(steps)), 0, 0, 0
	for _, i := range shown {
		actors = max(actors, runewidth.StringWidth(rows[i].actor))
		phrases = max(phrases, min(runewidth.StringWidth(rows[i].phrase), phraseColumn))
		places = max(places, runewidth.StringWidth(rows[i].place))
	}
	next := 0
	for _, i := range shown {
		row := rows[i]
		if i > next {
			p.linef("  %s", p.paint(inkFaint, fmt.Sprintf("%*s  (%s left out)", digits, "…", story.Count(i-next, "line"))))
		}
		if startsLoop(row) {
			p.linef("  %s", p.paint(inkYellow, "then, again and again:"))
		}
		number := ""
		if row.first || i > next {
			number = strconv.Itoa(row.step + 1)
		}
		aside := row.place
		if row.rule != "" {
			aside = runewidth.FillRight(row.place, places) + "  " + row.rule
		}
		p.linef("  %*s  %s  %s  %s  %s", digits, number, p.paint(inkBold, runewidth.FillRight(row.actor, actors)),
			runewidth.FillRight(row.phrase, phrases), p.paint(inkFaint, aside), p.paint(inkRed, row.mark))
		next = i + 1
	}
}

// shownRows returns the indexes of the rows to show.
func shownRows(rows []traceRow, marked func(traceRow) bool) []int {
	keep := make([]bool, len(rows))
	for i, row := range rows {
		keep[i] = keep[i] || len(rows) <= traceRows || i < traceHead || i >= len(rows)-traceTail
		if marked(row) {
			for j := max(i-traceContext, 0); j <= min(i+traceContext, len(rows)-1); j++ {
				keep[j] = true
			}
		}
	}
	var shown []int
	for i := range rows {
		if keep[i] || keep[i-1] && keep[i+1] { // to leave out a single row would save nothing
			shown = append(shown, i)
		}
	}
	return shown
}
