package rml

import "rmlcheck/parse/rml/internal/types"

// A goal is the type that a context wants, and why. The zero goal wants nothing.
type goal struct {
	typ    *types.Type
	reason reason
	origin any // the Expr or *Pattern that the reason speaks of
}

// part returns the goal for argument i of a type of that kind, if g is one.
func (g goal) part(kind types.Kind, i int) goal {
	if g.typ == nil || g.typ.Kind() != kind {
		return goal{}
	}
	if kind != types.Arrow || g.reason != declaredType {
		return goal{typ: g.typ.Arg(i)}
	}
	return goal{g.typ.Arg(i), g.reason, g.origin}
}

// expr returns the type of e, having made it fit want.
func (c *checker) expr(e Expr, want goal) (t *types.Type) {
	checkContext(c.ctx, e.Extent())
	switch c.depth++; {
	case c.depth > maxDepth:
		c.fatal = true
		panic(tooDeep(e.Extent()))
	case c.depth%levelsPerStack == 0:
		t = onFreshStack(func() *types.Type { return c.form(e, want) })
	default:
		t = c.form(e, want)
	}
	if want.typ != nil {
		c.fit(e, t, want)
	}
	c.depth--
	return t
}

func (c *checker) form(e Expr, want goal) *types.Type {
	if c.dialect == Untyped {
		return c.resolveNames(e)
	}
	switch e := e.(type) {
	case *Unit:
		return c.basic[types.Unit]
	case *Self:
		return c.newHandle()
	case *Int:
		return c.basic[types.Int]
	case *Bool:
		return c.basic[types.Bool]
	case *String:
		return c.basic[types.String]
	case *Var:
		return c.variable(e)
	case *Pair:
		return c.pair(e, want)
	case *List:
		return c.list(e, want)
	case *Unary:
		return c.unary(e, want)
	case *Binary:
		if e.Op == ";" {
			return c.sequence(e, want)
		}
		return c.binary(e, want)
	case *Apply:
		return c.apply(e)
	case *Fun:
		return c.function(e, want)
	case *If:
		return c.conditional(e, want)
	case *Let:
		return c.let(e, want)
	case *Await:
		return c.await(e, want)
	default:
		return c.match(e.(*Match), want)
	}
}

func (c *checker) variable(e *Var) *types.Type {
	found := c.visible[e.Name]
	if found == nil {
		c.index.note(e.Span, nil, nil, c.innermost())
		if c.slips++; !c.unbound[e.Name] {
			c.unbound[e.Name] = c.tolerant
			c.report(c.unboundError(e))
		}
		return types.New(types.Unknown)
	}
	c.index.note(e.Span, found.typ, found, c.innermost())
	if found.span.IsZero() {
		c.mention(e.Name, e.Span)
	}
	if !found.polymorphic {
		return found.typ
	}
	t, _, err := c.solver.Instantiate(found.typ)
	c.refuseLimit(e.Span, err)
	return t
}

func (c *checker) pair(e *Pair, want goal) *types.Type {
	left := c.expr(e.Left, want.part(types.Pair, 0))
	return c.newType(e.Span, types.Pair, left, c.expr(e.Right, want.part(types.Pair, 1)))
}

func (c *checker) list(e *List, want goal) *types.Type {
	item := want.part(types.List, 0)
	for _, each := range e.Items {
		if t := c.expr(each, item); item.typ == nil {
			item = goal{t, earlierItems, nil}
		}
	}
	if item.typ == nil {
		return blank(types.List)
	}
	return c.newType(e.Span, types.List, item.typ)
}

// operand checks that e, an operand of parent, has a basic type.
func (c *checker) operand(parent, e Expr, kind types.Kind) *types.Type {
	return c.expr(e, goal{c.basic[kind], operandOf, parent})
}

// shaped returns the type of e, which must be of a compound kind.
func (c *checker) shaped(e Expr, kind types.Kind, why reason, parent Expr) *types.Type {
	t := c.expr(e, goal{})
	if t.Kind() != kind {
		c.fit(e, t, goal{blank(kind), why, parent})
	}
	return t
}

func (c *checker) unary(e *Unary, want goal) *types.Type {
	switch e.Op {
	case "-":
		return c.operand(e, e.Operand, types.Int)
	case "not":
		return c.operand(e, e.Operand, types.Bool)
	case "ref":
		return c.newType(e.Span, types.Ref, c.expr(e.Operand, want.part(types.Ref, 0)))
	case "return":
		return c.newType(e.Span, types.Promise, c.expr(e.Operand, want.part(types.Promise, 0)))
	case "recv":
		var message *types.Type
		c.swallowedList(e, e.Operand, func() { message = c.messageOf(e, e.Operand) })
		return c.newType(e.Span, types.Promise, message)
	default: // "!"
		content := c.shaped(e.Operand, types.Ref, operandOf, e).Arg(0)
		c.loads = append(c.loads, load{&e.Loads, content})
		return content
	}
}

func (c *checker) sequence(e *Binary, want goal) *types.Type {
	c.resume(func() { c.expr(e.Left, goal{c.basic[types.Unit], beforeSemicolon, e}) })
	return c.expr(e.Right, want)
}

func (c *checker) binary(e *Binary, want goal) *types.Type {
	switch e.Op {
	case "+", "-", "*", "/", "%":
		return c.operands(e, types.Int, types.Int, types.Int)
	case "<", "<=", ">", ">=":
		return c.operands(e, types.Int, types.Int, types.Bool)
	case "&&", "||":
		return c.operands(e, types.Bool, types.Bool, types.Bool)
	case "^":
		return c.operands(e, types.String, types.String, types.String)
	case "send":
		if c.dialect == Current {
			return c.operands(e, types.String, types.Handle, types.Unit)
		}
		message := c.expr(e.Left, goal{})
		c.fit(e.Left, message, goal{c.messageOf(e, e.Right), operandOf, e})
		return c.basic[types.Unit]
	case "=", "<>":
		t := c.expr(e.Right, goal{c.expr(e.Left, goal{}), otherSide, e})
		c.comparisons = append(c.comparisons, comparison{e.OpSpan, t})
		return c.basic[types.Bool]
	case "::":
		list := c.newType(e.Span, types.List, c.expr(e.Left, want.part(types.List, 0)))
		return c.expr(e.Right, goal{list, operandOf, e})
	case ":=":
		c.expr(e.Right, goal{c.shaped(e.Left, types.Ref, operandOf, e).Arg(0), refContent, e})
		return c.basic[types.Unit]
	case "spawn":
		parameter := c.shaped(e.Left, types.Arrow, operandOf, e).Arg(0)
		if check := func() { c.expr(e.Right, goal{parameter, argumentOf, e.Left}) }; parameter.Kind() == types.List {
			check()
		} else {
			c.swallowedList(e, e.Right, check)
		}
		return c.newHandle()
	case "|>":
		return c.pipe(e)
	default: // ">>="
		return c.then(e)
	}
}

func (c *checker) newHandle() *types.Type {
	if c.dialect == TypedHandles {
		return blank(types.TypedHandle)
	}
	return c.basic[types.Handle]
}

// messageOf checks that an operand is a handle, and returns the type of its messages.
func (c *checker) messageOf(parent, handle Expr) *types.Type {
	if c.dialect == TypedHandles {
		return c.shaped(handle, types.TypedHandle, operandOf, parent).Arg(0)
	}
	c.operand(parent, handle, types.Handle)
	return c.basic[types.String]
}

func (c *checker) operands(e *Binary, left, right, result types.Kind) *types.Type {
	c.operand(e, e.Left, left)
	c.operand(e, e.Right, right)
	return c.basic[result]
}

func (c *checker) pipe(e *Binary) *types.Type {
	argument := c.expr(e.Left, goal{})
	function := c.shaped(e.Right, types.Arrow, operandOf, e)
	c.fit(e.Left, argument, goal{function.Arg(0), argumentOf, e.Right})
	return function.Arg(1)
}

// then checks p >>= f.
func (c *checker) then(e *Binary) *types.Type {
	value := c.shaped(e.Left, types.Promise, operandOf, e).Arg(0)
	c.loads = append(c.loads, load{&e.Loads, value})
	result := blank(types.Promise)
	c.expr(e.Right, goal{types.New(types.Arrow, value, result), operandOf, e})
	return result
}

func (c *checker) apply(e *Apply) *types.Type {
	t := c.expr(e.Func, goal{})
	for i, arg := range e.Args {
		if t.Kind() == types.Unknown {
			c.fit(e.Func, t, goal{typ: blank(types.Arrow)})
		}
		if t.Kind() != types.Arrow {
			c.refuseCall(e, i, t)
		}
		c.expr(arg, goal{t.Arg(0), argumentOf, e.Func})
		t = t.Arg(1)
	}
	return t
}

func (c *checker) function(e *Fun, want goal) *types.Type {
	if given := want.part(types.Arrow, 0).typ; given != nil {
		c.fitPattern(e.Param, e.Param.declared, given)
	}
	mark := c.mark()
	c.pattern(e.Param, e.Param.declared)
	result := c.expr(e.Body, want.part(types.Arrow, 1))
	c.restore(mark)
	return c.newType(e.Span, types.Arrow, e.Param.declared, result)
}

func (c *checker) conditional(e *If, want goal) *types.Type {
	c.resume(func() { c.expr(e.Cond, goal{c.basic[types.Bool], condition, nil}) })
	c.resume(func() {
		if t := c.expr(e.Then, want); want.typ == nil {
			want = goal{t, thenBranch, nil}
		}
	})
	return c.expr(e.Else, want)
}

func (c *checker) let(e *Let, want goal) *types.Type {
	mark := c.mark()
	c.binding(e.Binding, e.Binding.Pattern.declared)
	t := c.expr(e.Body, want)
	c.restore(mark)
	return t
}

func (c *checker) await(e *Await, want goal) *types.Type {
	value := c.shaped(e.Promise, types.Promise, awaited, e).Arg(0)
	c.loads = append(c.loads, load{&e.Loads, value})
	if e.Pattern.declared != nil {
		c.fitPattern(e.Pattern, e.Pattern.declared, value)
	}
	if want.typ == nil || want.typ.Kind() != types.Promise {
		want = goal{blank(types.Promise), awaitBody, e}
	}
	mark := c.mark()
	c.pattern(e.Pattern, value)
	t := c.expr(e.Body, want)
	c.restore(mark)
	return t
}

func (c *checker) match(e *Match, want goal) *types.Type {
	subject := c.expr(e.Subject, goal{})
	for _, arm := range e.Arms {
		mark := c.mark()
		c.resume(func() {
			c.pattern(arm.Pattern, subject)
			if t := c.expr(arm.Body, want); want.typ == nil {
				want = goal{t, earlierArms, nil}
			}
		})
		c.restore(mark)
	}
	if want.typ == nil {
		return types.New(types.Unknown)
	}
	return want.typ
}
