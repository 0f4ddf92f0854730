package aeff

import (
	"slices"

	"rmlcheck/parse"
)

// declareTypes checks a group of type definitions.
func (c *checker) declareTypes(defs []*typeDef) {
	for _, def := range defs {
		for _, e := range def.parts() {
			// Æff lets a declaration give a type the wrong number of
			// arguments. No value has such a type.
			c.checkWritten(e, c.scope.millet, func(v *typeExpr) {
				if !slices.Contains(def.params, v.name) {
					refuse(parse.TypeError, v.span, "", "%s is not a parameter of %s", v.name, def.name)
				}
			})
		}
	}
	expanding := map[*typeDef]bool{}
	for _, def := range defs {
		c.checkAlias(def, expanding)
	}
	c.noteContents(defs)
}

// parts returns the types written in a definition.
func (def *typeDef) parts() []*typeExpr {
	if def.alias != nil {
		return []*typeExpr{def.alias}
	}
	var parts []*typeExpr
	for _, constructor := range def.constructors {
		if constructor.argument != nil {
			parts = append(parts, constructor.argument)
		}
	}
	return parts
}

// each visits every part of a written type.
func (c *checker) each(e *typeExpr, visit func(*typeExpr)) {
	c.nest(e.span)
	defer c.unnest()
	visit(e)
	for _, arg := range e.args {
		c.each(arg, visit)
	}
}

func (c *checker) checkWritten(e *typeExpr, arity bool, variable func(*typeExpr)) {
	c.each(e, func(part *typeExpr) {
		switch {
		case part.shape == variableShape:
			variable(part)
		case arity && part.shape == namedShape && len(part.args) != len(part.def.params):
			refuse(parse.TypeError, part.span, "", "the type %s takes %d argument(s), not %d", part.name, len(part.def.params), len(part.args))
		}
	})
}

// checkAlias refuses an alias that expands to itself.
func (c *checker) checkAlias(def *typeDef, expanding map[*typeDef]bool) {
	if def.alias == nil || c.finiteAliases[def] {
		return
	}
	if expanding[def] {
		refuse(parse.TypeError, def.span, "a recursive type needs a constructor", "the alias %s stands for itself", def.name)
	}
	expanding[def] = true
	c.each(def.alias, func(part *typeExpr) {
		if part.shape == namedShape {
			c.checkAlias(part.def, expanding)
		}
	})
	c.finiteAliases[def] = true
}

// A shapeSet has a bit for each shape.
type shapeSet uint8

func (s shapeSet) has(member shape) bool { return s&(1<<member) != 0 }

// noteContents records the shapes that occur anywhere in a group of types.
func (c *checker) noteContents(defs []*typeDef) {
	var found shapeSet
	for _, def := range defs {
		for _, e := range def.parts() {
			c.each(e, func(part *typeExpr) { found |= 1<<part.shape | c.contents[part.def] })
		}
	}
	for _, def := range defs {
		c.contents[def] = found
	}
}

// shapesIn returns the shapes that a value of type t may have within it.
func (c *checker) shapesIn(t *typ) shapeSet {
	var found shapeSet
	c.walk(t, func(part *typ) { found |= 1<<part.shape | c.contents[part.def] })
	return found
}

func (c *checker) declareOperation(operation *Operation, payload *typeExpr) {
	c.checkWritten(payload, true, func(v *typeExpr) {
		refuse(parse.TypeError, v.span, "", "the payload of %s cannot have a type variable", operation.Name)
	})
	operation.payload = c.convert(payload, nil, true)
	operation.CarriesCode = c.shapesIn(operation.payload).has(boxShape)
	c.travellers = append(c.travellers, mobilityCheck{payload.span, operation.payload, "the payload of " + operation.Name, "be sent"})
}
