package aeff

import "rmlcheck/parse"

// typeDefs = tydef/'and'
func (p *parser) typeDefs() []*typeDef { return separated(p, "and", p.typeDef) }

// tydef = (tyvar | '(' tyvar/',' ')')? name '=' ('|'? (Ctor ('of' ty)?)/'|' | ty)
func (p *parser) typeDef() *typeDef {
	def := &typeDef{}
	parameter := func() string {
		name := p.expectKind(typeVariable, "a type variable").text()
		p.scope.typeVariables[name] = true
		return name
	}
	if p.peek(0).kind == typeVariable {
		def.params = []string{parameter()}
	} else if p.accept("(") {
		def.params = separated(p, ",", parameter)
		p.expect(")")
	}
	name := p.expectKind(lowerName, aName)
	def.name, def.span = name.text(), name.span
	if p.scope.millet && p.scope.types[def.name] != nil {
		p.hold(name.span, "", "the type %s is already defined", def.name)
	}
	p.scope.types[def.name] = def
	p.expect("=")
	if !p.accept("|") && p.peek(0).kind != upperName {
		def.alias = p.typeExpr()
		return def
	}
	def.constructors = separated(p, "|", func() *Constructor {
		name := p.expectKind(upperName, "a constructor")
		c := &Constructor{Name: name.text(), owner: def}
		if p.scope.millet && p.scope.constructors[c.Name] != nil {
			p.hold(name.span, "", "the constructor %s is already defined", c.Name)
		}
		p.scope.constructors[c.Name] = c
		if p.accept("of") {
			c.argument = p.typeExpr()
		}
		return c
	})
	for i, c := range def.constructors {
		c.Index = i
	}
	return def
}

// ty = tapp '->' ty | tapp/'*'
func (p *parser) typeExpr() *typeExpr {
	p.nest()
	defer p.unnest()
	start := p.peek(0).span
	items := separated(p, "*", p.appliedType)
	switch {
	case len(items) > 1 && p.sees("->") && !p.beforeArrow:
		refuse(parse.SyntaxError, p.peek(0).span, "write (a * b) -> c", "a tuple type left of `->` needs parentheses")
	case len(items) > 1:
		return &typeExpr{shape: tupleShape, span: p.since(start), args: items}
	case p.accept("->"):
		items = append(items, p.typeExpr())
		return &typeExpr{shape: arrowShape, span: p.since(start), args: items}
	}
	return items[0]
}

// tapp = tapp name | '(' ty ',' ty/',' ')' name | name | tyvar
// | '<<' ty '>>' | '[|' ty '|]' | '(' ty ')'
func (p *parser) appliedType() *typeExpr {
	first := p.peek(0)
	var args []*typeExpr
	bracketed := func(s shape, bracket string) {
		inner := p.typeExpr()
		p.expect(bracket)
		args = []*typeExpr{{shape: s, span: p.since(first.span), args: []*typeExpr{inner}}}
	}
	switch {
	case first.kind == lowerName:
	case first.kind == typeVariable:
		if !p.scope.typeVariables[p.next().text()] {
			p.hold(first.span, "only 'a and the parameters of earlier types can be used", "unknown type variable %s", first.text())
		}
		args = []*typeExpr{{shape: variableShape, span: first.span, name: first.text()}}
	case first.kind == fixed && p.accept("<<"):
		bracketed(promiseShape, ">>")
	case p.accept("[|"):
		bracketed(boxShape, "|]")
	case p.accept("("):
		args = separated(p, ",", p.typeExpr)
		p.expect(")")
	default:
		p.unexpected("a type")
	}
	for len(args) != 1 || p.peek(0).kind == lowerName {
		name := p.expectKind(lowerName, "the name of a type")
		named := &typeExpr{shape: namedShape, span: name.span, name: name.text(), args: args}
		p.named = append(p.named, named)
		args = []*typeExpr{named}
	}
	return args[0]
}

// resolveTypes looks up the type names of a command. That waits until its end,
// as types joined by `and` refer to each other.
func (p *parser) resolveTypes() {
	for _, t := range p.named {
		if t.def = p.scope.types[t.name]; t.def == nil {
			p.hold(t.span, "", "unknown type %s", t.name)
		}
	}
	p.named = p.named[:0]
}
