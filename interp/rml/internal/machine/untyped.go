package machine

// What the dialect of 2019 does otherwise: robots share no store, and printing looks
// into refs, promises and lists.

import (
	"fmt"
	"slices"
	"strings"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

const (
	// maxValueDepth bounds the nesting of a value that is copied or printed. The tail of a list does not count.
	maxValueDepth = 100_000
	// maxRandom is the bound of random, and maxSearchedRandom the most that a search will try.
	maxRandom, maxSearchedRandom = 1<<30 - 1, 1 << 16
)

// A traversal goes through a value and what its refs and promises hold.
type traversal struct {
	*config
	pc    int32
	verb  string
	depth int
	open  map[any]bool // the refs and promises that it is within
	next  state
}

// within runs visit one level down, inside a ref or a promise unless that is nil.
func (x *traversal) within(cell any, visit func()) {
	switch {
	case x.next != running:
	case x.open[cell]:
		x.next = x.fail(semantics.RuntimeError, x.pc, "cannot "+x.verb+" a value that contains itself", "")
	case x.depth == maxValueDepth:
		x.next = x.tooLarge(x.pc, fmt.Sprintf("a value is nested deeper than %d", maxValueDepth))
	default:
		if x.next = x.spend(1, x.pc); x.next != running {
			return
		}
		x.depth, x.open[cell] = x.depth+1, cell != nil
		visit()
		x.depth--
		delete(x.open, cell)
	}
}

// export returns what another robot gets for a value.
func (w *config) export(v term.Value, pc int32) (term.Value, state) {
	if w.Program.Dialect != syntax.Untyped {
		return v, running
	}
	x := traversal{config: w, pc: pc, verb: "copy", open: map[any]bool{}}
	v = x.copy(v)
	return v, x.next
}

func (x *traversal) copy(v term.Value) term.Value {
	switch {
	case v.O == nil || x.next != running:
	case v.Is(term.KindPromise), v.Is(term.KindResolved):
		x.next = x.fail(semantics.RuntimeError, x.pc, "a promise cannot go to another robot", "await it first, and pass on its value")
	case v.Is(term.KindRef):
		cell := x.refOf(v.O)
		x.within(cell, func() { v = x.newRef(x.copy(x.load(cell)), x.pc) })
	case len(v.O.Items) > 0:
		parts := v.O.Items
		if v.Is(term.KindCons) {
			parts = itemsOf(v)
		}
		copies := slices.Clone(parts)
		for i := range copies {
			x.within(nil, func() { copies[i] = x.copy(copies[i]) })
		}
		if v.Is(term.KindCons) && !slices.Equal(copies, parts) {
			return listOf(copies)
		} else if !slices.Equal(copies, parts) {
			return term.Of(term.New(v.O.Kind, v.O.Code, copies...))
		}
	}
	return v
}

// formatUntyped appends v to the output, unless that would grow beyond limit.
func (w *config) formatUntyped(v term.Value, limit int, pc int32) (fits bool, next state) {
	x := traversal{config: w, pc: pc, verb: "print", open: map[any]bool{}}
	x.format(v, 0, limit)
	return len(w.output) <= limit, x.next
}

func (x *traversal) format(v term.Value, lists, limit int) {
	write := func(text string) { x.output = append(x.output, text...) }
	part := func(before string, cell any, v term.Value, after string) {
		write(before)
		x.within(cell, func() { x.format(v, lists, limit) })
		write(after)
	}
	switch {
	case len(x.output) > limit:
	case v.Is(term.KindString):
		write(`"` + v.O.Text() + `"`)
	case v.Is(term.KindPair):
		part("(", nil, v.O.Items[0], ", ")
		part("", nil, v.O.Items[1], ")")
	case v.Is(term.KindRef):
		part("<reference : (", x.refOf(v.O), x.load(x.refOf(v.O)), ")>")
	case v.Is(term.KindResolved), v.Is(term.KindPromise):
		if value, pending := x.inspect(v); pending != nil || isCancelled(value) {
			write("<promise pending>")
		} else {
			part("<promise resolved : ", v.O, value, ">")
		}
	case v.Is(term.KindCons), v.Is(term.KindEmpty):
		write("[")
		lists++
		for separator := ""; v.Is(term.KindCons) && len(x.output) <= limit; v, separator = v.O.Items[1], "; " {
			part(separator+"\n"+strings.Repeat("  ", lists), nil, v.O.Items[0], "")
		}
		write("]")
	default:
		x.output, _ = term.Format(x.output, v, limit)
	}
}

// random chooses a number below a bound.
func (w *config) random(bound term.Value, pc int32) (term.Value, state) {
	switch {
	case bound.O != nil:
		return bound, w.wrongKind(pc, "an int", bound)
	case bound.N < 1 || bound.N > maxRandom:
		return bound, w.fail(semantics.RuntimeError, pc, fmt.Sprintf("random needs a bound from 1 to %d, but got %d", maxRandom, bound.N), "")
	case bound.N > maxSearchedRandom && w.frozen != nil:
		return bound, w.tooLarge(pc, fmt.Sprintf("random has more than %d values to try", maxSearchedRandom))
	}
	return w.ask(question{pc: pc, count: int(bound.N)})
}

// expect is the instruction of that name.
func (w *config) expect(v term.Value, kind, pc int32) state {
	switch {
	case kind == code.ExpectUnit && !v.Is(term.KindUnit):
		return w.wrongKind(pc, "to give (), as it comes before `;`", v)
	case kind == code.ExpectBool && !v.Is(term.KindBool):
		return w.wrongKind(pc, "to be a bool", v)
	case kind == code.ExpectList && !v.Is(term.KindCons) && !v.Is(term.KindEmpty):
		return w.wrongKind(pc, "to be a list", v)
	}
	return running
}
