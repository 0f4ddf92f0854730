package specs

import (
	"fmt"
	"time"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A Status is the outcome of a claim.
type Status string

// The statuses.
const (
	Pass       Status = "pass"
	Fail       Status = "fail"
	Incomplete Status = "incomplete" // a limit left it open
	Error      Status = "error"      // it, or its program, is ill-formed
)

// worst returns the status that sums two up: an error, else a failure, else an
// incomplete claim, else a pass.
func worst(a, b Status) Status {
	for _, status := range []Status{Error, Fail, Incomplete} {
		if a == status || b == status {
			return status
		}
	}
	return Pass
}

// A Report is the outcome of a test.
type Report struct {
	// Suites are ordered by file, and then as Options.Programs.
	Suites []*Suite
	// Graded is set if several programs were checked against the same claims.
	Graded bool
	// Inputs lists the files that were read.
	Inputs []string
}

// A Suite is the claims of one file, checked on one program.
type Suite struct {
	File    string
	Program string // empty if none could be found
	Claims  []*Claim
	// Warnings are those about the program's code.
	Warnings []semantics.Note
	// Coverage is set if it was asked for, and CoverageCut if its search was incomplete.
	Coverage    *semantics.Coverage
	CoverageCut *semantics.Cut
	Elapsed     time.Duration
	// System is the program, if Options.KeepSystems asked for it and it could be loaded.
	System semantics.System
}

// A Claim is a claim and its outcome.
type Claim struct {
	Span parse.Span
	// Name is the name that it was given, or else its text.
	Name    string
	Status  Status
	Message string
	// Points is its weight in a grade.
	Points int
	// Difference, if its run prints the wrong text, shows the first line that differs.
	Difference string
	// Notes say what its conditions come to in its run, or where an invariant fails.
	Notes []semantics.Note

	// Trace is a run that refutes or witnesses it, where one can. If Decisive
	// is not 0, that many steps show it, and the rest only finish the run.
	Trace    *explore.Trace
	Decisive int
	// Findings are those that refute or witness it. Trace is that of the first.
	Findings []explore.Finding
	// Cut says why it is Incomplete, and Err why it is an Error.
	Cut *semantics.Cut
	Err error
	// Warnings are at those of its events that no run produces, or at the
	// whole claim if it holds for want of any output, or with a submission's own excuse.
	Warnings []semantics.Note
}

// Status sums up the claims.
func (s *Suite) Status() Status {
	status := Pass
	for _, c := range s.Claims {
		status = worst(status, c.Status)
	}
	return status
}

// Status sums up the suites.
func (r *Report) Status() Status {
	status := Pass
	for _, s := range r.Suites {
		status = worst(status, s.Status())
	}
	return status
}

// Verdict is HasFindings if a claim is false, OK if all hold, and else Incomplete.
func (r *Report) Verdict() explore.Verdict {
	verdict := explore.OK
	for _, s := range r.Suites {
		for _, c := range s.Claims {
			if c.Status == Fail {
				return explore.HasFindings
			}
			if c.Status != Pass {
				verdict = explore.Incomplete
			}
		}
	}
	return verdict
}

func (c *Claim) decide(holds bool, format string, args ...any) {
	c.Status, c.Message, c.Cut, c.Notes = Fail, fmt.Sprintf(format, args...), nil, nil
	if holds {
		c.Status = Pass
	}
}

// leaveOpen records a cut, unless an earlier search gave a verdict.
func (c *Claim) leaveOpen(cut *semantics.Cut) {
	if c.Status == Pass || c.Status == Fail {
		return
	}
	c.Status, c.Message, c.Cut = Incomplete, "not settled: "+cut.Message, cut
}

func (c *Claim) refuse(err error) {
	*c = Claim{Span: c.Span, Name: c.Name, Points: c.Points, Status: Error, Message: err.Error(), Err: err}
}

func specError(span parse.Span, hint, format string, args ...any) *parse.Error {
	return &parse.Error{Kind: parse.SpecError, Span: span, Message: fmt.Sprintf(format, args...), Hint: hint}
}

// didYouMean returns a hint that names the candidate nearest to word, or nothing.
func didYouMean(word string, candidates []string) string {
	if nearest := parse.Nearest(word, candidates); nearest != "" {
		return "did you mean `" + nearest + "`?"
	}
	return ""
}
