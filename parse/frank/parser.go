package frank

// The parser reads one declaration at a time, by recursive descent. This file has the
// declarations and the types.

import (
	"slices"

	"rmlcheck/parse"
)

// A typeExpr is a type or an ability as written: a suspension type if it has a comp, an
// ability if it has one, and else a name with its arguments.
type typeExpr struct {
	name    token
	args    []*typeExpr
	isAtom  bool // a parameter of its name hides a data type
	comp    *compExpr
	ability *abilityExpr
}

type compExpr struct {
	ports   []portExpr
	ability *abilityExpr
	result  *typeExpr
}

type portExpr struct {
	adaptors  []Adaptor
	extension []*typeExpr
	typ       *typeExpr
}

type abilityExpr struct {
	span      parse.Span
	closed    bool
	tail      string // empty for ε
	instances []*typeExpr
}

// A parameter of a declaration is a type, or an effect variable, whose name may be empty.
type parameter struct {
	name     string
	isEffect bool
	span     parse.Span
}

// A member is a constructor or a command, as written.
type member struct {
	name   token
	params []parameter
	types  []*typeExpr
}

// A declaration is that of a data type, an interface or an alias.
type declaration struct {
	name            token
	isData, isAlias bool
	builtin         bool
	params          []parameter
	members         []member
	instances       []*typeExpr // of an alias

	index     int    // of an interface
	variables []*typ // one for each parameter
	// expansion is what an alias stands for, once expanded is 2. It is 1 meanwhile.
	expansion []instance
	expanded  int
}

// A file holds the declarations of some sources.
type file struct {
	includes     []token
	declarations []*declaration
	operators    []*Operator
	clauses      []namedClause
	// mentionsYield is set if some type does.
	mentionsYield bool
}

type namedClause struct {
	name token
	Clause
}

type parser struct {
	*file
	tokens []token
	at     int
	depth  int
}

func (p *parser) peek(ahead int) token { return p.tokens[min(p.at+ahead, len(p.tokens)-1)] }

func (p *parser) next() token {
	t := p.peek(0)
	p.at++
	return t
}

func (t token) is(text string) bool { return t.kind == fixedToken && t.text == text }

func (p *parser) sees(text string) bool { return p.peek(0).is(text) }
func (p *parser) seesName() bool        { return p.peek(0).kind == nameToken }

func (p *parser) accept(text string) bool {
	if !p.sees(text) {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected("`"+text+"`", "")
	}
}

func (p *parser) name() token {
	if !p.seesName() {
		p.unexpected("a name", "")
	}
	return p.next()
}

func (p *parser) unexpected(wanted, hint string) {
	t := p.peek(0)
	found := "`" + parse.Printable(t.text) + "`"
	switch t.kind {
	case endToken:
		found = "the end of the declaration"
		if hint == "" {
			hint = "a line that starts at the margin starts a new declaration: indent it to go on with this one"
		}
	case stringToken:
		found = "a string"
	default:
	}
	refuse(parse.SyntaxError, t.span, hint, "expected %s, but found %s", wanted, found)
}

// since returns the span from a token to the last that was read.
func (p *parser) since(start token) parse.Span {
	start.span.End = p.tokens[p.at-1].span.End
	return start.span
}

// nest counts one level, until the function that it returns is called.
func (p *parser) nest() func() {
	p.deepen()
	return func() { p.depth-- }
}

func (p *parser) deepen() {
	if p.depth++; p.depth > maxNesting {
		refuse(parse.SyntaxError, p.peek(0).span, "make its parts operators of their own", "this is nested deeper than the limit of %d", maxNesting)
	}
}

// separated reads one or more items.
func separated[T any](p *parser, separator string, item func() T) []T {
	items := []T{item()}
	for p.accept(separator) {
		items = append(items, item())
	}
	return items
}

// precedes reports whether a symbol comes, outside all brackets, before any of some others.
func (p *parser) precedes(symbol string, others ...string) bool {
	depth := 0
	for _, t := range p.tokens[p.at:] {
		switch {
		case t.kind != fixedToken:
		case depth == 0 && t.text == symbol:
			return true
		case slices.Contains(others, t.text) && (depth == 0 || t.text == "{"):
			return false
		case t.text == "(", t.text == "[":
			depth++
		case t.text == ")", t.text == "]":
			depth--
		}
	}
	return false
}

func (p *parser) declaration() {
	switch first := p.peek(0); {
	case first.kind == nameToken && first.text == "include" && len(p.tokens) == 3 && p.peek(1).kind == nameToken:
		p.includes, p.at = append(p.includes, p.peek(1)), 2
	case p.accept("data"), p.accept("interface"):
		p.declarations = append(p.declarations, p.typeDeclaration(first.is("data")))
	case first.kind != nameToken:
		p.unexpected("a declaration", "a line that starts at the margin starts a new declaration: indent it to go on with the one before")
	case p.peek(1).is(":"):
		p.at += 2
		p.operators = append(p.operators, &Operator{Name: first.text, Span: first.span, signature: p.signature(first)})
	case first.text == "include" && !p.precedes("="):
		p.at++
		refuse(parse.SyntaxError, p.peek(0).span, "write `include lib` for the file lib.fk", "an include names a file, with no quotes and no extension")
	default:
		if p.at++; p.sees("=") {
			p.unexpected("`!` or a pattern", "an operator with no arguments is defined as `"+first.text+"! = ...`")
		}
		patterns := p.head()
		p.expect("=")
		p.clauses = append(p.clauses, namedClause{first, Clause{Span: first.span, Patterns: patterns, Body: p.term()}})
	}
	if p.peek(0).kind != endToken {
		p.unexpected("the end of the declaration", "")
	}
}

func (p *parser) typeDeclaration(isData bool) *declaration {
	d := &declaration{name: p.name(), isData: isData}
	d.params = p.parameters()
	p.expect("=")
	switch {
	case isData && p.seesName():
		d.members = separated(p, "|", func() (m member) {
			for m.name = p.name(); p.startsAtomicType(); {
				m.types = append(m.types, p.atomicType())
			}
			return m
		})
	case isData:
	case p.accept("["):
		d.isAlias, d.instances = true, p.instances()
		p.expect("]")
	default:
		d.members = separated(p, "|", func() member {
			m := member{name: p.name(), params: p.parameters()}
			p.expect(":")
			m.types = separated(p, "->", p.valueType)
			return m
		})
	}
	return d
}

// param = name | '[' name? ']'
func (p *parser) parameters() (params []parameter) {
	for start := p.peek(0); p.seesName() || p.accept("["); start = p.peek(0) {
		param := parameter{isEffect: start.is("[")}
		if p.seesName() {
			param.name = p.next().text
		}
		if param.isEffect {
			p.expect("]")
		}
		param.span = p.since(start)
		params = append(params, param)
	}
	return params
}

// sig = '{' comp '}' | comp, with a port or an ability
func (p *parser) signature(name token) *compExpr {
	start := p.peek(0)
	c := p.comp()
	switch {
	case len(c.ports) > 0 || start.is("["):
		return c
	case !start.is("{"):
		text := parse.Printable(p.since(start).Text())
		refuse(parse.SyntaxError, p.since(start), "write `"+name.text+" : {"+text+"}`, and define `"+name.text+"! = ...`", "an operator is a computation, not a plain value")
	}
	return c.result.comp
}

// comp = {port '->'} ability? type
// port = ('<' ((adaptor/',')? '|')? insts '>')? type
func (p *parser) comp() *compExpr {
	c := &compExpr{ability: &abilityExpr{span: p.peek(0).span}}
	for !p.sees("[") {
		var port portExpr
		adjusted := p.accept("<")
		if adjusted {
			if p.precedes("|", ">", "{") {
				port.adaptors = p.adaptors()
				p.expect("|")
			}
			port.extension = p.instances()
			p.expect(">")
		}
		if port.typ = p.valueType(); !adjusted && !p.sees("->") {
			c.result = port.typ
			return c
		}
		p.expect("->")
		c.ports = append(c.ports, port)
	}
	c.ability, c.result = p.ability(), p.valueType()
	if p.sees("->") {
		p.unexpected("the end of the type", "only the result has an ability: write a port as `<I>A`, or a suspension as `{[I]A}`")
	}
	return c
}

// ability = '[' '0' ('|' insts)? ']' | '[' (name '|')? insts ']'
func (p *parser) ability() *abilityExpr {
	defer p.nest()()
	start, a := p.next(), &abilityExpr{}
	switch t := p.peek(0); {
	case t.kind == integerToken && t.text == "0":
		if a.closed, p.at = true, p.at+1; !p.accept("|") && !p.sees("]") {
			p.expect("]")
		}
	case t.kind == nameToken && p.peek(1).is("|"):
		a.tail, p.at = t.text, p.at+2
	}
	a.instances = p.instances()
	p.expect("]")
	a.span = p.since(start)
	return a
}

// insts = ((name {targ})/',')?
func (p *parser) instances() []*typeExpr {
	if !p.seesName() {
		return nil
	}
	return separated(p, ",", func() *typeExpr {
		t := p.appliedName()
		p.mentionsYield = p.mentionsYield || t.name.text == "Yield"
		return t
	})
}

// type = name {targ} | atype
func (p *parser) valueType() *typeExpr {
	if p.seesName() {
		return p.appliedName()
	}
	return p.atomicType()
}

func (p *parser) appliedName() *typeExpr {
	t := &typeExpr{name: p.name()}
	for {
		switch {
		case p.sees("["):
			t.args = append(t.args, &typeExpr{name: p.peek(0), ability: p.ability()})
		case p.startsAtomicType():
			t.args = append(t.args, p.atomicType())
		default:
			return t
		}
	}
}

func (p *parser) startsAtomicType() bool {
	return p.seesName() || p.sees("Int") || p.sees("Char") || p.sees("String") || p.sees("{") || p.sees("(")
}

// atype = name | 'Int' | 'Char' | 'String' | '{' comp '}' | '(' type ')'
func (p *parser) atomicType() (t *typeExpr) {
	defer p.nest()()
	if !p.startsAtomicType() {
		p.unexpected("a type", "")
	}
	switch first := p.next(); {
	case first.is("{"):
		t = &typeExpr{name: first, comp: p.comp()}
		p.expect("}")
	case first.is("("):
		if t = p.valueType(); p.sees("->") {
			p.unexpected("`)`", "the type of a function is written in braces: `{A -> B}`")
		}
		p.expect(")")
	default:
		t = &typeExpr{name: first, isAtom: true}
	}
	return t
}

// (adaptor/',')?
func (p *parser) adaptors() []Adaptor {
	if !p.seesName() {
		return nil
	}
	return separated(p, ",", p.adaptor)
}

// adaptor = name ('(' name {name} '->' name {name} ')')?
func (p *parser) adaptor() Adaptor {
	a := Adaptor{name: p.name(), Left: 1}
	if !p.accept("(") {
		return a
	}
	names := func(end string) []token {
		list := []token{p.name()}
		for !p.accept(end) {
			list = append(list, p.name())
		}
		slices.Reverse(list)
		return list
	}
	left, right := names("->"), names(")")
	a.Left = len(left) - 1
	for i, name := range right {
		at := slices.IndexFunc(left[:a.Left], func(t token) bool { return t.text == name.text })
		switch {
		case i == len(right)-1 && name.text != left[a.Left].text:
			refuse(parse.TypeError, name.span, "", "the right of an adaptor must start with `%s`, as its left does", left[a.Left].text)
		case i == len(right)-1:
		case at < 0:
			refuse(parse.TypeError, name.span, "", "`%s` is no instance on the left of this adaptor", name.text)
		default:
			a.Right = append(a.Right, at)
		}
	}
	return a
}
