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
	// Nests is an await, or a call that may await, with work left after it.
	// Only such an await can tell a pending promise from a resolved one.
	Nests
	// LoadsPromise gets a promise from a ref or from a promise.
	LoadsPromise
	// The wild actions are done to a ref or a handle that was got in that way,
	// and so could be any. The last two are done to the robot's own handle.
	ReadsAny
	WritesAny
	SendsAny
	ReceivesAny
	SendsSelf
	ReceivesSelf

	// SendsComputed sends a text that is not one of Program.Texts. The bits
	// above it send those: see SendsText.
	SendsComputed

	// Anything is what a function loaded from a ref or a promise may do.
	Anything = ^Actions(0)
)

// maxTexts is how many literal messages have an action of their own.
const maxTexts = 40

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

// Wild returns the actions that do this to any ref or handle.
func (u Usage) Wild() Actions { return Actions(u) * ReadsAny }

// OnSelf returns the actions that do this to the robot's own handle.
func (u Usage) OnSelf() Actions { return Actions(u/SentTo) * SendsSelf }

// Actions returns what the code from pc on may do, in its own function and in
// the functions that it makes. What the values in its registers may do is extra.
func (p *Program) Actions(pc int32) Actions { return p.actions[pc] }

// Actions returns what calling a built-in does.
func (b Builtin) Actions() Actions {
	switch {
	case b.Prints():
		return Prints
	case b == Choose:
		return Chooses
	default:
		return 0
	}
}

// Loads returns what the instruction at pc may get from a ref or a promise.
func (p *Program) Loads(pc int32) Actions {
	holds := p.Sites[pc].loads
	if !p.Sound || holds&syntax.HoldsFunction != 0 {
		return Anything
	}
	var actions Actions
	if holds&syntax.HoldsHandle != 0 {
		actions |= (p.obtained[pc] & (SentTo | ReceivedFrom)).Wild()
	}
	if holds&syntax.HoldsRef != 0 {
		actions |= (p.obtained[pc] & (Read | Written)).Wild()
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
// holds as constants, so one backward pass over each is enough.
func (p *Program) analyse() {
	p.markAwaiting()
	p.obtained = p.findUsages()
	p.actions = make([]Actions, len(p.Code))
	for _, f := range p.Functions {
		for pc := f.end - 1; pc >= f.Entry; pc-- {
			in := p.Code[pc]
			actions := p.ownActions(pc) | p.madeActions(in)
			if in.Op.goesOn() {
				actions |= p.actions[pc+1]
			}
			if in.Op.jumps() {
				actions |= p.actions[pc+1+in.C]
			}
			p.actions[pc] = actions
		}
	}
}

// markAwaiting sets Function.awaits.
func (p *Program) markAwaiting() {
	var work []*Function
	for pc, in := range p.Code {
		if in.Op == Bind || in.Op == TailBind || in.Op == Apply || in.Op == TailApply {
			work = append(work, p.Sites[pc].Function)
		}
	}
	for len(work) > 0 {
		f := work[len(work)-1]
		work = work[:len(work)-1]
		if !f.awaits {
			f.awaits = true
			work = append(work, f.callers...)
		}
	}
}

// madeActions returns what the function that an instruction makes may do.
func (p *Program) madeActions(in Instruction) Actions {
	switch {
	case in.Op == Closure:
		return p.actions[p.Functions[in.B].Entry]
	case in.Op == Const && p.Constants[in.B].Function != nil:
		return p.actions[p.Constants[in.B].Function.Entry]
	default:
		return 0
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
	case Call:
		if p.Sites[pc].callee.awaits {
			return Nests
		}
	case Apply:
		return Nests
	case Deref:
		return Reads | p.Loads(pc)
	case Assign:
		return Writes
	case Recv:
		return Receives
	case Send, Deliver:
		return Sends | cmp.Or(p.Sites[pc].sends, SendsComputed)
	case Spawn:
		return Spawns
	case Bind:
		return Awaits | Nests | p.Loads(pc)
	case TailBind:
		return Awaits | p.Loads(pc)
	}
	return 0
}
