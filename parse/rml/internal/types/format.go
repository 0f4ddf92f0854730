package types

import (
	"strconv"
	"strings"
)

// maxFormatted is about the most bytes that Format spends on one type.
const maxFormatted = 300

// How tightly a position in a type binds.
const (
	anywhere = iota
	leftOfArrow
	argument
)

// A Formatter writes types as a program would. It calls unknowns '_a, '_b and
// so on, and gives an unknown the same name each time.
type Formatter struct {
	names map[*Type]string
	out   strings.Builder
	nodes int
}

// Format returns the text of t, with "..." for what is too long to read.
func (f *Formatter) Format(t *Type) string {
	f.out.Reset()
	f.nodes = 0
	f.write(t, anywhere)
	return f.out.String()
}

func (f *Formatter) write(t *Type, position int) {
	t = t.find()
	if f.nodes++; f.nodes > maxFormatted/4 || f.out.Len() > maxFormatted {
		f.out.WriteString("...")
		return
	}
	switch t.kind {
	case Unknown:
		f.out.WriteString(f.nameOf(t))
	case Variable:
		f.out.WriteString(t.name)
	case Pair:
		f.infix(t, " * ", argument, argument, position > leftOfArrow)
	case Arrow:
		f.infix(t, " -> ", leftOfArrow, anywhere, position > anywhere)
	case List, Ref, Promise, TypedHandle:
		f.write(t.args[0], argument)
		f.out.WriteString(" " + t.kind.String())
	default:
		f.out.WriteString(t.kind.String())
	}
}

func (f *Formatter) infix(t *Type, symbol string, left, right int, bracket bool) {
	if bracket {
		f.out.WriteByte('(')
	}
	f.write(t.args[0], left)
	f.out.WriteString(symbol)
	f.write(t.args[1], right)
	if bracket {
		f.out.WriteByte(')')
	}
}

func (f *Formatter) nameOf(unknown *Type) string {
	if f.names == nil {
		f.names = map[*Type]string{}
	}
	if f.names[unknown] == "" {
		n := len(f.names)
		name := "'_" + string(rune('a'+n%26))
		if n >= 26 {
			name += strconv.Itoa(n / 26)
		}
		f.names[unknown] = name
	}
	return f.names[unknown]
}

// String returns the keyword of the kind, or else a noun for it.
func (k Kind) String() string {
	return [...]string{
		"unknown", "variable", "unit", "int", "bool", "string", "handle",
		"list", "ref", "promise", "handle", "pair", "function",
	}[k]
}

// String formats t on its own.
func (t *Type) String() string { return new(Formatter).Format(t) }
