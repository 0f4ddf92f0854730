package reports

// The runs of a finding, as text.

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/internal/story"
	"rmlcheck/semantics"
)

const (
	// The most rows of one run, of the opening of two, and of each after that.
	traceRows, openingRows, branchRows = 28, 10, 16
	// phraseColumn is the widest that phrases are padded to.
	phraseColumn = 44
	// shownLines and shownColumns bound what is shown of one output.
	shownLines, shownColumns = 10, 100
)

func (p *printer) cause(told *story.Story) {
	if told.Race != "" {
		p.linef("  %s %s", p.paint(ansiCyan, "race:"), told.Race)
	}
	if told.Fate != "" {
		p.linef("  %s", told.Fate)
	}
}

// trace shows the steps of a run.
func (p *printer) trace(run *story.Run) {
	if run.Omitted {
		p.linef("  (%s)", describe.Omitted(run.Trace))
	}
	if p.rows(run, story.Fold(run.Telling(run.Rows), traceRows)) {
		p.linef("  %s", p.paint(ansiFaint, seeAll))
	}
}

const seeAll = "(to see every step, add --trace to the replay)"

// rows lays out some of a run, and reports whether any stands for others.
func (p *printer) rows(run *story.Run, rows []story.Row) (folded bool) {
	placeOf := func(row story.Row) string {
		if row.Span.IsZero() {
			return ""
		}
		return fmt.Sprintf("%s:%d", filepath.Base(row.Span.File()), row.Span.Line())
	}
	digits, names, phrases, places := len(strconv.Itoa(len(run.Steps))), 0, 0, 0
	for _, row := range rows {
		if row.Folded == 0 {
			names, places = max(names, runewidth.StringWidth(row.Name)), max(places, runewidth.StringWidth(placeOf(row)))
			phrases = max(phrases, min(runewidth.StringWidth(briefly(row)), phraseColumn))
		}
	}
	last, loop := -1, len(run.Steps)-run.Schedule.Loop
	for _, row := range rows {
		if row.Folded > 0 {
			p.linef("  %s", p.paint(ansiFaint, fmt.Sprintf("%*s  %s", digits, "…", row.Phrase)))
			folded = true
			continue
		}
		if last < loop && row.Step >= loop {
			p.linef("  %s", p.paint(ansiYellow, "then, again and again:"))
		}
		number, aside, mark := "", placeOf(row), ""
		if row.Step != last {
			number = strconv.Itoa(row.Step + 1)
		}
		if rule := run.Steps[row.Step].Rule; rule != "" && number != "" {
			aside = runewidth.FillRight(aside, places) + "  " + rule
		}
		if last = row.Step; row.Mark != "" {
			aside, mark = runewidth.FillRight(aside, places), "<- "+row.Mark
		}
		p.linef("  %*s  %s  %s  %s  %s", digits, number, p.paint(ansiBold, runewidth.FillRight(row.Name, names)),
			runewidth.FillRight(briefly(row), phrases), p.paint(ansiFaint, aside), p.paint(ansiRed, mark))
	}
	return folded
}

// briefly leaves out of a failure the details that stand above or below its run.
func briefly(row story.Row) string {
	if what, message, _ := strings.Cut(row.Phrase, ": "); row.Wrong {
		message, _, _ = strings.Cut(message, ": `")
		return what + ": " + message
	}
	return row.Phrase
}

// divergence shows two runs that disagree: the steps that they share, and then
// what each does and what comes of it.
func (p *printer) divergence(file string, f explore.Finding, told *story.Story) {
	folded := false
	if one := told.Runs[0]; told.Shared > 0 {
		p.blank()
		p.linef("  %s", p.paint(ansiBold, "Both runs start alike:"))
		folded = p.rows(one, story.Fold(one.Telling(one.RowsOf(0, told.Shared)), openingRows))
	}
	for i, run := range told.Runs {
		p.blank()
		p.linef("  %s", p.paint(ansiBold, []string{"One run:", "Another run:"}[i]))
		if run.Omitted {
			p.trace(run)
		}
		folded = p.rows(run, story.Fold(run.Telling(run.RowsOf(told.Shared, len(run.Steps))), branchRows)) || folded
		switch {
		case f.Kind != semantics.DivergentOutput:
			p.linef("  It ends with %s", strings.Join(run.Results, " | "))
		case run.Output == "":
			p.linef("  It prints nothing.")
		default:
			p.linef("  It prints:")
			p.output(run.Output, run.Differs)
		}
		p.replay(file, run.Schedule)
	}
	if folded {
		p.linef("  %s", p.paint(ansiFaint, seeAll))
	}
	if f.Hint != "" {
		p.blank()
	}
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
