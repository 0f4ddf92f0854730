package aeff

// A scope says what each name means at the parser's position.
type scope struct {
	millet        bool
	vars          map[string]*Var
	shadowed      []shadowing
	types         map[string]*typeDef
	typeVariables map[string]bool
	constructors  map[string]*Constructor
	operations    map[string]*Operation
	declared      int // operations, shadowed ones too

	// The built-in types and constructors, whatever shadows them.
	builtin   map[string]*typeDef
	nil, cons *Constructor
}

type shadowing struct {
	name string
	old  *Var
}

func newScope(millet bool) *scope {
	s := &scope{
		millet:        millet,
		vars:          map[string]*Var{},
		types:         map[string]*typeDef{},
		typeVariables: map[string]bool{"'a": true},
		constructors:  map[string]*Constructor{},
		operations:    map[string]*Operation{},
		builtin:       map[string]*typeDef{},
	}
	declare := func(name string, params ...string) *typeDef {
		def := &typeDef{name: name, params: params}
		s.types[name], s.builtin[name] = def, def
		return def
	}
	for _, name := range []string{"int", "bool", "string", "float", "empty"} {
		declare(name)
	}
	declare("unit").alias = &typeExpr{shape: tupleShape}
	if !millet {
		declare("ref", "'a")
	}
	list := declare("list", "'a")
	item := &typeExpr{shape: variableShape, name: "'a"}
	rest := &typeExpr{shape: namedShape, def: list, args: []*typeExpr{item}}
	s.nil = &Constructor{Name: Nil, owner: list}
	s.cons = &Constructor{Name: Cons, Index: 1, owner: list, argument: &typeExpr{shape: tupleShape, args: []*typeExpr{item, rest}}}
	list.constructors = []*Constructor{s.nil, s.cons}
	return s
}

func (s *scope) bind(vars ...*Var) {
	for _, v := range vars {
		s.shadowed = append(s.shadowed, shadowing{v.Name, s.vars[v.Name]})
		s.vars[v.Name] = v
	}
}

func (s *scope) mark() int { return len(s.shadowed) }

// leave undoes the bindings made since mark.
func (s *scope) leave(mark int) {
	for i := len(s.shadowed) - 1; i >= mark; i-- {
		if entry := s.shadowed[i]; entry.old == nil {
			delete(s.vars, entry.name)
		} else {
			s.vars[entry.name] = entry.old
		}
	}
	s.shadowed = s.shadowed[:mark]
}
