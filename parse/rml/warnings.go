package rml

// Warnings about code whose looks and meaning part.

import (
	"fmt"

	"rmlcheck/parse"
	"rmlcheck/parse/rml/internal/types"
)

// An elseBranch is one that is being read. It reaches as far to the right as it can.
type elseBranch struct {
	keyword token // the `if`
	margin  int   // the least indentation of its lines so far
}

// indentation returns the column of a token as an editor shows it.
func indentation(t token) (column int) {
	const tabStop = 8
	span := t.source.Span(t.start, t.start)
	for _, r := range []rune(t.source.Line(span.Line()))[:span.Column()-1] {
		if column++; r == '\t' {
			column += tabStop - 1 - (column-1)%tabStop
		}
	}
	return column
}

// checkLayout warns of a statement that starts a line as if it came after the `if`.
func (p *parser) checkLayout() {
	b, column := p.branch, indentation(p.token)
	if p.previous.text == ";" && column < b.margin && p.token.source == b.keyword.source && column <= indentation(b.keyword) {
		p.warn(p.spanOf(p.token), fmt.Sprintf("this runs only in the `else` branch of the `if` on line %d, though it is indented as if it came after: "+
			"put that `if ... else ...` in parentheses", p.spanOf(b.keyword).Line()))
	}
	b.margin = min(b.margin, column)
}

// checkReached warns of the first arm after one that matches anything.
func (p *parser) checkReached(earlier []Arm, pattern *Pattern) {
	n := len(earlier)
	if n == 0 || !p.catchesAll(earlier[n-1].Pattern) || n > 1 && p.catchesAll(earlier[n-2].Pattern) {
		return
	}
	all := earlier[n-1].Pattern
	text := fmt.Sprintf("this arm is never reached: `%s` before it matches anything", brief(all.Span))
	switch {
	case all.Name == "True" || all.Name == "False":
		text += ", as it is a new variable; write `true` and `false`"
	case all.Kind == PatName:
		text += ", as it is a new variable; compare with `if ... = ...`"
	}
	p.warn(pattern.Span, text)
}

func (p *parser) catchesAll(pattern *Pattern) bool {
	if pattern.Kind == PatPair {
		return !p.untyped && p.catchesAll(pattern.Items[0]) && p.catchesAll(pattern.Items[1])
	}
	return pattern.Kind == PatAny || pattern.Kind == PatName
}

// A comparison is an `=` or a `<>` that waits for its type to be final.
type comparison struct {
	at  parse.Span
	typ *types.Type
}

func (c *checker) checkComparisons() {
	for _, each := range c.comparisons {
		advice := "take them apart with `match`"
		switch each.typ.Kind() {
		case types.Int, types.Bool, types.String, types.Variable, types.Unknown:
			continue
		case types.Handle, types.TypedHandle:
			advice = "give each robot a number or a name, and compare those"
		case types.Ref:
			advice = "write `!a = !b` to compare what they hold"
		case types.Unit, types.Arrow, types.Promise:
			advice = "compare something else"
		default:
		}
		c.warn(each.at, fmt.Sprintf("`%s` can only fail on values of type %s, as it compares ints, bools and strings: %s", each.at.Text(), each.typ, advice))
	}
	c.comparisons = c.comparisons[:0]
}
