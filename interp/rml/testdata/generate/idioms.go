package generate

import "fmt"

// spawn starts identical robots, and may keep their handles.
func (g *generator) spawn(s scope, copies int) (string, scope) {
	t := arrow(g.parameter(), oneOf(g, basic(kindUnit), unitPromise()))
	role := g.fresh("f")
	text := fmt.Sprintf("let %s : %s = %s in\n", role, t, g.value(s, t))
	start := "spawn " + role + " with " + g.value(s, t.b)
	g.budget -= 2 * (copies - 1)
	for range copies {
		line, inner := g.bind(s, "h", basic(kindHandle), start)
		text += line
		if g.chance(70) {
			s = inner
		}
	}
	return text, s
}

// fork gives the running robot more tasks: callbacks on a promise that it then resolves.
func (g *generator) fork(s scope) (string, scope) {
	gate := g.fresh("p")
	text := "let " + gate + " : string promise =\nrecv self in\n"
	inner := s
	for range 1 + g.pick(2) {
		t := wrap(kindPromise, oneOf(g, basic(kindUnit), basic(kindUnit), g.cargo()))
		g.budget++
		var line string
		line, inner = g.bind(inner, "p", t, "(\n"+gate+" >>= fun (_ : string) ->\n"+g.body(s, t, 1+g.pick(2))+")")
		text += line
		g.budget -= 2
	}
	between, inner := g.statements(inner, g.pick(2), false)
	return text + between + "send \"t\" to self;\n", inner
}

// dialogue starts a robot and talks to it, so that sends and receives match.
func (g *generator) dialogue(s scope) (string, scope) {
	handle, text := basic(kindHandle), basic(kindString)
	child, parent, role, heard := g.fresh("h"), g.fresh("up"), g.fresh("serve"), g.fresh("m")
	inner := s.with(parent, handle).with(heard, text)
	work, inner := g.statements(inner, g.pick(3), true)
	reply := g.send(inner, parent)
	again := oneOf(g, "return ()", role+" "+parent)
	server := fmt.Sprintf("let rec %s (%s : handle) : unit promise =\nawait (%s : string) = recv %[2]s in%[4]s\n%s%s%s in\n",
		role, parent, heard, oneOf(g, "", " // rmlcheck:idle"), work, reply, again)
	server += fmt.Sprintf("let %s : handle = spawn %s with self in\n", child, role)
	s = s.with(child, handle)
	g.budget -= 2
	between, s := g.statements(s, g.pick(2), false)
	answer, s := g.bind(s, "p", wrap(kindPromise, text), "(\nrecv "+child+")")
	if g.on(loops) && g.chance(25) {
		rally := g.fresh("rally")
		answer += fmt.Sprintf("let rec %s (_ : string) : unit promise =\nif %s then (send \"a\" to %s;\nrecv %[3]s >>= %[1]s) else return () in\nlet _ = %[4]s >>= %[1]s in\n",
			rally, g.condition(s), child, s[len(s)-1].text)
	}
	return server + between + "send \"a\" to " + child + ";\n" + answer, s
}

// loop writes a recursive function and calls it.
func (g *generator) loop(s scope, async bool) (string, scope) {
	name, k := g.fresh("loop"), g.fresh("k")
	inner := s.with(k, basic(kindInt))
	var body string
	switch g.pick(10) {
	case 0, 1, 2: // counted
		work, _ := g.statements(inner, 1+g.pick(2), true)
		again := oneOf(g, "%s (%s - 1)", "%s (%s - 1)", "await (_ : unit) = %s (%s - 1) in return ()")
		body = fmt.Sprintf("if %s = 0 then return () else (\n%s"+again+")", k, work, name, k)
	case 3: // a server
		wait, heard := g.awaitOn(inner, term{g.receive(s), wrap(kindPromise, basic(kindString))})
		body = wait + g.steadily(heard) + name + " " + k
	case 4, 5, 6: // polling
		body = fmt.Sprintf("if %s then (\n%s) else (\n%s%s%s %s)", g.condition(s), g.body(s, unitPromise(), g.pick(2)), g.steadily(inner), g.breathe(), name, k)
	case 7: // spinning, which only preemption can end
		body = fmt.Sprintf("if %s then return () else %s %s", g.condition(s), name, k)
	default: // endless
		body = fmt.Sprintf("%s%s%s %s", g.steadily(inner), g.breathe(), name, oneOf(g, k, "(("+k+" + 1) % 3)"))
	}
	text := fmt.Sprintf("let rec %s (%s : int) : unit promise =\n%s in\n", name, k, body)
	start := term{"(" + name + " 2)", unitPromise()}
	var use string
	if async && g.chance(40) {
		use, s = g.awaitOn(s, start)
	} else {
		use, s = g.bind(s, "p", start.typ, start.text)
	}
	return text + use, s
}

// breathe ends a step inside a loop.
func (g *generator) breathe() string {
	if g.chance(60) {
		return "await (_ : unit) = " + g.call("pause", "()") + " in\n"
	}
	return "await (_ : unit) = return () in\n"
}

// steadily returns statements that seldom make the state grow when repeated.
func (g *generator) steadily(s scope) string {
	if weights := g.weights; g.chance(92) {
		for _, growing := range []feature{probes, messages, promises, spawns, twins, forks, dialogues, loops} {
			g.weights[growing] = 0
		}
		defer func() { g.weights = weights }()
	}
	text, _ := g.statements(s, g.pick(3), true)
	return text
}
