package aeff

// The compiler flattens a term into a chain of lets whose operands are plain
// expressions. Each node knows its free variables, so that closures and frames
// keep only what is live, and what it may ever send or handle.

import (
	"context"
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
