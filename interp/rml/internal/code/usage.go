package code

// Usage analysis says what the code may do with each value that it holds: a task
// that only reads a ref, or only sends to a robot, conflicts with fewer others.
// It runs backwards over each function, until the parameters' usages are stable.
//
// A usage applies to the refs and handles in a value, at any depth of pairs and
// lists. It does not follow a value into a ref or a promise, since the code that
// takes it out again counts as holding any value of that type.

import (
	"maps"
)

// A Usage is a set of things that may be done with a ref or a handle.
type Usage uint16

// The usages. Their order is that of the wild Actions.
const (
	Read Usage = 1 << iota
	Written
	SentTo
	ReceivedFrom
	// SetTrue and SetFalse write that constant, and Written anything else.
	SetTrue
	SetFalse
	// Passed gives it to an unknown function, which may do what its holder Takes.
	Passed

	// The rest are for functions, and matter only within the analysis. One that is
	// applied may be called by code that does not know it; one that is stored may
	// be put into a ref or a promise, or be part of one that is.
	applied
	stored
	returned

	// AnyWrite is every way to write a ref.
	AnyWrite  = Written | SetTrue | SetFalse
	leafUsage = applied - 1
	anyUsage  = returned - 1
	// keptUsage is that of a value put into a ref or a promise.
	keptUsage = applied | stored
)

// Setting returns the usage that writes a constant.
func Setting(value bool) Usage {
	if value {
		return SetTrue
	}
	return SetFalse
}

// closed returns the usage of a value whose function has an unknown caller.
func (u Usage) closed() Usage {
	if u&returned != 0 {
		return anyUsage
	}
	return u
}

// usages maps registers to their usages, if they have any.
type usages map[int32]Usage

func (u usages) add(register int32, usage Usage) {
	if usage != 0 {
		u[register] |= usage
	}
}

// take returns the usage of a register that is being written.
func (u usages) take(register int32) Usage {
	usage := u[register]
	delete(u, register)
	return usage
}

// Usage returns what a function may do with one of its parameters, counted from
// 1, or with the captured variables that follow them.
func (f *Function) Usage(register int) Usage { return f.entry[int32(register)].closed() & leafUsage }

// Usages returns what a frame at pc may do with each of its Live registers.
func (p *Program) Usages(pc int32, returning bool) []Usage {
	point := livePoint{pc, returning}
	if known, ok := p.usages.Load(point); ok {
		return known.([]Usage)
	}
	all := p.flow(pc, func(int32, Usage) {})
	var result []Usage
	for _, register := range p.Live(pc, returning) {
		result = append(result, all[register].closed()&leafUsage)
	}
	p.usages.Store(point, result)
	return result
}

// findUsages fills Function.entry, and returns by instruction the usage of what
// a Deref, a Bind, a Self, a Const or a Closure obtains.
func (p *Program) findUsages() []Usage {
	obtained := make([]Usage, len(p.Code))
	for changed := true; changed; {
		changed = false
		for _, f := range p.Functions {
			entry := p.flow(f.Entry, func(pc int32, usage Usage) {
				obtained[pc] = usage.closed()
				if made := p.made(p.Code[pc]); made != nil && obtained[pc]&^made.usage != 0 {
					made.usage, changed = made.usage|obtained[pc], true
				}
			})
			if own := entry[0].closed(); !f.isStub && own&^f.usage != 0 {
				f.usage, changed = f.usage|own, true
			}
			changed = changed || !maps.Equal(entry, f.entry)
			f.entry = entry
		}
	}
	return obtained
}

// flow returns the usages just before an instruction.
func (p *Program) flow(from int32, obtain func(pc int32, usage Usage)) usages {
	end := p.Sites[from].Function.end
	targets := map[int32]usages{}
	for pc := from; pc < end; pc++ {
		if in := p.Code[pc]; in.Op.jumps() {
			targets[pc+1+in.C] = nil
		}
	}
	u := usages{}
	for pc := end - 1; pc >= from; pc-- {
		in := p.Code[pc]
		if !in.Op.goesOn() {
			u = usages{}
		}
		p.transfer(u, pc, obtain)
		if in.Op.jumps() {
			for register, usage := range targets[pc+1+in.C] {
				u.add(register, usage)
			}
		}
		if _, isTarget := targets[pc]; isTarget {
			targets[pc] = maps.Clone(u)
		}
	}
	return u
}

// transfer turns the usages after an instruction into those before it.
func (p *Program) transfer(u usages, pc int32, obtain func(pc int32, usage Usage)) {
	in, callee := p.Code[pc], p.Sites[pc].callee
	var result Usage
	if role := in.Op.roles()[0]; role == written || role == window || role == windowOfTwo {
		result = u.take(in.A)
	}
	switch in.Op {
	case Move:
		u.add(in.B, result)
	case Pair, Cons:
		u.add(in.B, result)
		u.add(in.C, result)
	case MatchPair, MatchCons:
		u.add(in.A, u.take(in.B)|u.take(in.B+1))
	case Closure:
		f := p.Functions[in.B]
		for i, register := range p.Captures[in.C] {
			u.add(register, f.entry[f.Arity+1+int32(i)].closed()|f.usage&stored)
		}
		obtain(pc, result)
	case NewRef, Resolved:
		u.add(in.B, keptUsage)
	case Partial, Call, TailCall:
		switch in.Op {
		case Partial:
			// It is applied later, and holds its arguments till then.
			for i := range in.B + 1 {
				u.add(in.A+i, applied|result.closed()&stored)
			}
			result = anyUsage
		case TailCall:
			result = returned
		}
		for i := int32(1); i <= in.B; i++ {
			if u.add(in.A+i, callee.entry[i]&^returned); callee.entry[i]&returned != 0 {
				u.add(in.A+i, result)
			}
		}
	case Apply, TailApply:
		if in.Op == TailApply {
			result = returned
		}
		// The result may be a partial application, which holds the function.
		u.add(in.A, applied|result.closed()&stored)
		u.add(in.A+1, Passed|keptUsage|result)
	case Spawn:
		u.add(in.C, anyUsage)
	case Return:
		u.add(in.A, returned)
	case Self, Const:
		obtain(pc, result)
	case Deref:
		obtain(pc, result)
		u.add(in.B, Read)
	case Assign:
		u.add(in.B, p.Writes(pc))
		u.add(in.C, keptUsage)
	case Native:
		if Builtin(in.C) == Choose {
			u.add(in.B, result)
		}
	case Send, Deliver:
		u.add(in.C, SentTo)
	case Recv:
		u.add(in.B, ReceivedFrom)
	case Bind, TailBind:
		if callee == nil {
			obtain(pc, Passed|keptUsage)
			u.add(in.A+1, applied)
		} else {
			obtain(pc, callee.entry[1])
		}
	}
}
