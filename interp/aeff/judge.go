package aeff

import (
	"slices"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// result spells how a process with no steps has ended.
func (p *process) result() string {
	switch thread := p.thread(); {
	case thread.kind == kStuck:
		return "match-failure"
	case returned(thread):
		text, _ := showResult(thread.kids[1], p.cells())
		return text
	}
	return "blocked"
}

// halted returns the threads of a process that cannot go on by themselves: the
// present one if it is such, and otherwise those that it suspends.
func (p *process) halted() []*term {
	_, threads := p.layers()
	if !runnable(threads[0]) {
		threads = threads[:1]
	}
	return slices.DeleteFunc(threads, func(t *term) bool { return !blocked(t) && t.kind != kStuck })
}

func (m *machine) judge(c *config, only []parse.Span) semantics.Ending {
	var ending semantics.Ending
	if m.millet {
		return ending
	}
	labels := c.labels()
	for _, n := range c.processes() {
		ending.Results = append(ending.Results, n.process.result())
		for _, thread := range n.process.halted() {
			if only == nil || slices.Contains(only, thread.code.where()) {
				ending.Findings = appendFinding(ending.Findings, n, thread, labels)
			}
		}
	}
	slices.Sort(ending.Results)
	return ending
}

// appendFinding reports a thread that stays halted, unless that is intended or
// already reported.
func appendFinding(findings []semantics.Finding, n node, thread *term, labels map[string]string) []semantics.Finding {
	span, name := thread.code.where(), labels[actorOf(n.who).Name]
	var f semantics.Finding
	if thread.kind == kStuck {
		f = semantics.Finding{Kind: semantics.RuntimeError, Span: span, Message: mismatch(thread, n.process.cells())}
	} else {
		handler := thread.kids[1].code
		f = semantics.Finding{
			Kind: semantics.StuckReceive, Span: span,
			Message: name + " waits forever for " + awaited(thread),
			Notes:   []semantics.Note{{Span: span, Text: name + " is blocked at this await"}},
			Hint:    "if it is meant to wait here forever, put (* rmlcheck:idle *) on the line of the await",
		}
		if handler.user() {
			f.Notes = append(f.Notes, semantics.Note{Span: handler.span, Text: whyUnfulfilled(n.process, thread.kids[1])})
		}
	}
	known := slices.ContainsFunc(findings, func(old semantics.Finding) bool { return old.Kind == f.Kind && old.Span == span })
	if known || thread.kind == kAwait && thread.code.idle {
		return findings
	}
	return append(findings, f)
}

func whyUnfulfilled(p *process, promise *term) string {
	if binds(p.wrappers(), promise) {
		return "no further " + promise.code.operation.Name + " reaches this handler, which would fulfil the promise"
	}
	return "this handler would fulfil the promise, but it is suspended until the await ends"
}
