// Package types represents RML's types and solves equations between them.
//
// A type is a graph in which a node may be linked to an equal one: a solved
// unknown to its solution, and a compound type to another with which it has
// been unified. Sharing lets a short program describe a type of exponential
// size, so every walk is either memoised or counted against a limit.
package types

// A Kind is the outermost constructor of a type.
type Kind uint8

// The kinds of type.
const (
	Unknown  Kind = iota // to be solved
	Variable             // 'a: equal only to a variable of the same spelling
	Unit
	Int
	Bool
	String
	Handle
	List
	Ref
	Promise
	TypedHandle // in the dialect of 2020
	Pair
	Arrow
)

// MaxSize is the most constructors that a type may have when written out.
const MaxSize = 10_000

// A Type is a node of the graph.
type Type struct {
	link *Type
	args [2]*Type
	name string // of a Variable
	size int32  // a lower bound, which stops growing just above MaxSize
	kind Kind
	open bool // may contain an unsolved unknown; if not, size is exact

	reach Kinds // memo of Reach; zero until it is asked for
}

// New returns a type of that kind: with one argument for a list, ref or
// promise, two for a pair or arrow, and otherwise none.
func New(kind Kind, args ...*Type) *Type {
	t := &Type{kind: kind}
	copy(t.args[:], args)
	t.measure()
	return t
}

// NewVariable returns the type variable that is spelt name.
func NewVariable(name string) *Type {
	return &Type{kind: Variable, name: name, size: 1}
}

// measure brings size and open up to date with the arguments.
func (t *Type) measure() {
	t.size, t.open = 1, t.kind == Unknown
	for _, arg := range t.arguments() {
		arg = arg.find()
		t.size = min(t.size+arg.size, MaxSize+1)
		t.open = t.open || arg.open
	}
}

func (t *Type) arguments() []*Type {
	switch t.kind {
	case Pair, Arrow:
		return t.args[:]
	case List, Ref, Promise, TypedHandle:
		return t.args[:1]
	default:
		return nil
	}
}

// find follows links to the node that stands for t.
func (t *Type) find() *Type {
	root := t
	for root.link != nil {
		root = root.link
	}
	for t != root {
		t.link, t = root, t.link
	}
	return root
}

// Kind returns the kind of t as solved so far.
func (t *Type) Kind() Kind { return t.find().kind }

// Arg returns argument i of t, counted from 0.
func (t *Type) Arg(i int) *Type { return t.find().args[i] }

// Unknowns lists the unsolved unknowns in t, from left to right.
func (t *Type) Unknowns() (unknowns []*Type) {
	seen := map[*Type]bool{}
	var visit func(*Type)
	visit = func(t *Type) {
		if t = t.find(); seen[t] || !t.open {
			return
		}
		if seen[t] = true; t.kind == Unknown {
			unknowns = append(unknowns, t)
		}
		for _, arg := range t.arguments() {
			visit(arg)
		}
	}
	visit(t)
	return unknowns
}

// Become solves an unknown, with a type that has none.
func (t *Type) Become(solution *Type) { t.find().link = solution }

// TooLarge reports whether t is known to exceed MaxSize.
func (t *Type) TooLarge() bool { return t.find().size > MaxSize }

// Kinds is a set of kinds.
type Kinds uint16

// Has reports whether kind is in the set.
func (k Kinds) Has(kind Kind) bool { return k&(1<<kind) != 0 }

// Reach returns the kinds of t and of all that it holds through pairs and
// lists. The answer is remembered, so t must be as solved as it will ever be.
func (t *Type) Reach() Kinds {
	t = t.find()
	if t.reach == 0 {
		t.reach = 1 << t.kind
		if t.kind == Pair || t.kind == List {
			for _, arg := range t.arguments() {
				t.reach |= arg.Reach()
			}
		}
	}
	return t.reach
}

// Distinct reports whether the types are variables or unknowns, no two equal.
func Distinct(all map[string]*Type) bool {
	names, unknowns := map[string]bool{}, map[*Type]bool{}
	for _, t := range all {
		if t = t.find(); t.kind == Variable {
			names[t.name] = true
		} else if t.kind == Unknown {
			unknowns[t] = true
		}
	}
	return len(names)+len(unknowns) == len(all)
}
