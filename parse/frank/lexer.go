package frank

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"rmlcheck/parse"
)

// Limits on a program, far above real use.
const (
	maxTokens  = 1_000_000 // in all its files
	maxNesting = 10_000    // of terms, patterns and types; a let nests, and a sequence does not
	maxFiles   = 1000
	maxErrors  = 20
)

type tokenKind uint8

const (
	endToken tokenKind = iota // of a declaration
	fixedToken
	nameToken
	integerToken
	characterToken
	stringToken
)

type token struct {
	kind   tokenKind
	text   string // as written; for a string, what it stands for
	number int64
	span   parse.Span
}

func refuse(kind parse.ErrorKind, span parse.Span, hint, format string, args ...any) {
	panic(&parse.Error{Kind: kind, Span: span, Message: fmt.Sprintf(format, args...), Hint: hint})
}

func checkContext(ctx context.Context, at parse.Span) {
	if err := parse.Stopped(ctx, at); err != nil {
		panic(err)
	}
}

type lexer struct {
	source   *parse.Source
	text     string
	at       int
	comments []parse.Span
	// column is that of the offset measured, with tab stops 8 apart.
	column, measured int
}

// split returns the tokens of each declaration, each list with an endToken. It counts
// them against a budget.
func (l *lexer) split(budget *int) (declarations [][]token) {
	margin := 0
	for l.skipBlanks(); l.at < len(l.text); l.skipBlanks() {
		if column := l.measure(); declarations == nil {
			margin, declarations = column, [][]token{nil}
		} else if column <= margin {
			declarations = append(declarations, nil)
		}
		t, last := l.token(), &declarations[len(declarations)-1]
		if *budget--; *budget < 0 {
			refuse(parse.SyntaxError, t.span, "", "the program is longer than the limit of %d tokens", maxTokens)
		}
		*last = append(*last, t)
	}
	for i, tokens := range declarations {
		end := tokens[len(tokens)-1].span.End
		declarations[i] = append(tokens, token{span: l.source.Span(end, end)})
	}
	return declarations
}

func (l *lexer) measure() int {
	for _, r := range l.text[l.measured:l.at] {
		switch r {
		case '\n':
			l.column = 0
		case '\t':
			l.column += 8 - l.column%8
		default:
			l.column++
		}
	}
	l.measured = l.at
	return l.column
}

func (l *lexer) sees(prefix string) bool { return strings.HasPrefix(l.text[l.at:], prefix) }

func (l *lexer) fail(start, end int, hint, message string) {
	refuse(parse.SyntaxError, l.source.Span(start, min(end, len(l.text))), hint, "%s", message)
}

func (l *lexer) skipBlanks() {
	for l.at < len(l.text) {
		switch {
		case strings.IndexByte(" \t\n\r\f\v", l.text[l.at]) >= 0:
			l.at++
		case l.sees("{--"):
			l.blockComment()
		case l.sees("--"):
			line, _, _ := strings.Cut(l.text[l.at:], "\n")
			if claim, ok := parse.Directive(l.source.Span(l.at+2, l.at+len(line))); ok {
				l.comments = append(l.comments, claim)
			}
			l.at += len(line)
		default:
			return
		}
	}
}

func (l *lexer) blockComment() {
	n := parse.CommentSyntax{Open: "{--", Close: "--}"}.SkipNested(l.text[l.at:])
	if n < 0 {
		l.fail(l.at, l.at+3, "comments nest, so each `{--` needs its own `--}`", "this comment is never closed")
	}
	l.at += n
}

func (l *lexer) skip(in func(rune) bool) {
	for l.at < len(l.text) {
		r, size := utf8.DecodeRuneInString(l.text[l.at:])
		if !in(r) {
			return
		}
		l.at += size
	}
}

func (l *lexer) token() (t token) {
	start := l.at
	switch r, _ := utf8.DecodeRuneInString(l.text[l.at:]); {
	case unicode.IsLetter(r) || r == '_':
		l.skip(func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '\'' })
		switch t.kind = nameToken; l.text[start:l.at] {
		case "data", "interface", "let", "in", "Int", "Char", "String":
			t.kind = fixedToken
		}
	case '0' <= r && r <= '9':
		t.kind, t.number = integerToken, l.integer("0", 64)
	case r == '\'':
		l.at++
		if t.kind, t.number = characterToken, int64(l.character(start, '\'')); !l.sees("'") {
			l.fail(start, l.at, "a character is one letter in single quotes; a string has double ones", "this character is not closed")
		}
		l.at++
	case r == '"':
		var text []rune
		for l.at++; !l.sees(`"`); {
			text = append(text, l.character(start, '"'))
		}
		l.at++
		return token{kind: stringToken, text: string(text), span: l.source.Span(start, l.at)}
	case l.sees("->") || l.sees("::"):
		t.kind, l.at = fixedToken, l.at+2
	case strings.ContainsRune("+-*/<>()[]{}|,;:=!.", r):
		t.kind, l.at = fixedToken, l.at+1
	default:
		panic(parse.Stray(parse.SyntaxError, l.source, l.at))
	}
	t.text, t.span = l.text[start:l.at], l.source.Span(start, l.at)
	return t
}

// integer reads digits, which are in another base if they follow the prefix and `x` or `o`.
func (l *lexer) integer(prefix string, size int) int64 {
	start, digits := l.at, "0123456789"
	for letter, others := range map[string]string{"x": "0123456789abcdefABCDEF", "o": "01234567"} {
		rest := l.text[start:]
		if n := len(prefix) + 1; len(rest) > n && strings.EqualFold(rest[:n], prefix+letter) && strings.IndexByte(others, rest[n]) >= 0 {
			l.at, digits = start+n, others
		}
	}
	first := l.at
	l.skip(func(r rune) bool { return strings.ContainsRune(digits, r) })
	n, err := strconv.ParseUint(l.text[first:l.at], min(len(digits), 16), size)
	if err != nil && l.at > first {
		l.fail(start, l.at, "", "this number is too large")
	}
	return int64(n)
}

// character reads one within the literal that starts at an offset.
func (l *lexer) character(literal int, quote rune) rune {
	start := l.at
	r, size := utf8.DecodeRuneInString(l.text[l.at:])
	switch l.at += size; {
	case size == 0 || r == '\n':
		l.fail(literal, start, "end it with `"+string(quote)+"`, and write a line break as `\\n`", "this literal is not closed on its line")
	case r == '\t':
		l.fail(start, l.at, "write `\\t`", "a literal cannot hold a tab")
	case r == quote:
		l.fail(literal, l.at, "write `'\\''` for a quote", "this character is empty")
	case r == utf8.RuneError && size == 1:
		panic(parse.Stray(parse.SyntaxError, l.source, start))
	case r != '\\':
		return r
	}
	if l.at < len(l.text) {
		if i := strings.IndexByte(`abfnrtv\"'`, l.text[l.at]); i >= 0 {
			l.at++
			return rune("\a\b\f\n\r\t\v\\\"'"[i])
		}
	}
	code := rune(l.integer("", 31))
	if l.at == start+1 || code > unicode.MaxRune {
		l.fail(start, max(l.at, start+2), `the escapes are \a \b \f \n \r \t \v \\ \" \' and codes such as \65, \x41 and \o101`, "this is no escape")
	}
	return code
}
