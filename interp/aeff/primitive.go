package aeff

import (
	"cmp"
	"math"
	"slices"

	"rmlcheck/semantics"
)

type primitive uint8

const (
	add primitive = iota
	subtract
	multiply
	isEqual
	isUnequal
	isLess
	isGreater
	isAtMost
	isAtLeast
	divide
	remainder
	addFloats
	subtractFloats
	multiplyFloats
	divideFloats
	power
	assign
	negate
	negateFloat
	toString
	newRef
	dereference
	reverseOnto // not in the library: it builds long lists
)

func primitiveNamed(name string) primitive {
	if name == "to_string" {
		return toString
	}
	return primitive(slices.Index([]string{
		"+", "-", "*", "=", "<>", "<", ">", "<=", ">=", "/", "mod",
		"+.", "-.", "*.", "/.", "**", ":=", "~-", "~-.", "toString", "ref", "!",
	}, name))
}

func (p primitive) arity() int {
	if p <= assign {
		return 2
	}
	return 1
}

func (p primitive) compares() bool { return isEqual <= p && p <= isAtLeast }
func (p primitive) divides() bool  { return p == divide || p == remainder }

// total reports whether it cannot fail in Æff, and writes nothing.
func (p primitive) total() bool { return p <= isAtLeast || p == negate }

// races reports whether a handler's firing first could change what a primitive does.
func (e *evaluation) races(p primitive, a, b *term) bool {
	switch held := a.may | b.may; {
	case p == assign || p == dereference:
		return e.sharesRefs
	case p.compares() || p == toString:
		return held&holdsRef != 0 && e.sharesRefs || held&holdsName != 0 && e.seesPromises
	}
	return false
}

// apply returns nil if the step ends there.
func (e *evaluation) apply(c *code, a, b *term) *term {
	switch c.primitive {
	case add:
		return newInt(a.n + b.n)
	case subtract:
		return newInt(a.n - b.n)
	case multiply:
		return newInt(a.n * b.n)
	case divide, remainder:
		if b.n == 0 {
			e.abort(c, "division by zero")
			return nil
		}
		if c.primitive == divide {
			return newInt(a.n / b.n)
		}
		return newInt(a.n % b.n)
	case negate:
		return newInt(-a.n)
	case addFloats:
		return newFloat(a.float() + b.float())
	case subtractFloats:
		return newFloat(a.float() - b.float())
	case multiplyFloats:
		return newFloat(a.float() * b.float())
	case divideFloats:
		return newFloat(a.float() / b.float())
	case power:
		return newFloat(math.Pow(a.float(), b.float()))
	case negateFloat:
		return newFloat(-a.float())
	case toString:
		if text, ok := e.spell(c, a); ok && e.spend(c, int64(len(text))) {
			return newString(text)
		}
		return nil
	case newRef:
		e.cells = append(e.cells, unit)
		e.write(len(e.cells)-1, a)
		return newTerm(kRef, c, int64(len(e.cells)-1))
	case dereference:
		return e.cells[a.n]
	case assign:
		e.write(int(a.n), b)
		return unit
	case reverseOnto:
		for ; len(a.kids) > 0; a = a.kids[0].kids[1] {
			b = cons(a.kids[0].kids[0], b)
		}
		return b
	}
	return e.test(c, a, b)
}

func (e *evaluation) write(cell int, v *term) {
	e.cellsHash += mix(v.hash, uint64(cell)) - mix(e.cells[cell].hash, uint64(cell))
	e.cells[cell] = v
}

// spell prints a value in full, or cuts the step.
func (e *evaluation) spell(at *code, v *term) (string, bool) {
	text, whole := show(v, e.cells, maxText)
	if !whole {
		e.stop(at, semantics.LimitSize, "%s", tooLong())
	}
	return text, whole
}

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
