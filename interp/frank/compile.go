package frank

import (
	"context"
	"fmt"
	"slices"

	"rmlcheck/interp/internal/node"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/frank"
)

// maxLive bounds the variables that are captured or live, summed over all the code.
const maxLive = 20_000_000

// A program is compiled code. It never changes.
type program struct {
	tree      *syntax.Program
	mode      preemption
	code      []*code
	functions []*function
	main      *code // applies it
}

type op uint8

const (
	opLocal op = iota
	opConstant
	opSuspend
	opArithmetic // on two simple parts, at no site
	// Code with the other operations needs a frame.
	opApply
	opConstruct
	opList
	opSequence
	opAdapt
)

type code struct {
	op    op
	index int32
	span  parse.Span
	// number is the slot of a local, or the index of a constructor.
	number   int32
	constant value
	parts    []*code
	function *function // of a suspension or of arithmetic
	// captures are the slots that a suspension copies.
	captures []int32

	// width is how many outcomes its frame holds. Once part i has started, only the slots
	// live[i] of its function's variables are still needed.
	width int
	live  [][]int32
	owner *function

	ports    []syntax.Adjustment
	adaptors []syntax.Adaptor
	// adjusts is set if a request that passes its frame may be caught or renumbered.
	adjusts bool
	// isSite is set if a call here is one, given a handler or an open argument around it.
	isSite bool
	// inner is the application that `case` makes, if it is called here.
	inner *code
	// binding names what a let makes of its value.
	binding string
}

// A function is an operator or a suspension. Its variables are those of a clause, and
// from slot bound on, those that it captured.
type function struct {
	index           int32
	name            string // of an operator
	builtin         builtin
	clauses         []clause
	bound, captured int
	// open says for each port whether some clause has <m> there. It is nil if none has.
	open []bool
}

type builtin uint8

// The built-in operators, in the order of their declarations.
const (
	notBuiltin builtin = iota
	plus
	minus
	less
	greater
	equalCharacters
	isAlphaNum
	caseOperator
)

type clause struct {
	patterns []*pattern
	body     *code
}

// A pattern matches a node of a kind, with that Code and N, or anything if it has a form
// that says so. It binds slot, unless that is -1.
type pattern struct {
	form  syntax.Form
	like  value
	parts []*pattern
	slot  int32
}

type compiler struct {
	*program
	ctx       context.Context
	operators map[*syntax.Operator]*function
	scope     *scope
	size      int
}

// A scope is a function that is being compiled.
type scope struct {
	*function
	slots       map[*syntax.Variable]int32
	captures    []*syntax.Variable
	isScheduler bool // or it is written in one
}

func compile(ctx context.Context, tree *syntax.Program, main *syntax.Operator, mode preemption) *program {
	c := &compiler{program: &program{tree: tree, mode: mode}, ctx: ctx, operators: map[*syntax.Operator]*function{}}
	for i, operator := range tree.Operators {
		f := c.newFunction()
		if f.name, c.operators[operator] = operator.Name, f; operator.Builtin {
			f.builtin = builtin(i + 1)
		}
	}
	for _, operator := range tree.Operators {
		c.function(c.operators[operator], operator.Body)
	}
	c.scope = &scope{function: c.newFunction(), isScheduler: true}
	c.main, _ = c.term(&syntax.Term{Form: syntax.Apply, Span: main.Span, Args: []*syntax.Term{{Form: syntax.Global, Operator: main}}})
	return c.program
}

func (c *compiler) newFunction() *function {
	c.functions = append(c.functions, &function{index: int32(len(c.functions))})
	return c.functions[len(c.functions)-1]
}

func (c *compiler) newCode(op op, span parse.Span) *code {
	if err := parse.Stopped(c.ctx, span); err != nil {
		panic(err)
	}
	c.code = append(c.code, &code{op: op, index: int32(len(c.code)), span: span, owner: c.scope.function})
	return c.code[len(c.code)-1]
}

func (c *compiler) count(variables int, at parse.Span) {
	if c.size += variables; c.size > maxLive {
		panic(&parse.Error{Kind: parse.SyntaxError, Span: at, Message: fmt.Sprintf("the program keeps variables alive more than %d times in all", maxLive)})
	}
}

// function compiles the clauses of f, and returns the variables that it captures.
func (c *compiler) function(f *function, t *syntax.Term) []*syntax.Variable {
	outer := c.scope
	c.scope = &scope{function: f, slots: map[*syntax.Variable]int32{}}
	defer func() { c.scope = outer }()
	for _, written := range t.Clauses {
		var compiled clause
		next := int32(0)
		for i, p := range written.Patterns {
			if compiled.patterns = append(compiled.patterns, c.pattern(p, &next)); p.Form == syntax.CatchAll {
				f.open = append(f.open, make([]bool, len(written.Patterns)-len(f.open))...)
				f.open[i] = true
			}
		}
		f.clauses, f.bound = append(f.clauses, compiled), max(f.bound, int(next))
	}
	c.scope.isScheduler = outer != nil && outer.isScheduler || c.mode == preemptYield && t.Yields || c.mode == preemptAny && f.open != nil
	for i, written := range t.Clauses {
		f.clauses[i].body, _ = c.term(written.Body)
	}
	f.captured = len(c.scope.captures)
	return c.scope.captures
}

func (c *compiler) pattern(p *syntax.Pattern, next *int32) *pattern {
	compiled := &pattern{form: p.Form, slot: -1}
	if p.Variable != nil {
		compiled.slot, c.scope.slots[p.Variable] = *next, *next
		*next++
	}
	for _, arg := range p.Args {
		compiled.parts = append(compiled.parts, c.pattern(arg, next))
	}
	switch p.Form {
	case syntax.Local, syntax.CatchAll:
	case syntax.Request:
		compiled.like = node.New(kindRequest, int32(p.Command.Index), p.Number)
	case syntax.Construct:
		compiled.like = node.New(kindData, int32(p.Constructor.Index), 0)
	case syntax.Text:
		for _, r := range p.Name {
			compiled.parts = append(compiled.parts, &pattern{form: syntax.Character, like: node.New(kindChar, 0, int64(r)), slot: -1})
		}
		compiled.form = syntax.List
	case syntax.List:
	default:
		compiled.like = c.literal(p)
	}
	return compiled
}

func (c *compiler) literal(t *syntax.Term) value {
	switch t.Form {
	case syntax.Integer:
		return newInt(t.Number)
	case syntax.Character:
		return node.New(kindChar, 0, t.Number)
	case syntax.Global:
		return node.New(kindClosure, c.operators[t.Operator].index, 0)
	case syntax.Issue:
		return node.New(kindCommand, int32(t.Command.Index), 0)
	default:
		var characters []value
		for _, r := range t.Name {
			characters = append(characters, node.New(kindChar, 0, int64(r)))
		}
		return newList(characters)
	}
}

func (s *scope) slotOf(v *syntax.Variable) int32 {
	slot, known := s.slots[v]
	if !known {
		slot = int32(s.bound + len(s.captures))
		s.slots[v], s.captures = slot, append(s.captures, v)
	}
	return slot
}

// term compiles t, and lists in order the slots that it uses.
func (c *compiler) term(t *syntax.Term) (compiled *code, uses []int32) {
	switch t.Form {
	case syntax.Local:
		compiled = c.newCode(opLocal, t.Span)
		compiled.number = c.scope.slotOf(t.Variable)
		return compiled, []int32{compiled.number}
	case syntax.Suspension:
		compiled = c.newCode(opSuspend, t.Span)
		compiled.function = c.newFunction()
		for _, v := range c.function(compiled.function, t) {
			compiled.captures = append(compiled.captures, c.scope.slotOf(v))
		}
		c.count(len(compiled.captures), t.Span)
		return compiled, slices.Sorted(slices.Values(compiled.captures))
	case syntax.Apply:
		compiled, uses = c.compound(opApply, t)
		c.application(compiled, t)
	case syntax.Construct:
		compiled, uses = c.compound(opConstruct, t)
		if compiled.number = int32(t.Constructor.Index); len(t.Args) == 0 {
			compiled.op, compiled.constant = opConstant, node.New(kindData, compiled.number, 0)
		}
	case syntax.List:
		return c.compound(opList, t)
	case syntax.Sequence:
		compiled, uses = c.compound(opSequence, t)
		compiled.width = 0
	case syntax.Adapt:
		compiled, uses = c.compound(opAdapt, t)
		compiled.width, compiled.adaptors, compiled.adjusts = 0, t.Adaptors, true
	default:
		compiled = c.newCode(opConstant, t.Span)
		compiled.constant = c.literal(t)
	}
	return compiled, uses
}

func (c *compiler) compound(op op, t *syntax.Term) (compiled *code, live []int32) {
	compiled = c.newCode(op, t.Span)
	compiled.width, compiled.live = len(t.Args), make([][]int32, len(t.Args)+1)
	for _, arg := range t.Args {
		part, uses := c.term(arg)
		compiled.parts, compiled.live[len(compiled.parts)] = append(compiled.parts, part), uses
	}
	for i := len(t.Args) - 1; i >= 0; i-- {
		uses := compiled.live[i]
		if compiled.live[i] = live; len(uses) > 0 {
			live = slices.Concat(live, uses)
			slices.Sort(live)
			live = slices.Compact(live)
			c.count(len(live), t.Span)
		}
	}
	return compiled, live
}

func (c *compiler) application(a *code, t *syntax.Term) {
	a.ports = t.Ports
	a.adjusts = slices.ContainsFunc(t.Ports, func(p syntax.Adjustment) bool { return len(p.Adaptors)+len(p.Extension) > 0 })
	a.isSite = !c.scope.isScheduler && (c.mode == preemptAny || c.mode == preemptYield && t.Yields)
	known := c.operators[t.Args[0].Operator]
	switch {
	case len(a.parts) != 3:
	case known == nil || known.builtin == caseOperator:
		a.inner = c.newCode(opApply, t.Span)
		a.inner.width, a.inner.live, a.inner.isSite = 2, make([][]int32, 3), c.mode == preemptAny
		if body := t.Args[2]; len(body.Clauses) == 1 && len(body.Clauses[0].Patterns) == 1 && body.Clauses[0].Patterns[0].Form == syntax.Local {
			a.parts[1].binding = body.Clauses[0].Patterns[0].Name
		}
	case known.builtin != notBuiltin && !a.isSite && a.parts[1].op <= opConstant && a.parts[2].op <= opConstant:
		a.op, a.function = opArithmetic, known
	}
}
