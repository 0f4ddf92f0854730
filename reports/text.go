package reports

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/describe"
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
	for _, run := range []*explore.Trace{f.Trace, f.Other} {
		if race := describe.RaceOf(run, describe.Names(f.Trace, f.Other)); race.Sentence != "" {
			p.linef("  a race on the way: %s", race.Sentence)
			break
		}
	}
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
	// note, if set, is all that the row says.
	note string
}

// trace shows the steps of a run.
func (p *printer) trace(t *explore.Trace) {
	if t.Omitted {
		p.linef("  (%s)", describe.Omitted(t))
	}
	p.steps(t, describe.Names(t), 0, -1)
}

// steps shows the steps of a run from one on. Unless differs is negative, the
// print of that byte of the output is marked as where two outputs part.
func (p *printer) steps(t *explore.Trace, labels map[string]string, from, differs int) {
	p.rows(traceRowsOf(t, labels, from, len(t.Steps), differs), len(t.Steps), t.Schedule.Loop)
}

func traceRowsOf(t *explore.Trace, labels map[string]string, from, to, differs int) []traceRow {
	partingStep, partingEvent := printOf(t, differs)
	race := describe.RaceOf(t, labels)
	var rows []traceRow
	for i := from; i < to; i++ {
		step := t.Steps[i]
		for j, line := range describe.Lines(step, labels) {
			row := traceRow{step: i, first: j == 0, actor: describe.Name(line.Actor, labels), phrase: line.Phrase}
			if !line.Span.IsZero() {
				row.place = fmt.Sprintf("%s:%d", filepath.Base(line.Span.File()), line.Span.Line())
			}
			if j == 0 {
				row.rule = step.Rule
			}
			if slices.Contains(race.Events, describe.EventAt{Step: i, Event: j}) {
				row.mark = "<- the race"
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
	marked := func(row traceRow) bool { return row.mark != "" || startsLoop(row) }
	if len(rows) > traceRows {
		rows = foldRepeats(rows, marked)
	}
	shown := shownRows(rows, marked)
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
			p.linef("  %s", p.paint(ansiFaint, fmt.Sprintf("%*s  (%s left out; add --trace to the replay to see all)", digits, "…", describe.Count(i-next, "line"))))
		}
		if row.note != "" {
			p.linef("  %s", p.paint(ansiFaint, fmt.Sprintf("%*s  (%s)", digits, "…", row.note)))
			next = i + 1
			continue
		}
		if startsLoop(row) {
			p.linef("  %s", p.paint(ansiYellow, "then, again and again:"))
		}
		number := ""
		if row.first || i > next {
			number = strconv.Itoa(row.step + 1)
		}
		aside := row.place
		if row.rule != "" {
			aside = runewidth.FillRight(row.place, places) + "  " + row.rule
		}
		p.linef("  %*s  %s  %s  %s  %s", digits, number, p.paint(ansiBold, runewidth.FillRight(row.actor, actors)),
			runewidth.FillRight(row.phrase, phrases), p.paint(ansiFaint, aside), p.paint(ansiRed, row.mark))
		next = i + 1
	}
}

// A repeat is folded if it has at most repeatPeriod rows, and comes leastRepeats times in a row.
const repeatPeriod, leastRepeats = 12, 4

// foldRepeats keeps one round of each repeat, and a note in place of the others.
func foldRepeats(rows []traceRow, marked func(traceRow) bool) (folded []traceRow) {
	alike := func(a, b traceRow) bool {
		return a.actor == b.actor && a.phrase == b.phrase && a.place == b.place && a.first == b.first && !marked(a) && !marked(b)
	}
	for i := 0; i < len(rows); {
		period, rounds := 1, 1
		for n := 1; n <= repeatPeriod && rounds == 1 && rows[i].first; n++ {
			end := i + n
			for end < len(rows) && alike(rows[end-n], rows[end]) {
				end++
			}
			if (end-i)/n >= leastRepeats {
				period, rounds = n, (end-i)/n
			}
		}
		if folded = append(folded, rows[i:i+period]...); rounds > 1 {
			folded = append(folded, traceRow{note: fmt.Sprintf("the last %s, %s in all", describe.Count(period, "line"), describe.Count(rounds, "time"))})
		}
		i += period * rounds
	}
	return folded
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

const (
	// shownLines and shownColumns bound what is shown of one output.
	shownLines   = 10
	shownColumns = 100
)

// divergence shows two runs that disagree: the steps that they share, and then
// what each does and what comes of it.
func (p *printer) divergence(file string, f explore.Finding) {
	labels := describe.Names(f.Trace, f.Other)
	shared := min(describe.CommonPrefix(f.Trace.Schedule.Choices, f.Other.Schedule.Choices), len(f.Trace.Steps), len(f.Other.Steps))
	differs := -1
	if f.Kind == semantics.DivergentOutput {
		differs = describe.CommonPrefix([]byte(f.Trace.Output), []byte(f.Other.Output))
		shared = min(shared, f.Parting, f.OtherParting)
	}
	if shared > 0 {
		p.blank()
		p.linef("  %s", p.paint(ansiBold, "Both runs start alike:"))
		p.rows(traceRowsOf(f.Trace, labels, 0, shared, -1), len(f.Trace.Steps), 0)
	}
	for i, run := range []*explore.Trace{f.Trace, f.Other} {
		p.blank()
		p.linef("  %s", p.paint(ansiBold, []string{"One run:", "Another run:"}[i]))
		if run.Omitted {
			p.trace(run)
		}
		p.stepsAround(run, labels, shared, differs)
		switch {
		case f.Kind != semantics.DivergentOutput:
			p.linef("  It ends with %s", strings.Join(run.Results, " | "))
		case run.Output == "":
			p.linef("  It prints nothing.")
		default:
			p.linef("  It prints:")
			p.output(run.Output, differs)
		}
		p.replay(file, run.Schedule)
	}
	if f.Hint != "" {
		p.blank()
	}
}

// stepsAround shows the steps of a run from one on, but not the many that may
// follow the print of the differing byte: by then the harm is done.
func (p *printer) stepsAround(run *explore.Trace, labels map[string]string, from, differs int) {
	parting, _ := printOf(run, differs)
	to := max(from, parting+1+traceContext)
	if len(run.Steps)-to <= traceContext {
		p.steps(run, labels, from, differs)
		return
	}
	p.rows(traceRowsOf(run, labels, from, to, differs), len(run.Steps), 0)
	p.linef("  %s", p.paint(ansiFaint, "… and "+describe.Count(len(run.Steps)-to, "more step")+", to the end"))
}

// output shows what a run printed. If differs is not negative, the line that
// holds that offset is marked, and is kept when a long text is shortened.
func (p *printer) output(text string, differs int) {
	lines := strings.Split(strings.TrimSuffix(text, "\n"), "\n")
	marked, column := -1, 0
	if differs >= 0 {
		marked = strings.Count(text[:differs], "\n")
		column = differs - strings.LastIndexByte(text[:differs], '\n') - 1
	}
	from := max(0, min(marked-shownLines/2, len(lines)-shownLines))
	to := min(from+shownLines, len(lines))
	if from > 0 {
		p.linef("       %s", p.paint(ansiFaint, "… ("+describe.Count(from, "line")+" before)"))
	}
	for i := from; i < to; i++ {
		line, bar, remark := lines[i], p.paint(ansiFaint, "  |"), ""
		if i == marked {
			line, bar = fromColumn(line, column), p.paint(ansiRed, "> |")
		}
		if i == len(lines)-1 && !strings.HasSuffix(text, "\n") {
			remark = "(no line end)"
		}
		p.linef("     %s %s  %s", bar, describe.Clip(line, shownColumns), p.paint(ansiFaint, remark))
	}
	if to < len(lines) {
		p.linef("       %s", p.paint(ansiFaint, "… ("+describe.Count(len(lines)-to, "more line")+")"))
	}
	if marked == len(lines) {
		p.linef("     %s %s", p.paint(ansiRed, ">"), p.paint(ansiFaint, "(and no more)"))
	}
}

// fromColumn drops the start of a line if the given byte would be clipped.
func fromColumn(line string, column int) string {
	if column < shownColumns-10 {
		return line
	}
	start := column - shownColumns/2
	for start > 0 && !utf8.RuneStart(line[start]) {
		start--
	}
	return "…" + line[start:]
}
