package reports

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

// A notice is one thing for a CI system to show at a place in a file. Searches
// and tests both become notices, which SARIF and GitHub then write.
type notice struct {
	rule    string // a kind of finding, or one of the rules below
	warning bool
	span    parse.Span
	file    string // where it belongs if the span is zero
	title   string
	message string
	// text is all that the text format says of it.
	text    func() string
	program string
	runs    []noticeRun
	related []semantics.Note
}

// A noticeRun is the steps that show a notice, and the schedule that replays them.
type noticeRun struct {
	shown    *explore.Trace
	schedule semantics.Schedule
}

const (
	ruleFalseClaim = "false-claim"
	ruleIncomplete = "incomplete"
	ruleBadInput   = "bad-input"
	ruleSuspicious = "suspicious"
)

// path returns the file that it is about, which may be none.
func (n notice) path() string { return cmp.Or(n.span.File(), n.file) }

// plainText returns what a printer writes, with no colour.
func plainText(write func(p *printer)) string {
	var text strings.Builder
	p := newPrinter(&text, Style{})
	write(p)
	_ = p.flush() // a Builder does not fail
	return strings.TrimRight(text.String(), "\n")
}

func lazily(write func(p *printer)) func() string { return func() string { return plainText(write) } }

// noticesOfError tells why a program could not be loaded.
func noticesOfError(file string, err error) (notices []notice) {
	for _, located := range parse.Errors(err) {
		notices = append(notices, notice{
			rule: ruleBadInput, span: located.Span, file: file, title: string(located.Kind) + " error", message: located.Message,
			text: lazily(func(p *printer) { p.error(located) }),
		})
	}
	if len(notices) == 0 {
		return []notice{{rule: ruleBadInput, file: file, title: "error", message: err.Error(), text: lazily(func(p *printer) { p.error(err) })}}
	}
	return notices
}

// inProgram returns a false claim's notice at the line of the program that shows it,
// if there is one.
func (n notice) inProgram() (notice, bool) {
	if n.rule != ruleFalseClaim || len(n.runs) == 0 {
		return n, false
	}
	if len(n.related) > 0 {
		n.span = n.related[0].Span
		return n, !n.span.IsZero()
	}
	steps := n.runs[0].shown.Steps
	if len(steps) == 0 {
		return n, false
	}
	lines := describe.Lines(steps[len(steps)-1], nil)
	n.span = lines[len(lines)-1].Span
	return n, !n.span.IsZero()
}

func noticesOfSearch(result *explore.Result) (notices []notice) {
	file := result.Program.File
	for _, f := range result.Findings {
		notices = append(notices, notice{
			rule: string(f.Kind), warning: f.Kind.IsWarning(), span: f.Span, file: file,
			title: string(f.Kind), message: f.Message, text: lazily(func(p *printer) { p.finding(file, f) }),
			program: file, runs: runsOf(f), related: f.Notes,
		})
	}
	if cut := result.Cut; cut != nil {
		message := "the search is incomplete: " + cut.Message
		notices = append(notices, notice{
			rule: ruleIncomplete, file: file, title: ruleIncomplete, message: message, related: cut.Notes,
			text: lazily(func(p *printer) {
				p.linef("%s", message)
				p.notes(cut.Notes, ansiYellow)
			}),
		})
	}
	return append(notices, noticesOfWarnings(result.Program.Warnings)...)
}

func runsOf(f explore.Finding) (runs []noticeRun) {
	for _, run := range []*explore.Trace{f.Trace, f.Other} {
		if run != nil {
			runs = append(runs, noticeRun{run, run.Schedule})
		}
	}
	return runs
}

func noticesOfWarnings(warnings []semantics.Note) (notices []notice) {
	for _, w := range warnings {
		notices = append(notices, notice{
			rule: ruleSuspicious, warning: true, span: w.Span, title: "warning", message: w.Text,
			text: lazily(func(p *printer) { p.linef("%s", w.Text) }),
		})
	}
	return notices
}

func noticesOfTest(report *specs.Report) (notices []notice) {
	told := map[string]bool{}
	for _, suite := range report.Suites {
		for _, c := range suite.Claims {
			if c.Status != specs.Pass && (c.Err == nil || !told[c.Message]) {
				told[c.Message] = true
				notices = append(notices, noticeOfClaim(suite, c))
			}
		}
	}
	return append(notices, noticesOfWarnings(warningsOfTest(report))...)
}

func noticeOfClaim(suite *specs.Suite, c *specs.Claim) notice {
	n := notice{
		rule: ruleFalseClaim, span: c.Span, title: c.Name, program: suite.Program,
		message: fmt.Sprintf("%s: %s", c.Name, c.Message), text: lazily(func(p *printer) { p.claimBody(suite, c) }),
	}
	if suite.Program != "" && suite.Program != suite.File {
		n.title += " (" + suite.Program + ")"
		n.message = fmt.Sprintf("%s: %s", n.title, c.Message)
	}
	switch {
	case c.Err != nil:
		n.rule, n.title, n.message = ruleBadInput, "error", c.Message
		if located, ok := errors.AsType[*parse.Error](c.Err); ok && !located.Span.IsZero() {
			n.span, n.title, n.message = located.Span, string(located.Kind)+" error", located.Message
		}
	case c.Cut != nil:
		n.rule, n.title, n.related = ruleIncomplete, "incomplete: "+n.title, c.Cut.Notes
	case len(c.Findings) > 0:
		n.runs = runsOf(c.Findings[0])
		for _, f := range c.Findings {
			n.related = append(n.related, semantics.Note{Span: f.Span, Text: f.Message})
		}
	case c.Trace != nil:
		n.runs = []noticeRun{{decisivePart(c), c.Trace.Schedule}}
	}
	return n
}

// decisivePart returns a claim's trace without the steps that only finish the run.
func decisivePart(c *specs.Claim) *explore.Trace {
	if c.Decisive == 0 || c.Trace.Omitted {
		return c.Trace
	}
	part := *c.Trace
	part.Steps, part.Schedule = part.Steps[:min(c.Decisive, len(part.Steps))], semantics.Schedule{}
	return &part
}
