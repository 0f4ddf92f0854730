package aeff

import (
	"cmp"
	"math"

	"rmlcheck/semantics"
)

type ordering int

const (
	less ordering = iota - 1
	equal
	greater
	unordered // a float is not a number
)

func (e *evaluation) test(c *code, a, b *term) *term {
	if e.millet && (a.may|b.may)&holdsFunction != 0 {
		e.abort(c, "functions cannot be compared")
		return nil
	}
	order := compareAtoms(a, b)
	if order == equal && (len(a.kids) > 0 || a.kind == kRef) {
		var ok bool
		if order, ok = e.compare(c, a, b); !ok {
			return nil
		}
	}
	switch c.primitive {
	case isEqual:
		return newBool(order == equal)
	case isUnequal:
		return newBool(order != equal)
	case isLess:
		return newBool(order == less)
	case isGreater:
		return newBool(order == greater)
	case isAtMost:
		return newBool(order == less || order == equal)
	}
	return newBool(order == greater || order == equal)
}

// compareAtoms orders two values of one type by their outermost parts.
func compareAtoms(a, b *term) ordering {
	switch {
	case a.kind != b.kind:
		return ordering(cmp.Compare(a.kind, b.kind))
	case a.kind == kString:
		return ordering(cmp.Compare(a.code.text, b.code.text))
	case a.kind == kFloat && (math.IsNaN(a.float()) || math.IsNaN(b.float())):
		return unordered
	case a.kind == kFloat:
		return ordering(cmp.Compare(a.float(), b.float()))
	case a.kind == kClosure || a.kind == kHandler:
		return ordering(cmp.Compare(a.code.hash, b.code.hash))
	case a.kind == kRef:
		return equal
	}
	return ordering(cmp.Compare(a.n, b.n))
}

// compare orders values lexicographically. It spends fuel, as refs can form cycles.
func (e *evaluation) compare(at *code, a, b *term) (ordering, bool) {
	for work := [][2]*term{{a, b}}; len(work) > 0; {
		a, b := work[len(work)-1][0], work[len(work)-1][1]
		work = work[:len(work)-1]
		if len(work) > maxDepth {
			e.stop(at, semantics.LimitSize, "the compared values are more than %d levels deep", maxDepth)
			return equal, false
		}
		if !e.spend(at, 1) {
			return equal, false
		}
		if order := compareAtoms(a, b); order != equal {
			return order, true
		}
		if a.kind == kRef && a.n != b.n {
			work = append(work, [2]*term{e.cells[a.n], e.cells[b.n]})
		}
		for i := len(a.kids) - 1; i >= 0; i-- {
			work = append(work, [2]*term{a.kids[i], b.kids[i]})
		}
	}
	return equal, true
}
