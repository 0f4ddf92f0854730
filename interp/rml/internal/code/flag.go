package code

import syntax "rmlcheck/parse/rml"

// maxFlagValues is how many assignments a Flag may have.
const maxFlagValues = 16

// A Flag is a ref that is only ever given literals, as the phase of a protocol is.
// The compiler sees all of them, since the ref is made by "let x = ref e" and x
// occurs only in "!x" and "x := literal". So from any state on, the ref holds what it
// holds now or one of those.
type Flag struct {
	// Values are indexes into Program.Constants.
	Values []int32
	open   bool // the ref is no flag after all
}

// FlagAt returns the Flag that the NewRef at pc makes, or nil.
func (p *Program) FlagAt(pc int32) *Flag {
	if flag := p.Sites[pc].flag; flag != nil && !flag.open {
		return flag
	}
	return nil
}

// noteFlag follows the compiling of a binding.
func (c *compiler) noteFlag(b *syntax.Binding) {
	if b.Pattern.Kind == syntax.PatName && isUnary(b.Value, "ref") {
		site := c.current.sites[len(c.current.sites)-1]
		site.flag = &Flag{}
		c.scope.lookup(b.Pattern.Name).flag = site.flag
	}
}

// accessed compiles the operand of "!", or that of ":=" if there is a value.
func (c *compiler) accessed(ref, value syntax.Expr) int32 {
	name, ok := ref.(*syntax.Var)
	if !ok || c.scope.lookup(name.Name).flag == nil {
		return c.operand(ref)
	}
	v := c.scope.lookup(name.Name)
	if value != nil {
		constant, ok := c.literalOf(value)
		if v.flag.open = v.flag.open || !ok || len(v.flag.Values) == maxFlagValues; !v.flag.open {
			v.flag.Values = append(v.flag.Values, constant)
		}
	}
	return c.current.registerOf(v)
}

// literalOf returns the constant for a literal, or for a name that is bound to one.
func (c *compiler) literalOf(e syntax.Expr) (constant int32, ok bool) {
	if name, isName := e.(*syntax.Var); isName {
		v := c.scope.lookup(name.Name)
		return v.register, v.owner == nil && v.operator == nil && c.program.Constants[v.register].Literal != nil
	}
	if !isLiteral(e) {
		return 0, false
	}
	return c.constant(Constant{Literal: e}), true
}
