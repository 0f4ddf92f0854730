package aeff

func startsPattern(t *token) bool {
	return t.kind == lowerName || t.kind == upperName || t.kind == literal ||
		t.text() == "_" || t.text() == "(" || t.text() == "["
}

// pat = (consPat/',') {'as' name}
func (p *parser) pattern() *Pattern {
	start := p.peek(0).span
	items := separated(p, ",", p.consPattern)
	pattern := items[0]
	if len(items) > 1 {
		pattern = &Pattern{Form: Tuple, Span: p.since(start), Args: items}
	}
	defer func(depth int) { p.depth = depth }(p.depth)
	for p.accept("as") {
		p.nest()
		v := &Var{Name: p.expectKind(lowerName, aName).text()}
		pattern = &Pattern{Form: Variable, Span: p.since(start), Var: v, Args: []*Pattern{pattern}}
	}
	return pattern
}

// consPat = (Ctor apat | apat)/'::'
func (p *parser) consPattern() *Pattern {
	p.nest()
	defer p.unnest()
	first := p.peek(0)
	head := p.atomicPattern()
	if first.kind == upperName && startsPattern(p.peek(0)) {
		head.Args = []*Pattern{p.atomicPattern()}
		head.Span = p.since(first.span)
	}
	if !p.accept(Cons) {
		return head
	}
	pair := &Pattern{Form: Tuple, Args: []*Pattern{head, p.consPattern()}}
	pair.Span = p.since(first.span)
	return &Pattern{Form: Construct, Span: pair.Span, Constructor: p.scope.cons, Args: []*Pattern{pair}}
}

// apat = id | '_' | Ctor | literal | '()' | '[' (pat/';')? ']' | '(' pat (':' ty)? ')'
func (p *parser) atomicPattern() *Pattern {
	first := p.peek(0)
	pattern := &Pattern{}
	switch {
	case p.idLength() > 0:
		name, _ := p.id()
		pattern.Var = &Var{Name: name}
	case p.accept("_"):
	case first.kind == upperName:
		pattern.Form, pattern.Constructor = Construct, p.constructor()
	case first.kind == literal:
		pattern.Form, pattern.Literal = Constant, p.next().value
	case p.accept("["):
		if pattern.Form = List; !p.sees("]") {
			pattern.Args = separated(p, ";", p.pattern)
		}
		p.expect("]")
	case p.accept("("):
		if pattern.Form = Tuple; !p.sees(")") {
			pattern = p.pattern()
			if p.accept(":") {
				pattern = &Pattern{Form: Annotated, Args: []*Pattern{pattern}, annotation: p.typeExpr()}
			}
		}
		p.expect(")")
	default:
		p.unexpected(aPattern)
	}
	pattern.Span = p.since(first.span)
	return pattern
}

// bind brings the variables of a pattern into scope.
func (p *parser) bind(pattern *Pattern) {
	seen := map[string]bool{}
	var visit func(*Pattern)
	visit = func(part *Pattern) {
		p.nest()
		defer p.unnest()
		for _, arg := range part.Args {
			visit(arg)
		}
		if v := part.Var; v != nil {
			if seen[v.Name] && p.scope.millet {
				p.hold(part.Span, "", "%s occurs twice in this pattern", v.Name)
			}
			seen[v.Name] = true
			p.scope.bind(v)
		}
	}
	visit(pattern)
}
