package aeff

import (
	"rmlcheck/parse"
	syntax "rmlcheck/parse/aeff"
)

// Calls, and the primitives that they may come to.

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
