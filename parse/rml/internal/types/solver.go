package types

import "errors"

// maxWork bounds the nodes that one Solver visits. Ordinary code needs a few
// for each token; only large types used over and over come near it.
const maxWork = 200_000_000

// copyWork is the charge for a node that is allocated, and so bounds memory.
const copyWork = 32

// The ways in which solving fails.
var (
	ErrMismatch = errors.New("the types differ")
	ErrInfinite = errors.New("a type would contain itself")
	ErrTooLarge = errors.New("a type is too large")
	ErrTooHard  = errors.New("the types take too long to check")
)

// A Solver unifies types. The zero Solver is ready for use.
type Solver struct {
	work int
	left int // nodes that the present unification may still enter
}

// Unify makes a and b equal. If it fails, some unknowns may be solved already.
func (s *Solver) Unify(a, b *Type) error {
	if s.work > maxWork {
		return ErrTooHard
	}
	s.left = MaxSize
	return s.unify(a, b)
}

func (s *Solver) unify(a, b *Type) error {
	a, b = a.find(), b.find()
	switch {
	case a == b:
		return nil
	case a.kind == Unknown:
		return s.solve(a, b)
	case b.kind == Unknown:
		return s.solve(b, a)
	case a.kind != b.kind || a.name != b.name:
		return ErrMismatch
	case len(a.arguments()) == 0:
		return nil
	case !s.enter():
		return ErrTooLarge
	}
	for i, arg := range a.arguments() {
		if err := s.unify(arg, b.args[i]); err != nil {
			return err
		}
	}
	// Linking towards the closed side keeps the types of finished definitions
	// free of references to unknowns.
	if a, b = a.find(), b.find(); a != b {
		if b.open {
			a, b = b, a
		}
		a.link = b
	}
	return nil
}

func (s *Solver) enter() bool {
	s.work++
	s.left--
	return s.left >= 0
}

func (s *Solver) solve(unknown, t *Type) error {
	if err := s.occurs(unknown, t); err != nil {
		return err
	}
	unknown.link = t
	return nil
}

// occurs looks for unknown in t, and measures afresh each node on its way.
func (s *Solver) occurs(unknown, t *Type) error {
	t = t.find()
	if t == unknown {
		return ErrInfinite
	}
	if t.open && t.kind != Unknown {
		if !s.enter() {
			return ErrTooLarge
		}
		for _, arg := range t.arguments() {
			if err := s.occurs(unknown, arg); err != nil {
				return err
			}
		}
		t.measure()
	}
	if t.TooLarge() {
		return ErrTooLarge
	}
	return nil
}

// Instantiate returns the declared type t with a fresh unknown for each of its
// variables, and those unknowns by the variables' names.
func (s *Solver) Instantiate(t *Type) (*Type, map[string]*Type, error) {
	if s.work > maxWork {
		return nil, nil, ErrTooHard
	}
	fresh := map[string]*Type{}
	return s.replace(t, fresh), fresh, nil
}

func (s *Solver) replace(t *Type, fresh map[string]*Type) *Type {
	s.work++
	t = t.find()
	if t.kind == Variable {
		if fresh[t.name] == nil {
			s.work += copyWork
			fresh[t.name] = New(Unknown)
		}
		return fresh[t.name]
	}
	var args [2]*Type
	changed := false
	for i, arg := range t.arguments() {
		args[i] = s.replace(arg, fresh)
		changed = changed || args[i] != arg.find()
	}
	if !changed {
		return t
	}
	s.work += copyWork
	return New(t.kind, args[:]...)
}
