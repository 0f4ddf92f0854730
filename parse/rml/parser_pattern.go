package rml

// name parses a NAME as a pattern.
func (p *parser) name() *Pattern {
	if p.token.kind != tokenName {
		p.expected("a name", p.patternHint())
	}
	name := p.advance()
	return &Pattern{Span: p.spanOf(name), Kind: PatName, Name: name.text}
}

// typedPattern parses param | pat, which may start alike.
func (p *parser) typedPattern() *Pattern {
	if !p.is("(") {
		return p.pattern()
	}
	start := p.token
	head := p.parenthesisedPattern(true)
	if head.declared != nil {
		return head
	}
	return p.consPattern(start, head)
}

// pat = pat1 ["::" pat]
func (p *parser) pattern() *Pattern {
	p.nest()
	start := p.token
	pattern := p.consPattern(start, p.simplePattern())
	p.nesting--
	return pattern
}

func (p *parser) consPattern(start token, head *Pattern) *Pattern {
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
		start := p.advance()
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
		return literalPattern(&Unit{Node{p.from(opener)}})
	}
	left := p.pattern()
	if p.accept(",") {
		right := p.pattern()
		p.close(")", opener)
		return &Pattern{Span: p.from(opener), Kind: PatPair, Items: []*Pattern{left, right}}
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
	pattern.Span = p.from(opener)
	return pattern
}
