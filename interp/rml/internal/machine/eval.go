package machine

import (
	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
)

// A state says whether a step goes on, or why not.
type state uint8

const (
	running   state = iota
	yielded         // the scheduler ends the step; the task stays ready
	paused          // see config.question; the task stays ready, and must step next
	finished        // the task gave config.result
	delivered       // the task held a delayed message
	failed          // see config.failure
	stopped         // see config.cut
)

// step runs t until its step ends.
func (w *config) step(t *task) state {
	w.beginStep(t)
	w.acted, t.paused = t.paused == term.PausedAfterAction, 0
	next := running
	for next == running {
		next = w.perform(t, w.compute(t))
	}
	switch next {
	case yielded:
		t.pc = w.Program.Settle(t.pc)
	case paused:
		w.pause(t)
	case finished:
		w.finish(t)
	}
	return next
}

func (w *config) beginStep(t *task) {
	w.running, w.budget, w.spent, w.outcomes, w.faulted = t, 0, 0, 1, 0
	w.output, w.events, w.failure, w.cut = w.output[:0], w.events[:0], nil, nil
}

// compute runs the common cases of the instructions that touch only registers.
// It returns the index of the first one that needs perform, with t.pc after it.
func (w *config) compute(t *task) int32 {
	program, functions, constants := w.Program.Code, w.Program.Functions, w.constants
	pc, r := t.pc, t.stack[t.base:]
	for {
		in := &program[pc]
		pc++
		switch in.Op {
		case code.Const:
			r[in.A] = constants[in.B]
			continue
		case code.Move:
			r[in.A] = r[in.B]
			continue
		case code.AddSmall:
			if b := r[in.B]; b.O == nil {
				r[in.A] = term.Int(b.N + int64(in.C))
				continue
			}
		case code.Add:
			if b, c := r[in.B], r[in.C]; b.O == nil && c.O == nil {
				r[in.A] = term.Int(b.N + c.N)
				continue
			}
		case code.Sub:
			if b, c := r[in.B], r[in.C]; b.O == nil && c.O == nil {
				r[in.A] = term.Int(b.N - c.N)
				continue
			}
		case code.Mul:
			if b, c := r[in.B], r[in.C]; b.O == nil && c.O == nil {
				r[in.A] = term.Int(b.N * c.N)
				continue
			}
		case code.Less:
			if b, c := r[in.B], r[in.C]; b.O == nil && c.O == nil {
				r[in.A] = term.Bool(b.N < c.N)
				continue
			}
		case code.AtMost:
			if b, c := r[in.B], r[in.C]; b.O == nil && c.O == nil {
				r[in.A] = term.Bool(b.N <= c.N)
				continue
			}
		case code.Equal, code.Unequal:
			if b, c := r[in.B], r[in.C]; b.O == nil && c.O == nil {
				r[in.A] = term.Bool(b.N == c.N == (in.Op == code.Equal))
				continue
			}
		case code.Jump:
			pc += in.C
			continue
		case code.JumpIfNot:
			if condition := r[in.A].O; condition == term.False {
				pc += in.C
				continue
			} else if condition == term.True {
				continue
			}
		case code.MatchConst:
			if !sameAtom(r[in.A], constants[in.B]) {
				pc += in.C
			}
			continue
		case code.MatchPair, code.MatchCons:
			if v := r[in.A]; in.Op == code.MatchPair && v.Is(term.KindPair) || in.Op == code.MatchCons && v.Is(term.KindCons) {
				r[in.B], r[in.B+1] = v.O.Items[0], v.O.Items[1]
			} else {
				pc += in.C
			}
			continue
		case code.Call, code.TailCall:
			closure := r[in.A].O
			f := functions[closure.Code]
			if w.budget <= 0 || int(in.A+f.Registers) > len(r) {
				break
			}
			w.budget--
			if in.Op == code.Call {
				t.callers = append(t.callers, frame{pc, t.base})
				t.base += in.A
				r = r[in.A:]
			} else {
				copy(r, r[in.A:in.A+in.B+1])
			}
			for i, v := range closure.Items {
				r[int(in.B)+1+i] = v
			}
			pc = f.Entry
			continue
		case code.Return:
			if last := len(t.callers) - 1; last >= 0 {
				r[0] = r[in.A]
				pc, t.base, t.callers = t.callers[last].pc, t.callers[last].base, t.callers[:last]
				r = t.stack[t.base:]
				continue
			}
		}
		t.pc = pc
		return pc - 1
	}
}

// sameAtom reports whether two values are the same int, string or constant.
func sameAtom(a, b term.Value) bool {
	return a == b || a.Is(term.KindString) && b.Is(term.KindString) && a.O.Text() == b.O.Text()
}

// perform runs the instruction at pc, which compute has left to it.
func (w *config) perform(t *task, pc int32) state {
	in, r := w.Program.Code[pc], t.stack[t.base:]
	if w.actedBefore = w.acted; isAction(in, r) {
		if w.acted && w.Scheduler == Preemptive {
			t.pc = pc
			return yielded
		}
		w.acted = true
	}
	switch in.Op {
	case code.Call, code.TailCall:
		// The budget or the stack ran out: see to that, and try again.
		t.pc = pc
		if next := w.deepen(t, in.A+w.Program.Functions[r[in.A].O.Code].Registers); next != running {
			return next
		}
		return w.spend(0, pc)
	case code.Apply, code.TailApply:
		if next := w.spend(1, pc); next != running {
			return next
		}
		if in.Op == code.Apply {
			t.push(in.A)
		}
		return w.apply(t, r[in.A], r[in.A+1], pc)
	case code.Return:
		return w.leave(t, r[in.A])
	case code.Bind, code.TailBind:
		return w.bind(t, in, pc)
	case code.Deref, code.Assign, code.Recv, code.Send, code.Spawn:
		return w.act(t, in, pc)
	case code.Deliver:
		return w.deliverLate(t, int32(r[in.A].N), r[in.B], w.robotOf(r[in.C].O))
	case code.Cover:
		if w.Regions != nil && !w.Regions[in.C].Entered.Load() {
			w.Regions[in.C].Entered.Store(true)
		}
		return running
	case code.Note:
		w.note(t, pc, r[in.B])
		return running
	case code.Watch:
		w.watch(in.C, r[in.B], pc)
		return running
	case code.Trace:
		result, next := w.deriver.observe(in.C, r[in.B], pc)
		r[in.A] = result
		return next
	case code.Native:
		result, next := w.native(code.Builtin(in.C), r[in.B], pc)
		if next != paused {
			r[in.A] = result
		}
		return next
	case code.Join, code.Pick:
		result, next := w.gather(t, r[in.B], pc)
		if next != paused {
			r[in.A] = result
		}
		return next
	case code.Sleep:
		result, next := w.sleep(t, r[in.B], pc)
		r[in.A] = result
		return next
	case code.Fire:
		return w.fire(t, pc)
	case code.Expect:
		return w.expect(r[in.A], in.B, pc)
	default:
		return w.operate(in, r, pc)
	}
}

// isAction reports whether a preemptive step ends before the instruction.
func isAction(in code.Instruction, r []term.Value) bool {
	switch in.Op {
	case code.Deref, code.Assign, code.Recv, code.Send, code.Spawn, code.Bind, code.TailBind, code.Join, code.Pick:
		return true
	case code.Native:
		return code.Builtin(in.C).Prints()
	case code.Apply, code.TailApply:
		return r[in.A].Is(term.KindBuiltin) && code.Builtin(r[in.A].O.Code).Prints()
	default:
		return false
	}
}
