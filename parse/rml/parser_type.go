package rml

import (
	"fmt"

	"rmlcheck/parse/rml/internal/types"
)

// type = type1 {"*" type1} ["->" type]
func (p *parser) typ() *types.Type {
	p.nest()
	t := p.postfixType()
	for p.accept("*") {
		t = p.newType(types.Pair, t, p.postfixType())
	}
	if p.accept("->") {
		t = p.newType(types.Arrow, t, p.typ())
	}
	p.nesting--
	return t
}

// type1 = type0 {"list" | "ref" | "promise"}
func (p *parser) postfixType() *types.Type {
	t := p.simpleType()
	for {
		if p.is("handle") {
			p.typedHandle = true
		}
		if p.dialect == TypedHandles && p.accept("handle") {
			t = p.newType(types.TypedHandle, t)
			continue
		}
		kind, ok := p.acceptKind(types.List, types.Ref, types.Promise)
		if !ok {
			break
		}
		t = p.newType(kind, t)
	}
	if p.token.kind == tokenName {
		p.fail("there is no type "+p.found(), p.typeHint())
	}
	return t
}

// type0 = "unit" | "int" | "bool" | "string" | "handle" | TYVAR | "(" type ")"
func (p *parser) simpleType() *types.Type {
	if p.dialect == TypedHandles && p.is("handle") {
		p.fail("`handle` needs the type of its messages before it", "write `string handle`")
	}
	if kind, ok := p.acceptKind(types.Unit, types.Int, types.Bool, types.String, types.Handle); ok {
		return types.New(kind)
	}
	if p.token.kind == tokenTypeVar {
		return types.NewVariable(p.advance().text)
	}
	if !p.is("(") {
		p.expected("a type", p.typeHint())
	}
	opener := p.advance()
	t := p.typ()
	if p.is(",") {
		p.expected("`)`", "the type of a pair is written with `*`, as in `int * string`")
	}
	p.close(")", opener)
	return t
}

// acceptKind consumes the keyword of one of the kinds, if it comes next.
func (p *parser) acceptKind(kinds ...types.Kind) (types.Kind, bool) {
	for _, kind := range kinds {
		if p.accept(kind.String()) {
			return kind, true
		}
	}
	return 0, false
}

func (p *parser) newType(kind types.Kind, args ...*types.Type) *types.Type {
	t := types.New(kind, args...)
	if t.TooLarge() {
		p.failAt(p.spanOf(p.previous), fmt.Sprintf("this type is larger than the limit of %d parts", types.MaxSize), "")
	}
	return t
}
