package machine

import (
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
)

// A task is a robot, the rest of a computation, and the promise that it fulfils.
type task struct {
	robot   *robot
	promise *promise // nil if its result is dropped
	age     int
	taskID  taskID
	due     int64 // of a timer in a Run
	paused  int32 // 0, term.Paused or term.PausedAfterAction
	// In a Run: its semantics.Step.Thread, and the values of the latest conjunct of a condition.
	thread string
	notes  []note

	frame                // the one that runs
	callers []frame      // innermost last
	rest    *term.Object // frozen frames beyond the callers
	stack   []term.Value
}

// A frame is a point in the code, and where its registers start in the stack.
type frame struct{ pc, base int32 }

// reserve makes room for the running frame's registers.
func (t *task) reserve(registers int32) {
	if need := int(t.base + registers); need > len(t.stack) {
		stack := make([]term.Value, max(need, min(2*len(t.stack), maxStack)))
		copy(stack, t.stack)
		t.stack = stack
	}
}

// deepen is reserve for a call, which a limit may stop.
func (w *config) deepen(t *task, registers int32) state {
	if int(t.base+registers) <= len(t.stack) {
		return running
	}
	if t.base > maxStack {
		return w.tooDeep(t)
	}
	if cut := w.lackOfRoom(2 * len(t.stack) * bytesPerRegister); cut != nil {
		return w.stop(t.pc, cut, stillRecursing)
	}
	t.reserve(registers)
	return running
}

// push suspends the running frame for a call whose window starts at a register.
func (t *task) push(window int32) {
	t.callers = append(t.callers, t.frame)
	t.base += window
}

// abandonCall undoes a push whose call failed or was cut before it was entered.
// Until then, the running frame has its caller's pc, but the callee's registers.
func (t *task) abandonCall() {
	last := len(t.callers) - 1
	if last >= 0 && t.callers[last].pc == t.pc && t.callers[last].base != t.base {
		t.frame, t.callers = t.callers[last], t.callers[:last]
	}
}

// isNested reports whether any work follows the running frame, but for awaiting its result.
func (w *config) isNested(t *task) bool {
	for _, caller := range slices.Backward(t.callers) {
		if !w.Program.Transparent(caller.pc) {
			return true
		}
	}
	return t.rest != nil && t.rest.Info.Actions&code.WorkAfter != 0
}

// leave returns v from the running frame, or ends the task.
func (w *config) leave(t *task, v term.Value) state {
	switch {
	case len(t.callers) > 0:
		t.stack[t.base] = v
		t.frame, t.callers = t.callers[len(t.callers)-1], t.callers[:len(t.callers)-1]
	case t.rest != nil:
		w.thawFrame(t, t.rest)
		t.stack[w.Program.Code[t.pc-1].A] = v
	default:
		w.result = v
		return finished
	}
	return running
}

// saturated returns the closure and the earlier arguments of f, if one more
// argument is all that it lacks.
func (w *config) saturated(f term.Value) (closure *term.Object, args []term.Value) {
	switch {
	case f.Is(term.KindClosure):
		closure = f.O
	case f.Is(term.KindPartial):
		closure, args = f.O.Items[0].O, f.O.Items[1:]
	default:
		return nil, nil
	}
	if int(w.Program.Functions[closure.Code].Arity) != len(args)+1 {
		return nil, nil
	}
	return closure, args
}

// enter turns the running frame into a call of a closure.
func (w *config) enter(t *task, closure *term.Object, args []term.Value, last term.Value) state {
	f := w.Program.Functions[closure.Code]
	if next := w.deepen(t, f.Registers); next != running {
		return next
	}
	registers := t.stack[t.base:]
	registers[0] = term.Of(closure)
	copy(registers[1:], args)
	registers[f.Arity] = last
	copy(registers[f.Arity+1:], closure.Items)
	t.pc = f.Entry
	return running
}

// prepare turns the running frame into the application of f to arg, on behalf
// of the spawn or await at pc, but does not run any of it.
func (w *config) prepare(t *task, f, arg term.Value, pc int32) state {
	if closure, args := w.saturated(f); closure != nil {
		return w.enter(t, closure, args, arg)
	}
	if next := w.deepen(t, 2); next != running {
		return next
	}
	t.stack[t.base], t.stack[t.base+1], t.pc = f, arg, w.Program.Sites[pc].Stub
	return running
}

// prepareBody is prepare for the body of an await. If types cannot be trusted,
// the body's result is checked; one check replaces the last, so that a loop of
// awaits does not grow the stack.
func (w *config) prepareBody(t *task, f, arg term.Value, pc int32) state {
	if !w.Program.Sound {
		switch last := len(t.callers) - 1; {
		case last >= 0 && w.Program.Code[t.callers[last].pc].Op == code.Check:
			t.callers = t.callers[:last]
		case last < 0 && t.rest != nil && w.Program.Code[t.rest.Code].Op == code.Check:
			t.rest = t.rest.Last().O
		}
		t.callers = append(t.callers, frame{w.Program.Sites[pc].Stub + code.CheckOffset, t.base})
	}
	return w.prepare(t, f, arg, pc)
}

// apply replaces the running frame by the call, made at pc, of any value.
func (w *config) apply(t *task, f, arg term.Value, pc int32) state {
	if closure, args := w.saturated(f); closure != nil {
		return w.enter(t, closure, args, arg)
	}
	switch {
	case f.Is(term.KindClosure):
		return w.leave(t, term.Two(term.KindPartial, f, arg))
	case f.Is(term.KindPartial):
		items := f.O.Items
		return w.leave(t, term.Of(term.New(term.KindPartial, 0, append(items[:len(items):len(items)], arg)...)))
	case f.Is(term.KindBuiltin):
		result, next := w.native(code.Builtin(f.O.Code), arg, pc)
		if next != running {
			return next
		}
		return w.leave(t, result)
	default:
		return w.wrongKind(pc, "a function", f)
	}
}

// eachFrame calls visit on each unfrozen frame of t, outermost first, with the
// kind that it has when frozen and the values of its live registers.
func (w *config) eachFrame(t *task, visit func(kind term.Kind, pc int32, live []term.Value)) {
	one := func(kind term.Kind, f frame) {
		registers := w.Program.Live(f.pc, kind == term.KindCaller)
		live := make([]term.Value, len(registers), len(registers)+1)
		for i, r := range registers {
			live[i] = t.stack[f.base+r]
		}
		visit(kind, f.pc, live)
	}
	for _, caller := range t.callers {
		one(term.KindCaller, caller)
	}
	one(term.KindFrame, t.frame)
}
