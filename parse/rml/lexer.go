package rml

import (
	"fmt"
	"strconv"
	"strings"

	"rmlcheck/parse"
)

// maxInt is the largest of RML's 63-bit integers.
const maxInt = 1<<62 - 1

type tokenKind uint8

const (
	tokenEnd   tokenKind = iota
	tokenFixed           // a keyword or a symbol
	tokenName
	tokenTypeVar
	tokenInt
	tokenString
	tokenBad // not a token; the lexer's err says why
)

// A token's text is as in the source, so a string keeps its quotes and only a
// keyword or symbol can equal the spelling of one.
type token struct {
	kind   tokenKind
	text   string
	start  int
	source *parse.Source
	// leads is set if it is the first on its line.
	leads bool
}

func (t token) end() int { return t.start + len(t.text) }

// A lexer yields tokens on demand, so that the first error in the text is the
// one reported, be it lexical or grammatical.
type lexer struct {
	source     *parse.Source
	text       string // the source's text, up to where lexing stops
	at         int
	untyped    bool         // the dialect is that of 2019
	newLine    bool         // there has been no token on this line
	directives []parse.Span // what follows "rmlcheck:" in line comments
	err        *parse.Error
}

func newLexer(span parse.Span) lexer {
	return lexer{source: span.Source, text: span.Source.Text()[:span.End], at: span.Start, newLine: true}
}

func (l *lexer) next() token {
	t := l.scan()
	t.source, t.leads, l.newLine = l.source, l.newLine, false
	return t
}

func (l *lexer) scan() token {
	if l.skipBlanks(); l.err != nil {
		return token{kind: tokenBad, start: l.err.Span.Start}
	}
	rest := l.text[l.at:]
	switch {
	case rest == "":
		return token{kind: tokenEnd, start: l.at}
	case isLetter(rest[0]):
		n := nameLength(rest)
		if l.isKeyword(rest[:n]) {
			return l.take(tokenFixed, n)
		}
		return l.take(tokenName, n)
	case rest[0] == '\'' && len(rest) > 1 && isLetter(rest[1]):
		return l.take(tokenTypeVar, 1+nameLength(rest[1:]))
	case isDigit(rest[0]):
		return l.integer(rest)
	case rest[0] == '"':
		return l.quoted(rest)
	}
	if n := symbolLength(rest); n > 0 {
		if symbol := rest[:n]; l.untyped && (symbol == ":" || symbol == "|>" || symbol == ">>=") {
			return l.refuse(n, "this dialect has no `"+symbol+"`", "")
		}
		return l.take(tokenFixed, n)
	}
	l.err = parse.Stray(parse.SyntaxError, l.source, l.at)
	if hint := strayHint(l.text[:l.at], rest[0]); hint != "" {
		l.err.Hint = hint
	}
	return token{kind: tokenBad, start: l.at}
}

func (l *lexer) take(kind tokenKind, n int) token {
	l.at += n
	return token{kind: kind, text: l.text[l.at-n : l.at], start: l.at - n}
}

// refuse makes the next n bytes a bad token.
func (l *lexer) refuse(n int, message, hint string) token {
	l.err = &parse.Error{Kind: parse.SyntaxError, Span: l.source.Span(l.at, l.at+n), Message: message, Hint: hint}
	return token{kind: tokenBad, start: l.at}
}

func (l *lexer) integer(rest string) token {
	n := 1
	for n < len(rest) && isDigit(rest[n]) {
		n++
	}
	if value, err := strconv.ParseInt(rest[:n], 10, 64); err != nil || value > maxInt {
		return l.refuse(n, "this integer is too large", fmt.Sprintf("the largest is %d", int64(maxInt)))
	}
	return l.take(tokenInt, n)
}

func (l *lexer) quoted(rest string) token {
	n := 1 + strings.IndexAny(rest[1:], "\"\n")
	if n > 0 && rest[n] == '"' {
		return l.take(tokenString, n+1)
	}
	if n == 0 {
		n = len(rest)
	}
	line := l.text[strings.LastIndexByte(l.text[:l.at], '\n')+1 : l.at+n]
	return l.refuse(n, "this string is not closed on its line", unclosedStringHint(line))
}

func (l *lexer) skipBlanks() {
	for l.at < len(l.text) && l.err == nil {
		switch rest := l.text[l.at:]; {
		case rest[0] == ' ', rest[0] == '\n', rest[0] == '\t', rest[0] == '\r':
			l.at, l.newLine = l.at+1, l.newLine || rest[0] == '\n'
		case strings.HasPrefix(rest, "//"):
			l.lineComment(rest)
		case strings.HasPrefix(rest, "/*"):
			l.blockComment(rest)
		default:
			return
		}
	}
}

func (l *lexer) lineComment(rest string) {
	comment, _, _ := strings.Cut(rest, "\n")
	if text, ok := parse.Directive(l.source.Span(l.at+2, l.at+len(comment))); ok {
		l.directives = append(l.directives, text)
	}
	l.at += len(comment)
}

func (l *lexer) blockComment(rest string) {
	if n := (parse.CommentSyntax{Open: "/*", Close: "*/"}).SkipNested(rest); n >= 0 {
		l.at += n
	} else {
		l.refuse(2, "this comment is never closed", "comments nest, so each `/*` needs its own `*/`")
	}
}

func isLetter(b byte) bool { return b >= 'a' && b <= 'z' || b >= 'A' && b <= 'Z' }
func isDigit(b byte) bool  { return b >= '0' && b <= '9' }

func nameLength(text string) int {
	n := 1
	for n < len(text) && (isLetter(text[n]) || isDigit(text[n]) || text[n] == '_' || text[n] == '\'') {
		n++
	}
	return n
}

func (l *lexer) isKeyword(word string) bool {
	switch word {
	case "await", "begin", "else", "end", "false", "fun", "if", "in", "let", "match", "not", "rec", "recv",
		"ref", "return", "send", "spawn", "then", "to", "true", "with":
		return true
	case "bool", "handle", "include", "int", "list", "promise", "self", "string", "unit":
		return !l.untyped
	case "join", "pick":
		return l.untyped
	}
	return false
}

// symbolLength returns the length of the symbol that starts text, or 0. It
// also takes whole some symbols of other languages, whose two characters are
// never next to each other in RML, so that an error can name them.
func symbolLength(text string) int {
	if strings.HasPrefix(text, ">>=") {
		return 3
	}
	switch text[:min(2, len(text))] {
	case "<=", ">=", "<>", "&&", "||", ":=", "::", "|>", "->":
		return 2
	case ";;", "(*", "==", "!=", "=>", "++", "+=", "-=", "**":
		return 2
	}
	if strings.IndexByte("+-*/%^<>=!|()[],;:_", text[0]) >= 0 {
		return 1
	}
	return 0
}
