package algol

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"rmlcheck/parse"
)

// MaxNumeral is the largest.
const MaxNumeral = 1<<62 - 1

type tokenKind uint8

const (
	endToken tokenKind = iota
	fixedToken
	nameToken
	numeralToken
)

// A token's text is its ASCII spelling.
type token struct {
	kind tokenKind
	text string
	span parse.Span
}

func isKeyword(word string) bool {
	switch word {
	case "_", "atomic", "await", "be", "bnd", "call", "case", "cmd", "dcl", "do", "else", "fix", "fluid", "fn", "for", "get", "getfl",
		"if", "ifz", "in", "inl", "inr", "is", "let", "nat", "new", "newref", "ow", "proc", "put", "putfl", "ref", "ret", "sym", "then", "unit", "while":
		return true
	}
	return false
}

// spellings pairs the other spellings of tokens with their ASCII ones.
func spellings() map[string]string {
	return map[string]string{
		"λ": `\`, "fn": `\`, "→": "->", "⇀": "->", "↪": "=>", "←": "<-", "×": "*", "−": "-", "⟨": "<", "⟩": ">", "·": ".", "∼": "~", "∥": "||",
	}
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }
func inName(r rune) bool {
	return 'a' <= r|0x20 && r|0x20 <= 'z' && r > '@' || r == '_' || r == '\'' || isDigit(r)
}

// scan returns the tokens, and fills in what the program's text says beside its term.
func scan(source *parse.Source, program *Program) (tokens []token) {
	text, others, digest := source.Text(), spellings(), sha256.New()
	at := dynamicsLine(source, program)
	digest.Write([]byte(strconv.FormatBool(program.Free)))
	for at < len(text) {
		if n := blankLength(source, at, program); n > 0 {
			at += n
			continue
		}
		t := nextToken(source, at, others)
		if len(tokens) == maxTokens {
			refuse(parse.SyntaxError, t.span, "", "the program is longer than the limit of %d tokens", maxTokens)
		}
		digest.Write([]byte(t.text + "\n"))
		tokens, at = append(tokens, t), t.span.End
	}
	program.Digest = hex.EncodeToString(digest.Sum(nil)[:5])
	end := 0
	if len(tokens) > 0 {
		end = tokens[len(tokens)-1].span.End
	}
	return append(tokens, token{span: source.Span(end, end)})
}

// dynamicsLine returns the length of the first line if it sets the dynamics.
func dynamicsLine(source *parse.Source, program *Program) int {
	line, _, _ := strings.Cut(source.Line(1), "//")
	if !strings.HasPrefix(line, "#") {
		return 0
	}
	words := strings.Fields(line)
	if len(words) != 2 || words[0] != "#dynamics" || words[1] != "free" && words[1] != "scoped" {
		refuse(parse.SyntaxError, source.Span(0, len(line)), "write `#dynamics free` or `#dynamics scoped`", "this first line names no dynamics")
	}
	program.Free = words[1] == "free"
	return len(line)
}

// blankLength returns that of the blank or the comment at an offset.
func blankLength(source *parse.Source, at int, program *Program) int {
	switch rest := source.Text()[at:]; {
	case strings.IndexByte(" \t\r\n", rest[0]) >= 0:
		return 1
	case strings.HasPrefix(rest, "//"):
		line, _, _ := strings.Cut(rest, "\n")
		if claim, ok := parse.Directive(source.Span(at+2, at+len(line))); ok {
			program.Comments = append(program.Comments, claim)
		}
		return len(line)
	case strings.HasPrefix(rest, "/*"):
		n := parse.CommentSyntax{Open: "/*", Close: "*/"}.SkipNested(rest)
		if n < 0 {
			refuse(parse.SyntaxError, source.Span(at, at+2), "comments nest, so each `/*` needs its own `*/`", "this comment is never closed")
		}
		return n
	}
	return 0
}

func nextToken(source *parse.Source, at int, others map[string]string) token {
	rest := source.Text()[at:]
	first := []rune(rest[:min(len(rest), 4)])[0]
	t := token{kind: fixedToken, text: string(first)}
	switch {
	case isDigit(first):
		t.kind, t.text = numeralToken, rest[:len(rest)-len(strings.TrimLeftFunc(rest, isDigit))]
		if n, err := strconv.ParseInt(t.text, 10, 64); err != nil || n > MaxNumeral {
			refuse(parse.SyntaxError, source.Span(at, at+len(t.text)), "the largest is "+strconv.FormatInt(MaxNumeral, 10), "this numeral is too large")
		}
	case inName(first) && first != '\'':
		if t.text = rest[:len(rest)-len(strings.TrimLeftFunc(rest, inName))]; !isKeyword(t.text) {
			t.kind = nameToken
		}
	case slices.Contains([]string{":=", "*=", "<-", "->", "=>", "||"}, rest[:min(len(rest), 2)]):
		t.text = rest[:2]
	case !strings.ContainsRune(`+-*\(){}[]<>,.:;|~@&'`, first) && others[t.text] == "":
		err := parse.Stray(parse.SyntaxError, source, at)
		if first == '=' {
			err.Hint = "write `let x be e`, or `a := e`; `ifz` and `if` test a number for zero"
		}
		panic(err)
	}
	if t.span = source.Span(at, at+len(t.text)); others[t.text] != "" {
		t.text = others[t.text]
	}
	return t
}
