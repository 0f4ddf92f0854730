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
		if known = v.function; v.recursion != nil {
			v.recursion.calls(c, args)
		}
		if v.operator != nil && *v.operator != Self && len(args) == 1 {
			c.operator(span, *v.operator, args[0], dest)
			return
		}
		if v.owner == nil && v.operator == nil && known == nil && len(args) == 1 {
			if k := c.program.Constants[v.register]; k.Literal == nil {
				if k.Builtin == Assert {
					args = []syntax.Expr{withNotes(args[0])}
				}
				c.compute(span, Native, dest, c.operand(args[0]), int32(k.Builtin))
				return
			}
		}
	}
	window, fromRef := c.window(callee, dest), isUnary(callee, "!")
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
		c.current.sites[at].callee, c.current.sites[at].fromRef = known, fromRef
		if op == Call || op == TailCall {
			known.callers = append(known.callers, c.current.function)
		}
		c.current.next, known, fromRef = window+1, nil, false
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
		if isUnary(promise, "recv") {
			c.receives++
		}
		v := c.function(fun, "", false)
		if isUnary(promise, "recv") {
			c.receives--
		}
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
	site := c.current.sites[at]
	site.loads, site.callee, site.resolved = loads, body, isUnary(promise, "return")
	if body != nil {
		body.callers = append(body.callers, c.current.function)
	}
	c.deliver(span, window, dest)
}

func isUnary(e syntax.Expr, op syntax.Op) bool {
	unary, ok := e.(*syntax.Unary)
	return ok && unary.Op == op
}

// A recursion follows the uses that a recursive function makes of its own name,
// to tell whether it can go on forever without receiving a message.
type recursion struct {
	function *Function
	// receives is the number of awaits on a receive around its definition.
	receives int
	// loose counts the uses that are not calls which end for one of the two reasons.
	loose int
	// descends has a bit for each parameter of which every such call passes a tail.
	descends uint64
}

// calls notes a call. Its callee is then looked up again, which counts as a use.
func (r *recursion) calls(c *compiler, args []syntax.Expr) {
	if len(args) < int(r.function.Arity) {
		return
	}
	if r.loose -= 2; c.receives > r.receives {
		return
	}
	var shorter uint64
	for i, arg := range args[:min(int(r.function.Arity), 64)] {
		if name, ok := arg.(*syntax.Var); ok {
			if v := c.scope.lookup(name.Name); v.tailOf == (parameter{r.function, int32(i + 1)}) {
				shorter |= 1 << i
			}
		}
	}
	r.descends &= shorter
}

// A parameter is a function's register that holds one.
type parameter struct {
	function *Function
	register int32
}
