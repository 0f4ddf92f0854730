package generate

import "slices"

type kind int

const (
	kindUnit kind = iota
	kindInt
	kindBool
	kindString
	kindHandle
	kindRef
	kindPromise
	kindList
	kindPair
	kindFunction
	kindDisguise // an "int" that an unsound cast made from a value of type a
)

// A typ is an RML type. A function takes b and gives a.
type typ struct {
	kind kind
	a, b *typ
}

func basic(k kind) *typ        { return &typ{kind: k} }
func wrap(k kind, a *typ) *typ { return &typ{kind: k, a: a} }
func pair(a, b *typ) *typ      { return &typ{kindPair, a, b} }
func arrow(from, to *typ) *typ { return &typ{kindFunction, to, from} }
func unitPromise() *typ        { return wrap(kindPromise, basic(kindUnit)) }

func (t *typ) equal(u *typ) bool {
	if t == nil || u == nil {
		return t == u
	}
	return t.kind == u.kind && t.a.equal(u.a) && t.b.equal(u.b)
}

func (t *typ) String() string {
	switch t.kind {
	case kindRef:
		return t.a.String() + " ref"
	case kindPromise:
		return t.a.String() + " promise"
	case kindList:
		return t.a.String() + " list"
	case kindPair:
		return "(" + t.a.String() + " * " + t.b.String() + ")"
	case kindFunction:
		return "(" + t.b.String() + " -> " + t.a.String() + ")"
	case kindDisguise:
		return "int"
	default:
		return [...]string{"unit", "int", "bool", "string", "handle"}[t.kind]
	}
}

// parts lists the types of what can be taken out of a t without waiting.
func (t *typ) parts() []*typ {
	switch t.kind {
	case kindPair:
		return []*typ{t.a, t.b}
	case kindRef, kindList, kindFunction, kindDisguise:
		return []*typ{t.a}
	default:
		return nil
	}
}

// yields reports whether a t is a wanted value or has one among its parts.
func (t *typ) yields(wanted func(*typ) bool) bool {
	return wanted(t) || slices.ContainsFunc(t.parts(), func(p *typ) bool { return p.yields(wanted) })
}

func ofKind(k kind) func(*typ) bool { return func(t *typ) bool { return t.kind == k } }

// A term is an atom and its type.
type term struct {
	text string
	typ  *typ
}

// A scope lists the variables that can be named, oldest first.
type scope []term

// with returns a longer scope, in which name hides any earlier variable of that name.
func (s scope) with(name string, t *typ) scope {
	visible := slices.DeleteFunc(slices.Clone(s), func(v term) bool { return v.text == name })
	return append(visible, term{name, t})
}
