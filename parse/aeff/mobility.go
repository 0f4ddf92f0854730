package aeff

import "rmlcheck/parse"

// A mobilityCheck is something that may leave its process, so its type must be mobile.
type mobilityCheck struct {
	span       parse.Span
	typ        *typ
	what, does string
}

// A variantUse is a variant and, as '0' or '1' each, whether its arguments are
// mobile. Nothing else about them matters, so there are finitely many uses even
// if the recursion is not regular.
type variantUse struct {
	def  *typeDef
	args string
}

func (c *checker) checkTravellers() {
	known := map[*typ]bool{}
	for _, t := range c.travellers {
		c.at = t.span
		shapes := c.shapesIn(t.typ)
		if c.mobile(t.typ, known) {
			continue
		}
		hint := "functions, promises and refs stay in their process"
		switch {
		case shapes.has(arrowShape):
			hint = "a function can travel in a box, [|fun x -> …|], and a top-level one can be used anywhere"
		case t.typ.find().shape == variableShape:
			hint = "its type is not known here: give it an annotation"
		}
		refuse(parse.TypeError, t.span, hint, "%s cannot %s: its type, %s, is not mobile", t.what, t.does, new(typePrinter).print(t.typ))
	}
}

func (c *checker) mobile(t *typ, known map[*typ]bool) bool {
	t = t.find()
	answer, ok := known[t]
	if !ok {
		answer = c.mobileShape(t.shape, t.def, len(t.args), func(i int) bool { return c.mobile(t.args[i], known) })
		known[t] = answer
	}
	return answer
}

func (c *checker) mobileWritten(e *typeExpr, params map[string]byte) bool {
	if e.shape == variableShape {
		return params[e.name] == '1'
	}
	c.nest(e.span)
	defer c.unnest()
	return c.mobileShape(e.shape, e.def, len(e.args), func(i int) bool { return c.mobileWritten(e.args[i], params) })
}

func (c *checker) mobileShape(s shape, def *typeDef, arity int, mobileArg func(int) bool) bool {
	if s != tupleShape && s != namedShape {
		return s == boxShape
	}
	args, all := make([]byte, arity), true
	for i := range args {
		if args[i] = '1'; !mobileArg(i) {
			args[i], all = '0', false
		}
	}
	if s == tupleShape {
		return all
	}
	return def != c.scope.builtin["ref"] && arity == len(def.params) && c.mobileVariant(variantUse{def, string(args)})
}

// mobileVariant finds the greatest fixed point: it assumes that a use is mobile
// while it checks it, and forgets what followed from that if it is not.
func (c *checker) mobileVariant(use variantUse) bool {
	if answer, ok := c.mobileUses[use]; ok {
		return answer
	}
	if c.parts += 1 + len(use.args); c.parts > maxTypeParts {
		c.tooLarge()
	}
	mark := len(c.assumed)
	c.mobileUses[use], c.assumed = true, append(c.assumed, use)
	params := bindParameters(use.def, []byte(use.args))
	for _, part := range use.def.parts() {
		if !c.mobileWritten(part, params) {
			for _, later := range c.assumed[mark:] {
				delete(c.mobileUses, later)
			}
			c.mobileUses[use], c.assumed = false, c.assumed[:mark]
			return false
		}
	}
	return true
}
