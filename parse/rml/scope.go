package rml

import (
	"rmlcheck/parse"
	"rmlcheck/parse/rml/internal/types"
)

// A scope holds the names that are bound, and can return to an earlier state.
type scope struct {
	visible map[string]*entry
	entries []*entry // oldest first, the shadowed ones too
}

type entry struct {
	name        string
	typ         *types.Type
	polymorphic bool // each use gets fresh unknowns for the variables of typ
	shadowed    *entry
	outer       *entry     // the one bound before it
	span        parse.Span // where it is bound; nowhere for a built-in
}

// newScope returns the scope of the built-ins.
func newScope(dialect Dialect) scope {
	s := scope{visible: map[string]*entry{}}
	builtin := func(name string, from *types.Type, to types.Kind) {
		s.bind(name, types.New(types.Arrow, from, types.New(to)), from.Kind() == types.Variable)
	}
	builtin("print", types.NewVariable("'a"), types.Unit)
	builtin("println", types.NewVariable("'a"), types.Unit)
	builtin("int_of_string", types.New(types.String), types.Int)
	builtin("string_of_int", types.New(types.Int), types.String)
	builtin("assert", types.New(types.Bool), types.Unit)
	item := types.NewVariable("'a")
	s.bind("choose", types.New(types.Arrow, types.New(types.List, item), item), true)
	builtin("ignore", item, types.Unit)
	promises := types.New(types.List, types.New(types.Promise, item))
	s.bind("sleep", types.New(types.Arrow, types.New(types.Int), types.New(types.Promise, types.New(types.Unit))), false)
	s.bind("join", types.New(types.Arrow, promises, types.New(types.Promise, types.New(types.List, item))), true)
	s.bind("pick", types.New(types.Arrow, promises, types.New(types.Promise, item)), true)
	if dialect == Untyped {
		for _, name := range []string{"SELF", "random", "print_detail1", "print_detail2", "print_detail3"} {
			s.bindAnything(name, parse.Span{})
		}
	}
	return s
}

// bindAnything gives a name a type that fits every use.
func (s *scope) bindAnything(name string, at parse.Span) {
	s.bind(name, types.NewVariable("'a"), true)
	s.visible[name].span = at
}

func (s *scope) bind(name string, t *types.Type, polymorphic bool) {
	e := &entry{name: name, typ: t, polymorphic: polymorphic, shadowed: s.visible[name], outer: s.innermost()}
	s.visible[name] = e
	s.entries = append(s.entries, e)
}

func (s *scope) innermost() *entry {
	if len(s.entries) == 0 {
		return nil
	}
	return s.entries[len(s.entries)-1]
}

func (s *scope) mark() int { return len(s.entries) }

// restore unbinds all that was bound since mark.
func (s *scope) restore(mark int) {
	for i := len(s.entries) - 1; i >= mark; i-- {
		if e := s.entries[i]; e.shadowed != nil {
			s.visible[e.name] = e.shadowed
		} else {
			delete(s.visible, e.name)
		}
	}
	s.entries = s.entries[:mark]
}
