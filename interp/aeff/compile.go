package aeff

// The compiler flattens a term into a chain of lets whose operands are plain
// expressions. Each node knows its free variables, so that closures and frames
// keep only what is live, and what it may ever send or handle.

import (
	"context"
	"fmt"
	"slices"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/aeff"
)

type compiler struct {
	ctx          context.Context
	source       *parse.Source // the program's own file
	millet       bool
	idle         func(await parse.Span, owner string) bool
	globals      map[*syntax.Var]*term
	constructors map[*syntax.Constructor]*code
	slots        map[*syntax.Var]slot
	variables    map[*syntax.Var]*code
	registers    slot
	nodes        uint64
	live         int
	owner        string
	sites        []*code
}

// A binding is one let of the chain being built.
type binding struct {
	pattern *pattern
	value   *code
	span    parse.Span
}

// A chain collects the lets that must run before some code.
type chain []binding

// node completes a node whose operands are complete.
func (c *compiler) node(n *code) *code {
	c.nodes++
	n.hash = mix(c.nodes, 1)
	if n.span.Source == c.source {
		c.sites = append(c.sites, n)
		if err := parse.Stopped(c.ctx, n.span); err != nil {
			panic(err)
		}
	}
	if c.nodes > maxNodes {
		c.refuse(n, "", "the program is too large: it compiles to more than %d operations", maxNodes)
	}
	var inner []slot
	for _, a := range n.arms {
		n.may |= a.body.may
		inner = append(inner, without(a.body.free, a.pattern.bound(nil))...)
	}
	switch n.op {
	case opVariable:
		inner = []slot{n.slot}
	case opConstant:
		n.may = n.value.may
	case opLambda:
		inner = without(distinct(inner), []slot{n.slot})
		n.saved = inner
	case opLet:
		n.saved = slices.Clip(inner)
		inner = n.saved
	case opSend, opSpawn:
		n.may = maySend
	case opPromise:
		if n.may = hearing(n.operation); n.operation.CarriesCode {
			n.may = mayHandle | maySend
		}
	}
	for _, arg := range n.args {
		n.may |= arg.may
		inner = append(inner, arg.free...)
	}
	n.free = distinct(inner)
	if c.live += len(n.free); c.live > maxLive {
		c.refuse(n, "keep them in a list", "too many variables are in use at once: the limit is %d, summed over all the code", maxLive)
	}
	return n
}

// refuse abandons the compilation at n, or at the code before it if n has no
// place. The entry points catch it with caught.
func (c *compiler) refuse(n *code, hint, format string, args ...any) {
	if n.span.IsZero() && len(c.sites) > 0 {
		n = c.sites[len(c.sites)-1]
	}
	panic(&parse.Error{Kind: parse.SyntaxError, Span: n.span, Message: fmt.Sprintf(format, args...), Hint: hint})
}

func caught(err *error) {
	if r := recover(); r != nil {
		refusal, ok := r.(*parse.Error)
		if !ok {
			panic(r)
		}
		*err = refusal
	}
}

func distinct(slots []slot) []slot {
	if !slices.IsSorted(slots) {
		slices.Sort(slots)
	}
	return slices.Compact(slots)
}

func without(slots, bound []slot) []slot {
	slices.Sort(bound)
	return slices.DeleteFunc(slices.Clone(slots), func(s slot) bool {
		_, found := slices.BinarySearch(bound, s)
		return found
	})
}

func (c *compiler) slotOf(v *syntax.Var) slot {
	if v == nil {
		return noSlot
	}
	if _, ok := c.slots[v]; !ok {
		c.slots[v] = c.registers
		c.registers++
	}
	return c.slots[v]
}

// temporary returns a new variable, as a pattern and as an expression.
func (c *compiler) temporary(span parse.Span) (*pattern, *code) {
	c.registers++
	s := c.registers - 1
	return &pattern{form: syntax.Variable, slot: s}, c.node(&code{op: opVariable, slot: s, span: span})
}

func (c *compiler) constant(v *term, span parse.Span) *code {
	return c.node(&code{op: opConstant, value: v, span: span})
}

func literal(value any) *term {
	switch v := value.(type) {
	case int64:
		return newInt(v)
	case float64:
		return newFloat(v)
	case string:
		return newString(v)
	case bool:
		return newBool(v)
	}
	return nil
}

func (c *compiler) pattern(p *syntax.Pattern) *pattern {
	if p.Form == syntax.Annotated {
		return c.pattern(p.Args[0])
	}
	compiled := &pattern{form: p.Form, slot: c.slotOf(p.Var), value: literal(p.Literal)}
	if p.Constructor != nil {
		compiled.index = int64(p.Constructor.Index)
	}
	for _, arg := range p.Args {
		compiled.args = append(compiled.args, c.pattern(arg))
	}
	return compiled
}

// value evaluates a closed syntactic value.
func (c *compiler) value(t *syntax.Term) *term { return c.operand(t, new(chain)).build(nil) }

// body compiles a term in tail position.
func (c *compiler) body(t *syntax.Term) *code {
	var before chain
	last := c.computation(t, &before)
	return c.link(before, last)
}

func (c *compiler) link(before chain, last *code) *code {
	for _, b := range slices.Backward(before) {
		last = c.node(&code{
			op: opLet, span: b.span, text: c.owner, strict: true,
			args: []*code{b.value}, arms: []arm{{b.pattern, last}}, next: last,
		})
	}
	return last
}

func (c *compiler) arms(arms []syntax.Arm) []arm {
	compiled := make([]arm, len(arms))
	for i, a := range arms {
		compiled[i] = arm{c.pattern(a.Pattern), c.body(a.Body)}
	}
	return compiled
}

// thunk makes a function of unit.
func (c *compiler) thunk(body *code, span parse.Span) *code {
	return c.lambda(&pattern{slot: noSlot}, body, span)
}

func (c *compiler) lambda(p *pattern, body *code, span parse.Span) *code {
	return c.node(&code{op: opLambda, slot: noSlot, strict: true, span: span, text: c.owner, arms: []arm{{p, body}}})
}

// operand returns an expression for t, after any lets that compute its parts.
func (c *compiler) operand(t *syntax.Term, before *chain) *code {
	if t.Form == syntax.Variable {
		// No step starts at an operand, so its uses can share one node.
		return remember(c.variables, t.Var, func() *code { return c.variable(t) })
	}
	return c.named(c.computation(t, before), before)
}

func (c *compiler) named(n *code, before *chain) *code {
	if n.op <= opLambda {
		return n
	}
	p, variable := c.temporary(n.span)
	*before = append(*before, binding{p, n, n.span})
	return variable
}

func (c *compiler) operands(terms []*syntax.Term, before *chain) []*code {
	args := make([]*code, len(terms))
	for i, t := range terms {
		args[i] = c.operand(t, before)
	}
	return args
}

func (c *compiler) computation(t *syntax.Term, before *chain) *code {
	n := &code{span: t.Span, operation: t.Operation}
	switch t.Form {
	case syntax.Variable:
		return c.variable(t)
	case syntax.Constant:
		return c.constant(literal(t.Literal), t.Span)
	case syntax.Annotated:
		return c.computation(t.Args[0], before)
	case syntax.List:
		return c.list(t, before)
	case syntax.Block:
		c.bindings(t.Arms, before)
		return c.computation(t.Args[0], before)
	case syntax.Apply:
		return c.application(t, before)
	case syntax.Tuple, syntax.Construct, syntax.Fulfilled, syntax.Box:
		n.op, n.value, n.args = opBuild, c.template(t), c.operands(t.Args, before)
		if len(n.args) == 0 {
			n.op = opConstant
		}
	case syntax.Fun, syntax.Function:
		n.op, n.slot, n.arms, n.text = opLambda, c.slotOf(t.Var), c.arms(t.Arms), c.owner
		n.strict = t.Form == syntax.Fun
	case syntax.If:
		n.op, n.args = opMatch, c.operands(t.Args[:1], before)
		n.arms = []arm{
			{&pattern{form: syntax.Constant, slot: noSlot, value: yes}, c.body(t.Args[1])},
			{&pattern{slot: noSlot}, c.body(t.Args[2])},
		}
	case syntax.Match:
		n.op, n.args, n.text = opMatch, c.operands(t.Args, before), c.owner
		n.arms = c.arms(t.Arms)
	case syntax.Send:
		n.op, n.args = opSend, c.operands(t.Args, before)
	case syntax.Await:
		n.op, n.args, n.idle = opAwait, c.operands(t.Args, before), t.Span.Source == c.source && c.idle(t.Span, c.owner)
	case syntax.Unbox:
		n.op, n.args = opUnbox, c.operands(t.Args, before)
	case syntax.Spawn:
		n.op, n.args, n.text = opSpawn, []*code{c.thunk(c.body(t.Args[0]), t.Args[0].Span)}, c.role(t.Args[0])
	case syntax.Promise:
		state, handler := c.operand(t.Args[0], before), t.Arms[0]
		body := c.lambda(c.pattern(handler.Pattern), c.body(handler.Body), handler.Pattern.Span)
		n.op, n.args, n.inert = opPromise, []*code{body, state}, c.inertHandler(handler)
	}
	return c.node(n)
}

func (c *compiler) bindings(arms []syntax.Arm, before *chain) {
	for _, a := range arms {
		value := c.computation(a.Body, before)
		if value.op == opPrimitive && a.Pattern.Var != nil {
			value.text = a.Pattern.Var.Name
		}
		*before = append(*before, binding{c.pattern(a.Pattern), value, a.Pattern.Span})
	}
}

// template returns a term of the kind that t builds.
func (c *compiler) template(t *syntax.Term) *term {
	switch k := t.Constructor; {
	case t.Form == syntax.Tuple:
		return unit
	case t.Form == syntax.Fulfilled:
		return newTerm(kFulfilled, nil, 0)
	case t.Form == syntax.Box:
		return newTerm(kBox, nil, 0)
	case k.Name == syntax.Cons:
		return newTerm(kVariant, consCode, 1)
	default:
		if c.constructors[k] == nil {
			c.constructors[k] = &code{text: k.Name}
		}
		return newTerm(kVariant, c.constructors[k], int64(k.Index))
	}
}

// list gathers the items of a long list as it goes, so that few variables are live.
func (c *compiler) list(t *syntax.Term, before *chain) *code {
	const short = 16
	if len(t.Args) <= short {
		return c.node(&code{op: opList, span: t.Span, args: c.operands(t.Args, before)})
	}
	reversed := c.constant(emptyList, t.Span)
	var items []*code
	flush := func() {
		reversed = c.named(c.node(&code{op: opPrimitive, primitive: reverseOnto, span: t.Span, args: []*code{
			c.node(&code{op: opList, span: t.Span, args: items}), reversed,
		}}), before)
		items = nil
	}
	start := len(*before)
	for _, arg := range t.Args {
		if items = append(items, c.operand(arg, before)); len(*before) > start && len(items) >= short {
			flush()
		}
	}
	if len(*before) == start {
		return c.node(&code{op: opList, span: t.Span, args: items})
	}
	rest := c.node(&code{op: opList, span: t.Span, args: items})
	return c.node(&code{op: opPrimitive, primitive: reverseOnto, span: t.Span, args: []*code{reversed, rest}})
}

func (c *compiler) variable(t *syntax.Term) *code {
	switch v := t.Var; {
	case !v.Global:
		return c.node(&code{op: opVariable, slot: c.slotOf(v), span: t.Span})
	case v.Primitive && c.globals[v] == nil:
		c.globals[v] = c.wrap(primitiveNamed(v.Name))
	}
	return c.constant(c.globals[t.Var], t.Span)
}

// wrap makes a primitive into a function.
func (c *compiler) wrap(p primitive) *term {
	var nowhere parse.Span
	first, a := c.temporary(nowhere)
	second, b := c.temporary(nowhere)
	args := []*code{a, b}[:p.arity()]
	body := c.node(&code{op: opPrimitive, primitive: p, args: args})
	switch {
	case len(args) == 1:
	case c.millet:
		body = c.lambda(second, body, nowhere)
	default:
		first = &pattern{form: syntax.Tuple, slot: noSlot, args: []*pattern{first, second}}
	}
	return c.lambda(first, body, nowhere).build(nil)
}

// saturated returns the primitive that t calls with all its operands, if it does.
func (c *compiler) saturated(t *syntax.Term) (name *syntax.Term, operands []*syntax.Term) {
	name, operands = t.Args[0], t.Args[1:]
	if c.millet && name.Form == syntax.Apply {
		name, operands = name.Args[0], []*syntax.Term{name.Args[1], t.Args[1]}
	}
	if name.Form != syntax.Variable || !name.Var.Primitive {
		return nil, nil
	}
	arity := primitiveNamed(name.Var.Name).arity()
	if !c.millet && arity == 2 && operands[0].Form == syntax.Tuple {
		operands = operands[0].Args
	}
	if len(operands) != arity {
		return nil, nil
	}
	return name, operands
}

func (c *compiler) application(t *syntax.Term, before *chain) *code {
	name, operands := c.saturated(t)
	if name == nil {
		return c.node(&code{op: opApply, span: t.Span, args: c.operands(t.Args, before)})
	}
	n := &code{op: opPrimitive, primitive: primitiveNamed(name.Var.Name), span: t.Span, args: c.operands(operands, before)}
	if n.primitive.divides() {
		n.span = name.Span
	}
	return c.node(n)
}

// role returns the name of the program's function that t calls, if it is a call.
func (c *compiler) role(t *syntax.Term) string {
	head := t.Bare()
	for head.Form == syntax.Apply {
		head = head.Args[0]
	}
	if head.Form == syntax.Variable && head != t.Bare() {
		if f := c.globals[head.Var]; f != nil && f.kind == kClosure && f.code.span.Source == c.source {
			return head.Var.Name
		}
	}
	return ""
}
