package aeff

// Types are a graph with union-find links. Every walk marks what it has seen and
// is bounded by maxTypeSize, so a type that doubles at each line costs time in
// proportion to its graph, and is refused before it can exhaust the stack.

import (
	"slices"

	"rmlcheck/parse"
)

type shape uint8

const (
	variableShape shape = iota
	namedShape
	tupleShape
	arrowShape
	promiseShape
	boxShape
)

type typ struct {
	shape  shape
	closed bool // it has no variable and no arrow, and never changes
	mark   int
	link   *typ
	def    *typeDef
	args   []*typ
	effect *effect // what a call of an arrow may do
}

func (t *typ) find() *typ {
	root := t
	for root.link != nil {
		root = root.link
	}
	for t != root {
		t.link, t = root, t.link
	}
	return root
}

func (c *checker) tooLarge() {
	refuse(parse.TypeError, c.at, "", "the types here are too large: the limit is %d parts in one type, and %d in all", maxTypeSize, maxTypeParts)
}

func (c *checker) build(s shape, def *typeDef, args ...*typ) *typ {
	checkContext(c.ctx, c.at)
	if c.parts++; c.parts > maxTypeParts {
		c.tooLarge()
	}
	return &typ{shape: s, def: def, args: args, closed: len(args) == 0 && s != variableShape}
}

func (c *checker) fresh() *typ { return c.build(variableShape, nil) }

func (c *checker) arrow(from, to *typ, e *effect) *typ {
	t := c.build(arrowShape, nil, from, to)
	t.effect = e
	return t
}

// walk visits each distinct part of t once, after its arguments.
func (c *checker) walk(t *typ, visit func(*typ)) {
	c.marks++
	size := 0
	var descend func(*typ)
	descend = func(t *typ) {
		if t = t.find(); t.mark == c.marks {
			return
		}
		t.mark = c.marks
		if size++; size > maxTypeSize {
			c.tooLarge()
		}
		for _, arg := range t.args {
			descend(arg)
		}
		visit(t)
	}
	descend(t)
}

// A clash is why two types do not unify.
type clash uint8

const (
	noClash clash = iota
	different
	circular
)

func (c *checker) unify(a, b *typ, depth int) clash {
	a, b = a.find(), b.find()
	if b.shape == variableShape {
		a, b = b, a
	}
	switch {
	case a == b:
		return noClash
	case depth > maxTypeSize:
		c.tooLarge()
	case a.shape == variableShape:
		occurs := false
		c.walk(b, func(part *typ) { occurs = occurs || part == a })
		if occurs {
			return circular
		}
		a.link = b
		return noClash
	case a.shape != b.shape || a.def != b.def || len(a.args) != len(b.args):
		return different
	}
	for i := range a.args {
		if why := c.unify(a.args[i], b.args[i], depth+1); why != noClash {
			return why
		}
	}
	if a.shape == arrowShape {
		a.effect.merge(b.effect)
	}
	if !a.closed {
		a.link = b
	}
	return noClash
}

// instantiate copies the type of a top-level name, all of whose variables are
// generic. It also returns the variables of the copy.
func (c *checker) instantiate(scheme *typ) (*typ, []*typ) {
	var variables []*typ
	copies, effects := map[*typ]*typ{}, map[*effect]*effect{}
	var clone func(*typ) *typ
	clone = func(t *typ) *typ {
		if t = t.find(); t.closed {
			return t
		}
		if copies[t] == nil {
			u := c.build(t.shape, t.def, slices.Clone(t.args)...)
			for i, arg := range t.args {
				u.args[i] = clone(arg)
			}
			switch t.shape {
			case variableShape:
				variables = append(variables, u)
			case arrowShape:
				u.effect = t.effect.instantiate(effects)
			}
			copies[t] = u
		}
		return copies[t]
	}
	return clone(scheme), variables
}

// convert turns a written type into a type, with its aliases expanded. The
// variables of a declaration are its parameters, and each arrow in it has one
// effect for the whole program. Those of an annotation are made on demand.
func (c *checker) convert(e *typeExpr, variables map[string]*typ, declared bool) *typ {
	c.nest(e.span)
	defer c.unnest()
	if e.shape == variableShape {
		if variables[e.name] == nil {
			variables[e.name] = c.fresh()
		}
		return variables[e.name]
	}
	args := make([]*typ, len(e.args))
	for i, arg := range e.args {
		args[i] = c.convert(arg, variables, declared)
	}
	switch {
	case e.shape == arrowShape && declared:
		if c.declaredEffects[e] == nil {
			c.declaredEffects[e] = &effect{shared: true}
		}
		return c.arrow(args[0], args[1], c.declaredEffects[e])
	case e.shape == arrowShape:
		return c.arrow(args[0], args[1], &effect{})
	case e.shape == namedShape && e.def.alias != nil && len(args) == len(e.def.params):
		return c.convert(e.def.alias, bindParameters(e.def, args), declared)
	}
	return c.build(e.shape, e.def, args...)
}

func bindParameters[T any](def *typeDef, args []T) map[string]T {
	bound := make(map[string]T, len(args))
	for i, arg := range args {
		bound[def.params[i]] = arg
	}
	return bound
}
