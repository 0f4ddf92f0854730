// Package claim parses the lines of spec files and of rmlcheck comments.
package claim

import (
	"regexp"
	"slices"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// The limits on one line.
const (
	MaxLineLength = 1 << 16 // bytes
	MaxSymbols    = 500     // the events, operators and brackets of a formula
	MaxEvents     = 64      // its distinct events: a letter is a 64-bit set of them
	MaxTemporal   = 60      // its G, F and U: each may need a bit in a 64-bit set
)

// A Form says what a line is.
type Form uint8

// The forms. Those before No are settings; the rest are claims.
const (
	Blank Form = iota
	Program
	Setting
	FairTasks

	No
	Finds
	Count
	Within
	Equal
	Always
	Possibly
	Never
	Invariant
	LTL
	Forbid // Argument: the word
)

// IsClaim reports whether lines of this form have a verdict.
func (f Form) IsClaim() bool { return f >= No }

// A Line is one parsed line. Which fields it uses depends on its Form.
type Line struct {
	Form Form
	// Span covers it without its name and its comment.
	Span parse.Span
	// Name is the name that it was given, or else its text.
	Name string
	// Points is its weight in a grade.
	Points int

	// Setting is the one that a line of that form gives.
	Setting semantics.Setting
	// Argument is a path, or the value of the Setting.
	Argument string
	// ArgumentSpan is where that stands, or the expression of an Invariant.
	ArgumentSpan parse.Span

	Kind     semantics.Kind // of No and Finds; empty in "no findings"
	Relation string         // of Count: "=", "<=" or ">="
	Number   string         // of Count, or the line of Finds, in decimal

	// Output is the text of an output test. A test of a file has an empty
	// Output, and the path in Argument.
	Output *Text
	// Formula is that of an LTL claim, or a test of events put as one.
	Formula *Formula
	// Events are the distinct events of Formula, in order of appearance.
	Events []*Event
}

// A Text is a string or a regular expression.
type Text struct {
	Literal string
	Regexp  *regexp.Regexp
}

// An Event is a pattern of events. Its zero fields match anything.
type Event struct {
	Kind        semantics.EventKind
	Text        *Text
	Actor, Peer Robot
	Span        parse.Span
}

// The kinds of Event that stand for states. A Condition is {E}, and its Text is E. A
// product puts a State on each edge that leads to one, with the conditions that hold there.
const (
	Condition semantics.EventKind = "condition"
	State     semantics.EventKind = "state"
)

// Expression returns what stands between the braces of a Condition.
func (e *Event) Expression() parse.Span { return e.Span.Source.Span(e.Span.Start+1, e.Span.End-1) }

// Conditions returns the events of the line that are conditions.
func (l *Line) Conditions() []*Event {
	return slices.DeleteFunc(slices.Clone(l.Events), func(e *Event) bool { return e.Kind != Condition })
}

// CountsSteps reports whether the formula can tell a silent step from none. In a
// formula of states, an event holds only until the next step, so a silent one shows,
// unless all that is asked is what holds or follows at each event.
func (l *Line) CountsSteps() bool {
	if n := len(l.Conditions()); n == 0 || n == len(l.Events) {
		return false
	}
	f := l.Formula
	isEvent := func(g *Formula) bool { return g.Op == Atom && l.Events[g.Event].Kind != Condition }
	return f.Op != Globally || f.Left.Op != Implies || !isEvent(f.Left.Left) || slices.ContainsFunc(f.Left.Right.Parts(), isEvent)
}

// A Robot is a robot's name, or a function that stands for all robots spawned with it.
type Robot struct {
	Word string
	Span parse.Span
}

// IsName reports whether it names one robot, in a program whose first is root.
func (r Robot) IsName(root string) bool {
	return r.Word != "" && r.Word == root || strings.Contains(r.Word, ".")
}

// Matches reports whether it stands for the actor.
func (r Robot) Matches(a semantics.Actor, root string) bool {
	switch {
	case r.Word == "":
		return true
	case r.IsName(root):
		return a.Name == r.Word
	}
	return a.Role == r.Word || a.Name == r.Word
}

// Matches reports whether an event fits the pattern.
func (e *Event) Matches(event semantics.Event, root string) bool {
	switch {
	case e.Kind != event.Kind || !e.Actor.Matches(event.Actor, root) || !e.Peer.Matches(event.Peer, root):
		return false
	case e.Text == nil:
		return true
	case e.Text.Regexp != nil:
		return e.Text.Regexp.MatchString(event.Text)
	case e.Kind == semantics.Print:
		return strings.Contains(event.Text, e.Text.Literal)
	}
	return event.Text == e.Text.Literal
}

// An Op is an operator of a formula.
type Op uint8

// The operators.
const (
	Atom Op = iota
	Not
	Next
	Finally
	Globally
	Until
	And
	Or
	Implies
)

// A Formula is a formula of linear temporal logic. A prefix operator has only a Left.
type Formula struct {
	Op          Op
	Left, Right *Formula
	Event       int // of an Atom: its index in the line's Events
	// Premise is where the Left of an Implies stands.
	Premise parse.Span
}

// Parts lists the formula and all within it.
func (f *Formula) Parts() []*Formula {
	if f == nil {
		return nil
	}
	return slices.Concat([]*Formula{f}, f.Left.Parts(), f.Right.Parts())
}
