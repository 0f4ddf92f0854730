package aeff

// The parser descends recursively, and resolves names as it goes. An error in a
// name is held back until the whole file has parsed, so that it never hides an
// error of syntax. Chains of lets and sequences are read by a loop, so their
// length does not count as nesting.

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"rmlcheck/parse"
)

type parser struct {
	ctx      context.Context
	scanner  *scanner
	previous *token
	ahead    [4]*token
	depth    int
	scope    *scope
	held     *parse.Error // the first error in a name
	named    []*typeExpr  // the named types not yet resolved
	warnings []Warning
	// bare is the last infix expression, unless it has got parentheses.
	bare         *Term
	bareOperator *token
	// beforeArrow is set in the result type of a fun, which an arrow follows.
	beforeArrow bool
}

func newParser(ctx context.Context, source *parse.Source, s *scope) *parser {
	p := &parser{ctx: ctx, scanner: newScanner(source, s.millet), scope: s, previous: &token{}}
	if text := source.Text(); !s.millet && (strings.Contains(text, "|->") || strings.Contains(text, "until") || strings.Contains(text, "unbox")) {
		p.scanner.older = findOlder(source)
	}
	for i := range p.ahead {
		p.ahead[i] = p.scanner.next()
	}
	return p
}

func (p *parser) peek(ahead int) *token { return p.ahead[ahead] }

func (p *parser) next() *token {
	t := p.ahead[0]
	checkContext(p.ctx, t.span)
	p.previous, p.ahead = t, [...]*token{p.ahead[1], p.ahead[2], p.ahead[3], p.scanner.next()}
	return t
}

func (p *parser) sees(text string) bool { return p.peek(0).text() == text }

func (p *parser) accept(text string) bool {
	if !p.sees(text) {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected("`" + text + "`")
	}
}

func (p *parser) expectKind(kind tokenKind, what string) *token {
	if p.peek(0).kind != kind {
		p.unexpected(what)
	}
	return p.next()
}

// since returns the span from the start of from to the last token read.
func (p *parser) since(from parse.Span) parse.Span {
	from.End = max(from.End, p.previous.span.End)
	return from
}

func (p *parser) unexpected(wanted string) {
	t := p.peek(0)
	text, hint := t.text(), ""
	found := "`" + parse.Printable(text) + "`"
	switch {
	case t.kind == endOfFile:
		found = "the end of the text"
	case t.kind == literal && text[0] == '"':
		found = "a string"
	case p.gluesBracket(text):
		hint = "`" + text + "` is read as one operator: put a space next to `<<` or `>>`"
	case text == ";" && p.previous.text() == ";":
		hint = "commands need no `;;` between them"
	case wanted == "`else`":
		hint = "every `if` needs an `else`; write `else ()` to do nothing"
	case text == "in" && wanted == aCommand:
		hint = "a top-level `let` has no `in`; to compute something, start with `run`"
	case t.kind == fixed && strings.Contains(" let fun function match if promise ", " "+text+" ") && wanted == anOperand:
		hint = "put this `" + text + "` in parentheses"
	case t.kind == fixed && isLower(text[0]) && text != "_" && (wanted == aName || wanted == aPattern):
		hint = "`" + text + "` is a keyword"
	}
	refuse(parse.SyntaxError, t.span, hint, "expected %s, found %s", wanted, found)
}

// What the parser may expect.
const (
	aCommand  = "a command, such as `let` or `run`"
	anOperand = "an expression"
	aName     = "a name"
	aPattern  = "a pattern"
)

// gluesBracket reports whether an operator has swallowed a promise's bracket.
func (p *parser) gluesBracket(text string) bool {
	return !p.scope.millet && len(text) > 2 && (strings.Contains(text, "<<") || strings.Contains(text, ">>"))
}

// hold notes an error in a name.
func (p *parser) hold(span parse.Span, hint, format string, args ...any) {
	if p.held == nil || span.Start < p.held.Span.Start {
		p.held = &parse.Error{Kind: parse.SyntaxError, Span: span, Message: fmt.Sprintf(format, args...), Hint: hint}
	}
}

// nearest suggests the known name that was probably meant, if there is one.
func nearest[T any](name string, known map[string]T) string {
	if near := parse.Nearest(name, slices.Sorted(maps.Keys(known))); near != "" && isLower(name[0]|0x20) {
		return "did you mean " + near + "?"
	}
	return ""
}

// nest counts one level of nesting, until unnest.
func (p *parser) nest() {
	if p.depth++; p.depth > maxNesting {
		tooDeep(p.peek(0).span)
	}
}

func (p *parser) unnest() { p.depth-- }

func tooDeep(span parse.Span) {
	refuse(parse.SyntaxError, span, "name some of its parts with `let`", "this is nested more than %d levels deep", maxNesting)
}

// finish raises the error that was held back, if there is one.
func (p *parser) finish() {
	p.resolveTypes()
	if p.held != nil {
		panic(p.held)
	}
}

func (p *parser) operation() *Operation {
	name := p.expectKind(lowerName, "the name of an operation")
	operation := p.scope.operations[name.text()]
	if operation == nil {
		if p.held == nil {
			hint := cmp.Or(nearest(name.text(), p.scope.operations), "declare it first, as in `operation "+name.text()+" : int`")
			p.hold(name.span, hint, "unknown operation %s", name.text())
		}
		return &Operation{Name: name.text()}
	}
	return operation
}

func (p *parser) constructor() *Constructor {
	name := p.next()
	constructor := p.scope.constructors[name.text()]
	if constructor == nil && p.held == nil {
		p.hold(name.span, nearest(name.text(), p.scope.constructors), "unknown constructor %s", name.text())
	}
	return constructor
}

// idLength returns the number of tokens in the id that comes next, or 0.
func (p *parser) idLength() int {
	switch inner := p.peek(1).kind; {
	case p.peek(0).kind == lowerName:
		return 1
	case p.sees("(") && (inner == infixOperator || inner == prefixOperator) && p.peek(2).text() == ")":
		return 3
	}
	return 0
}

// id = name | '(' operator ')'
func (p *parser) id() (string, parse.Span) {
	length, start := p.idLength(), p.peek(0).span
	if length == 0 {
		p.unexpected(aName)
	}
	name := p.peek(length / 2).text()
	for range length {
		p.next()
	}
	return name, p.since(start)
}

// separated reads one or more items with a separator between them.
func separated[T any](p *parser, separator string, item func() T) []T {
	items := []T{item()}
	for p.accept(separator) {
		items = append(items, item())
	}
	return items
}
