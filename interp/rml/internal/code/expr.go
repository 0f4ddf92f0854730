package code

import (
	"math"
	"slices"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
)

// The destination of an expression is a register, or one of these.
const (
	discard int32 = -1 // the value is not needed
	tail    int32 = -2 // the value is the function's result
)

// expr compiles e so that its value goes to dest.
func (c *compiler) expr(e syntax.Expr, dest int32) {
	free := c.current.next
	if c.depth++; c.depth%levelsPerStack == 0 {
		onFreshStack(func() { c.form(e, dest) })
	} else {
		c.form(e, dest)
	}
	c.current.next, c.depth = free, c.depth-1
}

func (c *compiler) form(e syntax.Expr, dest int32) {
	switch e := e.(type) {
	case *syntax.Var:
		c.name(e, dest)
	case *expected:
		value := c.operand(e.Expr)
		c.emit(e.Extent(), Expect, value, e.kind, 0)
		c.deliver(e.Extent(), value, dest)
	case *noted:
		c.note(e, dest)
	case *syntax.Fun:
		c.load(e.Span, c.function(e, "", false), dest)
	case *syntax.Self:
		c.compute(e.Span, Self, dest, 0, 0)
	case *syntax.Pair:
		c.compute(e.Span, Pair, dest, c.operand(e.Left), c.operand(e.Right))
	case *syntax.List:
		c.list(e, dest)
	case *syntax.Unary:
		c.unary(e, dest)
	case *syntax.Binary:
		c.binary(e, dest)
	case *syntax.Apply:
		c.apply(e.Span, e.Func, e.Args, dest)
	case *syntax.If:
		c.branch(e.Cond.Extent(), e.Cond, e.Then, e.Else, dest, c.region)
	case *syntax.Let:
		mark := c.scope.mark()
		c.binding(e.Binding)
		c.expr(e.Body, dest)
		c.scope.unwind(mark)
	case *syntax.Await:
		body := &syntax.Fun{Node: syntax.Node{Span: keyword(e.Span, "await")}, Param: e.Pattern, Body: e.Body}
		c.bind(body.Span, e.Promise, body, e.Loads, dest)
	case *syntax.Match:
		c.match(e, dest)
	case *traced:
		c.compute(e.Span, Trace, dest, c.operand(e.operand), e.index)
	default:
		c.give(e.Extent(), c.constant(Constant{Literal: e}), dest)
	}
}

// keyword narrows a span to the word that it starts with.
func keyword(span parse.Span, word string) parse.Span {
	span.End = min(span.End, span.Start+len(word))
	return span
}

// name compiles the use of a name. An operator that is not called becomes a function.
func (c *compiler) name(e *syntax.Var, dest int32) {
	switch v := c.use(e); {
	case v.operator == nil:
		c.load(e.Span, v, dest)
	case *v.operator == Self:
		c.compute(e.Span, Self, dest, 0, 0)
	default:
		call := &syntax.Apply{Node: e.Node, Func: e, Args: []syntax.Expr{&syntax.Var{Node: e.Node, Name: "argument"}}}
		c.form(&syntax.Fun{Node: e.Node, Param: &syntax.Pattern{Span: e.Span, Kind: syntax.PatName, Name: "argument"}, Body: call}, dest)
	}
}

// operator compiles a call of sleep, join or pick.
func (c *compiler) operator(span parse.Span, op Op, arg syntax.Expr, dest int32) {
	at := c.compute(span, op, dest, c.operand(arg), 0)
	site := c.current.sites[at]
	if op == Sleep {
		site.Stub = c.timer(span)
	} else {
		c.program.Gathers = true
	}
}

// An expected expression has its kind checked when it is run.
type expected struct {
	syntax.Expr
	kind int32
}

// expect has e checked in the dialect that has no types to do that.
func (c *compiler) expect(e syntax.Expr, kind int32) syntax.Expr {
	if c.program.Dialect != syntax.Untyped {
		return e
	}
	return &expected{e, kind}
}

// use looks a name up.
func (c *compiler) use(name *syntax.Var) *variable {
	v := c.scope.lookup(name.Name)
	if v.recursion != nil {
		v.recursion.loose++
		v.function.recurses = true
	}
	if v.flag != nil {
		v.flag.open = true
	}
	if v.function != nil {
		c.current.function.mentions = append(c.current.function.mentions, v.function)
	}
	return v
}

// operand compiles e and returns a register that holds its value.
func (c *compiler) operand(e syntax.Expr) int32 {
	if name, ok := e.(*syntax.Var); ok {
		if v := c.use(name); v.owner != nil {
			return c.current.registerOf(v)
		}
	}
	return c.push(e)
}

// push compiles e into the first free register, and returns that.
func (c *compiler) push(e syntax.Expr) int32 {
	register := c.current.reserve(1)
	c.expr(e, register)
	return register
}

func (c *compiler) load(span parse.Span, v *variable, dest int32) {
	switch {
	case v.owner == nil:
		c.give(span, v.register, dest)
	case dest != discard:
		c.deliver(span, c.current.registerOf(v), dest)
	}
}

// give sends a constant to dest.
func (c *compiler) give(span parse.Span, constant, dest int32) {
	if dest != discard {
		c.compute(span, Const, dest, constant, 0)
	}
}

// deliver sends the value in a register to dest.
func (c *compiler) deliver(span parse.Span, register, dest int32) {
	switch dest {
	case discard, register:
	case tail:
		c.emit(span, Return, register, 0, 0)
	default:
		c.emit(span, Move, dest, register, 0)
	}
}

// compute emits an operation that writes A, and sends its result to dest.
func (c *compiler) compute(span parse.Span, op Op, dest, b, third int32) int {
	result := dest
	if dest < 0 {
		result = c.current.reserve(1)
	}
	at := c.emit(span, op, result, b, third)
	c.deliver(span, result, dest)
	return at
}

func (c *compiler) list(e *syntax.List, dest int32) {
	items := make([]int32, len(e.Items))
	for i, item := range e.Items {
		items[i] = c.operand(item)
	}
	rest := c.current.reserve(1)
	c.give(e.Span, c.emptyList, rest)
	for i := len(items) - 1; i >= 0; i-- {
		c.emit(e.Span, Cons, rest, items[i], rest)
	}
	c.deliver(e.Span, rest, dest)
}

func (c *compiler) unary(e *syntax.Unary, dest int32) {
	var op Op
	switch e.Op {
	case "-":
		op = Negate
	case "not":
		op = Not
	case "!":
		op = Deref
	case "ref":
		op = NewRef
	case "return":
		op = Resolved
	default:
		op = Recv
	}
	var operand int32
	if op == Deref {
		operand = c.accessed(e.Operand, nil)
	} else {
		operand = c.operand(e.Operand)
	}
	at := c.compute(e.Span, op, dest, operand, 0)
	site := c.current.sites[at]
	site.loads = e.Loads
	site.Idle = op == Recv && (slices.Contains(c.idle, c.definition) || c.idleLines[sourceLine{e.Span.Source, e.Span.Line()}])
}

func (c *compiler) binary(e *syntax.Binary, dest int32) {
	switch e.Op {
	case ";":
		c.sequence(e, dest)
	case "&&":
		c.branch(e.OpSpan, e.Left, c.expect(e.Right, ExpectBool), &syntax.Bool{Node: e.Node, Value: false}, dest, c.expr)
	case "||":
		c.branch(e.OpSpan, e.Left, &syntax.Bool{Node: e.Node, Value: true}, c.expect(e.Right, ExpectBool), dest, c.expr)
	case "::":
		c.compute(e.OpSpan, Cons, dest, c.operand(e.Left), c.operand(c.expect(e.Right, ExpectList)))
	case "|>":
		c.apply(e.Span, e.Right, []syntax.Expr{e.Left}, dest)
	case ">>=":
		c.bind(e.OpSpan, e.Left, e.Right, e.Loads, dest)
	case ":=":
		at := c.emit(e.OpSpan, Assign, 0, c.accessed(e.Left, e.Right), c.operand(e.Right))
		if flag, ok := e.Right.(*syntax.Bool); ok {
			c.current.sites[at].writes = Setting(flag.Value)
		}
		c.give(e.Span, c.unit, dest)
	case "send":
		at := c.emit(e.Span, Send, 0, c.operand(e.Left), c.operand(e.Right))
		site := c.current.sites[at]
		site.sends = c.program.sendOf(e.Left)
		site.Stub = c.delivery(site)
		c.give(e.Span, c.unit, dest)
	case "spawn":
		at := c.compute(e.Span, Spawn, dest, c.operand(e.Left), c.operand(e.Right))
		c.current.sites[at].Stub = c.stub(e.Span)
		c.current.sites[at].Role = c.topLevelHead(e.Left)
		_, c.current.sites[at].SpawnsFun = e.Left.(*syntax.Fun)
	default:
		c.arithmetic(e, dest)
	}
}

// sequence compiles a chain of statements, which nests to the left, by a loop.
func (c *compiler) sequence(e *syntax.Binary, dest int32) {
	statements := []syntax.Expr{e.Left}
	for left, ok := e.Left.(*syntax.Binary); ok && left.Op == ";"; left, ok = left.Left.(*syntax.Binary) {
		statements = append(statements[:len(statements)-1], left.Right, left.Left)
	}
	for _, statement := range slices.Backward(statements) {
		c.expr(c.expect(statement, ExpectUnit), discard)
	}
	c.expr(e.Right, dest)
}

// topLevelHead returns the top-level name that e is, or applies, if any.
func (c *compiler) topLevelHead(e syntax.Expr) string {
	switch e := e.(type) {
	case *syntax.Apply:
		return c.topLevelHead(e.Func)
	case *traced:
		return c.topLevelHead(e.original)
	case *syntax.Var:
		if c.scope.lookup(e.Name).topLevel {
			return e.Name
		}
	}
	return ""
}

// arithmetic compiles the operators that compute a value from two others.
func (c *compiler) arithmetic(e *syntax.Binary, dest int32) {
	left := c.operand(e.Left)
	if n, ok := e.Right.(*syntax.Int); ok && (e.Op == "+" || e.Op == "-") && max(n.Value, -n.Value) <= math.MaxInt32 {
		amount := int32(n.Value)
		if e.Op == "-" {
			amount = -amount
		}
		c.compute(e.OpSpan, AddSmall, dest, left, amount)
		return
	}
	right := c.operand(e.Right)
	if e.Op == ">" || e.Op == ">=" {
		left, right = right, left
	}
	c.compute(e.OpSpan, operation(e.Op), dest, left, right)
}

func operation(op syntax.Op) Op {
	switch op {
	case "+":
		return Add
	case "-":
		return Sub
	case "*":
		return Mul
	case "/":
		return Div
	case "%":
		return Mod
	case "<", ">":
		return Less
	case "<=", ">=":
		return AtMost
	case "=":
		return Equal
	case "<>":
		return Unequal
	default:
		return Concat
	}
}

func (c *compiler) branch(at parse.Span, cond, then, otherwise syntax.Expr, dest int32, compile func(syntax.Expr, int32)) {
	free := c.current.next
	test := c.emit(at, JumpIfNot, c.operand(cond), 0, 0)
	c.current.next = free
	compile(then, dest)
	exits := c.leave(then.Extent(), dest, nil)
	c.current.land(test)
	compile(otherwise, dest)
	c.current.land(exits...)
}

// leave ends one branch, adding to exits the jump past the others.
func (c *compiler) leave(span parse.Span, dest int32, exits []int) []int {
	if dest == tail {
		return exits
	}
	return append(exits, c.emit(span, Jump, 0, 0, 0))
}
