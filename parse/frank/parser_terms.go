package frank

// Terms and patterns. A name is a Local until the checker has resolved it.

import "slices"

func builtin(name string, at token, args ...*Term) *Term {
	return &Term{Form: Apply, Args: append([]*Term{{Form: Global, Name: name, Span: at.span}}, args...)}
}

// term = 'let' name '=' term 'in' term | infix (';' term)?
func (p *parser) term() *Term {
	defer p.nest()()
	start := p.peek(0)
	var parts []*Term
	for more := true; more; more = p.accept(";") {
		if keyword := p.peek(0); p.accept("let") {
			parts = append(parts, p.let(keyword))
			break
		}
		parts = append(parts, p.infix())
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return &Term{Form: Sequence, Span: p.since(start), Args: parts}
}

func (p *parser) let(keyword token) *Term {
	name := p.name()
	p.expect("=")
	value := p.term()
	p.expect("in")
	body := Clause{Span: name.span, Patterns: []*Pattern{{Form: Local, Name: name.text, Span: name.span}}, Body: p.term()}
	t := builtin("case", keyword, value, &Term{Form: Suspension, Span: p.since(name), Clauses: []Clause{body}})
	t.Span, t.isLet = p.since(keyword), true
	return t
}

// infix = unary {('+' | '-' | '<' | '>' | '*' | '/') unary} ('::' infix)?
func (p *parser) infix() *Term {
	defer func(depth int) { p.depth = depth }(p.depth)
	start := p.peek(0)
	t := p.unary()
	for slices.ContainsFunc([]string{"+", "-", "<", ">", "*", "/"}, p.sees) {
		p.deepen()
		operator := p.next()
		t = builtin(operator.text, operator, t, p.unary())
		t.Span = p.since(start)
	}
	if p.accept("::") {
		p.deepen()
		t = &Term{Form: Construct, Name: "cons", Args: []*Term{t, p.infix()}}
		t.Span = p.since(start)
	}
	return t
}

// unary = '-' unary | use | atom
// use   = '<' (adaptor/',')? '>' operator | operator {operator | atom}
func (p *parser) unary() (t *Term) {
	start := p.peek(0)
	switch {
	case p.accept("-"):
		defer p.nest()()
		t = builtin("-", start, &Term{Form: Integer, Span: start.span}, p.unary())
	case p.accept("<"):
		t = &Term{Form: Adapt, Adaptors: p.adaptors(), isUse: true}
		p.expect(">")
		at := p.at
		if t.Args = []*Term{p.operand()}; !t.Args[0].isUse {
			p.at = at
			p.unexpected("a name or an application", "an adaptor applies to a use, as in `<I> m!` or `<I> (f x)`")
		}
	default:
		if t = p.operand(); !p.startsOperand() {
			return t
		} else if !t.isUse {
			p.unexpected("an operator or the end of the term", "only a name can be applied: bind this with `let` first, or put `;` between two terms")
		}
		for t = (&Term{Form: Apply, Args: []*Term{t}, isUse: true}); p.startsOperand(); {
			t.Args = append(t.Args, p.operand())
		}
	}
	t.Span = p.since(start)
	return t
}

func (p *parser) startsOperand() bool {
	return p.peek(0).kind >= nameToken || p.sees("(") || p.sees("[") || p.sees("{")
}

// operator = (name | '(' use ')') '!'?
// atom     = '{' (((head '->')? term)/'|')? '}' | '[' (term/',')? ']' | literal | '(' term ')'
func (p *parser) operand() (t *Term) {
	start := p.peek(0)
	switch {
	case p.accept("{"):
		if t = (&Term{Form: Suspension}); !p.sees("}") {
			t.Clauses = separated(p, "|", p.clause)
		}
		p.expect("}")
		t.Span = p.since(start)
	case p.accept("["):
		t = p.list(start, p.term)
	case p.accept("("):
		if p.sees(")") {
			p.unexpected("a term", "write `unit`")
		}
		t = p.term()
		p.expect(")")
	default:
		t = p.literal("a term")
	}
	if t.isUse && p.accept("!") {
		t = &Term{Form: Apply, Span: p.since(start), Args: []*Term{t}, isUse: true}
	}
	return t
}

func (p *parser) list(start token, item func() *Term) *Term {
	t := &Term{Form: List}
	if !p.sees("]") {
		t.Args = separated(p, ",", item)
	}
	p.expect("]")
	t.Span = p.since(start)
	return t
}

// literal also reads a name.
func (p *parser) literal(wanted string) *Term {
	if p.peek(0).kind < nameToken {
		p.unexpected(wanted, "")
	}
	t := p.next()
	form := [...]Form{nameToken: Local, integerToken: Integer, characterToken: Character, stringToken: Text}[t.kind]
	return &Term{Form: form, Span: t.span, Name: t.text, Number: t.number, isUse: form == Local}
}

func (p *parser) clause() Clause {
	c := Clause{Span: p.peek(0).span}
	if p.precedes("->", "|", "{", "}", ";", "let") {
		c.Patterns = p.head()
		p.expect("->")
	}
	c.Body = p.term()
	return c
}

// head = '!' | pattern {pattern}
func (p *parser) head() (patterns []*Pattern) {
	if p.accept("!") {
		return nil
	}
	for patterns = append(patterns, p.pattern()); p.sees("<") || p.startsValuePattern(); {
		patterns = append(patterns, p.pattern())
	}
	return patterns
}

// pattern = '<' name '>' | '<' name ('.' integer)? {vpat} '->' name '>' | vpat
func (p *parser) pattern() *Pattern {
	start := p.peek(0)
	if !p.accept("<") {
		return p.valuePattern()
	}
	name := p.name()
	pattern := &Pattern{Form: CatchAll}
	if !p.sees(">") {
		if pattern.Form, pattern.Name = Request, name.text; p.accept(".") {
			if p.peek(0).kind != integerToken {
				p.unexpected("the number of an instance", "")
			}
			pattern.Number = p.next().number
		}
		pattern.Args = p.valuePatterns()
		if !p.accept("->") {
			p.unexpected("`->`", "a request names its continuation: `<"+name.text+" ... -> k>`")
		}
		name = p.name()
	}
	p.expect(">")
	pattern.Variable, pattern.Span = &Variable{Name: name.text}, p.since(start)
	return pattern
}

func (p *parser) startsValuePattern() bool {
	return p.startsOperand() && !p.sees("{") || p.sees("-") || p.sees("+")
}

func (p *parser) valuePatterns() (patterns []*Pattern) {
	for p.startsValuePattern() {
		patterns = append(patterns, p.valuePattern())
	}
	return patterns
}

// vpat = name | ('-' | '+')? integer | character | string | '[' (vpat/',')? ']'
// | '(' vpat '::' vpat ')' | '(' name {vpat} ')'
func (p *parser) valuePattern() (pattern *Pattern) {
	defer p.nest()()
	start := p.peek(0)
	switch {
	case p.accept("["):
		return p.list(start, p.valuePattern)
	case p.accept("-"), p.accept("+"):
		if p.peek(0).kind != integerToken {
			p.unexpected("an integer", "")
		}
		if pattern = p.literal(""); start.is("-") {
			pattern.Number = -pattern.Number
		}
	case !p.accept("("):
		return p.literal("a pattern")
	case p.seesName() && !p.peek(1).is("::"):
		pattern = &Pattern{Form: Construct, Name: p.next().text, Args: p.valuePatterns()}
	default:
		head := p.valuePattern()
		p.expect("::")
		pattern = &Pattern{Form: Construct, Name: "cons", Args: []*Pattern{head, p.valuePattern()}}
	}
	if start.is("(") && !p.accept(")") {
		p.unexpected("`)`", "each `::` and each applied constructor has its own parentheses, as in `((some x) :: (y :: rest))`")
	}
	pattern.Span = p.since(start)
	return pattern
}
