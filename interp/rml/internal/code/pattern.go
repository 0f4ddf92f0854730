package code

import syntax "rmlcheck/parse/rml"

// alwaysMatches reports whether every value that can meet p matches it.
func (c *compiler) alwaysMatches(p *syntax.Pattern) bool {
	switch p.Kind {
	case syntax.PatAny, syntax.PatName:
		return true
	case syntax.PatPair:
		return c.program.Sound && c.alwaysMatches(p.Items[0]) && c.alwaysMatches(p.Items[1])
	default:
		_, unit := p.Literal.(*syntax.Unit)
		return unit && c.program.Sound
	}
}

// ignores reports whether p neither tests nor binds anything.
func (c *compiler) ignores(p *syntax.Pattern) bool {
	return p.Kind != syntax.PatName && p.Kind != syntax.PatPair && c.alwaysMatches(p)
}

// pattern matches the value in a register and binds p's names. It adds to
// misses the jumps that are taken if the value does not match.
func (c *compiler) pattern(p *syntax.Pattern, value int32, misses []int) []int {
	switch {
	case c.ignores(p):
	case p.Kind == syntax.PatName:
		c.scope.bind(p.Name, &variable{owner: c.current, register: value})
	case p.Kind == syntax.PatLiteral:
		misses = append(misses, c.emit(p.Span, MatchConst, value, c.constant(Constant{Literal: p.Literal}), 0))
	case p.Kind == syntax.PatList:
		for _, item := range p.Items {
			parts := c.current.reserve(2)
			misses = append(misses, c.emit(p.Span, MatchCons, value, parts, 0))
			misses = c.pattern(item, parts, misses)
			value = parts + 1
		}
		misses = append(misses, c.emit(p.Span, MatchConst, value, c.emptyList, 0))
	default:
		op := MatchPair
		if p.Kind == syntax.PatCons {
			op = MatchCons
		}
		parts := c.current.reserve(2)
		misses = append(misses, c.emit(p.Span, op, value, parts, 0))
		misses = c.pattern(p.Items[0], parts, misses)
		misses = c.pattern(p.Items[1], parts+1, misses)
	}
	return misses
}

// insist matches a pattern that has no alternative.
func (c *compiler) insist(p *syntax.Pattern, value int32) {
	misses := c.pattern(p, value, nil)
	if len(misses) == 0 {
		return
	}
	matched := c.emit(p.Span, Jump, 0, 0, 0)
	c.current.land(misses...)
	c.emit(p.Span, Fail, value, BadPattern, 0)
	c.current.land(matched)
}

func (c *compiler) match(e *syntax.Match, dest int32) {
	subject := c.operand(e.Subject)
	var exits []int
	for _, arm := range e.Arms {
		free, mark := c.current.next, c.scope.mark()
		misses := c.pattern(arm.Pattern, subject, nil)
		if p := arm.Pattern; p.Kind == syntax.PatCons && p.Items[1].Kind == syntax.PatName && subject <= c.current.function.Arity {
			c.scope.lookup(p.Items[1].Name).tailOf = parameter{c.current.function, subject}
		}
		c.region(arm.Body, dest)
		exits = c.leave(arm.Body.Extent(), dest, exits)
		c.current.land(misses...)
		c.current.next = free
		c.scope.unwind(mark)
	}
	c.emit(keyword(e.Span, "match"), Fail, subject, NoArm, 0)
	c.current.land(exits...)
}
