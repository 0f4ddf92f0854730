package rml

// How the parser refuses a token.

import (
	"cmp"
	"fmt"
	"strings"

	"rmlcheck/parse"
)

// brief returns the text of span if it is short enough to quote, or else "...".
func brief(span parse.Span) string {
	if text := span.Text(); len(text) <= 40 && !strings.Contains(text, "\n") {
		return parse.Printable(text)
	}
	return "..."
}

func (p *parser) failAt(span parse.Span, message, hint string) {
	panic(&parse.Error{Kind: parse.SyntaxError, Span: span, Message: message, Hint: hint})
}

// fail refuses the present token. The end of the text is shown just after the
// last token, where there is a line to look at.
func (p *parser) fail(message, hint string) { panic(p.refusal(message, hint)) }

func (p *parser) refusal(message, hint string) *parse.Error {
	span := p.spanOf(p.token)
	switch p.token.kind {
	case tokenBad:
		return p.err
	case tokenEnd:
		span = p.previous.source.Span(p.previous.end(), p.previous.end())
	default:
	}
	return &parse.Error{Kind: parse.SyntaxError, Span: span, Message: message, Hint: hint}
}

// expected refuses the present token in place of what. A slip that shows in
// the tokens themselves explains more than the caller's hint, and replaces it.
func (p *parser) expected(what, hint string) {
	if symbol := foreignSymbolHint(p.token.text); symbol != "" {
		p.fail("RML has no "+p.found(), symbol)
	}
	if p.previous.text == "_" && p.token.kind == tokenName && p.previous.end() == p.token.start {
		hint = fmt.Sprintf("a name starts with a letter: write `%s` or `_`", brief(p.spanOf(p.token)))
	} else if p.foreign.text != "" && (p.foreign == p.previous || p.sameLine(p.foreign, p.token)) && p.usedAsKeyword(p.foreign) {
		hint = foreignKeywordHint(p.foreign.text)
	}
	p.fail("expected "+what+", but found "+p.found(), hint)
}

// usedAsKeyword reports whether nothing so far seems to bind word as a variable.
func (p *parser) usedAsKeyword(word token) bool {
	before := strings.TrimRight(word.source.Text()[:word.start], " ")
	return !strings.HasSuffix(before, "let") && !strings.HasSuffix(before, "(") &&
		!strings.Contains(before, "let "+word.text+" ") && !strings.Contains(before, "("+word.text+" :")
}

func (p *parser) found() string {
	switch p.token.kind {
	case tokenEnd:
		return "the end of the " + p.whole
	case tokenString:
		return "a string"
	default:
		return "`" + brief(p.spanOf(p.token)) + "`"
	}
}

func (p *parser) sameLine(a, b token) bool { return p.spanOf(a).Line() == p.spanOf(b).Line() }

// close consumes the token that opener waits for.
func (p *parser) close(closer string, opener token) {
	if !p.accept(closer) {
		p.unclosed(closer, opener, p.closeHint(closer, opener.text))
	}
}

func (p *parser) unclosed(closer string, opener token, hint string) {
	p.expected(fmt.Sprintf("`%s` for the `%s` on line %d", closer, opener.text, p.spanOf(opener).Line()), hint)
}

// missingIn refuses a local let, whose keyword came after the token before.
func (p *parser) missingIn(before, keyword token) {
	hint := cmp.Or(p.closeHint("in", "let"), "a `let` inside an expression is written `let ... = ... in ...`")
	if before.text == ";" && p.spanOf(keyword).Column() == 1 {
		hint = fmt.Sprintf("if that `let` starts a new definition, remove the `;` on line %d", p.spanOf(before).Line())
	}
	p.unclosed("in", keyword, hint)
}

// refuseBareArgument fails if an application is followed by a form that would
// be an argument if it were in parentheses.
func (p *parser) refuseBareArgument() {
	switch p.token.text {
	case "!", "not", "ref", "return", "recv", "send", "spawn", "if", "fun", "await", "match":
	default:
		return
	}
	if p.foreign == p.previous {
		p.expected("an operator", "")
	}
	if p.condition.text != "" && p.elseComesFirst() {
		p.unclosed("then", p.condition, "")
	}
	example := "`(" + p.token.text + " ...)`"
	if after := p.lexer; p.is("!") {
		if name := after.next(); name.kind == tokenName {
			example = "`(!" + brief(p.spanOf(name)) + ")`"
		}
	}
	if p.sameLine(p.previous, p.token) {
		p.fail("an argument that starts with "+p.found()+" needs parentheses", "write "+example)
	}
	p.fail(p.found()+" cannot follow the expression before it",
		fmt.Sprintf("end line %d with `;` or `in`, or write %s if this is an argument", p.spanOf(p.previous).Line(), example))
}

// elseComesFirst reports whether the next part of any conditional is an `else`.
func (p *parser) elseComesFirst() bool {
	ahead := p.lexer
	for t := p.token; t.kind != tokenEnd && t.kind != tokenBad && t.text != "if" && t.text != "then"; t = ahead.next() {
		if t.text == "else" {
			return true
		}
	}
	return false
}
