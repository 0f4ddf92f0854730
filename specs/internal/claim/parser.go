package claim

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

var claimWords = []string{"no", "finds", "outputs", "always", "possibly", "never", "invariant", "ltl", "forbid"}

const maxPoints = 1_000_000

type parser struct {
	lexer
	result   Line
	settings []semantics.Setting
	// offered are the words that could have stood at the next token.
	offered           []string
	symbols, temporal int
	firstNext         parse.Span // the first X
}

// Parse reads the line that the span covers. Even after an error the Line has a
// Span and a Name, and a Form if its first word was understood.
//
// The settings are those of the languages. If none is known, a line can give
// any scheduler, a constant or an idle function.
func Parse(span parse.Span, settings ...semantics.Setting) (*Line, *parse.Error) {
	if len(settings) == 0 {
		settings = []semantics.Setting{{Name: "scheduler"}, semantics.SetSetting(), semantics.IdleSetting()}
	}
	p := &parser{lexer: lexer{line: span}, settings: settings, result: Line{Points: 1}}
	start := span.End - len(strings.TrimLeft(span.Text(), blanks))
	p.result.Span = span.Source.Span(start, max(start, span.Start+len(strings.TrimRight(span.Text(), blanks))))
	if span.End-span.Start > MaxLineLength {
		p.result.Span.End = min(p.result.Span.End, start+40)
		p.fail(p.result.Span, "", "this line is longer than the limit of %d KiB", MaxLineLength>>10)
	} else {
		p.scan(start)
		p.parseLine()
	}
	if p.result.Name == "" {
		p.result.Name = p.result.Span.Text()
	}
	return &p.result, p.err
}

// line = "program" STRING | "fair" "tasks" | setting | [STRING] [INT "points"] [":"] claim
func (p *parser) parseLine() {
	line := &p.result
	switch {
	case p.next.kind == endToken:
		return
	case p.next.kind == regexpToken && p.next.span.Text() == "//":
		p.fail(p.next.span, "write # instead", "// does not start a comment in a spec")
	case p.next.kind == stringToken, p.next.kind == numberToken:
		if p.next.kind == stringToken {
			line.Name = p.parseString()
		}
		if number := p.next; number.kind == numberToken {
			points, err := parse.Count(p.advance().span.Text(), 0, maxPoints)
			if line.Points = int(points); err != nil {
				p.fail(number.span, "", "%s", err)
			}
			p.expect("`points`", "points", "point")
		}
		p.expect("a colon after the claim's name", ":")
		line.Span.Start = min(p.next.span.Start, line.Span.End)
		p.parseClaim()
	case p.accept("fair"):
		line.Form = FairTasks
		p.expect("`tasks`", "tasks")
	case p.accept("program"):
		line.Form = Program
		p.parsePath()
	default:
		if at := slices.IndexFunc(p.settings, func(s semantics.Setting) bool { return p.accept(s.Name) }); at >= 0 {
			p.parseSetting(p.settings[at])
		} else {
			p.parseClaim()
		}
	}
	if p.next.kind != endToken {
		p.unexpected("the end of the line")
	}
	if p.err == nil {
		line.Span.End = p.last.span.End
	}
}

// setting = "set" NAME "=" literal | "idle" NAME | SWITCH | SETTING (NAME | INT | STRING)
func (p *parser) parseSetting(setting semantics.Setting) {
	line := &p.result
	line.Form, line.Setting, line.ArgumentSpan = Setting, setting, p.last.span
	if setting.Kind == semantics.SwitchSetting {
		line.Argument = "true"
		return
	}
	line.ArgumentSpan = p.next.span
	switch {
	case setting.Name == "set":
		name := p.expectKind(wordToken, "the name of a constant")
		p.expect("`=`", "=")
		line.Argument = name + "=" + p.parseLiteral()
	case setting.Name == "idle":
		line.Argument = p.expectKind(wordToken, "the name of a function")
	case setting.Name == "scheduler" && setting.Kind == semantics.WordSetting:
		line.Argument = p.expect("a scheduler", setting.Words...)
	case setting.Kind == semantics.WordSetting:
		line.Argument = p.expect("a value of "+setting.Name, setting.Words...)
	case setting.Kind == semantics.NumberSetting:
		var err error
		if line.Argument, err = setting.Parse(p.expectKind(numberToken, "a number")); err != nil {
			p.fail(line.ArgumentSpan, "", "%s", err)
		}
	case p.next.kind == stringToken:
		line.Argument = p.parseString()
	default:
		line.Argument = p.expectKind(wordToken, "a name or a string")
	}
}

// literal = ["-"] INT | "true" | "false" | STRING
func (p *parser) parseLiteral() string {
	switch {
	case p.next.kind == stringToken:
		return `"` + p.parseString() + `"`
	case p.accept("-"):
		return "-" + p.expectKind(numberToken, "a number")
	case p.next.kind == numberToken:
		return p.advance().span.Text()
	}
	return p.expect("a number, a string, true or false", "true", "false")
}

// claim = "no" (KIND | "findings") | "finds" KIND ["at" INT] | "outputs" …
//
//	| ("always" | "possibly" | "never") test | "invariant" expression | "ltl" formula
func (p *parser) parseClaim() {
	line := &p.result
	if p.next.span.Text() == "invariant" {
		p.parseInvariant()
		return
	}
	switch p.expect("a claim", claimWords...) {
	case "no":
		line.Form = No
		if !p.accept("findings") {
			p.parseKind()
		}
	case "finds":
		line.Form = Finds
		p.parseKind()
		if p.accept("at") {
			line.Number = p.expectKind(numberToken, "the number of a line")
		}
	case "outputs":
		p.parseOutputs()
	case "forbid":
		line.Form, line.ArgumentSpan = Forbid, p.next.span
		if p.next.kind == stringToken {
			line.Argument = p.parseString()
		} else {
			line.Argument = p.expectKind(wordToken, "a keyword or a built-in")
		}
	case "always":
		p.parseTest(Always)
	case "possibly":
		p.parseTest(Possibly)
	case "never":
		p.parseTest(Never)
	case "ltl":
		line.Form = LTL
		if line.Formula = p.parseFormula(0); !p.firstNext.IsZero() && len(line.Conditions()) > 0 {
			p.fail(p.firstNext, "F says that something comes later, and U what holds till then", "a formula with a condition cannot use X: how many steps lie between two states means nothing")
		}
	}
}

func (p *parser) parseKind() {
	var kinds []string
	for _, kind := range semantics.Kinds() {
		kinds = append(kinds, string(kind))
	}
	p.result.Kind = semantics.Kind(p.expect("a kind of finding", kinds...))
}

// "outputs" ("=" | "<=" | ">=") INT | "outputs" ("within" | "equal") STRING
func (p *parser) parseOutputs() {
	line := &p.result
	line.Form = Count
	switch word := p.expect("a comparison", "=", "<=", ">=", "within", "equal"); word {
	case "within":
		line.Form = Within
		p.parsePath()
	case "equal":
		line.Form = Equal
		p.parsePath()
	default:
		line.Relation = word
		line.Number = p.expectKind(numberToken, "a number")
	}
}

// parseInvariant takes the rest of the line, up to a # outside the strings of
// the program's language, which will parse it.
func (p *parser) parseInvariant() {
	p.result.Form = Invariant
	source, keyword := p.line.Source, p.next.span
	text := strings.TrimLeft(source.Text()[keyword.End:p.line.End], blanks)
	start, quoted := p.line.End-len(text), false
	for i := range len(text) {
		if text[i] == '"' {
			quoted = !quoted
		} else if text[i] == '#' && !quoted {
			text = text[:i]
			break
		}
	}
	span := source.Span(start, start+len(strings.TrimRight(text, blanks)))
	if span.Text() == "" {
		p.fail(keyword, "such as: invariant !inside <= 1", "expected an expression after `invariant`")
	}
	p.result.ArgumentSpan = span
	p.last, p.next = token{wordToken, span}, token{endToken, source.Span(span.End, span.End)}
}

// text = STRING | "/" regular expression "/"
//
// It returns nil if neither comes next.
func (p *parser) parseText() *Text {
	if p.next.kind == stringToken {
		return &Text{Literal: p.parseString()}
	}
	if p.next.kind != regexpToken {
		return nil
	}
	span := p.advance().span
	compiled, err := regexp.Compile(span.Text()[1 : len(span.Text())-1])
	if bad, ok := errors.AsType[*syntax.Error](err); ok {
		p.fail(span, "", "bad regular expression: %s: `%s`", bad.Code, clip(bad.Expr))
	}
	return &Text{Regexp: compiled}
}

func (p *parser) parseString() string {
	span := p.advance().span
	text, err := strconv.Unquote(span.Text())
	if err != nil {
		p.fail(span, `write a backslash as \\`, "this string has a backslash that starts no escape")
	}
	return text
}

// parsePath reads a STRING. Backslashes separate folders in it, doubled or not.
func (p *parser) parsePath() {
	span := p.next.span
	raw := p.expectKind(stringToken, "a path in double quotes")
	if raw == "" {
		return
	}
	path, err := strconv.Unquote(raw)
	if err != nil || strings.ContainsFunc(path, unicode.IsControl) {
		path = raw[1 : len(raw)-1]
	}
	if path == "" {
		p.fail(span, "", "this path is empty")
	}
	p.result.Argument, p.result.ArgumentSpan = strings.ReplaceAll(path, `\`, "/"), span
}

func (p *parser) advance() token {
	p.offered = p.offered[:0]
	return p.take()
}

// accept takes the next token if it is the word.
func (p *parser) accept(word string) bool {
	if p.next.span.Text() != word {
		p.offered = append(p.offered, word)
		return false
	}
	p.advance()
	return true
}

// expect takes one of the words and returns it.
func (p *parser) expect(what string, words ...string) string {
	for _, word := range words {
		if p.accept(word) {
			return word
		}
	}
	p.unexpected(what)
	return ""
}

func (p *parser) expectKind(kind tokenKind, what string) string {
	if p.next.kind != kind {
		p.unexpected(what)
		return ""
	}
	return p.advance().span.Text()
}

func (p *parser) unexpected(what string) {
	found := "`" + clip(p.next.span.Text()) + "`"
	if p.next.kind == endToken {
		found = "the end of the line"
	}
	p.fail(p.next.span, p.suggest(), "expected %s, found %s", what, found)
}

func (p *parser) suggest() string {
	word := p.next.span.Text()
	if p.next.kind == wordToken {
		if len(word) > 1 && strings.Trim(word, "GFX") == "" {
			return "write " + strings.Join(strings.Split(clip(word), ""), " ") + ", with blanks"
		}
		words := slices.DeleteFunc(slices.Clone(p.offered), func(w string) bool { return !isLetter(w[0]) })
		if nearest := parse.Nearest(word, words); nearest != "" {
			return "did you mean `" + nearest + "`?"
		}
		if p.last.kind == wordToken && slices.Contains([]string{"print", "send", "recv", "output"}, p.last.span.Text()) {
			return `a text stands in double quotes: "` + clip(word) + `"`
		}
	}
	if len(p.offered) < 2 {
		return ""
	}
	return "what can stand here: " + strings.Join(p.offered, " ")
}

// clip shortens a token for a message.
func clip(text string) string {
	const most = 40
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}
