package code

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
)

// Options adjust a compilation.
type Options struct {
	// Idle names the top-level functions whose receives may wait forever.
	Idle []string
	// Invariants are checked expressions over the top-level names.
	Invariants []syntax.Expr
	// Covers asks for Regions.
	Covers bool
}

type sourceLine struct {
	source *parse.Source
	line   int
}

type compiler struct {
	ctx        context.Context
	program    *Program
	scope      scope
	current    *builder
	idleLines  map[sourceLine]bool
	idle       []string
	definition string // the top-level name being defined
	unit       int32
	emptyList  int32
	depth      int
	captured   int
	covers     bool
	within     int32 // the innermost region
	receives   int   // the awaits on a receive whose bodies are being compiled
}

// Compile translates a checked program. It fails at a limit, or when ctx ends.
func Compile(ctx context.Context, source *syntax.Program, options Options) (_ *Program, err error) {
	defer parse.Catch(&err)
	c := newCompiler(ctx, source)
	c.definitions(source.Defs, options)
	c.current.finish(c.program)
	return c.program, nil
}

// newCompiler returns a compiler at the start of main, with the built-ins in scope.
func newCompiler(ctx context.Context, source *syntax.Program) *compiler {
	c := &compiler{
		ctx:       ctx,
		program:   &Program{Sound: source.Sound, Dialect: source.Dialect, Main: &Function{}},
		scope:     scope{variables: map[string][]*variable{}},
		idleLines: map[sourceLine]bool{},
	}
	for _, comment := range source.Comments {
		if parse.IsIdleMarker(comment) {
			c.idleLines[sourceLine{comment.Source, comment.Line()}] = true
		}
	}
	c.unit = c.constant(Constant{Literal: &syntax.Unit{}})
	c.emptyList = c.constant(Constant{Literal: &syntax.List{}})
	functions, operators := builtinsOf(source.Dialect)
	for _, name := range slices.Sorted(maps.Keys(functions)) {
		c.scope.bind(name, &variable{register: c.constant(Constant{Builtin: functions[name]})})
	}
	for name, op := range operators {
		c.scope.bind(name, &variable{operator: &op})
	}
	c.begin(c.program.Main)
	return c
}

// definitions compiles the body of main.
func (c *compiler) definitions(defs []*syntax.Binding, options Options) {
	if c.idle, c.covers = options.Idle, options.Covers; c.covers {
		c.program.Regions = make([]Region, 1)
	}
	due := c.watchPoints(defs, options.Invariants)
	c.program.Invariants = make([]*Function, len(options.Invariants))
	watch := func(done int) {
		for _, k := range due[done] {
			c.watch(k, options.Invariants[k])
		}
	}
	watch(0)
	for i, def := range defs {
		c.definition = def.Pattern.Name
		_, isFun := def.Value.(*syntax.Fun)
		if i == len(defs)-1 && len(due[i+1]) == 0 && !def.Rec && !isFun && c.alwaysMatches(def.Pattern) {
			// Nothing follows, so an await here is in tail position.
			c.current.binding = def.Pattern.Name
			c.expr(def.Value, tail)
			return
		}
		mark := c.scope.mark()
		c.binding(def)
		for _, name := range c.scope.bound[mark:] {
			c.scope.lookup(name).topLevel = true
		}
		watch(i + 1)
	}
	var last parse.Span
	if len(defs) > 0 {
		last = defs[len(defs)-1].Span
	}
	c.give(last, c.unit, tail)
}

// begin starts the code of a function.
func (c *compiler) begin(f *Function) {
	c.current = &builder{function: f, captured: map[*variable]int32{}}
	c.current.reserve(int(f.Arity) + 1)
}

func (c *compiler) constant(k Constant) int32 {
	c.program.Constants = append(c.program.Constants, k)
	return int32(len(c.program.Constants) - 1)
}

// emit adds an instruction and returns its index in the current function.
func (c *compiler) emit(span parse.Span, op Op, a, b, third int32) int {
	if err := parse.Stopped(c.ctx, span); err != nil {
		panic(err)
	}
	if c.covers && op != Jump && op != Fail {
		region := &c.program.Regions[c.within]
		region.Code = append(region.Code, span)
	}
	f := c.current
	f.code = append(f.code, Instruction{Op: op, A: a, B: b, C: third})
	f.sites = append(f.sites, &Site{Span: span, Function: f.function, Binding: f.binding, innermost: f.innermost})
	return len(f.code) - 1
}

// stub compiles the code that Site.Stub describes.
func (c *compiler) stub(span parse.Span) int32 {
	outer := c.current
	f := &Function{Arity: 1, isStub: true}
	c.begin(f)
	c.emit(span, TailApply, 0, 0, 0)
	c.emit(span, Apply, 0, 0, 0) // never run: it says where the result arrives
	c.emit(span, Check, 0, 0, 0)
	c.emit(span, Return, 0, 0, 0)
	c.current.finish(c.program)
	c.current = outer
	return f.Entry
}

// delivery compiles the Stub of a Send.
func (c *compiler) delivery(send *Site) int32 {
	outer := c.current
	f := &Function{Arity: 2}
	c.begin(f)
	c.current.sites[c.emit(send.Span, Deliver, 0, 1, 2)].sends = send.sends
	c.current.finish(c.program)
	c.current = outer
	return f.Entry
}

// timer compiles the Stub of a Sleep.
func (c *compiler) timer(span parse.Span) int32 {
	outer, f := c.current, &Function{}
	c.begin(f)
	c.emit(span, Fire, 0, 0, 0)
	c.current.finish(c.program)
	c.current = outer
	return f.Entry
}

// binding compiles a definition and leaves its names in scope.
func (c *compiler) binding(b *syntax.Binding) {
	fun, isFun := b.Value.(*syntax.Fun)
	named := b.Pattern.Kind == syntax.PatName
	switch {
	case named && isFun:
		c.scope.bind(b.Pattern.Name, c.function(fun, b.Pattern.Name, b.Rec))
	case b.Rec:
		register := c.current.reserve(1)
		c.give(b.Span, c.unit, register)
		c.emit(b.Pattern.Span, Fail, register, RecWithoutFun, 0)
		c.scope.bind(b.Pattern.Name, &variable{owner: c.current, register: register})
	case named && isLiteral(b.Value):
		c.scope.bind(b.Pattern.Name, &variable{register: c.constant(Constant{Literal: b.Value})})
	case c.ignores(b.Pattern):
		c.expr(b.Value, discard)
	default:
		outer := c.current.binding
		if named {
			c.current.binding = b.Pattern.Name
		}
		value := c.operand(b.Value)
		c.current.binding = outer
		c.insist(b.Pattern, value)
		c.noteFlag(b)
	}
}

func isLiteral(e syntax.Expr) bool {
	switch e.(type) {
	case *syntax.Unit, *syntax.Int, *syntax.Bool, *syntax.String:
		return true
	default:
		return false
	}
}

// function compiles a fun, and returns a variable that holds it. Directly
// nested funs become one function, as far as applying the outer ones can have
// no effect.
func (c *compiler) function(fun *syntax.Fun, name string, recursive bool) *variable {
	params, body := []*syntax.Pattern{fun.Param}, fun.Body
	for {
		inner, ok := body.(*syntax.Fun)
		if !ok || !c.alwaysMatches(params[len(params)-1]) {
			break
		}
		params, body = append(params, inner.Param), inner.Body
	}
	f := &Function{Name: name, Definition: c.definition, Within: cmp.Or(name, c.current.function.Within), Arity: int32(len(params))}
	outer, mark := c.current, c.scope.mark()
	c.begin(f)
	own := &recursion{function: f, receives: c.receives, descends: ^uint64(0)}
	if recursive {
		c.scope.bind(name, &variable{owner: c.current, function: f, recursion: own})
	}
	for i, param := range params {
		c.insist(param, int32(i+1))
	}
	c.region(body, tail)
	f.unbounded = own.loose > 0 || own.descends == 0
	captures := c.current.finish(c.program)
	c.current = outer
	c.scope.unwind(mark)
	outer.function.mentions = append(outer.function.mentions, f)

	if len(captures) == 0 {
		return &variable{register: c.constant(Constant{Function: f}), function: f}
	}
	c.countCaptures(fun.Span, len(captures))
	registers := make([]int32, len(captures))
	for i, v := range captures {
		registers[i] = outer.registerOf(v)
	}
	list := int32(len(c.program.Captures))
	c.program.Captures = append(c.program.Captures, registers)
	outer.lists = append(outer.lists, list)
	result := &variable{owner: outer, register: outer.reserve(1), function: f}
	c.emit(fun.Span, Closure, result.register, f.Index, list)
	return result
}
