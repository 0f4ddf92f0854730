package generate

import (
	"fmt"
	"strings"
)

// A feature is a family of constructs that a program uses or does without.
type feature int

// The features up to loops are kinds of statement; the rest colour them.
const (
	writes feature = iota
	prints
	failures
	probes
	messages
	awaits
	promises
	closures
	locals
	spawns
	twins
	forks
	branches
	dialogues
	loops
	containers
	polymorphism
	casts
	detours
	featureCount
)

func (g *generator) on(f feature) bool { return g.weights[f] > 0 }

func (g *generator) chooseFeatures() {
	odds := [featureCount]int{
		writes: 70, prints: 45, failures: 35, probes: 30, messages: 65, awaits: 70, promises: 40, closures: 30,
		locals: 30, spawns: 25, twins: 20, forks: 30, branches: 35, dialogues: 30, loops: 30,
		containers: 35, polymorphism: 25, casts: 7, detours: 30,
	}
	for f, percent := range odds {
		if g.chance(percent) {
			g.weights[f] = 1 + g.pick(3)
		}
	}
	for _, common := range []feature{writes, messages, awaits} {
		g.weights[common] *= 2
	}
	if !g.on(prints) && !g.on(failures) && !g.on(probes) {
		g.weights[oneOf(g, prints, failures, probes)] = 2
	}
}

// concurrent writes shared cells, some robots, and what main does meanwhile.
// Its size counts statements, and crowd bounds the robots that are started first.
func (g *generator) concurrent(size, crowd int) string {
	g.chooseFeatures()
	var text strings.Builder
	var s scope
	define := func(name string, t *typ, value string) {
		fmt.Fprintf(&text, "let %s : %s = %s\n", name, t, value)
		s = s.with(name, t)
	}
	handle, counter := basic(kindHandle), wrap(kindRef, basic(kindInt))
	define("x", counter, "ref 0")
	define("y", counter, "ref 0")
	s = s[:oneOf(g, 1, 1, 2)]
	if g.chance(60) {
		define("boss", handle, "self")
	}
	for range g.pick(3) {
		g.budget = g.pick(2)
		t := wrap(kindRef, g.cargo())
		define(g.fresh("cell"), t, g.construct(s, t))
	}
	if g.on(promises) && g.chance(40) {
		define("gate", wrap(kindPromise, basic(kindString)), "recv self")
	}
	robots := min(oneOf(g, 1, 1, 2, 2, 2, 2, 3), crowd)
	share := max(size/(robots+1), 1)
	for robots > 0 {
		copies := 1
		if g.chance(25 + 15*g.weights[twins]) {
			copies = min(2+g.pick(2), robots)
		}
		robots -= copies
		g.budget = share + g.pick(2)
		role, name, parameter := g.fresh("work"), g.fresh("v"), g.parameter()
		result := oneOf(g, unitPromise(), unitPromise(), unitPromise(), basic(kindUnit))
		fmt.Fprintf(&text, "let %s (%s : %s) : %s =\n%s\n", role, name, parameter, result, g.body(s.with(name, parameter), result, g.budget))
		argument := g.value(s, parameter)
		named := g.chance(75)
		for range copies {
			if spawn := "spawn " + role + " with " + argument; named {
				define(g.fresh("r"), handle, spawn)
			} else {
				text.WriteString("let _ = " + spawn + "\n")
			}
		}
	}
	g.budget = share
	for g.budget > 0 {
		text.WriteString("let _ =\n" + g.body(s, unitPromise(), 1+g.pick(4)) + "\n")
	}
	if g.on(promises) && strings.Contains(text.String(), "let gate") && g.chance(80) {
		text.WriteString("let () = send \"a\" to self\n")
	}
	return g.withHelpers(text.String())
}

// parameter returns the type of a robot's argument.
func (g *generator) parameter() *typ {
	switch {
	case g.on(messages) && g.chance(50):
		return basic(kindHandle)
	case g.chance(50):
		return g.cargo()
	default:
		return basic(kindUnit)
	}
}

// body returns up to n statements and then a value of type t.
func (g *generator) body(s scope, t *typ, n int) string {
	text, s := g.statements(s, n, t.kind == kindPromise)
	if t.equal(unitPromise()) && (!g.on(promises) || g.chance(60)) {
		return text + "return ()"
	}
	return text + g.value(s, t)
}

// statements returns text that an expression must follow: a promise, if async.
func (g *generator) statements(s scope, n int, async bool) (string, scope) {
	var text strings.Builder
	for ; n > 0 && g.budget > 0; n-- {
		g.budget--
		var line string
		line, s = g.statement(s, async)
		text.WriteString(line)
	}
	return text.String(), s
}

func (g *generator) pickFeature() feature {
	var urn []feature
	for f := range loops + 1 {
		for range g.weights[f] {
			urn = append(urn, f)
		}
	}
	if len(urn) == 0 {
		return writes
	}
	return oneOf(g, urn...)
}

func (g *generator) statement(s scope, async bool) (string, scope) {
	switch g.pickFeature() {
	case prints:
		return g.print(s), s
	case failures:
		return g.failure(s), s
	case probes:
		// A receive that nobody serves shows a condition without ending the run.
		return "(if " + g.condition(s) + " then () else let _ =\nrecv self in ());\n", s
	case messages:
		return g.message(s, async)
	case awaits:
		if async {
			return g.await(s)
		}
		return "let _ = (\nreturn () >>= fun (_ : unit) ->\n" + g.body(s, unitPromise(), 1) + ") in\n", s
	case promises:
		t := wrap(kindPromise, oneOf(g, basic(kindUnit), basic(kindString), g.cargo()))
		return g.bind(s, "p", t, g.construct(s, t))
	case closures:
		if f, ok := g.find(s, ofKind(kindFunction)); ok {
			return g.bind(s, "v", f.typ.a, g.application(f.text, g.value(s, f.typ.b)))
		}
		t := arrow(basic(kindUnit), oneOf(g, basic(kindUnit), unitPromise()))
		return g.bind(s, "f", t, g.construct(s, t))
	case locals:
		t := oneOf(g, wrap(kindRef, basic(kindInt)), g.cargo())
		return g.bind(s, "v", t, oneOf(g, g.construct, g.value)(s, t))
	case spawns:
		return g.spawn(s, 1)
	case twins:
		return g.spawn(s, 2)
	case forks:
		return g.fork(s)
	case branches:
		return g.branch(s), s
	case dialogues:
		return g.dialogue(s)
	case loops:
		return g.loop(s, async)
	default:
		return g.write(s), s
	}
}

func (g *generator) bind(s scope, prefix string, t *typ, value string) (string, scope) {
	name := g.fresh(prefix)
	return fmt.Sprintf("let %s : %s = %s in\n", name, t, value), s.with(name, t)
}

func (g *generator) write(s scope) string {
	cell, ok := g.find(s, ofKind(kindRef))
	if !ok {
		return ""
	}
	var content string
	switch {
	case cell.typ.a.kind != kindInt:
		content = g.value(s, cell.typ.a)
	case g.chance(40):
		content = "((" + g.reading(s) + " + 1) % 3)"
	default:
		content = oneOf(g, "0", "1", "1", "2")
	}
	if g.indirect() {
		return g.call("set", cell.text, content) + ";\n"
	}
	return cell.text + " := " + content + ";\n"
}

func (g *generator) print(s scope) string {
	shown := fmt.Sprint(g.pick(4))
	if v, ok := g.find(s, ofKind(oneOf(g, kindInt, kindString))); ok && g.chance(70) {
		shown = v.text
	}
	return g.application(oneOf(g, "println", "println", "print"), shown) + ";\n"
}

func (g *generator) failure(s scope) string {
	switch g.pick(6) {
	case 0:
		return fmt.Sprintf("let _ = 1 / (%s - %d) in\n", g.reading(s), 1+g.pick(2))
	case 1:
		return fmt.Sprintf("(match %s with | 0 -> () | %d -> () end);\n", g.reading(s), 1+g.pick(2))
	default:
		return "assert " + g.condition(s) + ";\n"
	}
}

func (g *generator) send(s scope, to string) string {
	text := g.value(s, basic(kindString))
	if g.indirect() {
		return g.call("post", text, to) + ";\n"
	}
	return "send " + text + " to " + to + ";\n"
}

func (g *generator) message(s scope, async bool) (string, scope) {
	switch {
	case g.chance(60):
		return g.send(s, g.value(s, basic(kindHandle))), s
	case async && g.chance(75):
		return g.awaitOn(s, term{g.receive(s), wrap(kindPromise, basic(kindString))})
	default:
		return g.bind(s, "p", wrap(kindPromise, basic(kindString)), g.receive(s))
	}
}

func (g *generator) await(s scope) (string, scope) {
	if p, ok := g.find(s, ofKind(kindPromise)); ok && g.chance(70) {
		return g.awaitOn(s, p)
	}
	if g.on(messages) && g.chance(35) {
		return g.awaitOn(s, term{g.receive(s), wrap(kindPromise, basic(kindString))})
	}
	return g.awaitOn(s, term{g.yield(), unitPromise()})
}

// yield returns a promise that needs nobody else. A pause ends even an atomic step.
func (g *generator) yield() string {
	if g.chance(25) {
		return g.call("pause", "()")
	}
	return "(return ())"
}

func (g *generator) awaitOn(s scope, p term) (string, scope) {
	name := g.fresh("m")
	s = s.with(name, p.typ.a)
	switch {
	case g.indirect():
		g.helpers["bind"] = true
		return fmt.Sprintf("await (%s : %s) = bind %s (fun (v : %[2]s) -> return v) in\n", name, p.typ.a, p.text), s
	case g.chance(25):
		return fmt.Sprintf("%s >>= fun (%s : %s) ->\n", p.text, name, p.typ.a), s
	default:
		return fmt.Sprintf("await (%s : %s) = %s in\n", name, p.typ.a, p.text), s
	}
}

func (g *generator) branch(s scope) string {
	t := oneOf(g, basic(kindUnit), unitPromise())
	return "let _ = (if " + g.condition(s) + " then (\n" + g.body(s, t, 1+g.pick(2)) + ") else (\n" + g.body(s, t, g.pick(2)) + ")) in\n"
}
