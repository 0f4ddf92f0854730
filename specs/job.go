package specs

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

// A job is all the claims on one program under the same settings.
type job struct {
	*tester
	program   string
	settings  Settings
	fairTasks bool
	suites    []*Suite
	checks    []*check

	// missingIdle are the functions that the spec marks as idle, and a student's program lacks.
	missingIdle []string

	system semantics.System
	info   semantics.Info
}

// A check is a claim on its way to a verdict.
type check struct {
	*Claim
	line *claim.Line
	file *file

	output    claim.Text // of an output test
	reference *reference // of a comparison of outputs
	// needsFair is set once only endless runs are left to decide it, and the
	// program is known to have a loop.
	needsFair bool
	// absent are its events that no run produces. If the last search was cut,
	// unseen says whether there may be such.
	// vacuous say why its pass may mean nothing.
	vacuous        []semantics.Note
	absent         []*claim.Event
	unseen         bool
	afterUnreduced bool // the last search was the small unreduced one
	// provisional is set if the unreduced search gave the verdict, and a full search could
	// say more. final is set if it could not even give one.
	provisional, final bool
}

// open reports whether it needs a further search.
func (c *check) open() bool { return c.Status == "" || c.Status == Incomplete || c.provisional }

// expressions lists those of its invariant or its conditions.
func (c *check) expressions() (spans []parse.Span) {
	if c.line.Form == claim.Invariant {
		return []parse.Span{c.line.ArgumentSpan}
	}
	for _, condition := range c.line.Conditions() {
		spans = append(spans, condition.Expression())
	}
	return spans
}

// concerns reports whether findings of a kind can decide it.
func (c *check) concerns(kind semantics.Kind) bool {
	return (c.line.Form == claim.No || c.line.Form == claim.Finds) && (c.line.Kind == kind || c.line.Kind == "" && !kind.IsWarning())
}

// concernsOutputs reports whether its message tells of whole outputs, or of their number.
func (c *check) concernsOutputs() bool {
	return c.Status == Fail && (c.line.Form == claim.Count || c.line.Output != nil && c.Trace != nil && fate(c.Trace) == unfinished)
}

func (j *job) run(ctx context.Context) {
	start := time.Now()
	if cut := semantics.CutOf(ctx); cut != nil {
		for _, c := range j.checks {
			c.leaveOpen(cut)
		}
		return
	}
	if j.loadProgram() {
		for _, c := range j.checks {
			if err := j.prepare(ctx, c); err != nil {
				c.refuse(err)
			}
		}
		ctx, cancel := j.limited(ctx)
		defer cancel()
		j.settle(ctx)
		j.warnOfExcuses()
		j.warnOfSelfComparisons()
		j.cover(ctx)
	}
	for _, suite := range j.suites {
		if suite.Warnings = j.info.Warnings; j.KeepSystems {
			suite.System = j.system
		}
		suite.Elapsed += time.Since(start)
	}
	j.system = nil
}

// cover makes a search of its own, as those of the claims stop once they are decided.
func (j *job) cover(ctx context.Context) {
	if _, can := j.system.(semantics.Coverer); !j.Coverage || !can {
		return
	}
	options := j.Search
	options.Coverage, options.Skip = true, semantics.Kinds()
	if result, err := explore.Explore(ctx, j.system, options); err == nil {
		for _, suite := range j.suites {
			suite.Coverage, suite.CoverageCut = result.Coverage, result.Cut
		}
	}
}

// warnOfExcuses tells a grader of the passes that a submission may have given itself.
func (j *job) warnOfExcuses() {
	at := slices.IndexFunc(j.info.Comments, parse.IsIdleMarker)
	if at < 0 || len(j.Programs) == 0 && !j.grading {
		return
	}
	marker := j.info.Comments[at]
	for _, c := range j.checks {
		if c.Status == Pass && c.line.Form == claim.No && (c.concerns(semantics.Deadlock) || c.concerns(semantics.StuckReceive)) {
			text := fmt.Sprintf("the program excuses waiting forever with an idle marker at %s:%d", marker.File(), marker.Line())
			c.Warnings = append(c.Warnings, semantics.Note{Span: c.Span, Text: text})
		}
	}
}

func (j *job) warnOfSelfComparisons() {
	for _, c := range j.checks {
		if c.reference != nil && len(j.Programs) == 0 && j.sameFile(c.reference.path, j.program) {
			c.Warnings = append(c.Warnings, semantics.Note{Span: c.Span, Text: "this compares " + j.program + " with itself, so it cannot fail"})
		}
	}
}

// loadProgram reports whether there is a system to check. If not, the claims say why.
func (j *job) loadProgram() bool {
	var err error
	if j.system = j.checks[0].file.system; j.system == nil {
		j.system, err = j.load(j.program, j.settings)
	}
	if err != nil && j.grading && len(j.settings.Idle) > 0 {
		j.system, err = j.loadWithoutMissingIdle()
	}
	if err == nil {
		j.info = j.system.Info()
		return true
	}
	blamed := map[*file]error{}
	for _, c := range j.checks {
		if blamed[c.file] == nil {
			blamed[c.file] = j.blame(c.file, err)
		}
		c.refuse(blamed[c.file])
	}
	return false
}

// blame returns an error at the setting that keeps the program from loading, if
// there is one, and else err.
func (j *job) blame(f *file, err error) error {
	if starved(err) || j.grading {
		return err
	}
	if _, without := j.Load(j.loading, j.program, j.Settings); without != nil {
		return err
	}
	for _, line := range f.settings {
		if _, err := j.Load(j.loading, j.program, withLines(j.Settings, line)); err != nil {
			return relocate(err, line.ArgumentSpan)
		}
	}
	return err
}

// relocate makes a spec error at a span out of any error.
func relocate(err error, span parse.Span) *parse.Error {
	if located, ok := errors.AsType[*parse.Error](err); ok {
		if located.Span.Source == span.Source {
			span = located.Span
		}
		return specError(span, located.Hint, "%s", located.Message)
	}
	return specError(span, "", "%s", err)
}

// prepare checks what a claim names, and reads the files that it needs.
func (j *job) prepare(ctx context.Context, c *check) (err error) {
	for _, expression := range c.expressions() {
		invariant := semantics.Observation{Invariants: []parse.Span{expression}}
		if _, err := j.system.Open(ctx, semantics.Mode{Observation: invariant}); err != nil && ctx.Err() == nil {
			return relocate(err, expression)
		}
	}
	switch line := c.line; {
	case line.Form == claim.Forbid:
		return j.decideForbidden(c)
	case line.Form == claim.Within || line.Form == claim.Equal:
		c.reference, err = j.referenceOf(ctx, line, j.settings)
	case line.Output != nil && line.Argument != "":
		c.output.Literal, err = j.expectedOutput(line)
	case line.Output != nil:
		c.output = *line.Output
	default:
		for _, robot := range robotsOf(line.Events...) {
			if err := j.checkRobot(robot); err != nil {
				return err
			}
		}
	}
	return err
}

func (j *job) decideForbidden(c *check) error {
	word := c.line.Argument
	switch first, known := j.info.Mentions[word]; {
	case !known:
		return specError(c.line.ArgumentSpan, didYouMean(word, slices.Collect(maps.Keys(j.info.Mentions))), "`%s` is no keyword or built-in that this language can forbid", word)
	case first.IsZero():
		c.decide(true, "the program does not use `%s`", word)
	default:
		c.decide(false, "`%s` is not allowed, but is used at %s", word, first)
	}
	return nil
}

// expectedOutput reads the file of an output test.
func (t *tester) expectedOutput(line *claim.Line) (string, error) {
	path, err := t.resolve(line)
	if err != nil {
		return "", err
	}
	t.record(path)
	source, err := t.loadText(path)
	if err != nil {
		return "", relocate(err, line.ArgumentSpan)
	}
	return source.Text(), nil
}

func stillOpen(checks []*check) []*check {
	return slices.DeleteFunc(slices.Clone(checks), func(c *check) bool { return !c.open() })
}
