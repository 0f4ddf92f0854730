package code

import "slices"

// A variable is what a name stands for.
type variable struct {
	name     string
	outer    *variable // the one before it in its function
	owner    *builder  // nil for a constant
	register int32     // or the index of the constant
	function *Function
	topLevel bool
	// operator is set for a predefined name that stands for an operation.
	operator *Op
	// recursion is set for a function within its own body, and tailOf for a proper
	// tail of a list that is a parameter.
	recursion *recursion
	tailOf    parameter
	flag      *Flag
}

// A scope maps names to variables, and can be wound back.
type scope struct {
	variables map[string][]*variable
	bound     []string
}

func (s *scope) bind(name string, v *variable) {
	if v.name = name; v.owner != nil {
		v.outer, v.owner.innermost = v.owner.innermost, v
	}
	s.variables[name] = append(s.variables[name], v)
	s.bound = append(s.bound, name)
}

// lookup finds a name, which the type checker has shown to be bound.
func (s *scope) lookup(name string) *variable {
	shadowing := s.variables[name]
	return shadowing[len(shadowing)-1]
}

func (s *scope) mark() int { return len(s.bound) }

// unwind forgets the names bound since mark.
func (s *scope) unwind(mark int) {
	for _, name := range slices.Backward(s.bound[mark:]) {
		if v := s.lookup(name); v.owner != nil {
			v.owner.innermost = v.outer
		}
		s.variables[name] = s.variables[name][:len(s.variables[name])-1]
	}
	s.bound = s.bound[:mark]
}

// firstCapture is the stand-in register of a function's first captured variable.
// The real ones are known only once the whole function is compiled.
const firstCapture int32 = 1 << 30

// A builder collects the code of one function.
type builder struct {
	function *Function
	code     []Instruction
	sites    []*Site
	next     int32 // the first free register
	captures []*variable
	captured map[*variable]int32
	lists    []int32 // the entries of Program.Captures that hold its registers
	binding  string
	// innermost is the latest of its variables that is in scope.
	innermost *variable
}

// reserve returns the first of n fresh registers.
func (b *builder) reserve(n int) int32 {
	first := b.next
	b.next += int32(n)
	b.function.Registers = max(b.function.Registers, b.next)
	return first
}

// registerOf returns the register of a variable, capturing it if need be.
func (b *builder) registerOf(v *variable) int32 {
	if v.owner == b {
		return v.register
	}
	register, ok := b.captured[v]
	if !ok {
		register = firstCapture + int32(len(b.captures))
		b.captured[v] = register
		b.captures = append(b.captures, v)
	}
	return register
}

// land makes the given jumps go to the next instruction.
func (b *builder) land(jumps ...int) {
	for _, at := range jumps {
		b.code[at].C = int32(len(b.code) - at - 1)
	}
}

// finish gives the captured variables their registers and moves the code to p. It
// returns those variables, and empties the builder, to which dead variables still point.
func (b *builder) finish(p *Program) (captures []*variable) {
	f := b.function
	f.Captured = int32(len(b.captures))
	f.Registers += f.Captured
	settle := func(register *int32) {
		switch {
		case *register >= firstCapture:
			*register += f.Arity + 1 - firstCapture
		case *register > f.Arity:
			*register += f.Captured
		}
	}
	for i := range b.code {
		in := &b.code[i]
		roles := in.Op.roles()
		for k, operand := range [...]*int32{&in.A, &in.B, &in.C} {
			if roles[k] != unused {
				settle(operand)
			}
		}
	}
	for _, list := range b.lists {
		for i := range p.Captures[list] {
			settle(&p.Captures[list][i])
		}
	}
	f.Index = int32(len(p.Functions))
	f.Entry = int32(len(p.Code))
	p.Functions = append(p.Functions, f)
	p.Code = append(p.Code, b.code...)
	p.Sites = append(p.Sites, b.sites...)
	f.end = int32(len(p.Code))
	f.captures, *b = b.captures, builder{}
	return f.captures
}
