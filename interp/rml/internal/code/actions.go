package code

import (
	"cmp"
	"slices"

	syntax "rmlcheck/parse/rml"
)

// Actions is a set of things that code may do. The partial-order reduction
// relies on these sets never being too small.
type Actions uint64

// The actions.
const (
	Prints Actions = 1 << iota
	Reads
	Writes
	Sends
	Receives
	Spawns
	Awaits
	Chooses
	// Pends is an await on a promise that may be pending: any but "return e".
	Pends
	// Nests is such an await, or a call that may come to one, with work left after
	// it. Only then can a pending promise be told from a resolved one.
	Nests
	// Applies calls an unknown function with work left after it. It is as good as
	// Nests beside PendsApplied, which marks a function that may be the one called.
	Applies
	PendsApplied
	// Spins may take steps forever without waiting for a message.
	Spins
	// LoadsPromise gets a promise from a ref or from a promise.
	LoadsPromise
	// The wild actions are done to a ref or a handle that was got in that way,
	// and so could be any. The last two are done to the robot's own handle.
	ReadsAny
	WritesAny
	SendsAny
	ReceivesAny
	SetsTrueAny
	SetsFalseAny
	PassesAny
	SendsSelf
	ReceivesSelf
	// From takesRead on, there is an action for each Usage before Passed: a function
	// that may be called as an unknown one puts its arguments to that use.
	takesRead
	_
	_
	_
	_
	_
	// WorkAfter marks a frame that waits for a call, unless it is Transparent.
	WorkAfter

	// SendsComputed sends a text that is not one of Program.Texts. The bits
	// above it send those: see SendsText.
	SendsComputed

	// Anything is what a loaded value may do if its type cannot be trusted.
	Anything = ^Actions(0)
)

// maxTexts is how many literal messages have an action of their own.
const maxTexts = 32

// SendsText returns the action of sending one of Program.Texts.
func SendsText(index int) Actions { return SendsComputed << (1 + index) }

// sendOf returns the action of sending an expression.
func (p *Program) sendOf(message syntax.Expr) Actions {
	literal, ok := message.(*syntax.String)
	if !ok {
		return SendsComputed
	}
	if !slices.Contains(p.Texts, literal.Value) {
		if len(p.Texts) == maxTexts {
			return SendsComputed
		}
		p.Texts = append(p.Texts, literal.Value)
	}
	return SendsText(slices.Index(p.Texts, literal.Value))
}

// Sends returns the actions of the Send at pc.
func (p *Program) Sends(pc int32) Actions { return Sends | cmp.Or(p.Sites[pc].sends, SendsComputed) }

// Writes returns the usage of the Assign at pc.
func (p *Program) Writes(pc int32) Usage { return cmp.Or(p.Sites[pc].writes, Written) }

// Wild returns the actions that do this to any ref or handle.
func (u Usage) Wild() Actions { return Actions(u&leafUsage) * ReadsAny }

// OnSelf returns the actions that do this to the robot's own handle.
func (u Usage) OnSelf() Actions {
	if u&Passed != 0 {
		return SendsSelf | ReceivesSelf
	}
	return Actions(u&(SentTo|ReceivedFrom)/SentTo) * SendsSelf
}

// Takes returns the actions that do this to an argument of an unknown function.
func (u Usage) Takes() Actions { return Actions(u&(Passed-1)) * takesRead }

// Actions returns what the code from pc on may do, in its own function and in
// the functions that it makes. What the values in its registers may do is extra.
func (p *Program) Actions(pc int32) Actions { return p.actions[pc] }

// Observes reports whether code that may do all this can tell a pending promise
// from a resolved one.
func (a Actions) Observes() bool { return a&Nests != 0 || a&Applies != 0 && a&PendsApplied != 0 }

// ActionsOf returns what having a function lets its holder do.
func (p *Program) ActionsOf(f *Function) Actions {
	actions := p.actions[f.Entry]
	if f.usage&applied == 0 {
		return actions
	}
	if f.pends {
		actions |= PendsApplied
	}
	for parameter := range f.Arity {
		actions |= f.entry[parameter+1].Takes()
	}
	return actions
}

// Actions returns what calling a built-in does.
func (b Builtin) Actions() Actions {
	switch {
	case b.Prints():
		return Prints
	case b == Choose, b == Random:
		return Chooses
	default:
		return 0
	}
}

// Loads returns what the instruction at pc may get from a ref or a promise.
func (p *Program) Loads(pc int32) Actions {
	holds := p.Sites[pc].loads
	if !p.Sound {
		return Anything
	}
	var actions Actions
	if holds&syntax.HoldsFunction != 0 {
		actions = p.storedActions
	}
	if holds&syntax.HoldsHandle != 0 {
		actions |= (p.obtained[pc] & (SentTo | ReceivedFrom | Passed)).Wild()
	}
	if holds&syntax.HoldsRef != 0 {
		actions |= (p.obtained[pc] & (Read | AnyWrite | Passed)).Wild()
	}
	if holds&syntax.HoldsPromise != 0 {
		actions |= LoadsPromise
	}
	return actions
}

// LoadsPromises reports whether any instruction may get a promise, or a function
// that holds one, from a ref or a promise.
func (p *Program) LoadsPromises() bool { return p.actions[p.Main.Entry]&LoadsPromise != 0 }

// Analyse must be called before anything is asked about actions or usages. A
// plain run needs neither.
func (p *Program) Analyse() { p.analysed.Do(p.analyse) }

// analyse fills p.actions. A function comes after all those that it makes or
// holds as constants, so one backward pass over each is enough, until more is
// learned of what a loaded function may do.
func (p *Program) analyse() {
	p.markCallers(p.pendsAt, func(f *Function) *bool { return &f.pends })
	p.markCallers(p.appliesAt, func(f *Function) *bool { return &f.applies })
	p.markCallers(p.mayYield, func(f *Function) *bool { return &f.yields })
	p.obtained = p.findUsages()
	p.storedAwait = slices.ContainsFunc(p.Functions, func(f *Function) bool { return f.usage&stored != 0 && (f.pends || f.applies) })
	p.actions = make([]Actions, len(p.Code))
	for {
		for _, f := range p.Functions {
			p.summarise(f)
		}
		before := p.storedActions
		if p.storedActions |= p.findStoredActions(); p.storedActions == before {
			return
		}
	}
}

func (p *Program) summarise(f *Function) {
	for pc := f.end - 1; pc >= f.Entry; pc-- {
		in := p.Code[pc]
		actions := p.ownActions(pc)
		if made := p.made(in); made != nil {
			actions |= p.ActionsOf(made)
		}
		if in.Op.goesOn() {
			actions |= p.actions[pc+1]
		}
		if in.Op.jumps() {
			actions |= p.actions[pc+1+in.C]
		}
		p.actions[pc] = actions
	}
	if f.unbounded && f.yields {
		p.actions[f.Entry] |= Spins
	}
}

// findStoredActions returns what the functions that may be in a ref or a promise can
// do. What such a function has captured, or is given, could be any ref or handle.
func (p *Program) findStoredActions() (actions Actions) {
	for _, f := range p.Functions {
		if f.usage&stored == 0 {
			continue
		}
		actions |= p.ActionsOf(f)
		for _, usage := range f.entry {
			actions |= usage.closed().Wild()
		}
		if f.Captured > 0 || f.Arity > 1 {
			actions |= LoadsPromise
		}
	}
	if actions&(Sends|Spawns|Awaits|Reads|Writes) != 0 {
		actions |= Spins // a function in a ref can call itself with no "rec"
	}
	for pc, in := range p.Code {
		if in.Op == Const && p.obtained[pc]&stored != 0 {
			actions |= p.ownActions(int32(pc))
		}
	}
	return actions
}

// pendsAt reports whether an instruction may await a pending promise.
func (p *Program) pendsAt(pc int32) bool {
	return (p.Code[pc].Op == Bind || p.Code[pc].Op == TailBind) && !p.Sites[pc].resolved
}

// appliesAt reports whether it calls a function that is not known.
func (p *Program) appliesAt(pc int32) bool {
	op := p.Code[pc].Op
	return op == Apply || op == TailApply || (op == Bind || op == TailBind) && p.Sites[pc].callee == nil
}

// mayYield reports whether a step may end at an instruction, under some scheduler.
func (p *Program) mayYield(pc int32) bool {
	switch in := p.Code[pc]; in.Op {
	case Bind, TailBind, Apply, TailApply, Deref, Assign, Recv, Send, Spawn, Join, Pick:
		return true
	default:
		return in.Op == Native && Builtin(in.C).Actions() != 0
	}
}

// markCallers sets a flag of each function that has an instruction that passes a
// test, and of those that call it by name or have it as the body of an await.
func (p *Program) markCallers(test func(pc int32) bool, flag func(*Function) *bool) {
	var work []*Function
	for pc := range int32(len(p.Code)) {
		if test(pc) {
			work = append(work, p.Sites[pc].Function)
		}
	}
	for len(work) > 0 {
		f := work[len(work)-1]
		if work = work[:len(work)-1]; !*flag(f) {
			*flag(f), work = true, append(work, f.callers...)
		}
	}
}

// made returns the function that an instruction makes, if any.
func (p *Program) made(in Instruction) *Function {
	switch in.Op {
	case Closure:
		return p.Functions[in.B]
	case Const:
		return p.Constants[in.B].Function
	default:
		return nil
	}
}

// ownActions returns what the one instruction at pc does.
func (p *Program) ownActions(pc int32) Actions {
	switch in := p.Code[pc]; in.Op {
	case Const:
		if k := p.Constants[in.B]; k.Literal == nil && k.Function == nil {
			return k.Builtin.Actions()
		}
	case Native:
		return Builtin(in.C).Actions()
	case Self:
		return p.obtained[pc].OnSelf()
	case Call, Apply:
		return p.nestedActions(pc)
	case Deref:
		return Reads | p.Loads(pc)
	case Assign:
		return Writes
	case Recv:
		return Receives
	case Send, Deliver:
		return p.Sends(pc)
	case Spawn:
		return Spawns
	case Sleep, Join:
		return Awaits
	case Pick:
		return Awaits | Chooses
	case Bind, TailBind:
		actions := Awaits | p.Loads(pc)
		if p.pendsAt(pc) {
			actions |= Pends
		}
		if in.Op == Bind {
			actions |= p.nestedActions(pc)
		}
		return actions
	}
	return 0
}

// nestedActions returns what follows from there being work after a call or an await.
func (p *Program) nestedActions(pc int32) (actions Actions) {
	if p.Transparent(pc + 1) {
		return 0
	}
	callee := p.Sites[pc].callee
	if p.pendsAt(pc) || callee != nil && callee.pends {
		actions = Nests
	}
	// A function straight from a ref is a stored one. If none of those awaits, or
	// calls an unknown function, no await can happen beneath this call.
	if p.Sites[pc].fromRef && p.Sound && !p.storedAwait {
		return actions
	}
	if callee == nil || callee.applies {
		actions |= Applies
	}
	return actions
}

// Transparent reports whether all that a frame does, when a call returns to pc, is to
// await the result. An await within the call can then tell nothing: if it finds its
// promise resolved, the body runs with this frame beneath it, and if not, it runs
// later with this frame's callback waiting for it. The two go on alike, step for step.
func (p *Program) Transparent(pc int32) bool {
	for result := p.Code[pc-1].A; ; pc++ {
		switch in := p.Code[pc]; in.Op {
		case Const, Move, Closure:
			if in.A == result {
				return false
			}
		case Bind:
			if in.A != result {
				return false
			}
		case TailBind:
			return in.A == result
		default:
			return false
		}
	}
}
