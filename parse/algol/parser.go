package algol

// The parser descends recursively. This file has the expressions.

import (
	"context"
	"slices"
	"strconv"

	"rmlcheck/parse"
)

type parser struct {
	ctx          context.Context
	tokens       []token
	at, depth    int
	typeVariable string
	// The idioms' variables, which the program does not spell.
	x, loop string
}

func newParser(ctx context.Context, tokens []token) *parser {
	spelt := map[string]bool{}
	for _, t := range tokens {
		spelt[t.text] = true
	}
	fresh := func(name string) string {
		for spelt[name] {
			name += "'"
		}
		return name
	}
	return &parser{ctx: ctx, tokens: tokens, x: fresh("x"), loop: fresh("loop")}
}

func (p *parser) peek(ahead int) token { return p.tokens[min(p.at+ahead, len(p.tokens)-1)] }

func (p *parser) next() token {
	p.at++
	return p.peek(-1)
}

func (p *parser) sees(text string) bool { return p.peek(0).text == text }

func (p *parser) accept(text string) bool {
	if !p.sees(text) {
		return false
	}
	p.at++
	return true
}

func (p *parser) expect(texts ...string) {
	for _, text := range texts {
		if !p.accept(text) {
			p.unexpected("`"+text+"`", "")
		}
	}
}

func (p *parser) unexpected(wanted, hint string) {
	t := p.peek(0)
	found := "`" + t.span.Text() + "`"
	switch {
	case t.kind == endToken:
		found = "the end of the file"
	case t.text == "||":
		hint = "parallel commands stand in braces: `{m1 || m2}`"
	case t.kind == fixedToken && isKeyword(t.text) && wanted == "a name":
		hint = found + " is a keyword"
	}
	refuse(parse.SyntaxError, t.span, hint, "expected %s, but found %s", wanted, found)
}

// nest counts one level, until the function that it returns is called.
func (p *parser) nest() func() {
	depth := p.depth
	p.deepen()
	return func() { p.depth = depth }
}

func (p *parser) deepen() {
	if err := parse.Stopped(p.ctx, p.peek(0).span); err != nil {
		panic(err)
	}
	if p.depth++; p.depth > maxNesting {
		refuse(parse.SyntaxError, p.peek(0).span, "", "this is nested deeper than the limit of %d", maxNesting)
	}
}

func newTerm(form Form, at parse.Span, args ...*Term) *Term {
	return &Term{Form: form, Span: at, Args: args}
}

func (t *Term) binding(name string) *Term {
	t.Names[0] = name
	return t
}

func (p *parser) name() *Term {
	if p.peek(0).kind != nameToken {
		p.unexpected("a name", "")
	}
	t := p.next()
	return newTerm(Variable, t.span).binding(t.text)
}

// binder reads a name or `_`.
func (p *parser) binder() string {
	if p.accept("_") {
		return "_"
	}
	return p.name().Names[0]
}

// since returns the span from another to the last token that was read.
func (p *parser) since(start parse.Span) parse.Span {
	start.End = p.peek(-1).span.End
	return start
}

// exp = term {('+' | '-') term}
func (p *parser) exp() *Term {
	return p.chain(func() *Term { return p.chain(p.operand, "*") }, "+", "-")
}

func (p *parser) chain(operand func() *Term, operators ...string) *Term {
	defer func(depth int) { p.depth = depth }(p.depth)
	t := operand()
	for slices.ContainsFunc(operators, p.sees) {
		p.deepen()
		operator := p.next()
		t = newTerm(Add+Form(slices.Index([]string{"+", "-", "*"}, operator.text)), operator.span, t, operand())
	}
	return t
}

// after reads a keyword, and then an expression.
func (p *parser) after(keyword string) *Term {
	p.expect(keyword)
	return p.exp()
}

func (p *parser) bracketedType() *Type {
	p.expect("[")
	t := p.typ(arrowType)
	p.expect("]")
	return t
}

func (p *parser) operand() *Term {
	defer p.nest()()
	keyword := p.next()
	t := &Term{Span: keyword.span}
	switch keyword.text {
	case `\`, "proc":
		p.expect("(")
		t.Form, t.Names[0] = Lambda, p.binder()
		p.expect(":")
		t.Type = p.typ(arrowType)
		if p.expect(")"); keyword.text == "proc" {
			t.Args = []*Term{newTerm(Cmd, t.Span, p.command())}
		} else {
			p.accept("=>")
			t.Args = []*Term{p.exp()}
		}
	case "cmd":
		if !p.accept("(") {
			return newTerm(Cmd, t.Span, p.command())
		}
		t.Form, t.Args = Cmd, []*Term{p.sequence()}
		p.expect(")")
	case "fix":
		t.Form, t.Names[0] = Fix, p.binder()
		p.expect(":")
		t.Type, t.Args = p.typ(arrowType), []*Term{p.after("is")}
	case "let":
		t.Form, t.Names[0], t.Args = Let, p.binder(), []*Term{p.after("be"), p.after("in")}
	case "new":
		t.Form, t.Names[0], t.Span = New, p.name().Names[0], p.since(t.Span)
		p.expect("~")
		t.Type, t.Args = p.typ(arrowType), []*Term{p.after("in")}
	case "if":
		p.symbolTest(t)
	case "put":
		value := p.exp()
		p.expect("for")
		t.Form, t.Args = Put, []*Term{p.name(), value, p.after("in")}
	case "putfl":
		t.Form, t.Args = PutFluid, []*Term{p.exp(), p.after("is"), p.after("in")}
	case "getfl":
		t.Form, t.Args = GetFluid, []*Term{p.application()}
	case "inl":
		t.Form, t.Type, t.Args = Inl, p.bracketedType(), []*Term{p.application()}
	case "inr":
		t.Form, t.Type, t.Args = Inr, p.bracketedType(), []*Term{p.application()}
	default:
		p.at--
		return p.application()
	}
	return t
}

// 'if' ('[' t '.' ty ']')? exp 'is' a 'then' exp 'ow' exp
func (p *parser) symbolTest(t *Term) {
	if p.accept("[") {
		t.Names[0] = p.name().Names[0]
		p.expect(".")
		p.typeVariable = t.Names[0]
		t.Type = p.typ(arrowType)
		p.typeVariable = ""
		p.expect("]")
	}
	subject := p.exp()
	if !p.accept("is") {
		p.unexpected("`is`", "in an expression, `if` tests a symbol: write `ifz e {z => ... | s(_) => ...}` for a number")
	}
	t.Form, t.Args = Is, []*Term{p.name(), subject, p.after("then"), p.after("ow")}
}

// app = atom {'(' exp ')' | '.' ('l' | 'r')}
func (p *parser) application() *Term {
	start, t := p.peek(0).span, p.atom()
	for ; p.sees("(") || p.sees("."); t.Span = p.since(start) {
		switch p.deepen(); {
		case p.sees("("):
			t = newTerm(Apply, start, t, p.after("("))
			p.expect(")")
		case p.accept(".") && p.accept("l"):
			t = newTerm(Left, start, t)
		case p.accept("r"):
			t = newTerm(Right, start, t)
		default:
			p.unexpected("`l` or `r`", "")
		}
	}
	return t
}

func (p *parser) atom() *Term {
	first := p.peek(0)
	t := &Term{Span: first.span}
	switch {
	case first.kind == nameToken:
		return p.name()
	case first.kind == numeralToken:
		t.Form = Numeral
		t.N, _ = strconv.ParseInt(p.next().text, 10, 64) // the lexer has checked it
	case p.accept("'"), p.accept("&"), p.accept("get"):
		t.Form, t.Args = map[string]Form{"'": Quote, "&": Ref, "get": Get}[first.text], []*Term{p.name()}
	case p.accept("("):
		t = p.exp()
		p.expect(")")
		return t
	case p.accept("<"):
		if t.Form = Unit; !p.sees(">") {
			t.Form, t.Args = Pair, []*Term{p.exp(), p.after(",")}
		}
		p.expect(">")
	case p.accept("ifz"), p.accept("case"):
		return p.arms(t, first.text == "ifz")
	case p.startsCommand():
		p.unexpected("an expression", "a command is no expression: bind its result first, as in `x <- @a; ...`")
	default:
		p.unexpected("an expression", "")
	}
	t.Span = p.since(t.Span)
	return t
}

// 'ifz' exp '{' '|'? 'z' '=>' exp '|' 's' '(' x ')' '=>' exp '}'
// 'case' exp '{' '|'? 'l' '.' x '=>' exp '|' 'r' '.' x '=>' exp '}'
func (p *parser) arms(t *Term, isIfz bool) *Term {
	t.Args = []*Term{p.exp()}
	p.expect("{")
	if p.accept("|"); isIfz {
		p.expect("z")
		t.Form, t.Args = Ifz, append(t.Args, p.after("=>"))
		p.expect("|", "s", "(")
		t.Names[0] = p.binder()
		p.expect(")")
	} else {
		p.expect("l", ".")
		t.Form, t.Names[0], t.Args = Case, p.binder(), append(t.Args, p.after("=>"))
		p.expect("|", "r", ".")
		t.Names[1] = p.binder()
	}
	t.Args = append(t.Args, p.after("=>"))
	p.expect("}")
	return t
}
