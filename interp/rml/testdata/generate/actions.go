package generate

import (
	"fmt"
	"strings"
)

// An action writes a statement of a protocol, with its semicolon, or nothing if it does not fit the site.
type action func(site) string

// chooseActions gives a program only a few sorts of statement, so that a reduction has something to drop.
func (p *protocol) chooseActions() {
	p.actions = []action{p.update, p.update, oneOf[action](p.generator, p.print, p.print, p.assert)}
	for range 1 + p.pick(3) {
		p.actions = append(p.actions, oneOf[action](p.generator, p.shared, p.shared, p.sending, p.sendThenAssert, p.assert, p.guarded, p.guarded,
			p.secondTask, p.secondReceive, p.yield, p.lend, p.endless))
	}
	if p.flags = p.chance(40); p.flags {
		p.actions = append(p.actions, p.setFlag, p.setFlag, p.inPhase, p.inPhase, p.inPhase, p.timer)
	}
	if p.boxes = p.chance(45); p.boxes {
		p.actions = append(p.actions, p.store, p.store, p.load, p.load, p.load)
	}
}

func (p *protocol) statements(s site, n int) string {
	var text strings.Builder
	s.depth++
	for tries := 4 * n; n > 0 && tries > 0 && s.depth <= 3; tries-- {
		if statement := oneOf(p.generator, p.actions...)(s); statement != "" {
			text.WriteString(statement)
			n--
		}
	}
	return text.String()
}

func when(condition, statements string) string {
	return "(if " + condition + " then (\n" + statements + "()) else ());\n"
}

// cell names a private ref, where there is one.
func (p *protocol) cell(s site) string {
	if len(s.refs) == 0 {
		return oneOf(p.generator, "x", "x", "y")
	}
	return oneOf(p.generator, s.refs...)
}

func (p *protocol) number(s site) string { return oneOf(p.generator, plus(s.numbers, "1")...) }

func (p *protocol) condition(s site) string {
	if len(s.numbers) > 0 && p.chance(20) {
		return fmt.Sprint(oneOf(p.generator, s.numbers...), " = ", p.pick(2))
	}
	return fmt.Sprint("!", p.cell(s), oneOf(p.generator, " = ", " <> ", " <= "), p.pick(3))
}

// change writes a ref, mostly so that the order of two writes shows.
func (p *protocol) change(s site, cell string) string {
	if p.chance(30) {
		return fmt.Sprintf("%s := %s %% 3;\n", cell, p.number(s))
	}
	return fmt.Sprintf("%s := (!%[1]s * 2 + %s) %% 3;\n", cell, p.number(s))
}

func (p *protocol) update(s site) string { return p.change(s, p.cell(s)) }

func (p *protocol) shared(s site) string {
	global := p.cell(site{})
	return oneOf(p.generator, p.change(s, global), global+" := !"+p.cell(s)+" % 3;\n", p.cell(s)+" := !"+global+";\n")
}

func (p *protocol) print(s site) string {
	return "print " + oneOf(p.generator, "(!"+p.cell(s)+")", "(!"+p.cell(s)+")", p.number(s)) + ";\n"
}

func (p *protocol) assert(s site) string {
	return fmt.Sprintf("assert (!%s <> %d%s);\n", p.cell(s), 1+p.pick(2), oneOf(p.generator, "", " || "+p.condition(s)))
}

func (p *protocol) observe(s site) string { return oneOf(p.generator, p.print, p.print, p.assert)(s) }

func (p *protocol) guarded(s site) string { return when(p.condition(s), p.statements(s, 1)) }

// text is a message that may be sent at a site. It may tell of the sender's state.
func (p *protocol) text(s site) string {
	if s.rank < lastRank && len(s.refs) > 0 && p.chance(40) {
		return fmt.Sprintf("(if %s then %s else %s)", p.condition(s), message(s.rank), message(s.rank+1))
	}
	return message(s.rank)
}

func (p *protocol) send(s site) string {
	if s.rank > lastRank || len(s.handles) == 0 {
		return ""
	}
	return "send " + p.text(s) + " to " + oneOf(p.generator, s.handles...) + ";\n"
}

func (p *protocol) broadcast(s site) string {
	if s.rank > lastRank || s.peers == "" {
		return ""
	}
	return p.call("each", s.peers, "(fun (h : handle) -> send "+p.text(s)+" to h)") + ";\n"
}

func (p *protocol) sending(s site) string { return oneOf(p.generator, p.send, p.send, p.broadcast)(s) }

func (p *protocol) sendThenAssert(s site) string { return p.send(s) + p.assert(s) }

func (p *protocol) yield(s site) string {
	return "let _ = return () >>= fun (_ : unit) -> return (\n" + p.statements(s, 1) + "()) in\n"
}

// task runs statements as another task of the same robot.
func (p *protocol) task(statements string) string {
	return "let _ = recv self >>= fun (_ : string) -> return (\n" + statements + "()) in\nsend \"t\" to self;\n"
}

func (p *protocol) secondTask(s site) string {
	if s.depth > 1 {
		return ""
	}
	return p.task(p.statements(s, p.pick(2)) + p.send(s))
}

func (p *protocol) secondReceive(s site) string {
	if len(s.handles) == 0 {
		return ""
	}
	return p.await(s, "recv "+oneOf(p.generator, s.handles...))
}

func (p *protocol) await(s site, promise string) string {
	s.numbers = []string{`(if heard = "b" then 1 else 0)`}
	return "let _ = " + promise + " >>= fun (heard : string) -> return (\n" + p.statements(s, 1) + "()) in\n"
}

// lend lets a private ref escape to a new robot.
func (p *protocol) lend(s site) string {
	if len(s.refs) == 0 {
		return ""
	}
	s.refs = []string{"lent"}
	return "let _ = spawn (fun (lent : int ref) ->\n" + oneOf(p.generator, p.update, p.observe)(s) + "()) with state in\n"
}

// endless starts a loop beside the finite parts, as a task or a robot. Some can be stopped.
func (p *protocol) endless(s site) string {
	if s.rank > 0 && s.peers != "" || s.depth > 1 { // not for each message
		return ""
	}
	s.numbers = []string{"k"}
	body := oneOf(p.generator, "", "", p.update(s), p.print(s)) + "await (_ : unit) = "
	if p.size == 2 || p.chance(15) {
		body += p.call("pause", "()")
	} else {
		body += "return ()"
	}
	body += " in tick " + oneOf(p.generator, "k", "(1 - k)")
	if p.chance(40) {
		body = "if " + p.condition(s) + " then return () else (\n" + body + ")"
	}
	return "let rec tick (k : int) : unit promise =\n" + body + " in\n" +
		oneOf(p.generator, "let _ = spawn tick with 0 in\n", p.task("let _ = tick 0 in\n"))
}

// flagDefinitions are those of refs that mostly get literals alone. Each ends with end.
func flagDefinitions(end string) string {
	return `let phase : string ref = ref "p"` + end + "let level : int ref = ref 0" + end + "let over : bool ref = ref false" + end
}

// setFlag gives a flag a literal, or now and then makes it no flag.
func (p *protocol) setFlag(s site) string {
	if p.chance(15) {
		return oneOf(p.generator, "level := "+p.number(s)+" % 3;\n", p.call("set", "phase", `"r"`)+";\n", "over := not !over;\n",
			"(let alias : int ref = level in alias := 2);\n")
	}
	return oneOf(p.generator, `phase := "q"`, `phase := "q"`, `phase := "r"`, `phase := "p"`, "level := 1", "level := 2", "level := one", "over := true") + ";\n"
}

func (p *protocol) inPhase(s site) string {
	test := oneOf(p.generator, `!phase = "p"`, `!phase = "q"`, `"r" = !phase`, `!phase <> "p"`, `(match !phase with | "r" -> true | _ -> false end)`,
		"!level = 2", "!level + 1 > 1", "1 <= !level", "!level < 1", "!over", "not !over")
	return when(test, oneOf(p.generator, p.shared, p.print, p.observe, p.send, p.setFlag)(s))
}

// timer is a task that acts only in some phase.
func (p *protocol) timer(s site) string {
	if s.depth > 1 {
		return ""
	}
	return oneOf(p.generator, p.task(p.inPhase(s)), "let _ = spawn (fun (_ : unit) ->\n"+p.inPhase(s)+"()) with () in\n")
}

// A box is a ref that holds a function, a ref, a handle or a promise: by itself, in a pair or in a list.
// Storing a private ref or a closure over one in a top-level box lets the ref escape.
type box struct {
	name, content, shape string
	constant             bool
}

const (
	functionContent = "(unit -> unit)"
	refContent      = "int ref"
	handleContent   = "handle"
	promiseContent  = "string promise"
)

func (p *protocol) boxCount() int {
	if !p.boxes {
		return 0
	}
	return oneOf(p.generator, 0, 1, 1, 1, 1, 2)
}

// newBox defines a box and adds it to the site.
func (p *protocol) newBox(s *site) string {
	b := box{
		name:     p.fresh("box"),
		content:  oneOf(p.generator, functionContent, functionContent, refContent, refContent, handleContent, promiseContent),
		shape:    oneOf(p.generator, "%s", "%s", "%s list", "(int * %s)"),
		constant: p.chance(15),
	}
	first := p.filling(*s, b)
	s.boxes = plus(s.boxes, b)
	return fmt.Sprintf("let %s : %s ref = ref %s", b.name, fmt.Sprintf(b.shape, b.content), first)
}

// filling is a value for a box.
func (p *protocol) filling(s site, b box) string {
	s.boxes, s.rank = nil, lastRank+1 // a stored function could call itself, or answer its own message
	handle := oneOf(p.generator, plus(s.handles, "self")...)
	value := func() string {
		switch b.content {
		case functionContent:
			return "(fun (_ : unit) ->\n" + oneOf(p.generator, "", p.update(s), p.update(s), p.observe(s), when("!y = 0", "y := 1;\nsend \"c\" to "+handle+";\n")) + "())"
		case refContent:
			return oneOf(p.generator, p.cell(s), p.cell(s), "(ref 0)")
		case handleContent:
			return handle
		default:
			return oneOf(p.generator, `(return "b")`, "(recv "+handle+")")
		}
	}
	switch b.shape {
	case "%s":
		return value()
	case "%s list":
		return oneOf(p.generator, "[]", "["+value()+"]", "["+value()+"]", "["+value()+"; "+value()+"]")
	default:
		return "(0, " + value() + ")"
	}
}

func (p *protocol) store(s site) string {
	if len(s.boxes) == 0 {
		return ""
	}
	b := oneOf(p.generator, s.boxes...)
	if b.constant {
		return p.load(s)
	}
	return b.name + " := " + p.filling(s, b) + ";\n" + oneOf(p.generator, "", p.update(s), p.observe(s))
}

func (p *protocol) load(s site) string {
	if len(s.boxes) == 0 {
		return ""
	}
	b := oneOf(p.generator, s.boxes...)
	s.boxes = nil
	var use string
	switch b.content {
	case functionContent:
		use = "v ();\n"
	case refContent:
		s.refs = []string{"v"}
		use = oneOf(p.generator, p.update, p.update, p.observe)(s)
	case handleContent:
		s.handles = []string{"v"}
		if use = p.send(s); use == "" || p.chance(25) {
			use = p.secondReceive(s)
		}
	default:
		use = p.await(s, "v")
	}
	user := "(fun (v : " + b.content + ") ->\n" + use + "())"
	switch b.shape {
	case "%s":
		return user + " (!" + b.name + ");\n"
	case "%s list":
		return p.call("each", "(!"+b.name+")", user) + ";\n"
	default:
		return user + " " + p.call("second", "(!"+b.name+")") + ";\n"
	}
}
