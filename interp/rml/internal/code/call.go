package code

import (
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
)

// apply compiles a call. A function known by name takes its arguments all at
// once; any other takes them one by one, since each application may have effects.
func (c *compiler) apply(span parse.Span, callee syntax.Expr, args []syntax.Expr, dest int32) {
	var known *Function
	if name, ok := callee.(*syntax.Var); ok {
		v := c.use(name)
		known = v.function
		if v.owner == nil && known == nil && len(args) == 1 {
			if k := c.program.Constants[v.register]; k.Literal == nil {
				c.compute(span, Native, dest, c.operand(args[0]), int32(k.Builtin))
				return
			}
		}
	}
	window := c.window(callee, dest)
	for len(args) > 0 {
		count, op := 1, Apply
		if known != nil {
			count, op = min(len(args), int(known.Arity)), Call
			if count < int(known.Arity) {
				op = Partial
			}
		}
		for _, arg := range args[:count] {
			c.push(arg)
		}
		args = args[count:]
		if len(args) == 0 && dest == tail && op != Partial {
			op, dest = op.inTailPosition(), discard
		}
		at := c.emit(span, op, window, int32(count), 0)
		c.current.sites[at].callee = known
		if op == Call || op == TailCall {
			known.callers = append(known.callers, c.current.function)
		}
		c.current.next, known = window+1, nil
	}
	c.deliver(span, window, dest)
}

// window compiles e into the register at which a call's window will start. That
// is dest itself if no register above it is in use.
func (c *compiler) window(e syntax.Expr, dest int32) int32 {
	if dest >= 0 && dest == c.current.next-1 {
		c.expr(e, dest)
		return dest
	}
	return c.push(e)
}

func (op Op) inTailPosition() Op {
	switch op {
	case Call:
		return TailCall
	case Apply:
		return TailApply
	default:
		return TailBind
	}
}

// bind compiles ">>=", and "await" as that with a fun.
func (c *compiler) bind(span parse.Span, promise, callback syntax.Expr, loads syntax.Holds, dest int32) {
	window := c.window(promise, dest)
	var body *Function
	if fun, ok := callback.(*syntax.Fun); ok {
		register := c.current.reserve(1)
		v := c.function(fun, "", false)
		c.load(fun.Span, v, register)
		body = v.function
	} else {
		c.push(callback)
	}
	op := Bind
	if dest == tail {
		op, dest = op.inTailPosition(), discard
	}
	at := c.emit(span, op, window, 0, 0)
	if body == nil || !c.program.Sound {
		c.current.sites[at].Stub = c.stub(span)
	}
	c.current.sites[at].loads, c.current.sites[at].callee = loads, body
	c.deliver(span, window, dest)
}
