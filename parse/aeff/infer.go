package aeff

// Inference pushes the expected type down into each term, so that an error is
// blamed on the smallest term that is wrong. Alongside, it collects what must be
// mobile, and the constraints on effects.

import (
	"strings"

	"rmlcheck/parse"
)

// A place is what inference needs to know of a term's surroundings.
type place struct {
	effect *effect // that of the computation
	boxes  int     // the enclosing boxes and spawns
	// operand counts those boxes whose value the term is directly part of.
	// If it is not a value, it is evaluated outside them.
	operand int
}

func literalType(value any) string {
	switch value.(type) {
	case int64:
		return "int"
	case float64:
		return "float"
	case string:
		return "string"
	}
	return "bool"
}

// split returns the arguments of want, if it has or can get the given shape. If
// not, they are fresh, and the caller's later call of agree reports the clash.
func (c *checker) split(want *typ, s shape, def *typeDef, arity int) *typ {
	if want = want.find(); want.shape == s && want.def == def && len(want.args) == arity {
		return want
	}
	args := make([]*typ, arity)
	for i := range args {
		args[i] = c.fresh()
	}
	t := c.build(s, def, args...)
	if s == arrowShape {
		t.effect = &effect{}
	}
	if want.shape == variableShape {
		want.link = t
	}
	return t
}

// construct returns the type that a constructor builds, and that of its argument.
func (c *checker) construct(span parse.Span, k *Constructor, args int, want *typ) (result, argument *typ) {
	result = c.split(want, namedShape, k.owner, len(k.owner.params))
	switch {
	case k.argument == nil && args > 0:
		refuse(parse.TypeError, span, "", "the constructor %s takes no argument", k.Name)
	case k.argument == nil:
		return result, nil
	case args == 0:
		refuse(parse.TypeError, span, "", "the constructor %s needs an argument", k.Name)
	}
	return result, c.convert(k.argument, bindParameters(k.owner, result.args), true)
}

// compound returns the type of a form that terms and patterns share, and the
// type that each of its arguments must have.
func (c *checker) compound(t *Term, args int, want *typ) (*typ, func(int) *typ) {
	var got, each *typ
	switch t.Form {
	case Constant:
		got = c.bases[literalType(t.Literal)]
	case Tuple:
		got = c.split(want, tupleShape, nil, args)
		return got, func(i int) *typ { return got.args[i] }
	case Construct:
		got, each = c.construct(t.Span, t.Constructor, args, want)
	case List:
		got = c.split(want, namedShape, c.scope.builtin["list"], 1)
		each = got.args[0]
	case Annotated:
		c.checkWritten(t.annotation, true, func(*typeExpr) {})
		got = c.convert(t.annotation, c.annotations, false)
		each = got
	case Fulfilled:
		got = c.split(want, promiseShape, nil, 1)
		each = got.args[0]
	default:
		got = c.split(want, boxShape, nil, 1)
		each = got.args[0]
	}
	return got, func(int) *typ { return each }
}

func (c *checker) pattern(p *Pattern, want *typ, boxes int) {
	c.at = p.Span
	if p.Form == Variable {
		if p.Var != nil {
			p.Var.typ, p.Var.boxes = want, boxes
		}
		for _, inner := range p.Args {
			c.pattern(inner, want, boxes)
		}
		return
	}
	head := Term{Form: p.Form, Span: p.Span, Literal: p.Literal, Constructor: p.Constructor, annotation: p.annotation}
	got, argType := c.compound(&head, len(p.Args), want)
	for i, arg := range p.Args {
		c.pattern(arg, argType(i), boxes)
	}
	c.agree(p.Span, "pattern", got, want)
}

func (c *checker) infer(t *Term, want *typ, in place) {
	c.nest(t.Span)
	defer c.unnest()
	c.at = t.Span
	var got *typ
	switch {
	case t.Form == Variable:
		got = c.variable(t, in)
	case t.builds():
		var argType func(int) *typ
		got, argType = c.compound(t, len(t.Args), want)
		if t.Form == Box {
			in.boxes, in.operand = in.boxes+1, in.operand+1
		}
		for i, arg := range t.Args {
			c.infer(arg, argType(i), in)
		}
	case t.Form == Fun || t.Form == Function:
		got = c.split(want, arrowShape, nil, 2)
		if t.Var != nil {
			t.Var.typ, t.Var.boxes = got, in.boxes
		}
		c.arms(t.Arms, got.args[0], got.args[1], place{effect: got.effect, boxes: in.boxes})
	default:
		if in.operand > 0 {
			c.travellers = append(c.travellers, mobilityCheck{t.Span, want, "this result is computed outside the box, and", "enter it"})
		}
		got = c.computation(t, want, place{effect: in.effect, boxes: in.boxes - in.operand})
	}
	c.agree(t.Span, "expression", got, want)
}

func (c *checker) variable(t *Term, in place) *typ {
	v := t.Var
	if v.Global {
		got, variables := c.instantiate(v.typ)
		if v.inspects {
			c.inspected = append(c.inspected, variables...)
		}
		if v.stores {
			c.stored = append(c.stored, variables...)
		}
		return got
	}
	if v.boxes < in.boxes {
		c.travellers = append(c.travellers, mobilityCheck{t.Span, v.typ, v.Name, "be used inside a box or a spawn"})
	}
	return v.typ
}

func (c *checker) arms(arms []Arm, from, to *typ, in place) {
	for _, arm := range arms {
		c.pattern(arm.Pattern, from, in.boxes)
		c.infer(arm.Body, to, in)
	}
}

func (c *checker) typeOf(t *Term, in place) *typ {
	got := c.fresh()
	c.infer(t, got, in)
	return got
}

func (c *checker) computation(t *Term, want *typ, in place) *typ {
	switch t.Form {
	case Apply:
		return c.application(t, in)
	case If:
		c.infer(t.Args[0], c.bases["bool"], in)
		c.infer(t.Args[1], want, in)
		c.infer(t.Args[2], want, in)
	case Match:
		c.arms(t.Arms, c.typeOf(t.Args[0], in), want, in)
	case Block:
		for _, binding := range t.Arms {
			c.pattern(binding.Pattern, c.typeOf(binding.Body, in), in.boxes)
		}
		c.infer(t.Args[0], want, in)
	case Send:
		c.infer(t.Args[0], t.Operation.payload, in)
		in.effect.add(edge{kind: sends, operation: t.Operation})
		return c.unit
	case Promise:
		return c.handler(t, want, in)
	case Await:
		c.infer(t.Args[0], c.build(promiseShape, nil, want), in)
	case Unbox:
		c.infer(t.Args[0], c.build(boxShape, nil, want), in)
	case Spawn:
		child := &effect{}
		in.effect.add(edge{kind: spawns, to: child})
		c.typeOf(t.Args[0], place{effect: child, boxes: in.boxes + 1})
		return c.unit
	}
	return want
}

func (c *checker) application(t *Term, in place) *typ {
	callee := c.typeOf(t.Args[0], in)
	f := c.split(callee, arrowShape, nil, 2)
	if callee.find() != f {
		hint := c.groupingHint(t.Span)
		if between := t.Span.Source.Span(t.Args[0].Span.End, t.Span.End); strings.Contains(between.Text(), "\n") {
			hint = "is a `;` missing after it?"
		}
		refuse(parse.TypeError, t.Args[0].Span, hint, "this expression has type %s: it is not a function, so it takes no argument", new(typePrinter).print(callee))
	}
	c.infer(t.Args[1], f.args[0], in)
	if head := t.Args[0]; head.Form != Variable || !head.Var.Primitive {
		in.effect.add(edge{kind: includes, to: f.effect})
	}
	return f.args[1]
}

func (c *checker) handler(t *Term, want *typ, in place) *typ {
	state := c.typeOf(t.Args[0], in)
	result := c.split(want, promiseShape, nil, 1)
	c.stored = append(c.stored, result)
	install, body := &effect{}, &effect{}
	install.add(edge{kind: handles, operation: t.Operation, to: body})
	in.effect.add(edge{kind: includes, to: install})
	again := c.arrow(state, result, &effect{})
	again.effect.add(edge{kind: includes, to: install})
	c.arms(t.Arms, c.build(tupleShape, nil, t.Operation.payload, again, state), result, place{effect: body, boxes: in.boxes})
	return result
}
