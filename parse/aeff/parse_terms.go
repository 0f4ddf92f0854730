package aeff

import (
	"cmp"

	"rmlcheck/parse"
)

// term = 'let' binding 'in' term | simple ';' term | simple
func (p *parser) term() *Term {
	start := p.peek(0).span
	defer p.scope.leave(p.scope.mark())
	var bindings []Arm
	for {
		if p.accept("let") {
			bindings = append(bindings, p.binding())
			p.expect("in")
			continue
		}
		if p.seesOlderBinding() {
			bindings = append(bindings, p.olderBinding())
			p.expect("in")
			continue
		}
		t := p.simple()
		if p.accept(";") {
			bindings = append(bindings, Arm{&Pattern{Form: Variable, Span: t.Span}, t})
			continue
		}
		if bindings == nil {
			return t
		}
		return &Term{Form: Block, Span: p.since(start), Arms: bindings, Args: []*Term{t}}
	}
}

// binding = pat (':' ty)? '=' term | id apat def('=') | 'rec' id def('=')
//
// It leaves its variables in scope.
func (p *parser) binding() Arm {
	p.nest()
	defer p.unnest()
	recursive := p.accept("rec")
	start := p.peek(0).span
	if n := p.idLength(); recursive || n > 0 && startsPattern(p.peek(n)) {
		v, value := p.function(recursive)
		p.scope.bind(v)
		return Arm{&Pattern{Form: Variable, Span: start, Var: v}, value}
	}
	pattern := p.pattern()
	value := p.result("=")
	p.bind(pattern)
	return Arm{pattern, value}
}

// function = id def('=')
func (p *parser) function(recursive bool) (*Var, *Term) {
	name, span := p.id()
	if !recursive {
		return &Var{Name: name}, p.def("=")
	}
	defer p.scope.leave(p.scope.mark())
	self := &Var{Name: name}
	p.scope.bind(self)
	value := p.def("=")
	if f := value.Bare(); f.Form == Fun || f.Form == Function {
		f.Var = self
	} else {
		p.hold(span, "", "`let rec` must define a function")
	}
	return &Var{Name: name}, value
}

// def(s) = {apat} (':' ty)? s term
func (p *parser) def(separator string) *Term {
	if !startsPattern(p.peek(0)) {
		return p.result(separator)
	}
	p.nest()
	defer p.unnest()
	defer p.scope.leave(p.scope.mark())
	pattern := p.atomicPattern()
	p.bind(pattern)
	body := p.def(separator)
	return &Term{Form: Fun, Span: p.since(pattern.Span), Arms: []Arm{{pattern, body}}}
}

// result = (':' ty)? s term
func (p *parser) result(separator string) *Term {
	var annotation *typeExpr
	if p.accept(":") {
		p.beforeArrow = separator == "->"
		annotation = p.typeExpr()
		p.beforeArrow = false
	}
	if separator == "->" {
		p.expectArrow()
	} else {
		p.expect(separator)
	}
	return annotate(p.term(), annotation)
}

func annotate(t *Term, annotation *typeExpr) *Term {
	if annotation == nil {
		return t
	}
	return &Term{Form: Annotated, Span: t.Span, Args: []*Term{t}, annotation: annotation}
}

// simple = 'fun' apat def('->') | 'function' arms | 'match' term 'with' arms?
// | 'promise' handler | 'if' tuple 'then' term 'else' term | tuple
func (p *parser) simple() *Term {
	p.nest()
	defer p.unnest()
	start := p.peek(0).span
	var t *Term
	switch {
	case p.sees("let"), p.seesOlderBinding():
		return p.term()
	case p.accept("fun"):
		if !startsPattern(p.peek(0)) {
			p.unexpected(aPattern)
		}
		t = p.def("->")
	case p.accept("function"):
		t = &Term{Form: Function, Arms: p.arms()}
	case p.accept("match"):
		t = &Term{Form: Match, Args: []*Term{p.term()}}
		p.expect("with")
		if p.sees("|") || startsPattern(p.peek(0)) {
			t.Arms = p.arms()
		}
	case !p.scope.millet && p.accept("promise"):
		t = p.handler()
		if t.Span = p.since(start); p.accept("as") {
			t = p.namedPromise(t)
		}
	case p.accept("if"):
		condition := p.tuple()
		p.expect("then")
		yes := p.term()
		p.expect("else")
		t = &Term{Form: If, Args: []*Term{condition, yes, p.simple()}}
	default:
		return p.tuple()
	}
	t.Span = p.since(start)
	return t
}

// arms = '|'? (pat '->' term)/'|'
func (p *parser) arms() []Arm {
	p.accept("|")
	return separated(p, "|", func() Arm {
		defer p.scope.leave(p.scope.mark())
		pattern := p.pattern()
		p.bind(pattern)
		p.expectArrow()
		return Arm{pattern, p.term()}
	})
}

// handler = '(' name pat (id id?)? ('when' term)? '->' term ')' ('at' atom)?
func (p *parser) handler() *Term {
	p.expect("(")
	t := &Term{Form: Promise, Operation: p.operation()}
	payload := p.pattern()
	unit := &Term{Form: Tuple, Span: payload.Span}
	again, state := &Var{}, &Var{}
	mark := p.scope.mark()
	p.bind(payload)
	for _, v := range []*Var{again, state} {
		if p.idLength() > 0 {
			v.Name, _ = p.id()
			p.scope.bind(v)
		}
	}
	var guard *Term
	if p.accept("when") {
		guard = p.term()
	}
	p.expectArrow()
	body := p.term()
	p.scope.leave(mark)
	p.expect(")")
	if guard != nil {
		retry := apply(guard.Span, &Term{Form: Variable, Span: guard.Span, Var: again}, &Term{Form: Tuple, Span: guard.Span})
		body = &Term{Form: If, Span: guard.Span, Args: []*Term{guard, body, retry}}
	}
	parts := []*Pattern{payload, {Form: Variable, Span: payload.Span, Var: again}, {Form: Variable, Span: payload.Span, Var: state}}
	t.Arms = []Arm{{&Pattern{Form: Tuple, Span: payload.Span, Args: parts}, body}}
	t.Args = []*Term{unit}
	switch {
	case state.Name != "":
		if !p.accept("at") {
			p.unexpected("`at` and the first value of " + state.Name)
		}
		t.Args[0] = p.atom()
	case p.sees("at"):
		refuse(parse.SyntaxError, p.peek(0).span, "name its state, as in `promise (op x again state -> …) at 0`",
			"this handler has no state for `at` to set")
	}
	return t
}

// tuple = infix/','
func (p *parser) tuple() *Term {
	start := p.peek(0).span
	items := separated(p, ",", func() *Term { return p.infix(0) })
	if len(items) == 1 {
		return items[0]
	}
	return &Term{Form: Tuple, Span: p.since(start), Args: items}
}

// unary = ('-' | '-.') unary | arg {arg}
func (p *parser) unary() *Term {
	start := p.peek(0).span
	if p.sees("-") || p.sees("-.") {
		p.nest()
		defer p.unnest()
		negate := p.variable("~"+p.next().text(), start)
		operand := p.unary()
		return apply(p.since(start), negate, operand)
	}
	t := p.argument()
	if t.Form == Construct && len(t.Args) == 0 && startsArgument(p.peek(0)) {
		t.Args = []*Term{p.argument()}
		t.Span = p.since(start)
		if startsArgument(p.peek(0)) {
			refuse(parse.SyntaxError, p.peek(0).span, "write a tuple, or add parentheses", "a constructor takes one argument at most")
		}
	}
	for startsArgument(p.peek(0)) {
		argument := p.argument()
		t = apply(p.since(start), t, argument)
	}
	return t
}

func apply(span parse.Span, function, argument *Term) *Term {
	return &Term{Form: Apply, Span: span, Args: []*Term{function, argument}}
}

func startsArgument(t *token) bool {
	if t.kind != fixed {
		return t.kind == lowerName || t.kind == upperName || t.kind == literal || t.kind == prefixOperator
	}
	switch t.text() {
	case "(", "[", "<<", "[|", "begin", "send", "await", "unbox", "spawn":
		return true
	}
	return false
}

// arg = (prefixop | 'send' name | 'await' | 'unbox' | 'spawn')? atom
func (p *parser) argument() *Term {
	first := p.peek(0)
	var t *Term
	switch {
	case first.kind == prefixOperator:
		t = &Term{Form: Apply, Args: []*Term{p.variable(p.next().text(), first.span)}}
	case first.kind != fixed:
		return p.atom()
	case p.accept("send"):
		t = &Term{Form: Send, Operation: p.operation()}
	case p.accept("await"):
		t = &Term{Form: Await}
	case p.accept("unbox"):
		t = &Term{Form: Unbox}
	case p.accept("spawn"):
		t = &Term{Form: Spawn}
	default:
		return p.atom()
	}
	t.Args = append(t.Args, p.atom())
	t.Span = p.since(first.span)
	return t
}

// atom = id | Ctor | literal | '()' | '[' (tuple/';')? ']' | '<<' term '>>'
// | '[|' term '|]' | '(' term (':' ty)? ')' | 'begin' term 'end'
func (p *parser) atom() *Term {
	first := p.peek(0)
	t := &Term{}
	switch {
	case p.idLength() > 0:
		return p.variable(p.id())
	case first.kind == upperName:
		t.Form, t.Constructor = Construct, p.constructor()
	case first.kind == literal:
		t.Form, t.Literal = Constant, p.next().value
	case first.kind != fixed:
		p.unexpected(anOperand)
	case p.accept("["):
		p.nest()
		defer p.unnest()
		if t.Form = List; !p.sees("]") {
			t.Args = separated(p, ";", p.tuple)
		}
		p.expect("]")
	case p.accept("<<"):
		t.Form, t.Args = Fulfilled, []*Term{p.term()}
		p.expect(">>")
	case p.accept("[|"):
		t.Form, t.Args = Box, []*Term{p.term()}
		p.expect("|]")
	case p.accept("begin"):
		t = p.term()
		p.expect("end")
		p.bare = nil
		return t
	case p.accept("("):
		if p.accept(")") {
			t.Form = Tuple
			break
		}
		t = p.term()
		if p.accept(":") {
			t = annotate(t, p.typeExpr())
		}
		p.expect(")")
		p.bare = nil
		return t
	default:
		p.unexpected(anOperand)
	}
	t.Span = p.since(first.span)
	return t
}

func (p *parser) variable(name string, span parse.Span) *Term {
	v := p.scope.vars[name]
	if v == nil {
		if p.held == nil {
			p.hold(span, cmp.Or(spellingHint(name), nearest(name, p.scope.vars)), "unknown name %s", name)
		}
		v = &Var{Name: name}
	}
	return &Term{Form: Variable, Span: span, Var: v}
}

// spellingHint helps with a name that OCaml or the other language has.
func spellingHint(name string) string {
	switch name {
	case "toString", "foldLeft", "foldRight":
		return "Millet has to_string, fold_left and fold_right"
	case "to_string":
		return "Æff has toString"
	case "==":
		return "write ="
	case "!=":
		return "write <>"
	case "&&", "||":
		return "write it with `if`"
	case "send", "promise", "await", "spawn", "unbox", "ref", "operation":
		return "only Æff has it: name the file .aeff"
	}
	return ""
}
