package aeff

import (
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
