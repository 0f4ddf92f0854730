package machine

import (
	"fmt"
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// operate runs an instruction that neither calls nor acts on Δ.
func (w *config) operate(in code.Instruction, r []term.Value, pc int32) state {
	switch in.Op {
	case code.Self:
		r[in.A] = w.running.robot.handle
	case code.Pair:
		r[in.A] = term.Two(term.KindPair, r[in.B], r[in.C])
	case code.Cons:
		r[in.A] = term.Two(term.KindCons, r[in.B], r[in.C])
	case code.Closure:
		r[in.A] = closureOf(w.Program, in, r)
	case code.Partial:
		r[in.A] = term.Of(term.New(term.KindPartial, 0, slices.Clone(r[in.A:in.A+in.B+1])...))
	case code.Resolved:
		r[in.A] = term.Of(term.New(term.KindResolved, 0, r[in.B]))
	case code.NewRef:
		r[in.A] = w.newRef(r[in.B], pc)
	case code.Not:
		if !r[in.B].Is(term.KindBool) {
			return w.wrongKind(pc, "a bool", r[in.B])
		}
		r[in.A] = term.Bool(r[in.B].O == term.False)
	case code.JumpIfNot:
		return w.wrongKind(pc, "a bool", r[in.A])
	case code.Check:
		if !r[in.A].Is(term.KindResolved) && !r[in.A].Is(term.KindPromise) {
			return w.wrongKind(pc, "its body to give a promise", r[in.A])
		}
	case code.Fail:
		return w.mismatch(in.B, r[in.A], pc)
	case code.Equal, code.Unequal:
		b, c := r[in.B], r[in.C]
		if !b.Is(term.KindBool) && !b.Is(term.KindString) || !c.Is(b.O.Kind) {
			return w.incomparable(b, c, pc)
		}
		r[in.A] = term.Bool(sameAtom(b, c) == (in.Op == code.Equal))
		return w.spend(len(b.O.Text())/bytesPerCall, pc)
	case code.Concat:
		return w.concat(&r[in.A], r[in.B], r[in.C], pc)
	default:
		return w.arithmetic(in, r, pc)
	}
	return running
}

func closureOf(program *code.Program, in code.Instruction, r []term.Value) term.Value {
	captures := program.Captures[in.C]
	items := make([]term.Value, len(captures))
	for i, register := range captures {
		items[i] = r[register]
	}
	return term.Of(term.New(term.KindClosure, in.B, items...))
}

// arithmetic divides and negates. Any other operation gets here only with an
// operand of the wrong kind.
func (w *config) arithmetic(in code.Instruction, r []term.Value, pc int32) state {
	b := r[in.B]
	if b.O != nil {
		return w.wrongKind(pc, "an int", b)
	}
	if in.Op == code.Negate {
		r[in.A] = term.Int(-b.N)
		return running
	}
	switch c := r[in.C]; {
	case c.O != nil:
		return w.wrongKind(pc, "an int", c)
	case c.N == 0:
		return w.fail(semantics.RuntimeError, pc, "division by zero", "")
	case in.Op == code.Div:
		r[in.A] = term.Int(b.N / c.N)
	default:
		r[in.A] = term.Int(b.N % c.N)
	}
	return running
}

func (w *config) concat(result *term.Value, left, right term.Value, pc int32) state {
	for _, v := range [...]term.Value{left, right} {
		if !v.Is(term.KindString) {
			return w.wrongKind(pc, "a string", v)
		}
	}
	size := len(left.O.Text()) + len(right.O.Text())
	if size > maxString {
		return w.tooLarge(pc, fmt.Sprintf("a string grew beyond %d MiB", maxString>>20))
	}
	if cut := w.lackOfRoom(size); cut != nil {
		return w.stop(pc, cut, "still building a string here")
	}
	*result = term.String(left.O.Text() + right.O.Text())
	return w.spend(size/bytesPerCall, pc)
}
