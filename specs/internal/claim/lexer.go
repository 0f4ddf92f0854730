package claim

import (
	"fmt"
	"strings"

	"rmlcheck/parse"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	numberToken
	stringToken
	regexpToken
	symbolToken
	conditionToken
)

type token struct {
	kind tokenKind
	span parse.Span
}

// A lexer reads one line. After its first error it gives only end tokens, so
// the parser above it needs to check for an error only once.
type lexer struct {
	line parse.Span
	next token
	last token
	err  *parse.Error
}

func (l *lexer) fail(span parse.Span, hint, format string, args ...any) {
	l.failWith(&parse.Error{Kind: parse.SpecError, Span: span, Message: fmt.Sprintf(format, args...), Hint: hint})
}

func (l *lexer) failWith(err *parse.Error) {
	if l.err == nil {
		l.err = err
	}
	l.next = token{endToken, l.line.Source.Span(l.line.End, l.line.End)}
}

// take returns the next token and reads the one after it.
func (l *lexer) take() token {
	taken := l.next
	if l.err == nil && taken.kind != endToken {
		l.last = taken
		l.scan(taken.span.End)
	}
	return taken
}

// scan reads the first token at or after an offset.
func (l *lexer) scan(from int) {
	source := l.line.Source
	rest := strings.TrimLeft(source.Text()[from:l.line.End], blanks)
	start := l.line.End - len(rest)
	kind, length := measure(rest)
	l.next = token{kind, source.Span(start, start+length)}
	switch {
	case start == from && l.last.kind == wordToken && len(rest) > 1 && rest[0] == '#' && isDigit(rest[1]):
		// Taken for a comment, it would silently make a claim about all such robots.
		label := source.Span(l.last.span.Start, start+1+wordLength(rest[1:]))
		l.fail(label, "name one robot by the order of spawning, as in main.1, or all such robots as "+clip(l.last.span.Text()),
			"`%s` is how a report tells robots apart, and a claim cannot use it", clip(label.Text()))
	case kind == endToken:
		l.next.span = source.Span(from, from)
	case length > 0:
	case kind == symbolToken:
		err := parse.Stray(parse.SpecError, source, start)
		if hint := otherNotation(rest); hint != "" {
			err.Hint = hint
		}
		l.failWith(err)
	case kind == conditionToken:
		l.fail(source.Span(start, start+1), "end it with }", "this condition is not closed")
	case kind == regexpToken:
		l.fail(source.Span(start, start+1), "end it with /", "this regular expression is not closed")
	case strings.ContainsAny(rest, "“”"):
		l.failWith(parse.Stray(parse.SpecError, source, start+strings.IndexAny(rest, "“”")))
	default:
		l.fail(source.Span(start, start+1), "end it with "+rest[:1], "this string is not closed")
	}
}

const blanks = " \t\r"

// measure returns the kind and length of the token that text starts with. The
// length is 0 if it is not well formed.
func measure(text string) (tokenKind, int) {
	if text == "" || text[0] == '#' {
		return endToken, 0
	}
	switch c := text[0]; {
	case isLetter(c):
		return wordToken, wordLength(text)
	case isDigit(c):
		return numberToken, len(text) - len(strings.TrimLeft(text, "0123456789"))
	case c == '"':
		return stringToken, quotedLength(text)
	case c == '{':
		return conditionToken, conditionLength(text)
	case c == '`':
		if end := strings.IndexByte(text[1:], '`'); end >= 0 {
			return stringToken, end + 2
		}
		return stringToken, 0
	case strings.HasPrefix(text, "//"):
		return regexpToken, 2
	case c == '/':
		return regexpToken, quotedLength(text)
	case strings.HasPrefix(text, "<>"):
		return symbolToken, 0
	}
	for _, symbol := range []string{"->", "<=", ">=", "==", "<", ">", "=", ":", "(", ")", "-"} {
		if strings.HasPrefix(text, symbol) {
			return symbolToken, len(symbol)
		}
	}
	return symbolToken, 0
}

// wordLength measures a keyword, a kind such as stuck-receive, or a robot.
func wordLength(text string) int {
	for i := range len(text) {
		c := text[i]
		joins := (c == '-' || c == '.') && i+1 < len(text) && (isLetter(text[i+1]) || isDigit(text[i+1]))
		if !isLetter(c) && !isDigit(c) && c != '\'' && !joins {
			return i
		}
	}
	return len(text)
}

// conditionLength measures up to the matching brace, outside the strings of the
// program's language.
func conditionLength(text string) int {
	depth, quoted := 0, false
	for i := range len(text) {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{':
			depth++
		case c == '}':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}

// quotedLength measures up to the first unescaped copy of the first byte.
func quotedLength(text string) int {
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case text[0]:
			return i + 1
		}
	}
	return 0
}

func isLetter(c byte) bool { return c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c == '_' }
func isDigit(c byte) bool  { return c >= '0' && c <= '9' }

// otherNotation translates the operators of other model checkers.
func otherNotation(text string) string {
	for _, pair := range [][2]string{
		{"[]", "G"}, {"<>", "F"}, {"&", "and"}, {"|", "or"}, {"!", "not"}, {"~", "not"}, {"'", `a string in double quotes`},
	} {
		if strings.HasPrefix(text, pair[0]) {
			return "write " + pair[1] + " instead"
		}
	}
	return ""
}
