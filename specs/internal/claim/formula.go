package claim

import (
	"slices"
	"strings"

	"rmlcheck/semantics"
)

// test = "output" (text | "file" STRING) | event ["before" event]
//
// An event A is kept as the formula F A, and A before B as
// (not B) U (A and not B and F B).
func (p *parser) parseTest(form Form) {
	line := &p.result
	line.Form = form
	if p.accept("output") {
		if line.Output = p.parseText(); line.Output == nil {
			line.Output = &Text{}
			p.expect("a string, a regular expression or `file`", "file")
			p.parsePath()
		}
		return
	}
	first := p.parseEvent("an event or `output`")
	if !p.accept("before") {
		line.Formula = &Formula{Op: Finally, Left: first}
		return
	}
	second := p.parseEvent("an event")
	if conditions := line.Conditions(); len(conditions) > 0 {
		p.fail(conditions[0].Span, "say it with ltl, as in: ltl not {B} U ({A} and not {B})", "`before` takes events, not conditions")
	}
	notYet := &Formula{Op: Not, Left: second}
	later := &Formula{Op: And, Left: notYet, Right: &Formula{Op: Finally, Left: second}}
	line.Formula = &Formula{Op: Until, Left: notYet, Right: &Formula{Op: And, Left: first, Right: later}}
}

type operator struct {
	word string
	op   Op
}

var (
	prefixes = []operator{{"G", Globally}, {"F", Finally}, {"X", Next}, {"not", Not}}
	// infixes are ordered from the loosest to the tightest.
	infixes = []operator{{"->", Implies}, {"or", Or}, {"and", And}, {"U", Until}}
)

// formula = operand | formula ("U" | "and" | "or" | "->") formula
//
// It reads the operators of infixes[level:]. All group to the right, which makes
// no difference to "and" and "or".
func (p *parser) parseFormula(level int) *Formula {
	if level == len(infixes) {
		return p.parseOperand()
	}
	span := p.next.span
	left, infix := p.parseFormula(level+1), infixes[level]
	span.End = max(span.Start, p.last.span.End)
	if !p.accept(infix.word) {
		return left
	}
	p.count(infix.op)
	return &Formula{Op: infix.op, Left: left, Right: p.parseFormula(level), Premise: span}
}

// operand = event | ("G" | "F" | "X" | "not") operand | "(" formula ")"
func (p *parser) parseOperand() *Formula {
	for _, prefix := range prefixes {
		if p.accept(prefix.word) {
			if p.count(prefix.op); prefix.op == Next && p.firstNext.IsZero() {
				p.firstNext = p.last.span
			}
			return &Formula{Op: prefix.op, Left: p.parseOperand()}
		}
	}
	p.count(Atom)
	if !p.accept("(") {
		return p.parseEvent("a formula")
	}
	inner := p.parseFormula(0)
	p.expect("`)`", ")")
	return inner
}

// count enforces the limits on a formula, and so on the depth of the recursion.
func (p *parser) count(op Op) {
	if op == Globally || op == Finally || op == Until {
		p.temporal++
	}
	p.symbols++
	switch {
	case p.symbols > MaxSymbols:
		p.fail(p.last.span, splitHint, "this formula has more than the limit of %d events, operators and brackets", MaxSymbols)
	case p.temporal > MaxTemporal:
		p.fail(p.last.span, splitHint, "this formula has more than the limit of %d operators G, F and U", MaxTemporal)
	}
}

const splitHint = "split it into several claims"

// event = "print" [text] ["by" robot] | "send" [text] ["from" robot] ["to" robot]
//
//	| "recv" [text] ["from" robot] ["by" robot] | "spawn" [robot] | "{" expression "}"
func (p *parser) parseEvent(what string) *Formula {
	event := &Event{Span: p.next.span}
	if p.next.kind == conditionToken {
		event.Kind, event.Text = Condition, &Text{Literal: p.advance().span.Text()}
		if strings.Trim(event.Text.Literal, "{}"+blanks) == "" {
			p.fail(event.Span, "such as {!inside = 1}", "this condition is empty")
		}
	} else if event.Kind = semantics.EventKind(p.expect(what, "print", "send", "recv", "spawn")); event.Kind != semantics.Spawn {
		event.Text = p.parseText()
	}
	switch event.Kind {
	case semantics.Print:
		event.Actor = p.parseRobotAfter("by")
	case semantics.Send:
		event.Actor = p.parseRobotAfter("from")
		event.Peer = p.parseRobotAfter("to")
	case semantics.Recv:
		event.Peer = p.parseRobotAfter("from")
		event.Actor = p.parseRobotAfter("by")
	case semantics.Spawn:
		if p.next.kind == wordToken && !slices.Contains([]string{"before", "U", "and", "or"}, p.next.span.Text()) {
			event.Peer = p.parseRobot()
		}
	}
	if p.err != nil {
		return nil
	}
	event.Span.End = p.last.span.End
	events := &p.result.Events
	index := slices.IndexFunc(*events, func(e *Event) bool { return e.Span.Text() == event.Span.Text() })
	if index < 0 {
		index, *events = len(*events), append(*events, event)
	}
	if index >= MaxEvents {
		p.fail(event.Span, splitHint, "this formula has more than the limit of %d different events", MaxEvents)
	}
	return &Formula{Op: Atom, Event: index}
}

func (p *parser) parseRobotAfter(word string) Robot {
	if !p.accept(word) {
		return Robot{}
	}
	return p.parseRobot()
}

func (p *parser) parseRobot() Robot {
	span := p.next.span
	return Robot{Word: p.expectKind(wordToken, "a robot, such as main, main.1 or a function"), Span: span}
}
