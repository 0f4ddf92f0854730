package rml

import (
	"fmt"
	"math"

	"rmlcheck/parse"
)

// The levels of the infix operators, loosest first.
const (
	levelPipe = iota + 1
	levelSequence
	levelAssign
	levelCons
	levelOr
	levelAnd
	levelEqual
	levelOrder
	levelSum
	levelProduct
	levelConcat
	levelOperand
)

// infixLevel returns 0 if text is no infix operator.
func infixLevel(text string) int {
	switch text {
	case "|>", ">>=":
		return levelPipe
	case ";":
		return levelSequence
	case ":=":
		return levelAssign
	case "::":
		return levelCons
	case "||":
		return levelOr
	case "&&":
		return levelAnd
	case "=", "<>":
		return levelEqual
	case "<", "<=", ">", ">=":
		return levelOrder
	case "+", "-":
		return levelSum
	case "*", "/", "%":
		return levelProduct
	case "^":
		return levelConcat
	}
	return 0
}

// expr = operand {INFIX operand}, with operators of that level or tighter.
func (p *parser) expr(level int) (e Expr) {
	switch p.depth++; {
	case p.depth > maxDepth:
		p.fatal = true
		panic(tooDeep(p.spanOf(p.token)))
	case p.depth%levelsPerStack == 0:
		e = onFreshStack(func() Expr { return p.operations(level) })
	default:
		e = p.operations(level)
	}
	p.depth--
	return e
}

func (p *parser) operations(level int) Expr {
	start := p.token
	left := p.operand()
	for infixLevel(p.token.text) >= level && (!p.inList || !p.is(";")) {
		left = p.infix(start, left)
	}
	return left
}

func (p *parser) infix(start token, left Expr) Expr {
	e := &Binary{Op: Op(p.token.text), OpSpan: p.spanOf(p.token), Left: left}
	level := infixLevel(p.advance().text)
	if level != levelCons {
		level++
	}
	e.Right = p.expr(level)
	if e.Op == ":=" && p.is(":=") {
		p.fail("`:=` cannot be chained", "write two assignments with `;` between them")
	}
	e.Span = p.from(start)
	return e
}

// loneExpression parses an expression that is the whole text.
func (p *parser) loneExpression() Expr {
	e := p.enclosed()
	if p.token.kind != tokenEnd {
		p.expected("the end of the "+p.whole, "")
	}
	return e
}

// enclosed parses an expression that a closing token will end.
func (p *parser) enclosed() Expr { return p.nested(false) }

func (p *parser) nested(inList bool) Expr {
	p.nest()
	branch := p.branch
	inList, p.inList, p.branch = p.inList, inList, nil
	e := p.expr(levelPipe)
	p.inList, p.branch = inList, branch
	p.nesting--
	return e
}

// operand = atom {atom} | a form that starts with a keyword or a prefix
func (p *parser) operand() Expr {
	if p.branch != nil && p.token.leads {
		p.checkLayout()
	}
	switch p.token.text {
	case "-":
		return p.prefix(levelProduct)
	case "ref":
		if p.untyped {
			return p.prefix(levelOperand)
		}
		return p.prefix(levelConcat)
	case "join", "pick":
		if p.untyped {
			keyword := p.advance()
			list := p.expr(levelCons)
			return &Apply{Node{p.from(keyword)}, &Var{Node{p.spanOf(keyword)}, keyword.text}, []Expr{list}}
		}
	case "not", "!":
		return p.prefix(levelOperand)
	case "return", "recv":
		return p.prefix(levelCons)
	case "send":
		return p.robotOperation("to", "write `send MESSAGE to HANDLE`")
	case "spawn":
		return p.robotOperation("with", "write `spawn FUNCTION with ARGUMENT`")
	case "if":
		return p.conditional()
	case "fun":
		return p.function()
	case "let":
		return p.let()
	case "await":
		return p.await()
	case "match":
		return p.match()
	}
	return p.application()
}

// ("-" | "not" | "!" | "ref" | "return" | "recv") expr
func (p *parser) prefix(level int) Expr {
	op := p.advance()
	e := &Unary{Op: Op(op.text), Operand: p.expr(level)}
	e.Span = p.from(op)
	return e
}

// "send" expr "to" expr | "spawn" expr "with" expr
func (p *parser) robotOperation(separator, hint string) Expr {
	op := p.advance()
	e := &Binary{Op: Op(op.text), OpSpan: p.spanOf(op), Left: p.enclosed()}
	p.expect(separator, hint)
	e.Right = p.expr(levelCons)
	e.Span = p.from(op)
	return e
}

// "if" expr "then" expr "else" expr
func (p *parser) conditional() Expr {
	keyword := p.advance()
	outer := p.condition
	p.condition = keyword
	e := &If{Cond: p.enclosed()}
	p.condition = token{}
	p.close("then", keyword)
	e.Then = p.enclosed()
	p.close("else", keyword)
	branch := p.branch
	p.branch = &elseBranch{keyword: keyword, margin: math.MaxInt}
	e.Else = p.expr(levelPipe)
	p.branch = branch
	p.condition = outer
	e.Span = p.from(keyword)
	return e
}

// "fun" param "->" expr
func (p *parser) function() Expr {
	start := p.advance()
	e := &Fun{Param: p.funParameter(start)}
	if !p.accept("->") {
		p.expected("`->`", p.arrowHint())
	}
	e.Body = p.expr(levelPipe)
	e.Span = p.from(start)
	return e
}

// "let" binding "in" expr
func (p *parser) let() Expr {
	before, keyword := p.previous, p.token
	e := &Let{Binding: p.binding()}
	if !p.is("in") {
		p.missingIn(before, keyword)
	}
	p.advance()
	e.Body = p.expr(levelPipe)
	e.Span = p.from(keyword)
	return e
}

// "await" (typed | pat) "=" expr "in" expr
func (p *parser) await() Expr {
	keyword := p.advance()
	e := &Await{Pattern: p.typedPattern()}
	if e.Pattern.declared == nil && p.is(":") {
		p.annotate(e.Pattern, awaitHint)
	}
	p.expect("=", awaitHint)
	e.Promise = p.enclosed()
	p.close("in", keyword)
	e.Body = p.expr(levelPipe)
	e.Span = p.from(keyword)
	return e
}

// "match" expr "with" "|" pat "->" expr {"|" pat "->" expr} "end"
func (p *parser) match() Expr {
	keyword := p.advance()
	e := &Match{Subject: p.enclosed()}
	p.close("with", keyword)
	p.expect("|", "every arm starts with `|`, the first one too")
	for more := true; more; more = p.accept("|") {
		pattern := p.pattern()
		if p.checkReached(e.Arms, pattern); !p.accept("->") {
			p.expected("`->`", p.armHint())
		}
		e.Arms = append(e.Arms, Arm{pattern, p.enclosed()})
	}
	p.close("end", keyword)
	e.Span = p.from(keyword)
	return e
}

// atom {atom}
func (p *parser) application() Expr {
	start := p.token
	head := p.atom()
	if head == nil {
		p.expected("an expression", p.expressionHint())
	}
	var args []Expr
	for arg := p.atom(); arg != nil; arg = p.atom() {
		args = append(args, arg)
	}
	p.refuseBareArgument()
	if args == nil {
		return head
	}
	return &Apply{Node{p.from(start)}, head, args}
}

// atom returns nil if none starts here.
//
//	atom = INT | STRING | NAME | "true" | "false" | "self" | "()"
//	     | "(" expr ["," expr] ")" | "begin" expr "end" | "[" [expr {";" expr}] "]"
func (p *parser) atom() Expr {
	switch {
	case p.token.kind == tokenName:
		name := p.advance()
		return &Var{Node{p.spanOf(name)}, name.text}
	case p.is("self"):
		return &Self{Node{p.spanOf(p.advance())}}
	case p.is("("):
		return p.parenthesised()
	case p.is("["):
		return p.list()
	case p.is("begin"):
		opener := p.advance()
		first := p.token
		e := p.enclosed()
		if first.text == "match" && !p.is("end") {
			err := p.refusal(fmt.Sprintf("expected `end` for the `begin` on line %d, but found %s", p.spanOf(opener).Line(), p.found()),
				"the `match` has taken the `end`: drop the `begin`, or write `end end`")
			err.Fix = &parse.Edit{Span: p.spanOf(opener)}
			panic(err)
		}
		p.close("end", opener)
		return e
	}
	return p.literal()
}

func (p *parser) parenthesised() Expr {
	opener := p.advance()
	if p.accept(")") {
		return &Unit{Node{p.from(opener)}}
	}
	left := p.enclosed()
	if !p.accept(",") {
		p.close(")", opener)
		return left
	}
	right := p.enclosed()
	p.close(")", opener)
	return &Pair{Node{p.from(opener)}, left, right}
}

func (p *parser) list() Expr {
	opener := p.advance()
	e := &List{}
	for more := !p.is("]"); more; more = p.accept(";") {
		e.Items = append(e.Items, p.nested(true))
	}
	p.close("]", opener)
	e.Span = p.from(opener)
	return e
}
