package frank

// Declarations: the five name spaces, the implicit ε, and the types that are written.

import (
	"maps"
	"slices"

	"rmlcheck/parse"
)

type checker struct {
	*loader
	solver
	types, interfaces map[string]*declaration
	constructors      map[string]*Constructor
	commands          map[string]*Command
	globals           map[string]*Operator
	numbered          []*declaration // the interfaces, by index

	locals map[string][]*Variable
	bound  []string
	// calls are the applications, with their ambients.
	calls map[*Term]*typ
}

func typeError(span parse.Span, hint, format string, args ...any) {
	refuse(parse.TypeError, span, hint, format, args...)
}

func declare[T any](space map[string]*T, what, name string, at parse.Span, value *T) {
	if space[name] != nil {
		typeError(at, "choose another name; built-ins and included files count too", "there is already %s `%s`", what, name)
	}
	space[name] = value
}

func didYouMean[T any](name string, space map[string]T, otherwise string) string {
	if near := parse.Nearest(name, slices.Sorted(maps.Keys(space))); near != "" {
		return "did you mean `" + near + "`?"
	}
	return otherwise
}

// check types the program. An error in a declaration ends that; one in a clause does not.
func (l *loader) check() {
	if l.mentionsYield && !slices.ContainsFunc(l.declarations, func(d *declaration) bool { return !d.isData && d.name.text == "Yield" }) {
		own := l.declarations
		l.declarations = nil
		l.read(parse.NewSource("built-ins", suppliedYield))
		l.declarations = append(l.declarations, own...) // so that a clash is blamed on the program
	}
	c := &checker{
		loader: l, types: map[string]*declaration{}, interfaces: map[string]*declaration{}, constructors: map[string]*Constructor{},
		commands: map[string]*Command{}, globals: map[string]*Operator{}, calls: map[*Term]*typ{},
	}
	c.declareTypes()
	c.declareOperators()
	for _, operator := range l.operators {
		l.attempt(func() {
			c.locals, c.bound, c.depth = map[string][]*Variable{}, nil, 0
			c.clauses(operator.Body, operator.typ)
		})
	}
	for call, ambient := range c.calls {
		call.Yields = c.listsYield(ambient.solved().instances)
	}
}

func (c *checker) listsYield(instances []instance) bool {
	return c.program.Yield != nil && slices.ContainsFunc(instances, func(i instance) bool { return i.of == c.program.Yield.owner })
}

func (c *checker) declareTypes() {
	for _, d := range c.declarations {
		if d.isData {
			declare(c.types, "a data type", d.name.text, d.name.span, d)
			continue
		}
		declare(c.interfaces, "an interface", d.name.text, d.name.span, d)
		d.index, c.numbered = len(c.numbered), append(c.numbered, d)
	}
	for changed := true; changed; {
		changed = false
		for _, d := range c.declarations {
			checkContext(c.ctx, d.name.span)
			if c.lacksEpsilon(d) {
				d.params, changed = append(d.params, parameter{isEffect: true}), true
			}
		}
	}
	for _, d := range c.declarations {
		d.variables = rigids(d.params)
	}
	for _, d := range c.declarations {
		if d.isAlias {
			c.expand(d)
		}
		for _, m := range d.members {
			c.declareMember(d, m)
		}
	}
	if y := c.commands["yield"]; y != nil && y.owner.name.text == "Yield" && len(y.owner.params)+len(y.params) == 0 &&
		len(y.owner.members) == 1 && len(y.types) == 1 && y.types[0].name == "Unit" {
		c.program.Yield = y
	}
}

func rigids(params []parameter) (variables []*typ) {
	for _, p := range params {
		variables = append(variables, &typ{kind: rigidType, name: p.name})
	}
	return variables
}

func (c *checker) declareMember(d *declaration, m member) {
	own := rigids(m.params)
	s := c.scopeOf(slices.Concat(d.params, m.params), slices.Concat(d.variables, own))
	var types []*typ
	for _, t := range m.types {
		types = append(types, s.valueType(t))
	}
	if p := c.program; d.isData {
		p.Constructors = append(p.Constructors, &Constructor{Name: m.name.text, Index: len(p.Constructors), data: d, args: types})
		declare(c.constructors, "a constructor", m.name.text, m.name.span, p.Constructors[len(p.Constructors)-1])
	} else {
		p.Commands = append(p.Commands, &Command{Name: m.name.text, Index: len(p.Commands), Interface: d.index, Builtin: d.builtin, owner: d, params: own, types: types})
		declare(c.commands, "a command", m.name.text, m.name.span, p.Commands[len(p.Commands)-1])
	}
}

func (c *checker) declareOperators() {
	for _, operator := range c.operators {
		declare(c.globals, "an operator", operator.Name, operator.Span, operator)
		s := c.scopeOf(nil, nil)
		s.isSignature = true
		operator.typ, operator.Body = s.comp(operator.signature), &Term{Form: Suspension, Span: operator.Span}
		operator.Arity = len(operator.typ.ports)
	}
	for _, clause := range c.file.clauses {
		switch operator := c.globals[clause.name.text]; {
		case operator == nil:
			typeError(clause.Span, didYouMean(clause.name.text, c.globals, "write its type first, as in `"+clause.name.text+" : Int -> Int`"), "`%s` has a clause but no signature", clause.name.text)
		case operator.Builtin:
			typeError(clause.Span, "choose another name", "`%s` is built in", operator.Name)
		default:
			operator.Body.Clauses = append(operator.Body.Clauses, clause.Clause)
		}
	}
}

// lacksEpsilon reports whether a declaration uses ε and has no parameter for it.
func (c *checker) lacksEpsilon(d *declaration) bool {
	has := func(params []parameter, name string, isEffect bool) bool {
		return slices.ContainsFunc(params, func(p parameter) bool { return p.name == name && p.isEffect == isEffect })
	}
	params := d.params
	var inType, inInstance func(*typeExpr) bool
	inAbility := func(a *abilityExpr) bool {
		return !a.closed && a.tail == "" || slices.ContainsFunc(a.instances, inInstance)
	}
	inApplication := func(t *typeExpr, of *declaration) bool {
		return of != nil && leavesOutAbility(t, of) || slices.ContainsFunc(t.args, inType)
	}
	inInstance = func(t *typeExpr) bool { return inApplication(t, c.interfaces[t.name.text]) }
	inType = func(t *typeExpr) bool {
		switch {
		case t.ability != nil:
			return inAbility(t.ability)
		case t.comp != nil:
			return inAbility(t.comp.ability) || inType(t.comp.result) || slices.ContainsFunc(t.comp.ports, func(p portExpr) bool {
				return inType(p.typ) || slices.ContainsFunc(p.extension, inInstance)
			})
		}
		return (!t.isAtom || !has(params, t.name.text, false)) && inApplication(t, c.types[t.name.text])
	}
	return !has(d.params, "", true) && (slices.ContainsFunc(d.instances, inInstance) || slices.ContainsFunc(d.members, func(m member) bool {
		params = slices.Concat(d.params, m.params)
		return !has(m.params, "", true) && slices.ContainsFunc(m.types, inType)
	}))
}

func leavesOutAbility(t *typeExpr, of *declaration) bool {
	return len(t.args) == len(of.params)-1 && of.params[len(t.args)].isEffect
}

func (c *checker) expand(alias *declaration) []instance {
	if alias.expanded == 1 {
		typeError(alias.name.span, "", "the alias `%s` stands for itself", alias.name.text)
	}
	if alias.expanded == 0 {
		alias.expanded = 1
		alias.expansion = c.scopeOf(alias.params, alias.variables).instances(alias.instances)
		alias.expanded = 2
	}
	return alias.expansion
}

// A typeScope gives the types that are written within one declaration.
type typeScope struct {
	*checker
	variables   map[parameter]*typ // by name and kind
	isSignature bool               // any name can be a variable
}

func (c *checker) scopeOf(params []parameter, variables []*typ) typeScope {
	s := typeScope{checker: c, variables: map[parameter]*typ{}}
	for i, p := range params {
		if s.variables[parameter{name: p.name}] != nil || s.variables[parameter{name: p.name, isEffect: true}] != nil {
			typeError(p.span, "", "there are two parameters `%s`", p.name)
		}
		s.variables[parameter{name: p.name, isEffect: p.isEffect}] = variables[i]
	}
	return s
}

func (s typeScope) variable(name string, isEffect bool) *typ {
	key := parameter{name: name, isEffect: isEffect}
	if s.variables[key] == nil && s.isSignature {
		s.variables[key] = &typ{kind: rigidType, name: name}
	}
	return s.variables[key]
}

func (s typeScope) valueType(t *typeExpr) *typ {
	name := t.name.text
	switch d := s.types[name]; {
	case t.comp != nil:
		return s.comp(t.comp)
	case t.name.is("String"):
		return data("List", data("Char"))
	case t.name.kind == fixedToken:
		return data(name)
	case d != nil && (d.builtin || t.name.span.Source != s.prelude) && (!t.isAtom || s.variables[parameter{name: name}] == nil):
		return data(name, s.arguments(t, d)...)
	case len(t.args) > 0 || s.variable(name, false) == nil:
		typeError(t.name.span, didYouMean(name, s.types, "declare it with `data`, or make it a parameter"), "there is no data type `%s`", name)
	}
	return s.variable(name, false)
}

func (s typeScope) arguments(t *typeExpr, of *declaration) (types []*typ) {
	args := t.args
	if leavesOutAbility(t, of) {
		args = append(slices.Clip(args), &typeExpr{ability: &abilityExpr{span: t.name.span}})
	}
	if len(args) != len(of.params) {
		typeError(t.name.span, "an argument that has arguments itself needs parentheses", "`%s` has %d parameters, but is given %d", t.name.text, len(of.params), len(t.args))
	}
	for i, arg := range args {
		switch isEffect := of.params[i].isEffect; {
		case isEffect != (arg.ability != nil):
			typeError(arg.name.span, "", "argument %d of `%s` must be %s", i+1, t.name.text, map[bool]string{true: "an ability", false: "a type"}[isEffect])
		case isEffect:
			types = append(types, s.ability(arg.ability))
		default:
			types = append(types, s.valueType(arg))
		}
	}
	return types
}

func (s typeScope) comp(c *compExpr) *typ {
	t := suspension(s.ability(c.ability), s.valueType(c.result))
	for _, p := range c.ports {
		s.resolveAdaptors(p.adaptors)
		// Those of different interfaces commute, so their order must not tell two types apart.
		slices.SortStableFunc(p.adaptors, func(a, b Adaptor) int { return a.Interface - b.Interface })
		t.ports = append(t.ports, port{p.adaptors, s.instances(p.extension), s.valueType(p.typ)})
	}
	return t
}

func (s typeScope) ability(a *abilityExpr) *typ {
	t := ability(nil, s.instances(a.instances)...)
	if !a.closed {
		if t.link = s.variable(a.tail, true); t.link == nil {
			typeError(a.span, "add the parameter `["+a.tail+"]`", "there is no effect variable `%s`", a.tail)
		}
	}
	return t
}

func (s typeScope) instances(written []*typeExpr) (instances []instance) {
	for _, t := range written {
		s.at = t.name.span
		if d := s.interfaceNamed(t.name); d.isAlias {
			instances = append(instances, s.rebuildInstances(s.expand(d), substitution(d.variables, s.arguments(t, d)))...)
		} else {
			instances = append(instances, instance{d, s.arguments(t, d)})
		}
		if len(instances) > maxInstances {
			typeError(t.name.span, "", "this ability has more than the limit of %d instances", maxInstances)
		}
	}
	return instances
}

func (c *checker) interfaceNamed(name token) *declaration {
	if c.interfaces[name.text] == nil {
		typeError(name.span, didYouMean(name.text, c.interfaces, "declare it with `interface`; an effect variable is written `["+name.text+"|]`"), "there is no interface `%s`", name.text)
	}
	return c.interfaces[name.text]
}

func (c *checker) resolveAdaptors(adaptors []Adaptor) {
	for i, a := range adaptors {
		d := c.interfaceNamed(a.name)
		if adaptors[i].Interface = d.index; d.isAlias {
			typeError(a.name.span, "adapt each of its interfaces", "`%s` is an alias, which cannot be adapted", a.name.text)
		}
	}
}
