package aeff

import (
	"context"

	"rmlcheck/parse"
)

// The checker takes one command at a time; infer.go has the rules for terms.

type checker struct {
	ctx      context.Context
	scope    *scope
	warnings []Warning
	unit     *typ
	bases    map[string]*typ
	parts    int
	marks    int

	declaredEffects  map[*typeExpr]*effect
	finiteAliases    map[*typeDef]bool
	contents         map[*typeDef]shapeSet
	mobileUses       map[variantUse]bool
	assumed          []variantUse
	runs             []*effect
	inspectsPromises bool
	storesCode       bool

	commandState
}

// A commandState is what the checker knows within one command.
type commandState struct {
	at          parse.Span // the term in hand
	depth       int
	annotations map[string]*typ
	travellers  []mobilityCheck
	inspected   []*typ // the types at which it compares or prints
	stored      []*typ // the types that its refs and its handlers' promises hold
}

func newChecker(ctx context.Context, s *scope) *checker {
	c := &checker{
		ctx:             ctx,
		scope:           s,
		bases:           map[string]*typ{},
		declaredEffects: map[*typeExpr]*effect{},
		finiteAliases:   map[*typeDef]bool{},
		contents:        map[*typeDef]shapeSet{},
		mobileUses:      map[variantUse]bool{},
	}
	c.unit = c.build(tupleShape, nil)
	for _, name := range []string{"int", "float", "string", "bool"} {
		c.bases[name] = c.build(namedShape, s.builtin[name])
	}
	return c
}

func (c *checker) nest(span parse.Span) {
	if c.depth++; c.depth > 2*maxNesting {
		if span.Source != c.at.Source {
			span = c.at
		}
		tooDeep(span)
	}
}

func (c *checker) unnest() { c.depth-- }

func (c *checker) begin(span parse.Span) {
	c.commandState = commandState{at: span, annotations: map[string]*typ{}}
}

func (c *checker) command(cmd command) {
	c.begin(cmd.span)
	switch {
	case cmd.types != nil:
		c.declareTypes(cmd.types)
	case cmd.operation != nil:
		c.declareOperation(cmd.operation, cmd.payload)
		c.checkTravellers()
	case cmd.definition != nil:
		v := cmd.definition.Var
		v.typ, _ = c.check(cmd.definition.Value)
		v.inspects, v.stores = len(c.inspected) > 0, len(c.stored) > 0
		c.at = cmd.definition.Value.Span
		c.generalise(v.typ)
	default:
		_, e := c.check(cmd.run)
		c.runs = append(c.runs, e)
	}
}

func (c *checker) primitive(v *Var, signature *typeExpr) {
	c.begin(signature.span)
	v.typ = c.convert(signature, c.annotations, false)
	c.generalise(v.typ)
}

// check infers the type and the effect of a whole command.
func (c *checker) check(t *Term) (*typ, *effect) {
	c.begin(t.Span)
	result, e := c.fresh(), &effect{}
	c.infer(t, result, place{effect: e})
	c.checkTravellers()
	for _, inspected := range c.inspected {
		c.inspectsPromises = c.inspectsPromises || c.shapesIn(inspected).has(promiseShape)
	}
	for _, stored := range c.stored {
		shapes := c.shapesIn(stored)
		c.storesCode = c.storesCode || shapes.has(arrowShape) || shapes.has(boxShape)
	}
	return result, e
}

// agree requires that the thing at span, of type got, have type want.
func (c *checker) agree(span parse.Span, thing string, got, want *typ) {
	c.at = span
	why := c.unify(got, want, 0)
	if why == noClash {
		return
	}
	var printer typePrinter
	gotText, wantText, hint := printer.print(got), printer.print(want), c.groupingHint(span)
	switch {
	case hint != "":
	case why == circular:
		hint = "that would make a type part of itself"
	case gotText == wantText:
		hint = "these are two types of the same name"
	case want.find().shape == promiseShape:
		hint = "a fulfilled promise is written <<V>>"
	case got.find().shape == promiseShape:
		hint = "`await` gives the value of a promise"
	}
	refuse(parse.TypeError, span, hint, "this %s has type %s, but %s is expected", thing, gotText, wantText)
}

func (c *checker) groupingHint(span parse.Span) string {
	for _, w := range c.warnings {
		if w.Span.Source == span.Source && w.Span.Start <= span.Start && span.End <= w.Span.End {
			return w.Text
		}
	}
	return ""
}
