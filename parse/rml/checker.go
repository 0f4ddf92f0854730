package rml

// The checker solves the typing rules by unification. Where the context wants
// a type, it hands that type down, so that an error points at the branch or
// item that is wrong; this changes where a program is refused, never whether.
//
// Between top-level definitions the scope holds declared types only, with no
// unknowns, and with variables only where they are quantified. Each definition
// is therefore solved on its own, and when it ends its types are final.

import (
	"context"

	"rmlcheck/parse"
	"rmlcheck/parse/rml/internal/types"
)

type checker struct {
	scope
	*faults
	dialect     Dialect
	ctx         context.Context // of the present attempt
	solver      types.Solver
	basic       [types.Handle + 1]*types.Type
	depth       int
	loads       []load
	sound       bool
	comparisons []comparison
	index       *Index // nil unless an editor asks

	// These serve only after an error.
	slips   int           // how many there have been, the untold ones too
	failed  []parse.Span  // the definitions that have one
	weak    []*types.Type // those of top-level values that lack an annotation
	unbound map[string]bool

	// These serve hints only.
	defining []*Binding // the bindings whose values are being checked
	later    []*Binding // the top-level definitions still to come
}

// A load is a Loads field that waits for its type to be final.
type load struct {
	field *Holds
	typ   *types.Type
}

func newChecker(dialect Dialect) *checker {
	c := &checker{scope: newScope(dialect), faults: &faults{}, dialect: dialect, sound: true, unbound: map[string]bool{}}
	for kind := types.Unit; kind <= types.Handle; kind++ {
		c.basic[kind] = types.New(kind)
	}
	return c
}

// attempt runs one piece of checking, which binds nothing if it fails.
func (c *checker) attempt(ctx context.Context, check func()) error {
	mark, sound := c.mark(), c.sound
	c.solver, c.depth, c.loads, c.defining, c.later = types.Solver{}, 0, nil, nil, nil
	c.ctx = ctx
	err := catch(check)
	if err != nil {
		c.restore(mark)
		c.sound = sound
	}
	return err
}

func (c *checker) definitions(defs []*Binding) {
	for i, b := range defs {
		c.later = defs[i+1:]
		mark := c.mark()
		if b.skipped != nil {
			c.skip(b)
			c.index.define(c.entries[mark:])
			continue
		}
		before := c.slips
		if c.resume(func() { c.definition(b) }) {
			c.bindUntyped(b.Pattern)
		}
		c.index.define(c.entries[mark:])
		if c.fillLoads(); c.slips > before {
			c.failed = append(c.failed, b.Span)
		}
	}
}

// skip lets any use pass of the names that a definition with a syntax error may bind.
func (c *checker) skip(b *Binding) {
	for i, name := range *b.skipped {
		if i == 0 || c.visible[name] == nil {
			c.bindAnything(name, b.Span)
		}
	}
}

// resume runs a part of the check that nothing else depends on. If it has an error,
// that is noted and the check goes on.
func (c *checker) resume(check func()) (failed bool) {
	mark, depth, defining := c.mark(), c.depth, len(c.defining)
	err := c.tolerate(check)
	if err != nil {
		c.restore(mark)
		c.depth, c.defining, c.slips = depth, c.defining[:defining], c.slips+1
		c.report(err)
	}
	return err != nil
}

func (c *checker) definition(b *Binding) {
	declared := b.Pattern.declared
	if c.dialect == Untyped {
		c.untypedBinding(b)
		return
	}
	if declared == nil {
		c.binding(b, nil)
		return
	}
	instance, unknowns, err := c.solver.Instantiate(declared)
	c.refuseLimit(b.Pattern.Span, err)
	if len(unknowns) == 0 {
		before := c.slips
		switch c.binding(b, declared); {
		case len(c.omissions) == 0:
		case c.slips > before && len(declared.Unknowns()) > 0:
			c.bindUntyped(b.Pattern)
		case c.generalise(b) && b.Pattern.Kind == PatName:
			c.visible[b.Pattern.Name].polymorphic = true
		}
		return
	}
	if _, isFun := b.Value.(*Fun); declared.Kind() != types.Arrow || !isFun && !b.Rec {
		c.refusePolymorphic(b)
	}
	mark := c.mark()
	c.binding(b, instance)
	c.restore(mark)
	if b.Pattern.Kind == PatName {
		if len(c.omissions) > 0 {
			c.generalise(b)
		}
		c.bind(b.Pattern.Name, declared, true)
		c.visible[b.Pattern.Name].span = b.Pattern.Span
	}
	// The body has the declared type in full only if it has put no condition
	// on the variables.
	c.sound = c.sound && types.Distinct(unknowns)
}

// binding checks b at type t, which is nil for a bare _ or (), and binds its names.
func (c *checker) binding(b *Binding, t *types.Type) {
	want := goal{t, declaredType, b.Pattern}
	if t == nil && b.Pattern.Kind == PatLiteral {
		want = goal{c.basic[types.Unit], unitBinding, nil}
	}
	if b.Rec {
		c.pattern(b.Pattern, t)
	}
	c.defining = append(c.defining, b)
	c.resume(func() { c.expr(b.Value, want) })
	c.defining = c.defining[:len(c.defining)-1]
	if !b.Rec && t != nil {
		c.pattern(b.Pattern, t)
	}
}

// pattern checks that p can take apart a t, and binds its names from left to right.
func (c *checker) pattern(p *Pattern, t *types.Type) {
	switch p.Kind {
	case PatAny:
	case PatName:
		c.bind(p.Name, t, false)
		c.visible[p.Name].span = p.Span
		c.index.note(p.Span, t, c.innermost(), c.innermost())
	case PatLiteral:
		c.fitPattern(p, c.expr(p.Literal, goal{}), t)
	case PatPair:
		t = c.patternShape(p, types.Pair, t)
		c.pattern(p.Items[0], t.Arg(0))
		c.pattern(p.Items[1], t.Arg(1))
	case PatCons:
		t = c.patternShape(p, types.List, t)
		c.pattern(p.Items[0], t.Arg(0))
		c.pattern(p.Items[1], t)
	case PatList:
		t = c.patternShape(p, types.List, t)
		for _, item := range p.Items {
			c.pattern(item, t.Arg(0))
		}
	}
}

func (c *checker) patternShape(p *Pattern, kind types.Kind, t *types.Type) *types.Type {
	if t.Kind() != kind {
		c.fitPattern(p, blank(kind), t)
	}
	return t
}

// blank returns a type of that kind with unknowns for arguments.
func blank(kind types.Kind) *types.Type {
	if kind == types.Pair || kind == types.Arrow {
		return types.New(kind, types.New(types.Unknown), types.New(types.Unknown))
	}
	return types.New(kind, types.New(types.Unknown))
}

func (c *checker) newType(at parse.Span, kind types.Kind, args ...*types.Type) *types.Type {
	t := types.New(kind, args...)
	if t.TooLarge() {
		c.refuseLimit(at, types.ErrTooLarge)
	}
	return t
}

func (c *checker) fillLoads() {
	for _, l := range c.loads {
		*l.field = holdsOf(l.typ.Reach())
	}
	c.loads = c.loads[:0]
	c.checkComparisons()
}

func holdsOf(kinds types.Kinds) Holds {
	if kinds.Has(types.Unknown) || kinds.Has(types.Variable) {
		return HoldsHandle | HoldsRef | HoldsPromise | HoldsFunction
	}
	var holds Holds
	if kinds.Has(types.Handle) || kinds.Has(types.TypedHandle) {
		holds |= HoldsHandle
	}
	if kinds.Has(types.Ref) {
		holds |= HoldsRef
	}
	if kinds.Has(types.Promise) {
		holds |= HoldsPromise
	}
	if kinds.Has(types.Arrow) {
		holds |= HoldsFunction
	}
	return holds
}
