package algol

// The statics. The type of a command is the τ of m ÷ τ.

import (
	"context"
	"fmt"

	"rmlcheck/parse"
)

type sort uint8

const (
	variable sort = iota
	symbol
	assignable
)

// Symbols and assignables share a name space, and variables have another.
type scopeKey struct {
	name       string
	isVariable bool
}

type binding struct {
	sort  sort
	typ   *Type
	depth int64
}

type checker struct {
	ctx                  context.Context
	free, checksMobility bool
	scope                map[scopeKey]*binding
	depth                int64 // of binders
}

func typeError(at parse.Span, rule, hint, format string, args ...any) {
	refuse(parse.TypeError, at, hint, "%s (%s)", fmt.Sprintf(format, args...), rule)
}

// under checks a term in the scope of one more name.
func (c *checker) under(name string, s sort, typ *Type, t *Term) *Type {
	key := scopeKey{name, s == variable}
	outer := c.scope[key]
	c.depth++
	c.scope[key] = &binding{s, typ, c.depth}
	result := c.term(t)
	c.scope[key] = outer
	c.depth--
	return result
}

// use resolves a name of some sort, and returns its type.
func (c *checker) use(t *Term, s sort, rule string) *Type {
	name, nouns := t.Names[0], [...]string{"a variable", "a symbol", "an assignable"}
	b := c.scope[scopeKey{name, s == variable}]
	if b != nil && b.sort == s {
		t.N = c.depth - b.depth
		return b.typ
	}
	if b == nil {
		b = c.scope[scopeKey{name, s != variable}]
	}
	if b == nil {
		typeError(t.Span, rule, [...]string{"", "declare it with `new " + name + " ~ τ in`", "declare it with `dcl " + name + " := e in`"}[s], "`%s` is not declared", name)
	}
	hint := [...]string{"for a reference, write `*" + name + "` and `" + name + " *= e`", "write `get " + name + "` or `'" + name + "`", "fetch it first: `x <- @" + name + "; ...`"}[b.sort]
	typeError(t.Span, rule, hint, "`%s` is %s, not %s", name, nouns[b.sort], nouns[s])
	return nil
}

func same(t *Term, got, want *Type, rule string) *Type {
	if !got.equals(want) {
		typeError(t.Span, rule, "", "this has type %s, but %s is needed", got, want)
	}
	return got
}

func (c *checker) expect(t *Term, want *Type, rule string) *Type {
	return same(t, c.term(t), want, rule)
}

// shaped returns the type of t, which must have a form.
func (c *checker) shaped(t *Term, form typeForm, rule string) *Type {
	got := c.term(t)
	if got.form != form {
		noun := [...]string{"a function", "a sum", "a pair", "a command", "a reference", "a symbol reference", "a fluid reference"}[form]
		typeError(t.Span, rule, map[typeForm]string{cmdType: "write `x <- ret e; ...` to name a value"}[form], "this has type %s, but %s is needed", got, noun)
	}
	return got
}

func (c *checker) mobile(t *Term, typ *Type, rule, what string) *Type {
	if c.checksMobility && !typ.isMobile() {
		typeError(t.Span, rule, "a value of that type could carry a name out of its scope: pass --dynamics free to let names live on, or --no-mobility to watch it get stuck",
			"%s has type %s, which is not mobile", what, typ)
	}
	return typ
}

func (c *checker) term(t *Term) *Type {
	if err := parse.Stopped(c.ctx, t.Span); err != nil {
		panic(err)
	}
	isFree := func(t *Term, name string) bool {
		return t.Form == Variable && t.Names[0] == name && c.scope[scopeKey{name, true}] == nil
	}
	switch {
	case isFree(t, "z"):
		t.Form = Numeral
	case t.Form == Apply && isFree(t.Args[0], "s"):
		t.Form, t.Args = Successor, t.Args[1:]
	case t.Form == Ref && c.scope[scopeKey{name: t.Args[0].Names[0]}] != nil && c.scope[scopeKey{name: t.Args[0].Names[0]}].sort == symbol:
		t.Form = FluidRef
	}
	switch {
	case t.Form.IsCommand():
		return c.command(t)
	case t.Form >= New || t.Form == Quote || t.Form == FluidRef:
		return c.symbols(t)
	default:
		return c.expression(t)
	}
}

// expression has the rules of the pure core, and of the values that commands make and use.
func (c *checker) expression(t *Term) *Type {
	nat, a, x := &Type{form: natType}, t.Args, t.Names[0]
	switch t.Form {
	case Variable:
		return c.use(t, variable, "19.1a")
	case Numeral:
		return nat
	case Successor:
		return c.expect(a[0], nat, "19.1c")
	case Add, Subtract:
		return c.expect(a[1], c.expect(a[0], nat, "4.1d"), "4.1d")
	case Multiply:
		return c.expect(a[1], c.expect(a[0], nat, "4.1e"), "4.1e")
	case Ifz:
		c.expect(a[0], nat, "19.1d")
		zero := c.term(a[1])
		return same(a[2], c.under(x, variable, nat, a[2]), zero, "19.1d")
	case Lambda: // 19.1e
		return newType(t.Span, arrowType, t.Type, c.under(x, variable, t.Type, a[0]))
	case Apply:
		f := c.shaped(a[0], arrowType, "19.1f")
		c.expect(a[1], f.left, "19.1f")
		return f.right
	case Fix:
		return same(a[0], c.under(x, variable, t.Type, a[0]), t.Type, "19.1g")
	case Let: // 4.1h
		return c.under(x, variable, c.term(a[0]), a[1])
	case Unit: // 10.1a
		return &Type{form: unitType}
	case Pair: // 10.1b
		return newType(t.Span, productType, c.term(a[0]), c.term(a[1]))
	case Left:
		return c.shaped(a[0], productType, "10.1c").left
	case Right:
		return c.shaped(a[0], productType, "10.1d").right
	case Inl, Inr:
		rule, side := "11.1b", t.Type.left
		if t.Form == Inr {
			rule, side = "11.1c", t.Type.right
		}
		if t.Type.form != sumType {
			typeError(t.Span, rule, "name the whole sum, as in `inl[nat + unit] 3`", "%s is no sum type", t.Type)
		}
		c.expect(a[0], side, rule)
		return t.Type
	case Case:
		sum := c.shaped(a[0], sumType, "11.1d")
		left := c.under(x, variable, sum.left, a[1])
		return same(a[2], c.under(t.Names[1], variable, sum.right, a[2]), left, "11.1d")
	case Cmd: // 34.6a
		return newType(t.Span, cmdType, c.term(a[0]), nil)
	default:
		return newType(t.Span, refType, c.use(a[0], assignable, "35.1a"), nil)
	}
}

// symbols has the rules of chapters 31 and 32.
func (c *checker) symbols(t *Term) *Type {
	switch a := t.Args; t.Form {
	case New:
		return c.mobile(t, c.under(t.Names[0], symbol, t.Type, a[0]), "31.1", "the body of this `new`")
	case Quote:
		return newType(t.Span, symType, c.use(a[0], symbol, "31.5a"), nil)
	case Is:
		other, own := c.shaped(a[1], symType, "31.5b").left, c.use(a[0], symbol, "31.5b")
		if t.Type == nil {
			return c.expect(a[3], c.term(a[2]), "31.5b")
		}
		c.expect(a[2], t.Type.with(own, t.Span), "31.5b")
		return c.expect(a[3], t.Type.with(other, t.Span), "31.5b")
	case Get:
		return c.use(a[0], symbol, "32.1a")
	case Put:
		c.expect(a[1], c.use(a[0], symbol, "32.1b"), "32.1b")
		return c.term(a[2])
	case FluidRef:
		return newType(t.Span, fluidType, c.use(a[0], symbol, "32.8a"), nil)
	case GetFluid:
		return c.shaped(a[0], fluidType, "32.8b").left
	default:
		c.expect(a[1], c.shaped(a[0], fluidType, "32.8c").left, "32.8c")
		return c.term(a[2])
	}
}

// command has the rules of chapters 34 and 35, and those of the parallel commands.
func (c *checker) command(t *Term) *Type {
	switch a, x := t.Args, t.Names[0]; t.Form {
	case Ret: // 34.6b
		return c.term(a[0])
	case Bind:
		return c.under(x, variable, c.shaped(a[0], cmdType, "34.6c").left, a[1])
	case Declare:
		t.Type = c.mobile(t, c.term(a[0]), "34.6d", "the content of `"+x+"`")
		return c.mobile(t, c.under(x, assignable, t.Type, a[1]), "34.6d", "the result of this `dcl`")
	case Fetch:
		return c.use(a[0], assignable, "34.6e")
	case Assign:
		return c.expect(a[1], c.use(a[0], assignable, "34.6f"), "34.6f")
	case Load:
		return c.shaped(a[0], refType, "35.1b").left
	case Store:
		return c.expect(a[1], c.shaped(a[0], refType, "35.1c").left, "35.1c")
	case NewRef:
		ref := newType(t.Span, refType, c.expect(a[0], t.Type, "35.6"), nil)
		if !c.free { // 35.5
			t.Form, t.Args = Declare, append(a, newTerm(Ret, t.Span, newTerm(Ref, t.Span, newTerm(Variable, t.Span).binding(x))))
		}
		return c.mobile(t, ref, "34.6d", "the result of `newref`")
	case Parallel:
		return newType(t.Span, productType, c.term(a[0]), c.term(a[1]))
	default:
		c.expect(a[0], &Type{form: natType}, "await")
		return c.term(a[1])
	}
}
