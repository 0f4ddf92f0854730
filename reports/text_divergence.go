package reports

import (
	"strings"
	"unicode/utf8"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/story"
	"rmlcheck/semantics"
)

const (
	// shownLines and shownColumns bound what is shown of one output.
	shownLines   = 10
	shownColumns = 100
)

// divergence shows two runs that disagree: the steps that they share, and then
// what each does and what comes of it.
func (p *printer) divergence(file string, f explore.Finding) {
	labels := story.Names(f.Trace, f.Other)
	shared := min(story.CommonPrefix(f.Trace.Schedule.Choices, f.Other.Schedule.Choices), len(f.Trace.Steps), len(f.Other.Steps))
	differs := -1
	if f.Kind == semantics.DivergentOutput {
		differs = story.CommonPrefix([]byte(f.Trace.Output), []byte(f.Other.Output))
		shared = min(shared, f.Parting, f.OtherParting)
	}
	if shared > 0 {
		p.blank()
		p.linef("  %s", p.paint(inkBold, "Both runs start alike:"))
		p.rows(traceRowsOf(f.Trace, labels, 0, shared, -1), len(f.Trace.Steps), 0)
	}
	for i, run := range []*explore.Trace{f.Trace, f.Other} {
		p.blank()
		p.linef("  %s", p.paint(inkBold, []string{"One run:", "Another run:"}[i]))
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
	p.linef("  %s", p.paint(inkFaint, "… and "+story.Count(len(run.Steps)-to, "more step")+", to the end"))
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
		p.linef("       %s", p.paint(inkFaint, "… ("+story.Count(from, "line")+" before)"))
	}
	for i := from; i < to; i++ {
		line, bar, remark := lines[i], p.paint(inkFaint, "  |"), ""
		if i == marked {
			line, bar = fromColumn(line, column), p.paint(inkRed, "> |")
		}
		if i == len(lines)-1 && !strings.HasSuffix(text, "\n") {
			remark = "(no line end)"
		}
		p.linef("     %s %s  %s", bar, story.Clip(line, shownColumns), p.paint(inkFaint, remark))
	}
	if to < len(lines) {
		p.linef("       %s", p.paint(inkFaint, "… ("+story.Count(len(lines)-to, "more line")+")"))
	}
	if marked == len(lines) {
		p.linef("     %s %s", p.paint(inkRed, ">"), p.paint(inkFaint, "(and no more)"))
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
