package generate

import (
	"fmt"
	"slices"
	"strings"
)

// cargo returns the type of something worth passing between robots.
func (g *generator) cargo() *typ {
	unit, number := basic(kindUnit), basic(kindInt)
	choices := []*typ{wrap(kindRef, number), number}
	if g.on(messages) {
		choices = append(choices, basic(kindHandle), basic(kindHandle), basic(kindHandle))
	}
	if g.on(promises) {
		choices = append(choices, unitPromise(), unitPromise(), wrap(kindPromise, basic(kindString)))
	}
	if g.on(closures) {
		choices = append(choices, arrow(unit, unit), arrow(unit, unit), arrow(unit, unitPromise()), arrow(basic(kindHandle), unit))
	}
	t := oneOf(g, choices...)
	for g.on(containers) && g.chance(45) && len(t.String()) < 30 {
		t = oneOf(g, wrap(kindRef, t), wrap(kindList, t), wrap(kindPromise, t), pair(t, number), pair(number, t), arrow(unit, t))
	}
	if g.on(casts) && g.chance(60) {
		t = wrap(kindDisguise, t)
	}
	return t
}

// find takes a wanted value out of some variable, preferring recent ones.
func (g *generator) find(s scope, wanted func(*typ) bool) (term, bool) {
	holders := slices.DeleteFunc(slices.Clone(s), func(v term) bool { return !v.typ.yields(wanted) })
	if len(holders) == 0 {
		return term{}, false
	}
	v := holders[max(g.pick(len(holders)), g.pick(len(holders))*g.pick(2))]
	for {
		var inner []int
		for i, part := range v.typ.parts() {
			if part.yields(wanted) {
				inner = append(inner, i)
			}
		}
		if len(inner) == 0 || wanted(v.typ) && g.chance(60) {
			return g.detour(v), true
		}
		v = g.open(v, oneOf(g, inner...))
	}
}

// Detours lists ways to write the value V of type T that hide where it comes from.
func Detours() []string {
	return []string{
		"(id V)",
		"(id (id V))",
		"(constant V ())",
		"(apply (constant V) ())",
		"(apply id V)",
		"(first (V, 0))",
		"(second (0, V))",
		"(head [V])",
		"(head (rotate 3 [] [V]))",
		"(match (0, [V]) with | (1, _) -> head [] | (_, w :: _) -> w end)",
		"(match [[]; [V]] with | [_; [w]] -> w end)",
		"(if 1 < 0 then head [] else V)",
		"(let w : T = V in let z : T = w in z)",
		"(let w : T = V in (fun (_ : unit) -> w) ())",
		"(let w : T = V in let rec again (n : int) : T = if n = 0 then w else again (n - 1) in again 2)",
		"(let later (w : T) (_ : unit) : T = w in let f : unit -> T = later V in f ())",
		"(!(ref V))",
	}
}

// detour may send a ref or a handle on one of the Detours.
func (g *generator) detour(v term) term {
	if k := v.typ.kind; !g.on(detours) || k != kindRef && k != kindHandle || g.chance(50) {
		return v
	}
	route := oneOf(g, Detours()...)
	for _, word := range strings.FieldsFunc(route, func(r rune) bool { return r < 'a' || r > 'z' }) {
		g.helpers[word] = true
	}
	return term{strings.NewReplacer("V", v.text, "T", v.typ.String()).Replace(route), v.typ}
}

// open takes part i out of v.
func (g *generator) open(v term, i int) term {
	part := term{typ: v.typ.parts()[i]}
	switch v.typ.kind {
	case kindRef:
		if g.indirect() {
			part.text = g.call("get", v.text)
		} else {
			part.text = "(!" + v.text + ")"
		}
	case kindPair:
		part.text = g.call([]string{"first", "second"}[i], v.text)
	case kindList:
		part.text = g.call("head", v.text)
	case kindDisguise:
		part.text = g.call("cast", v.text)
	default:
		part.text = g.application(v.text, g.construct(nil, v.typ.b))
	}
	return part
}

// indirect says whether to do something through a polymorphic helper.
func (g *generator) indirect() bool { return g.on(polymorphism) && g.chance(40) }

func (g *generator) application(function, argument string) string {
	switch {
	case g.indirect():
		return g.call("apply", function, argument)
	case g.chance(15):
		return "(" + argument + " |> " + function + ")"
	default:
		return "(" + function + " " + argument + ")"
	}
}

// value returns an atom of type t.
func (g *generator) value(s scope, t *typ) string {
	reuse := 70
	switch t.kind {
	case kindUnit:
		reuse = 0
	case kindInt, kindString, kindFunction:
		reuse = 40
	case kindHandle:
		reuse = 90
	default:
	}
	if g.chance(reuse) {
		if v, ok := g.find(s, t.equal); ok {
			return v.text
		}
	}
	return g.construct(s, t)
}

func (g *generator) construct(s scope, t *typ) string {
	switch t.kind {
	case kindUnit:
		return "()"
	case kindInt:
		return fmt.Sprint(g.pick(3))
	case kindString:
		return oneOf(g, `"a"`, `"b"`)
	case kindHandle:
		return "self"
	case kindRef:
		return "(ref " + g.value(s, t.a) + ")"
	case kindList:
		if g.chance(70) {
			return "[" + g.value(s, t.a) + "]"
		}
		return "(" + g.value(s, t.a) + " :: [" + g.value(s, t.a) + "])"
	case kindPair:
		return "(" + g.value(s, t.a) + ", " + g.value(s, t.b) + ")"
	case kindDisguise:
		return g.call("cast", g.value(s, t.a))
	case kindFunction:
		return g.function(s, t)
	default:
		return g.promise(s, t)
	}
}

func (g *generator) function(s scope, t *typ) string {
	switch {
	case t.a.kind == kindUnit && t.b.kind == kindHandle && g.chance(30):
		return g.call("post", g.value(s, basic(kindString)))
	case t.a.kind == kindUnit && g.on(prints) && g.chance(15):
		return "println"
	case t.a.kind != kindUnit && g.indirect():
		return g.call("constant", g.value(s, t.a))
	}
	name := g.fresh("v")
	return fmt.Sprintf("(fun (%s : %s) ->\n%s)", name, t.b, g.body(s.with(name, t.b), t.a, 1+g.pick(2)))
}

func (g *generator) promise(s scope, t *typ) string {
	switch {
	case t.a.kind == kindString && g.on(messages) && g.chance(75):
		return g.receive(s)
	case g.budget > 0 && g.chance(60):
		g.budget--
		wait, inner := g.await(s)
		return "(\n" + wait + g.body(inner, t, g.pick(3)) + ")"
	default:
		return "(return " + g.value(s, t.a) + ")"
	}
}

// receive returns a recv on a line of its own.
func (g *generator) receive(s scope) string {
	from := g.value(s, basic(kindHandle))
	switch {
	case g.indirect():
		return g.call("listen", from)
	case g.chance(15):
		return "(\nrecv " + from + " // rmlcheck:idle\n)"
	default:
		return "(\nrecv " + from + ")"
	}
}

// reading returns an integer that depends on the state, if any can be found.
func (g *generator) reading(s scope) string {
	if v, ok := g.find(s, ofKind(kindInt)); ok {
		return v.text
	}
	return "0"
}

func (g *generator) condition(s scope) string {
	if v, ok := g.find(s, ofKind(kindString)); ok && g.chance(60) {
		return "(" + v.text + oneOf(g, " = ", " <> ") + g.construct(s, v.typ) + ")"
	}
	test := func() string { return fmt.Sprintf("(%s %s %d)", g.reading(s), oneOf(g, "=", "<>", "<>"), g.pick(3)) }
	if g.chance(15) {
		return "(" + test() + oneOf(g, " && ", " || ") + test() + ")"
	}
	return test()
}
