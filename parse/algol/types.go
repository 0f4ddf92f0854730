package algol

import "rmlcheck/parse"

type typeForm uint8

// The forms of type, from the loosest to the tightest.
const (
	arrowType typeForm = iota
	sumType
	productType
	cmdType
	refType
	symType
	fluidType
	natType
	unitType
	variableType
)

// A Type equals another only if they are written alike.
type Type struct {
	form        typeForm
	left, right *Type
	name        string // of a variable
	parts       int    // below it
}

func newType(at parse.Span, form typeForm, left, right *Type) *Type {
	t := &Type{form: form, left: left, right: right, parts: left.parts + 1}
	if right != nil {
		t.parts += right.parts + 1
	}
	if t.parts > maxTypeSize {
		refuse(parse.TypeError, at, "", "the type of this is larger than the limit of %d parts", maxTypeSize)
	}
	return t
}

func (f typeForm) String() string {
	return [...]string{"->", "+", "*", "cmd", "ref", "sym", "fluid", "nat", "unit", ""}[f]
}

// String writes the type in ASCII, with the fewest parentheses.
func (t *Type) String() string { return t.within(arrowType) }

func (t *Type) within(least typeForm) string {
	switch {
	case t.form < least:
		return "(" + t.String() + ")"
	case t.right != nil:
		return t.left.within(t.form+1) + " " + t.form.String() + " " + t.right.within(t.form)
	case t.left != nil:
		return t.left.within(cmdType) + " " + t.form.String()
	}
	return t.form.String() + t.name
}

func (t *Type) equals(other *Type) bool {
	return t == other || t != nil && other != nil && t.form == other.form && t.left.equals(other.left) && t.right.equals(other.right)
}

// isMobile reports whether no value of the type can mention a symbol or an assignable (34.7).
func (t *Type) isMobile() bool {
	if t.form == sumType || t.form == productType { // 34.9, 34.10
		return t.left.isMobile() && t.right.isMobile()
	}
	return t.form == natType || t.form == unitType // 34.8
}

// with returns the type with another in place of its variable.
func (t *Type) with(image *Type, at parse.Span) *Type {
	switch {
	case t != nil && t.form == variableType:
		return image
	case t == nil || t.left == nil:
		return t
	}
	return newType(at, t.form, t.left.with(image, at), t.right.with(image, at))
}

// ty = sum ('->' ty)?    sum = prod ('+' sum)?    prod = post ('*' prod)?
func (p *parser) typ(form typeForm) *Type {
	if form == cmdType {
		return p.postfixType()
	}
	defer p.nest()()
	t := p.typ(form + 1)
	if operator := p.peek(0); p.accept(form.String()) {
		return newType(operator.span, form, t, p.typ(form))
	}
	return t
}

// post = ('nat' | 'unit' | 'cmd' | t | '(' ty ')') {'cmd' | 'ref' | 'sym' | 'fluid'}
func (p *parser) postfixType() *Type {
	t := &Type{form: natType}
	switch first := p.peek(0); {
	case p.accept("nat"), p.sees("cmd"):
	case p.accept("unit"):
		t.form = unitType
	case p.accept("("):
		t = p.typ(arrowType)
		p.expect(")")
	case first.kind != nameToken:
		p.unexpected("a type", "")
	case p.next().text != p.typeVariable:
		refuse(parse.TypeError, first.span, "the types are nat, unit, ->, +, *, cmd, ref, sym and fluid", "there is no type `%s` (31.5b)", first.text)
	default:
		t = &Type{form: variableType, name: first.text}
	}
	for form := cmdType; form <= fluidType; form++ {
		if word := p.peek(0); p.accept(form.String()) {
			t, form = newType(word.span, form, t, nil), cmdType-1
		}
	}
	return t
}
