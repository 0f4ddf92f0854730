package rml

// name parses a NAME as a pattern.
func (p *parser) name() *Pattern {
	if p.token.kind != tokenName {
		p.expected("a name", p.patternHint())
	}
	name := p.advance()
	return &Pattern{Span: p.spanOf(name), Kind: PatName, Name: name.text}
}

// annotate parses ":" type as the declared type of pattern.
func (p *parser) annotate(pattern *Pattern, hint string) {
	if !p.accept(":") {
		p.expected("`:` and a type", hint)
	}
	pattern.declared = p.typ()
}

// param = "(" pat ":" type ")"
func (p *parser) parameter() *Pattern {
	if !p.is("(") {
		p.expected("a parameter with its type", p.parameterHint())
	}
	opener := p.advance()
	if p.is(")") {
		p.expected("a parameter with its type", "write `(() : unit)` in place of `()`")
	}
	pattern := p.pattern()
	if !p.accept(":") {
		p.expected("`:` and a type", p.parameterTypeHint(pattern))
	}
	pattern.declared = p.typ()
	if p.is(",") {
		p.expected("`)`", "give each parameter its own parentheses: `(a : int) (b : int)`")
	}
	p.close(")", opener)
	return pattern
}

// typedPattern parses param | pat, which may start alike.
func (p *parser) typedPattern() *Pattern {
	if !p.is("(") {
		return p.pattern()
	}
	start := p.token.start
	head := p.parenthesisedPattern(true)
	if head.declared != nil {
		return head
	}
	return p.consPattern(start, head)
}

// pat = pat1 ["::" pat]
func (p *parser) pattern() *Pattern {
	p.nest()
	start := p.token.start
	pattern := p.consPattern(start, p.simplePattern())
	p.nesting--
	return pattern
}

func (p *parser) consPattern(start int, head *Pattern) *Pattern {
	if !p.accept("::") {
		return head
	}
	tail := p.pattern()
	return &Pattern{Span: p.from(start), Kind: PatCons, Items: []*Pattern{head, tail}}
}

// simplePattern parses
//
//	pat1 = "_" | NAME | ["-"] INT | STRING | "true" | "false" | "()"
//	     | "(" pat "," pat ")" | "[" [pat {";" pat}] "]" | "(" pat ")"
func (p *parser) simplePattern() *Pattern {
	switch {
	case p.token.kind == tokenName:
		return p.name()
	case p.is("_"):
		return &Pattern{Span: p.spanOf(p.advance()), Kind: PatAny}
	case p.is("("):
		return p.parenthesisedPattern(false)
	case p.is("["):
		return p.listPattern()
	case p.is("-"):
		start := p.advance().start
		if p.token.kind != tokenInt {
			p.expected("an integer", "")
		}
		value := p.literal().(*Int).Value
		return literalPattern(&Int{Node{p.from(start)}, -value})
	}
	literal := p.literal()
	if literal == nil {
		p.expected("a pattern", p.patternHint())
	}
	return literalPattern(literal)
}

func literalPattern(literal Expr) *Pattern {
	return &Pattern{Span: literal.Extent(), Kind: PatLiteral, Literal: literal}
}

// parenthesisedPattern also takes a param if orParam is set.
func (p *parser) parenthesisedPattern(orParam bool) *Pattern {
	opener := p.advance()
	if p.accept(")") {
		return literalPattern(&Unit{Node{p.from(opener.start)}})
	}
	left := p.pattern()
	if p.accept(",") {
		right := p.pattern()
		p.close(")", opener)
		return &Pattern{Span: p.from(opener.start), Kind: PatPair, Items: []*Pattern{left, right}}
	}
	if orParam && p.accept(":") {
		left.declared = p.typ()
	}
	p.close(")", opener)
	return left
}

func (p *parser) listPattern() *Pattern {
	opener := p.advance()
	pattern := &Pattern{Kind: PatList}
	for more := !p.is("]"); more; more = p.accept(";") {
		pattern.Items = append(pattern.Items, p.pattern())
	}
	p.close("]", opener)
	pattern.Span = p.from(opener.start)
	return pattern
}
