package generate

import (
	"fmt"
	"strings"
)

// sequential writes definitions of random types, and prints each.
func (g *generator) sequential() string {
	var text strings.Builder
	var s scope
	for range 2 + g.pick(5) {
		var definition string
		definition, s = g.binding(s, 2+g.pick(3))
		text.WriteString("let " + definition + "\n")
		text.WriteString("let () = println " + g.expression(s, g.printable(), 3) + "\n")
	}
	return g.withHelpers(text.String())
}

func (g *generator) printable() *typ {
	t := basic(oneOf(g, kindInt, kindInt, kindBool, kindString))
	if g.chance(40) {
		return pair(t, g.anyType(1))
	}
	return t
}

func (g *generator) anyType(depth int) *typ {
	if depth == 0 || g.chance(40) {
		return basic(oneOf(g, kindInt, kindInt, kindInt, kindBool, kindString, kindString, kindUnit, kindHandle))
	}
	a, b := g.anyType(depth-1), g.anyType(depth-1)
	if g.chance(15) {
		// A ref never holds a function, which could then call itself forever.
		return wrap(kindRef, g.anyType(0))
	}
	return oneOf(g, wrap(kindList, a), wrap(kindPromise, a), pair(a, b), arrow(b, a), arrow(b, arrow(g.anyType(0), a)))
}

// name is often one that is already bound.
func (g *generator) name() string {
	if g.chance(25) {
		return oneOf(g, "a", "b", "c'")
	}
	return g.fresh("v")
}

// binding returns what follows a "let", and the scope after it.
func (g *generator) binding(s scope, depth int) (string, scope) {
	t := g.anyType(2)
	switch g.pick(5) {
	case 0, 1:
		name, inner, whole := g.name(), s, t
		parameters, types := "", []*typ{}
		for range 1 + g.pick(4) {
			p := g.anyType(1)
			var pattern string
			pattern, inner = g.pattern(inner, p, 2)
			parameters, types = parameters+" ("+pattern+" : "+p.String()+")", append(types, p)
		}
		for i := range types {
			whole = arrow(types[len(types)-1-i], whole)
		}
		return fmt.Sprintf("%s%s : %s =\n%s", name, parameters, t, g.expression(inner, t, depth)), s.with(name, whole)
	case 2:
		return g.recursion(s, t, depth)
	default:
		pattern, inner := g.pattern(s, t, 3)
		return fmt.Sprintf("%s : %s =\n%s", pattern, t, g.expression(s, t, depth)), inner
	}
}

// recursion defines a function that calls itself up to three times, in or out of tail position.
func (g *generator) recursion(s scope, t *typ, depth int) (string, scope) {
	name, n, carried, result := g.fresh("f"), g.fresh("n"), g.fresh("v"), g.fresh("v")
	inner := s.with(n, basic(kindInt)).with(carried, t)
	again := fmt.Sprintf("%s (%s - 1) %s", name, n, g.expression(inner, t, depth-1))
	if g.chance(50) {
		again = fmt.Sprintf("let %s : %s = %s in %s", result, t, again, g.expression(inner.with(result, t), t, depth-1))
	}
	body := fmt.Sprintf("if %s <= 0 || %[1]s > 3 then %s else %s", n, carried, again)
	whole := arrow(basic(kindInt), arrow(t, t))
	head := fmt.Sprintf("rec %s (%s : int) (%s : %s) : %[4]s =", name, n, carried, t)
	if g.chance(30) {
		head = fmt.Sprintf("rec %s : %s = fun (%s : int) -> fun (%s : %s) ->", name, whole, n, carried, t)
	}
	return head + "\n" + body, s.with(name, whole)
}

// pattern returns a pattern for a t. Each part of it can fail with the given chance.
func (g *generator) pattern(s scope, t *typ, risk int) (string, scope) {
	two := func(format string, a, b *typ) (string, scope) {
		left, s := g.pattern(s, a, risk)
		right, s := g.pattern(s, b, risk)
		return fmt.Sprintf(format, left, right), s
	}
	refutable := g.chance(risk)
	switch {
	case t.kind == kindPair && g.chance(70):
		return two("(%s, %s)", t.a, t.b)
	case t.kind == kindUnit && g.chance(50):
		return "()", s
	case refutable && t.kind == kindList && g.chance(60):
		return two("(%s :: %s)", t.a, t)
	case refutable && t.kind == kindList && g.chance(50):
		return two("[%s; %s]", t.a, t.a)
	case refutable && t.kind == kindList:
		return "[]", s
	case refutable && t.kind == kindInt:
		return oneOf(g, "0", "1", "2", "-1"), s
	case refutable && (t.kind == kindBool || t.kind == kindString):
		return g.literal(t), s
	case g.chance(12):
		return "_", s
	}
	name := g.name()
	return name, s.with(name, t)
}

func (g *generator) literal(t *typ) string {
	switch t.kind {
	case kindInt:
		if g.chance(12) {
			return oneOf(g, "4611686018427387903", "(- 4611686018427387903 - 1)", "2147483648", "1073741824", "4294967295", "(- 1)", "007")
		}
		return fmt.Sprint(g.pick(5))
	case kindBool:
		return oneOf(g, "true", "false")
	case kindString:
		return oneOf(g, `""`, `"a"`, `"b"`, `"12"`, `"é\"`, "\"\t\"", `"-0x1F"`, `"1_0"`)
	case kindHandle:
		return "self"
	default:
		return "()"
	}
}

// expression returns an atom of type t.
func (g *generator) expression(s scope, t *typ, depth int) string {
	if g.chance(35) || depth <= 0 && g.chance(70) {
		if text, ok := g.use(s, t, depth); ok {
			return text
		}
	}
	if depth <= 0 || g.chance(50) {
		return g.introduce(s, t, depth-1)
	}
	of := func(t *typ) string { return g.expression(s, t, depth-1) }
	other := g.anyType(1)
	switch g.pick(10) {
	case 0:
		return "(if " + of(basic(kindBool)) + " then " + of(t) + " else " + of(t) + ")"
	case 1, 2:
		definition, inner := g.binding(s, depth-1)
		return "(\nlet " + definition + " in " + g.expression(inner, t, depth-1) + ")"
	case 3:
		return g.match(s, t, depth-1)
	case 4:
		return "begin " + of(basic(kindUnit)) + "; " + of(t) + " end"
	case 5:
		return fmt.Sprintf("(print %d; %s)", g.pick(10), of(t))
	case 6:
		return g.application(of(arrow(other, t)), of(other))
	case 7:
		return "(" + of(arrow(other, arrow(other, t))) + " " + of(other) + " " + of(other) + ")"
	case 8:
		return "(!" + of(wrap(kindRef, t)) + ")"
	default:
		return g.generic(t, other, of)
	}
}

// generic passes a value through a polymorphic helper, now and then at the wrong type.
func (g *generator) generic(t, other *typ, of func(*typ) string) string {
	switch {
	case g.chance(6):
		return g.call("cast", of(g.anyType(0)))
	case g.chance(30):
		return g.call("id", g.call("constant", of(t)), of(other))
	case g.chance(50):
		return g.call("second", of(pair(other, t)))
	default:
		return g.call("apply", of(arrow(other, t)), of(other))
	}
}

// use names a variable, and gives it as many arguments as it takes to make a t.
func (g *generator) use(s scope, t *typ, depth int) (string, bool) {
	var fits []term
	for _, v := range s {
		result := v.typ
		for depth > 0 && !result.equal(t) && result.kind == kindFunction {
			result = result.a
		}
		if result.equal(t) {
			fits = append(fits, v)
		}
	}
	if len(fits) == 0 {
		return "", false
	}
	v := oneOf(g, fits...)
	if v.typ.equal(t) {
		return v.text, true
	}
	for !v.typ.equal(t) {
		v = term{v.text + " " + g.expression(s, v.typ.b, depth-1), v.typ.a}
	}
	return "(" + v.text + ")", true
}

func (g *generator) match(s scope, t *typ, depth int) string {
	subject := g.anyType(2)
	text := "(\nmatch " + g.expression(s, subject, depth) + " with"
	for _, risk := range []int{80, 60, 3}[g.pick(3):] {
		pattern, inner := g.pattern(s, subject, risk)
		text += "\n| " + pattern + " -> " + g.expression(inner, t, depth)
	}
	return text + " end)"
}

// introduce makes a t by one of the forms that are special to its type.
func (g *generator) introduce(s scope, t *typ, depth int) string {
	of := func(t *typ) string { return g.expression(s, t, depth) }
	switch t.kind {
	case kindRef:
		return "(ref " + of(t.a) + ")"
	case kindPair:
		return "(" + of(t.a) + ", " + of(t.b) + ")"
	case kindFunction:
		pattern, inner := g.pattern(s, t.b, 2)
		return "(\nfun (" + pattern + " : " + t.b.String() + ") -> " + g.expression(inner, t.a, depth) + ")"
	case kindList:
		if depth >= 0 && g.chance(40) {
			return "(" + of(t.a) + " :: " + of(t) + ")"
		}
		items := make([]string, g.pick(3))
		for i := range items {
			items[i] = of(t.a)
		}
		return "[" + strings.Join(items, "; ") + "]"
	case kindPromise:
		if depth < 0 || g.chance(40) {
			return "(return " + of(t.a) + ")"
		}
		content := g.anyType(1)
		if g.chance(50) {
			return "(" + of(wrap(kindPromise, content)) + " >>= " + of(arrow(content, t)) + ")"
		}
		pattern, inner := g.pattern(s, content, 2)
		return "(\nawait (" + pattern + " : " + content.String() + ") = " + of(wrap(kindPromise, content)) + " in " + g.expression(inner, t, depth) + ")"
	default:
		if depth < 0 || t.kind == kindHandle {
			return g.literal(t)
		}
		return g.operation(t, of)
	}
}

func (g *generator) operation(t *typ, of func(*typ) string) string {
	number, text := basic(kindInt), basic(kindString)
	infix := func(operand *typ, operators ...string) string {
		return "(" + of(operand) + "\n" + oneOf(g, operators...) + " " + of(operand) + ")"
	}
	switch n := g.pick(10); {
	case t.kind == kindInt && n == 0:
		return "(- " + of(number) + ")"
	case t.kind == kindInt && n == 1 && g.chance(40):
		return "(\nint_of_string " + of(text) + ")"
	case t.kind == kindInt && n == 2:
		return "(" + of(number) + "\n" + oneOf(g, "/", "%") + " (" + of(number) + oneOf(g, " + 1)", " - 7)") + ")"
	case t.kind == kindInt:
		return infix(number, "+", "-", "*")
	case t.kind == kindBool && n == 0:
		return "(not " + of(t) + ")"
	case t.kind == kindBool && n < 4:
		return infix(t, "&&", "||")
	case t.kind == kindBool && n < 7:
		return infix(number, "<", "<=", ">", ">=")
	case t.kind == kindBool && g.chance(3):
		return infix(g.anyType(1), "=")
	case t.kind == kindBool:
		return infix(oneOf(g, number, text, t), "=", "<>")
	case t.kind == kindString && n < 4:
		return "(string_of_int " + of(number) + ")"
	case t.kind == kindString:
		return infix(t, "^")
	case n < 5:
		content := g.anyType(0)
		return "(" + of(wrap(kindRef, content)) + " := " + of(content) + ")"
	case n == 5 && g.chance(30):
		return "(\nassert " + of(basic(kindBool)) + ")"
	default:
		return "(" + oneOf(g, "print ", "println ") + of(g.anyType(2)) + ")"
	}
}
