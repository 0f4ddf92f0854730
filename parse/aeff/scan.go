package aeff

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"rmlcheck/parse"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	fixed               // a keyword or punctuation
	lowerName
	upperName
	typeVariable
	literal
	prefixOperator
	infixOperator
)

type token struct {
	kind  tokenKind
	span  parse.Span
	value any // of a literal
}

func (t *token) text() string { return t.span.Text() }

const operatorBytes = "!$%&*+-./:<=>?@^|~"

type scanner struct {
	source   *parse.Source
	text     string
	at       int
	end      int // of the last token
	millet   bool
	comments []parse.Span
	older    older
}

func newScanner(source *parse.Source, millet bool) *scanner {
	return &scanner{source: source, text: source.Text(), millet: millet}
}

// next returns the next token. After the last it returns endOfFile, just behind that.
func (s *scanner) next() *token {
	if s.skipBlanks(); s.at == len(s.text) {
		return &token{span: s.source.Span(s.end, s.end)}
	}
	start := s.at
	kind, value := s.token()
	if s.end = s.at; s.older.makesFixed(s.text[start:s.at]) {
		kind = fixed
	}
	return &token{kind, s.source.Span(start, s.at), value}
}

// prescan scans a whole file ahead of the parser, so that a bad token is refused
// before any error of grammar. It returns the digest, and the claims in comments.
func prescan(source *parse.Source, millet bool) (digest string, comments []parse.Span) {
	s, hash := newScanner(source, millet), sha256.New()
	for count := 0; ; count++ {
		t := s.next()
		hash.Write(append([]byte(t.text()), 0))
		if t.kind == endOfFile {
			return hex.EncodeToString(hash.Sum(nil)[:5]), s.comments
		}
		if count == maxTokens {
			s.fail(t.span.Start, t.span.End, "", "the file has more than %d tokens", maxTokens)
		}
	}
}

func (s *scanner) fail(start, end int, hint, format string, args ...any) {
	refuse(parse.SyntaxError, s.source.Span(start, min(end, len(s.text))), hint, format, args...)
}

func (s *scanner) peek(ahead int) byte {
	if s.at+ahead < len(s.text) {
		return s.text[s.at+ahead]
	}
	return 0
}

func (s *scanner) skip(in func(byte) bool) {
	for s.at < len(s.text) && in(s.text[s.at]) {
		s.at++
	}
}

func (s *scanner) sees(prefix string) bool { return strings.HasPrefix(s.text[s.at:], prefix) }

func oneOf(set string) func(byte) bool {
	return func(c byte) bool { return strings.IndexByte(set, c) >= 0 }
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }
func isLower(c byte) bool { return 'a' <= c && c <= 'z' || c == '_' }
func isUpper(c byte) bool { return 'A' <= c && c <= 'Z' }
func inName(c byte) bool  { return isLower(c) || isUpper(c) || isDigit(c) || c == '\'' }

func (s *scanner) skipBlanks() {
	for s.skip(oneOf(" \t\r\n\f")); s.sees("(*"); s.skip(oneOf(" \t\r\n\f")) {
		s.comment()
	}
}

func (s *scanner) comment() {
	start := s.at
	s.at += 2
	for depth := 1; depth > 0; {
		switch {
		case s.at >= len(s.text):
			hint := ""
			if strings.HasPrefix(s.text[start:], "(*)") {
				hint = "for the operator, write ( * )"
			}
			s.fail(start, start+2, hint, "this comment is never closed")
		case s.sees("(*"):
			depth, s.at = depth+1, s.at+2
		case s.sees("*)"):
			depth, s.at = depth-1, s.at+2
		default:
			s.at++
		}
	}
	claims, ok := strings.CutPrefix(strings.TrimLeft(s.text[start+2:s.at-2], " \t\n"), "rmlcheck:")
	if !ok {
		return
	}
	at := s.at - 2 - len(claims)
	for line := range strings.Lines(claims) {
		claim := strings.TrimSpace(strings.TrimPrefix(strings.TrimSpace(line), "rmlcheck:"))
		if claim != "" {
			from := at + strings.LastIndex(line, claim)
			s.comments = append(s.comments, s.source.Span(from, from+len(claim)))
		}
		at += len(line)
	}
}

func (s *scanner) token() (tokenKind, any) {
	start, c := s.at, s.peek(0)
	switch {
	case isLower(c):
		s.skip(inName)
		return s.word(s.text[start:s.at])
	case isUpper(c):
		s.skip(inName)
		return upperName, nil
	case c == '\'' && isLower(s.peek(1)):
		s.skip(inName)
		return typeVariable, nil
	case c == '"':
		return literal, s.quoted()
	case isDigit(c) || c == '-' && isDigit(s.peek(1)):
		if value := s.number(); value != nil {
			return literal, value
		}
		s.at = start
	}
	return s.symbol(), nil
}

func (s *scanner) word(word string) (tokenKind, any) {
	switch word {
	case "true", "false":
		return literal, word == "true"
	case "or", "mod", "land", "lor", "lxor", "lsl", "lsr", "asr":
		return infixOperator, nil
	case "_", "and", "as", "begin", "else", "end", "fun", "function", "if", "in",
		"let", "match", "of", "rec", "run", "then", "type", "with":
		return fixed, nil
	case "at", "await", "operation", "promise", "send", "spawn", "unbox", "when":
		if !s.millet {
			return fixed, nil
		}
	}
	return lowerName, nil
}

func (s *scanner) symbol() tokenKind {
	start, c := s.at, s.peek(0)
	switch {
	case s.sees(":="):
		s.at += 2
		return infixOperator
	case s.sees("::"), !s.millet && (s.sees("[|") || s.sees("|]")):
		s.at += 2
		return fixed
	case oneOf("()[]:,;")(c):
		s.at++
		return fixed
	case c == '.' || !oneOf(operatorBytes)(c):
		s.stray()
	}
	s.skip(oneOf(operatorBytes))
	switch text := s.text[start:s.at]; {
	case text == "|", text == "->", !s.millet && (text == "<<" || text == ">>"):
		return fixed
	case oneOf("~?!")(c):
		return prefixOperator
	}
	return infixOperator
}

// stray refuses the character at which no token starts.
func (s *scanner) stray() {
	err := parse.Stray(parse.SyntaxError, s.source, s.at)
	switch {
	case s.sees("⟨") || s.sees("⟩"):
		err.Hint = "write a fulfilled promise as <<V>>"
	case s.sees("'"):
		err.Hint = "there are no characters: write a string, between double quotes"
	}
	panic(err)
}

// number returns nil for an integer with a sign, which is two tokens.
func (s *scanner) number() any {
	start := s.at
	if base := slices.Index([]byte("box"), s.peek(1)|0x20); s.peek(0) == '0' && base >= 0 {
		digits := []string{"01", "01234567", "0123456789abcdefABCDEF"}[base]
		if oneOf(digits)(s.peek(2)) {
			s.at += 2
			s.skip(oneOf(digits + "_"))
			return s.integer(start, start+2, []int{2, 8, 16}[base], 63)
		}
	}
	decimal := oneOf("0123456789_")
	s.at++
	s.skip(decimal)
	whole := s.at
	if s.peek(0) == '.' {
		s.at++
		s.skip(decimal)
	}
	if oneOf("eE")(s.peek(0)) && (isDigit(s.peek(1)) || oneOf("+-")(s.peek(1)) && isDigit(s.peek(2))) {
		s.at += 2
		s.skip(decimal)
	}
	switch {
	case s.at > whole:
		x, err := strconv.ParseFloat(strings.ReplaceAll(s.text[start:s.at], "_", ""), 64)
		if err != nil && !errors.Is(err, strconv.ErrRange) {
			s.fail(start, s.at, "", "this is not a number")
		}
		return x
	case s.text[start] == '-':
		return nil
	}
	return s.integer(start, start, 10, 62)
}

func (s *scanner) integer(start, digits, base, bits int) int64 {
	n, err := strconv.ParseUint(strings.ReplaceAll(s.text[digits:s.at], "_", ""), base, bits)
	if err != nil {
		s.fail(start, s.at, "", "this integer does not fit in 63 bits")
	}
	return int64(n<<1) >> 1
}

func (s *scanner) quoted() string {
	start := s.at
	var text strings.Builder
	for s.at++; s.at < len(s.text); s.at++ {
		c := s.peek(0)
		switch c {
		case '"':
			s.at++
			return text.String()
		case '\\':
			escape := strings.IndexByte(`"\'ntbr `, s.peek(1))
			if escape < 0 {
				_, size := utf8.DecodeRuneInString(s.text[s.at+1:])
				s.fail(s.at, s.at+1+size, `the escapes are \" \\ \' \n \t \b \r and backslash-space`, "unknown escape")
			}
			c = "\"\\'\n\t\b\r "[escape]
			s.at++
		}
		text.WriteByte(c)
	}
	hint := ""
	if line, _, _ := strings.Cut(s.text[start:], "\n"); strings.Contains(line, "”") {
		hint = `” (U+201D right double quotation mark) does not close a string: write "`
	}
	s.fail(start, start+1, hint, "this string is never closed")
	return ""
}
