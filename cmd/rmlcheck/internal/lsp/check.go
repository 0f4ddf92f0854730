package lsp

// From a document to its diagnostics: errors at once, and a short search after a pause.

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

const (
	pause      = 200 * time.Millisecond
	loadTime   = 5 * time.Second
	searchTime = 2 * time.Second
	// traceLines is how many of a run's last events become related locations.
	traceLines = 60
)

func searchLimits() explore.Options {
	return explore.Options{Workers: 1, MaxStates: 300_000, MaxMemory: min(1<<30, explore.DefaultMemory()), Fuel: 5_000_000}
}

// A snapshot is the editor's texts at one moment.
type snapshot struct {
	languages semantics.Languages
	files     parse.Files
	uris      map[string]string // by path, as the client spells them
}

func (s *snapshot) locate(span parse.Span) location {
	return location{cmp.Or(s.uris[absolute(span.File())], uriOf(span.File())), rangeOf(span)}
}

type check struct {
	*snapshot
	path        string
	inputs      map[string]bool
	diagnostics []diagnostic
}

// run calls publish after each stage.
func (c *check) run(ctx context.Context, turn chan struct{}, publish func()) {
	defer func() {
		if fault := recover(); fault != nil {
			c.add(parse.Span{}, severityError, "", fmt.Sprint("rmlcheck failed on this file: ", fault))
			publish()
		}
	}()
	var system semantics.System
	isSpec := strings.EqualFold(filepath.Ext(c.path), ".spec")
	if !isSpec && c.languages.Of(c.path) != nil {
		system = c.load(ctx)
	}
	if publish(); system == nil && !isSpec {
		return
	}
	select {
	case <-time.After(pause):
	case <-ctx.Done():
		return
	}
	select {
	case turn <- struct{}{}:
		defer func() { <-turn }()
	case <-ctx.Done():
		return
	}
	if system != nil {
		c.explore(ctx, system)
	}
	if isSpec || len(specs.Claims(system.Info(), c.languages)) > 0 {
		c.test(ctx)
	}
	publish()
}

// load returns nil unless the document is a program that can be run.
func (c *check) load(ctx context.Context) semantics.System {
	ctx, cancel := context.WithTimeout(ctx, loadTime)
	defer cancel()
	ctx, unguard := explore.GuardMemory(ctx, searchLimits().MaxMemory)
	defer unguard()
	system, err := c.languages.Load(ctx, c.path, semantics.LoadOptions{Files: c.files})
	if err != nil { // it may be a library
		_, err = c.languages.Load(ctx, c.path, semantics.LoadOptions{Files: c.files, CheckOnly: true})
		c.addError(err)
		return nil
	}
	c.inputs = map[string]bool{}
	for _, source := range system.Info().Sources {
		c.inputs[absolute(source.Name())] = true
	}
	for _, warning := range system.Info().Warnings {
		c.add(warning.Span, severityWarning, "", warning.Text)
	}
	return system
}

func (c *check) explore(ctx context.Context, system semantics.System) {
	ctx, cancel := context.WithTimeout(ctx, searchTime)
	defer cancel()
	result, err := explore.Explore(ctx, system, searchLimits())
	if c.addError(err); err != nil {
		return
	}
	for _, f := range result.Findings {
		severity := severityError
		if f.Kind.IsWarning() {
			severity = severityWarning
		}
		c.addTrace(c.add(f.Span, severity, string(f.Kind), withHint(string(f.Kind)+": "+f.Message, f.Hint)), f.Trace)
	}
	if result.Cut != nil {
		c.add(parse.Span{}, severityInformation, "incomplete",
			fmt.Sprintf("incomplete: the editor's short search was cut (%s); rmlcheck explore goes further", result.Cut.Message))
	}
}

func (c *check) test(ctx context.Context) {
	report, err := specs.Test(ctx, []string{c.path}, specs.Options{
		Languages: c.languages, Settings: specs.Settings{Files: c.files}, Search: searchLimits(), Timeout: searchTime,
	})
	if c.addError(err); err != nil {
		return
	}
	for _, suite := range report.Suites {
		for _, claim := range suite.Claims {
			switch claim.Status {
			case specs.Fail:
				c.addTrace(c.add(claim.Span, severityError, "claim", "this claim is false: "+claim.Message), claim.Trace)
			case specs.Incomplete:
				c.add(claim.Span, severityInformation, "incomplete", "incomplete: the editor's short search left this claim open; rmlcheck test goes further")
			case specs.Error:
				if len(parse.Errors(claim.Err)) == 0 {
					c.add(claim.Span, severityError, "spec", claim.Message)
				} else {
					c.addError(claim.Err)
				}
			}
			for _, warning := range claim.Warnings {
				c.add(warning.Span, severityWarning, "claim", warning.Text)
			}
		}
	}
	c.inputs = nil // claims can name other files
}

func withHint(message, hint string) string {
	if hint == "" {
		return message
	}
	return message + "\nhint: " + hint
}

func (c *check) owns(span parse.Span) bool { return !span.IsZero() && absolute(span.File()) == c.path }

// add puts what is about another file on the first line, with a link. It adds nothing twice.
func (c *check) add(span parse.Span, severity int, code, message string) *diagnostic {
	d := diagnostic{Severity: severity, Code: code, Source: "rmlcheck", Message: message}
	if c.owns(span) {
		d.Range = rangeOf(span)
	} else if !span.IsZero() {
		d.Message = fmt.Sprintf("in %s:%d: %s", filepath.Base(span.File()), span.Line(), message)
		d.Related = []related{{c.locate(span), message}}
	}
	for i := range c.diagnostics {
		if c.diagnostics[i].Range == d.Range && c.diagnostics[i].Message == d.Message {
			return &d
		}
	}
	c.diagnostics = append(c.diagnostics, d)
	return &c.diagnostics[len(c.diagnostics)-1]
}

func (c *check) addError(err error) {
	faults := parse.Errors(err)
	if err != nil && len(faults) == 0 {
		c.add(parse.Span{}, severityError, "", err.Error())
	}
	for _, e := range faults {
		d := c.add(e.Span, severityError, string(e.Kind), withHint(e.Message, e.Hint))
		if e.Fix != nil && c.owns(e.Fix.Span) {
			d.hint, d.fix = cmp.Or(e.Hint, e.Message), &textEdit{rangeOf(e.Fix.Span), e.Fix.Text}
		}
	}
}

func (c *check) addTrace(d *diagnostic, trace *explore.Trace) {
	notes := reports.TraceNotes(trace)
	for _, note := range notes[max(0, len(notes)-traceLines):] {
		if !note.Span.IsZero() {
			d.Related = append(d.Related, related{c.locate(note.Span), note.Text})
		}
	}
}
