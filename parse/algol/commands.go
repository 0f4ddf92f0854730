package algol

// Commands, and the idioms that expand to them.

import (
	"slices"

	"rmlcheck/parse"
)

// file = seq | exp
func (p *parser) file() *Term {
	var t *Term
	if p.seesBinding() {
		t = p.sequence()
	} else if t = p.commandOrExpression(); t.Form.IsCommand() {
		t = p.followed(t)
	}
	if p.peek(0).kind != endToken {
		p.unexpected("the end of the file", "")
	}
	return t
}

func (p *parser) seesBinding() bool {
	return (p.peek(0).kind == nameToken || p.sees("_")) && p.peek(1).text == "<-"
}

func (p *parser) startsCommand() bool {
	return slices.ContainsFunc([]string{"{", "ret", "bnd", "dcl", "@", "*", "newref", "do", "call", "while", "await", "atomic"}, p.sees) ||
		p.sees("if") && p.peek(1).text == "(" || p.peek(0).kind == nameToken && p.peek(1).text == ":="
}

// bind is "x <- m1; m2", or "x <- e; m".
func bind(name string, first, rest *Term) *Term {
	if first.Form.IsCommand() {
		first = newTerm(Cmd, first.Span, first)
	}
	return newTerm(Bind, first.Span, first, rest).binding(name)
}

// seq = x '<-' (com | exp) ';' seq | com (';' seq)?
func (p *parser) sequence() *Term {
	defer p.nest()()
	if !p.seesBinding() {
		return p.followed(p.command())
	}
	name := p.binder()
	p.expect("<-")
	first := p.commandOrExpression()
	if !p.accept(";") {
		p.unexpected("`;`", "a command must follow a binding, as in `"+name+" <- ...; ret "+name+"`")
	}
	return bind(name, first, p.sequence())
}

func (p *parser) followed(m *Term) *Term {
	if p.accept(";") {
		return bind("_", m, p.sequence())
	}
	return m
}

func (p *parser) command() *Term {
	start := p.at
	if !p.startsCommand() && (p.sees("}") || p.sees(")") || p.peek(0).kind == endToken) {
		p.unexpected("a command", "`;` goes between two commands")
	}
	t := p.commandOrExpression()
	if !t.Form.IsCommand() {
		p.at = start
		p.unexpected("a command", "an expression is no command: write `ret e` for its value, or `do e` to run it")
	}
	return t
}

func (p *parser) commandOrExpression() *Term {
	defer p.nest()()
	if !p.startsCommand() {
		t := p.exp()
		if operator := p.peek(0); p.accept("*=") {
			return newTerm(Store, operator.span, t, p.exp())
		}
		return t
	}
	if p.peek(0).kind == nameToken {
		t := newTerm(Assign, p.peek(0).span, p.name(), p.after(":="))
		t.Span = p.since(t.Span)
		return t
	}
	switch keyword := p.next(); keyword.text {
	case "{":
		t := p.parallel()
		p.expect("}")
		return t
	case "ret":
		return newTerm(Ret, keyword.span, p.exp())
	case "bnd":
		t := newTerm(Bind, keyword.span).binding(p.binder())
		t.Args = []*Term{p.after("<-")}
		p.expect(";")
		t.Args = append(t.Args, p.sequence())
		return t
	case "dcl":
		name := p.name().Names[0]
		t := newTerm(Declare, p.since(keyword.span), p.after(":=")).binding(name)
		p.expect("in")
		t.Args = append(t.Args, p.sequence())
		return t
	case "@":
		name := p.name()
		return newTerm(Fetch, p.since(keyword.span), name)
	case "*":
		return newTerm(Load, keyword.span, p.exp())
	case "newref":
		t := &Term{Form: NewRef, Span: keyword.span, Names: [2]string{"a"}, Type: p.bracketedType(), Args: []*Term{p.after("(")}}
		p.expect(")")
		return t
	default:
		return p.idiom(keyword)
	}
}

// seq/'||'
func (p *parser) parallel() *Term {
	defer p.nest()()
	t := p.sequence()
	if operator := p.peek(0); p.accept("||") {
		return newTerm(Parallel, operator.span, t, p.parallel())
	}
	return t
}

// test = '(' (com | exp) ')'
func (p *parser) test() *Term {
	p.expect("(")
	t := p.commandOrExpression()
	if !p.accept(")") {
		p.unexpected("`)`", "a test of several commands needs braces too, as in `({x <- @a; ret x})`")
	}
	if !t.Form.IsCommand() {
		return newTerm(Ret, t.Span, t)
	}
	return t
}

func (p *parser) idiom(keyword token) *Term {
	at := keyword.span
	numeral := func(n int64) *Term { return newTerm(Ret, at, &Term{Form: Numeral, Span: at, N: n}) }
	switch keyword.text {
	case "if":
		test, zero := p.test(), p.command()
		if !p.accept("else") {
			p.unexpected("`else`", "every `if` has an `else`, and a branch of several commands needs braces")
		}
		return p.conditional(at, test, zero, p.command())
	case "while":
		test, body := p.test(), p.command()
		again := bind("_", body, p.do(at, newTerm(Variable, at).binding(p.loop)))
		loop := newTerm(Fix, at, newTerm(Cmd, at, p.conditional(at, test, numeral(0), again))).binding(p.loop)
		loop.Type = newType(at, cmdType, &Type{form: natType}, nil)
		return p.do(at, loop)
	case "await":
		return newTerm(Await, at, p.test(), p.command())
	case "atomic":
		return newTerm(Await, at, numeral(1), p.command())
	default:
		return p.do(at, p.exp())
	}
}

// do is "bnd x <- e; ret x".
func (p *parser) do(at parse.Span, e *Term) *Term {
	return newTerm(Bind, at, e, newTerm(Ret, at, newTerm(Variable, at).binding(p.x))).binding(p.x)
}

// conditional is "x <- m; do ifz x {z => cmd(m1) | s(_) => cmd(m2)}".
func (p *parser) conditional(at parse.Span, test, zero, other *Term) *Term {
	x := newTerm(Variable, test.Span).binding(p.x)
	return bind(p.x, test, p.do(at, newTerm(Ifz, at, x, newTerm(Cmd, zero.Span, zero), newTerm(Cmd, other.Span, other)).binding("_")))
}
