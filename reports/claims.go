package reports

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/internal/story"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

// Claims writes the outcome of a test as go test would: a line for each file and
// program, and before it each claim that does not hold, with its run. Graded
// submissions get their replay commands but not their runs. If verbose is set,
// all claims are shown in full. Errors and warnings are left to ClaimFaults.
func Claims(w io.Writer, report *specs.Report, style Style, verbose bool) error {
	p := newPrinter(w, style)
	for _, suite := range report.Suites {
		if report.Graded {
			p.suiteLine(suite)
		}
		for _, c := range suite.Claims {
			switch {
			case c.Status == specs.Error || c.Status == specs.Pass && !verbose:
			case report.Graded && !verbose:
				p.briefClaim(suite, c)
			default:
				p.claim(suite, c)
			}
		}
		if !report.Graded {
			p.suiteLine(suite)
		}
		p.indent = "      "
		p.coverage(suite.Coverage, suite.CoverageCut == nil)
		p.indent = ""
	}
	switch rows := rowsOf(report); {
	case len(report.Suites) == 0:
		p.linef("this shard has no files")
	case report.Graded:
		passed := slices.DeleteFunc(slices.Clone(rows), func(r *submission) bool { return r.status() != specs.Pass })
		p.linef("%s %d of %s pass", p.statusLabel(report.Status()), len(passed), describe.Count(len(rows), "submission"))
	case len(report.Suites) > 1:
		p.linef("%s %s", p.statusLabel(report.Status()), countClaims(allClaims(report)))
	}
	return p.flush()
}

// ClaimFaults writes the errors and warnings of a test, each once.
func ClaimFaults(w io.Writer, report *specs.Report, style Style) error {
	p := newPrinter(w, style)
	told := map[string]bool{}
	for _, suite := range report.Suites {
		for _, c := range suite.Claims {
			if c.Err != nil && !told[c.Message] {
				told[c.Message] = true
				p.error(c.Err)
			}
		}
	}
	for _, warning := range warningsOfTest(report) {
		p.diagnostic(warning.Span, "warning", ansiYellow, warning.Text)
	}
	return p.flush()
}

// warningsOfTest lists the warnings, each once. In grading, an event that only
// some submissions lack is no mistake in the claim, and gets none.
func warningsOfTest(report *specs.Report) (warnings []semantics.Note) {
	checked, lacking := map[parse.Span]int{}, map[parse.Span]int{}
	for _, suite := range report.Suites {
		for _, c := range suite.Claims {
			if c.Status == specs.Pass || c.Status == specs.Fail {
				checked[c.Span]++
			}
		}
	}
	told := map[string]bool{}
	add := func(warning semantics.Note) {
		if key := warning.Span.String() + warning.Text; !told[key] {
			told[key], warnings = true, append(warnings, warning)
		}
	}
	for _, suite := range report.Suites {
		for _, warning := range suite.Warnings {
			add(warning)
		}
		for _, c := range suite.Claims {
			for _, warning := range c.Warnings {
				switch lacking[warning.Span]++; {
				case !report.Graded || warning.Span == c.Span:
					add(warning)
				case lacking[warning.Span] == checked[c.Span]:
					add(semantics.Note{Span: warning.Span, Text: "no run of any submission has the event `" + warning.Span.Text() + "`"})
				}
			}
		}
	}
	return warnings
}

func colorOfStatus(status specs.Status) ansiCode {
	switch status {
	case specs.Pass:
		return ansiGreen
	case specs.Incomplete:
		return ansiYellow
	}
	return ansiRed
}

func (p *printer) statusLabel(status specs.Status) painted {
	word := strings.ToUpper(string(status))
	if status == specs.Pass {
		word = "ok"
	}
	return p.paint(colorOfStatus(status), word) + painted(strings.Repeat(" ", max(len("ERROR")-len(word), 0)))
}

func (p *printer) suiteLine(suite *specs.Suite) {
	p.linef("%s %s  %s", p.statusLabel(suite.Status()), suiteName(suite), countClaims(suite.Claims))
}

// suiteName names a file of claims, and the program if that is another file.
func suiteName(suite *specs.Suite) string {
	if suite.Program == "" || suite.Program == suite.File {
		return suite.File
	}
	return fmt.Sprintf("%s (%s)", suite.Program, suite.File)
}

func allClaims(report *specs.Report) (all []*specs.Claim) {
	for _, suite := range report.Suites {
		all = append(all, suite.Claims...)
	}
	return all
}

func countStatus(claims []*specs.Claim, status specs.Status) (n int) {
	for _, c := range claims {
		if c.Status == status {
			n++
		}
	}
	return n
}

// countClaims returns a phrase such as "5 claims: 3 passed, 2 failed".
func countClaims(claims []*specs.Claim) string {
	total := describe.Count(len(claims), "claim")
	if countStatus(claims, specs.Pass) == len(claims) {
		return total
	}
	var parts []string
	for _, part := range []struct {
		status specs.Status
		word   string
	}{{specs.Pass, "passed"}, {specs.Fail, "failed"}, {specs.Incomplete, "incomplete"}, {specs.Error, "not checked"}} {
		if n := countStatus(claims, part.status); n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", n, part.word))
		}
	}
	return total + ": " + strings.Join(parts, ", ")
}

func (p *printer) claimHeading(c *specs.Claim) {
	p.linef("%s %s (%s:%d)", p.paint(colorOfStatus(c.Status), "--- "+strings.ToUpper(string(c.Status))+":"),
		p.paint(ansiBold, c.Name), c.Span.File(), c.Span.Line())
}

func (p *printer) briefClaim(suite *specs.Suite, c *specs.Claim) {
	p.indent = "      "
	p.claimHeading(c)
	p.linef("    %s", c.Message)
	if p.indent += "  "; c.Trace != nil {
		p.replay(suite.Program, c.Trace.Schedule)
	}
	p.indent = ""
}

func (p *printer) claim(suite *specs.Suite, c *specs.Claim) {
	p.claimHeading(c)
	p.indent = "    "
	p.claimBody(suite, c)
	p.indent = ""
	if c.Trace != nil || c.Cut != nil {
		p.blank()
	}
}

// claimBody tells why a claim has its status.
func (p *printer) claimBody(suite *specs.Suite, c *specs.Claim) {
	if c.Err != nil {
		p.error(c.Err)
		return
	}
	if c.Name != c.Span.Text() {
		p.linef("%s", p.paint(ansiFaint, c.Span.Text()))
	}
	for i, finding := range describe.DistinctRuns(c.Findings) {
		if i > 0 {
			p.blank()
		}
		p.finding(suite.Program, finding)
	}
	if len(c.Findings) > 0 {
		return
	}
	p.linef("%s", c.Message)
	for line := range strings.Lines(c.Difference) {
		p.linef("%s", strings.TrimSuffix(line, "\n"))
	}
	if p.notes(c.Notes, ansiRed); c.Cut != nil {
		p.notes(c.Cut.Notes, ansiYellow)
		p.hint(adviceOnClaim(c.Cut))
	}
	if c.Trace == nil {
		return
	}
	if needs := describe.Needs(decisivePart(c)); needs != "" {
		p.linef("that run has %s", needs)
	}
	if shown := decisivePart(c); len(shown.Steps) > 0 || shown.Omitted {
		told := story.Of(explore.Finding{Trace: shown})
		p.cause(told)
		p.blank()
		p.trace(told.Runs[0])
	}
	if suite.Program != "" {
		p.blank()
		p.replay(suite.Program, c.Trace.Schedule)
	}
}
