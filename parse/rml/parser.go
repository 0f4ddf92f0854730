package rml

// The parser descends recursively with one token of lookahead. At a token that cannot
// continue the program it gives up the definition, and goes on with the next. A
// missing annotation does not stop it: see annotation.go.

import (
	"context"
	"crypto/sha256"
	"fmt"
	"hash"
	"slices"
	"strconv"
	"strings"

	"rmlcheck/parse"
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
	*faults
	ctx             context.Context
	dialect         Dialect
	splicer         *splicer // set in the dialect of 2019, if there may be includes
	token, previous token
	whole           string // what errors call the text: "file" or "input"

	tokens  int // how many more may be read
	nesting int
	depth   int
	inList  bool // ";" ends a list element and is no operator

	condition token       // the `if` whose condition is being read, if any
	foreign   token       // the latest name that is a keyword in OCaml
	branch    *elseBranch // the one that a statement here would belong to
	inHeader  bool        // between a `let` and its `=`
	names     []string    // those read since the definition began
	digest    hash.Hash
	scratch   []byte
}

func newParser(ctx context.Context, span parse.Span, whole string, dialect Dialect) *parser {
	p := &parser{lexer: newLexer(span), faults: &faults{}, ctx: ctx, dialect: dialect, whole: whole, tokens: maxTokens, digest: sha256.New()}
	p.previous, p.untyped = token{start: span.Start, source: span.Source}, dialect == Untyped
	p.token = p.next()
	return p
}

// advance consumes the present token and returns it.
func (p *parser) advance() token {
	if p.tokens--; p.tokens < 0 {
		p.fatal = true
		p.fail(fmt.Sprintf("the program is longer than the limit of %d tokens", maxTokens), "")
	}
	checkContext(p.ctx, p.spanOf(p.token))
	// No token holds a line feed, so one can separate them.
	p.scratch = append(append(p.scratch[:0], p.token.text...), '\n')
	p.digest.Write(p.scratch)
	if p.progress++; p.token.kind == tokenName {
		if p.names = append(p.names, p.token.text); foreignKeywordHint(p.token.text) != "" {
			p.foreign = p.token
		}
	} else if p.token.kind == tokenFixed {
		p.mention(p.token.text, p.spanOf(p.token))
	}
	if p.previous, p.token = p.token, p.next(); p.splicer != nil {
		p.splice()
	}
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

// from returns the span from start to the end of the last token consumed; or just
// start, if an include has put those in different files.
func (p *parser) from(start token) parse.Span {
	if start.source != p.previous.source || p.previous.start < start.start {
		return p.spanOf(start)
	}
	return start.source.Span(start.start, p.previous.end())
}

func (p *parser) spanOf(t token) parse.Span { return t.source.Span(t.start, t.end()) }

// nest counts a construct that is open until the matching p.nesting--.
func (p *parser) nest() {
	if p.nesting++; p.nesting > maxNesting {
		p.fatal = true
		p.fail(fmt.Sprintf("this is nested deeper than the limit of %d", maxNesting), "give the inner parts names with `let`")
	}
}

// file = {"include" STRING} def {def}
func (p *parser) file() *file {
	f := p.contents()
	if len(f.defs) == 0 && len(p.errors) == 0 {
		p.fail("the file has no definitions", "a program is one or more definitions, such as `let () = println \"hello\"`")
	}
	return f
}

// contents = {"include" STRING} {def}
func (p *parser) contents() *file {
	f := &file{includes: p.includes()}
	p.digest.Reset()
	for p.token.kind != tokenEnd {
		f.defs = append(f.defs, p.definitionOrSkip())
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
	var b *Binding
	if p.is("let") {
		b = p.binding()
		p.accept("in")
	}
	// What follows is taken for a part of it, which would otherwise be checked without that.
	if b == nil || !p.is("let") && p.token.kind != tokenEnd {
		p.expected("a definition", p.definitionHint())
	}
	return b
}

// definitionOrSkip notes the error in a definition, and goes on to a `let` that
// surely starts another.
func (p *parser) definitionOrSkip() (b *Binding) {
	start, omitted := p.token, len(p.omissions)
	p.names = p.names[:0]
	err := p.tolerate(func() { b = p.definition() })
	if err == nil {
		return b
	}
	for _, o := range p.omissions[omitted:] {
		o.unchecked = true
	}
	if !p.inHeader || len(p.omissions) == omitted {
		p.report(err)
	}
	p.nesting, p.depth, p.inList, p.inHeader, p.condition, p.branch = 0, 0, false, false, token{}, nil
	for p.token.kind != tokenEnd && (p.token == start || !p.startsDefinition()) {
		if p.token.kind == tokenBad {
			p.skipLine()
		}
		p.advance()
	}
	return &Binding{Span: p.spanOf(start), Pattern: &Pattern{}, skipped: new(slices.Clone(p.names))}
}

func (p *parser) startsDefinition() bool {
	switch p.previous.text {
	case "in", "=", ";", "->", "then", "else", "(", "begin":
		return false
	}
	return p.is("let") && p.token.leads && p.spanOf(p.token).Column() == 1
}

// skipLine gets past a bad token. An open comment takes the rest of the text.
func (p *parser) skipLine() {
	rest := p.text[p.token.start:]
	n := strings.IndexByte(rest, '\n')
	if n < 0 || strings.HasPrefix(rest, "/*") {
		n = len(rest)
	}
	p.at, p.err = p.token.start+n, nil
}

// binding parses "let" and what follows, up to the end of the value.
func (p *parser) binding() *Binding {
	start := p.advance()
	b := &Binding{Rec: p.accept("rec")}
	var funs []*Fun
	if p.inHeader = true; p.untyped {
		funs = p.untypedHeader(b)
	} else {
		funs = p.header(b, start)
	}
	p.expect("=", "")
	p.inHeader = false
	b.Value = p.enclosed()
	b.Span = p.from(start)
	for _, fun := range slices.Backward(funs) {
		if fun.Body = b.Value; fun.Span.Source == b.Span.Source {
			fun.Span.End = max(fun.Span.End, b.Span.End)
		}
		b.Value = fun
	}
	return b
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
