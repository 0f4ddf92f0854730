package rml

// The parser descends recursively with one token of lookahead. It stops at
// the first token that cannot continue the program.

import (
	"context"
	"crypto/sha256"
	"fmt"
	"hash"
	"strconv"

	"rmlcheck/parse"
	"rmlcheck/parse/rml/internal/types"
)

// A file is one source, parsed but not checked.
type file struct {
	includes   []*String
	defs       []*Binding
	directives []parse.Span
	digest     []byte // of the tokens of defs
}

type parser struct {
	lexer
	ctx             context.Context
	token, previous token
	whole           string // what errors call the text: "file" or "input"

	tokens  int // how many more may be read
	nesting int
	depth   int
	inList  bool // ";" ends a list element and is no operator

	condition token // the `if` whose condition is being read, if any
	foreign   token // the latest name that is a keyword in OCaml
	digest    hash.Hash
	scratch   []byte
}

func newParser(ctx context.Context, span parse.Span, whole string, tokens int) *parser {
	p := &parser{lexer: newLexer(span), ctx: ctx, whole: whole, tokens: tokens, digest: sha256.New()}
	p.previous.start = span.Start
	p.token = p.next()
	return p
}

// advance consumes the present token and returns it.
func (p *parser) advance() token {
	if p.tokens--; p.tokens < 0 {
		p.fail(fmt.Sprintf("the program is longer than the limit of %d tokens", maxTokens), "")
	}
	checkContext(p.ctx, p.spanOf(p.token))
	// No token holds a line feed, so one can separate them.
	p.scratch = append(append(p.scratch[:0], p.token.text...), '\n')
	p.digest.Write(p.scratch)
	if p.token.kind == tokenName && foreignKeywordHint(p.token.text) != "" {
		p.foreign = p.token
	}
	p.previous, p.token = p.token, p.next()
	return p.previous
}

func (p *parser) is(text string) bool { return p.token.text == text }

func (p *parser) accept(text string) bool {
	if !p.is(text) {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(text, hint string) {
	if !p.accept(text) {
		p.expected("`"+text+"`", hint)
	}
}

// from returns the span from start to the end of the last token consumed.
func (p *parser) from(start int) parse.Span { return p.source.Span(start, p.previous.end()) }

func (p *parser) spanOf(t token) parse.Span { return p.source.Span(t.start, t.end()) }

// nest counts a construct that is open until the matching p.nesting--.
func (p *parser) nest() {
	if p.nesting++; p.nesting > maxNesting {
		p.fail(fmt.Sprintf("this is nested deeper than the limit of %d", maxNesting), "give the inner parts names with `let`")
	}
}

// file = {"include" STRING} def {def}
func (p *parser) file() *file {
	f := p.contents()
	if len(f.defs) == 0 {
		p.fail("the file has no definitions", "a program is one or more definitions, such as `let () = println \"hello\"`")
	}
	return f
}

// contents = {"include" STRING} {def}
func (p *parser) contents() *file {
	f := &file{includes: p.includes()}
	p.digest.Reset()
	for p.token.kind != tokenEnd {
		f.defs = append(f.defs, p.definition())
	}
	f.directives, f.digest = p.directives, p.digest.Sum(nil)
	return f
}

func (p *parser) includes() []*String {
	var paths []*String
	for p.accept("include") {
		if p.token.kind != tokenString {
			p.expected("a path in quotes", "write `include \"file.rml\"`")
		}
		paths = append(paths, p.literal().(*String))
	}
	return paths
}

// def = "let" binding ["in"]
func (p *parser) definition() *Binding {
	if !p.is("let") {
		p.expected("a definition", p.definitionHint())
	}
	b := p.binding()
	p.accept("in")
	return b
}

// binding parses "let" and what follows, up to the end of the value.
//
//	binding = "()" "=" expr | "_" "=" expr | typed "=" expr
//	        | ["rec"] NAME param {param} ":" type "=" expr
//	        | "rec" NAME ":" type "=" expr
//	        | "rec" "(" NAME ":" type ")" "=" expr
func (p *parser) binding() *Binding {
	start := p.advance().start
	b := &Binding{Rec: p.accept("rec")}
	first := p.token
	switch {
	case b.Rec && p.accept("("):
		b.Pattern = p.name()
		p.annotate(b.Pattern, "write `let rec (f : int -> int) = ...`")
		p.expect(")", "")
	case b.Rec:
		b.Pattern = p.name()
	default:
		b.Pattern = p.typedPattern()
	}
	var funs []*Fun
	if first.kind == tokenName && b.Pattern.Kind == PatName && p.is("(") {
		funs = p.parameters(b.Pattern)
	}
	if b.Pattern.declared == nil && (!needsNoType(b.Pattern, first) || !p.is("=")) {
		p.annotate(b.Pattern, p.bindingHint(b.Pattern))
	}
	p.expect("=", "")
	b.Value = p.enclosed()
	for i := len(funs) - 1; i >= 0; i-- {
		funs[i].Body, funs[i].Span.End = b.Value, p.previous.end()
		b.Value = funs[i]
	}
	b.Span = p.from(start)
	return b
}

// needsNoType reports whether pattern, which began with first, is a bare _ or ().
func needsNoType(pattern *Pattern, first token) bool {
	_, unit := pattern.Literal.(*Unit)
	return pattern.Span.Start == first.start && (unit || pattern.Kind == PatAny)
}

// parameters parses param {param} ":" type, and gives name the whole function
// type. It returns a Fun without a body for each parameter.
func (p *parser) parameters(name *Pattern) []*Fun {
	var funs []*Fun
	for p.is("(") || p.token.kind == tokenName {
		start := p.token.start
		param := p.parameter()
		funs = append(funs, &Fun{Node: Node{p.from(start)}, Param: param})
	}
	if !p.accept(":") {
		p.expected("`:` and the result type", "a function states its result type: write `"+brief(name.Span)+" (...) : int = ...`")
	}
	name.declared = p.typ()
	for i := len(funs) - 1; i >= 0; i-- {
		name.declared = p.newType(types.Arrow, funs[i].Param.declared, name.declared)
	}
	return funs
}

// literal parses INT, STRING, "true" or "false". It returns nil before any other token.
func (p *parser) literal() Expr {
	node, text := Node{p.spanOf(p.token)}, p.token.text
	var e Expr
	switch {
	case p.token.kind == tokenInt:
		value, _ := strconv.ParseInt(text, 10, 64) // the lexer has checked it
		e = &Int{node, value}
	case p.token.kind == tokenString:
		e = &String{node, text[1 : len(text)-1]}
	case text == "true", text == "false":
		e = &Bool{node, text == "true"}
	default:
		return nil
	}
	p.advance()
	return e
}
