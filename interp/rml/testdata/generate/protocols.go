package generate

import (
	"fmt"
	"strings"
)

// Protocol returns a small distributed protocol: robots with private refs and a
// listener for each peer, in a star or a mesh, or a dispatcher and its workers.
// The finer the scheduler, the smaller the program, so that most have no more than
// a few hundred states. It defines x and y as a concurrent program does.
func Protocol(seed uint64, scheduler string) string {
	p := &protocol{generator: newGenerator(seed, nil), size: map[string]int{"atomic": 2, "cooperative": 1}[scheduler]}
	p.chooseActions()
	text := "let x : int ref = ref 0\nlet y : int ref = ref 0\nlet host : handle = self\n"
	if p.flags {
		text += "let one : int = 1\n" + flagDefinitions("\n")
	}
	top := site{refs: []string{"x", "y"}, handles: []string{"host"}, rank: lastRank}
	for range p.boxCount() {
		text += p.newBox(&top) + "\n"
	}
	top.refs, top.handles = nil, nil
	text += oneOf(p.generator, p.star, p.star, p.star, p.mesh, p.mesh, p.farm, p.workerPerJob)(top)
	return p.withHelpers(text)
}

type protocol struct {
	*generator
	size    int // 0 to 2
	actions []action
	boxes   bool
	flags   bool
}

// A site is what the code at some place can name.
type site struct {
	refs    []string // private int refs
	numbers []string
	handles []string
	boxes   []box
	peers   string // a list of handles, if there is one
	// rank is the first message that may be sent here. Only a later message answers
	// an earlier one, so that a conversation ends.
	rank  int
	depth int
}

// The messages are "a", "b" and "c", in order of rank.
const lastRank = 2

func message(rank int) string { return fmt.Sprintf("%q", string(rune('a'+rank))) }

func plus[T any](list []T, more ...T) []T { return append(list[:len(list):len(list)], more...) }

func (s site) hearing(m, from string) site {
	s.numbers = plus(s.numbers, fmt.Sprintf(`(if %s = "b" then 1 else 0)`, m))
	s.handles = plus(s.handles, from, from)
	return s
}

func (p *protocol) idle() string {

	if p.chance(15) {
		return ""
	}
	return " // rmlcheck:idle"

}

// few is a number of statements.
func (p *protocol) few() int { return p.pick(2 + p.size) }

// private declares a robot's own refs.
func (p *protocol) private(s site) (string, site) {
	text := "let state : int ref = ref 0 in\nlet count : int ref = ref 0 in\n"
	if p.flags && p.chance(60) {
		text += flagDefinitions(" in\n")
	}
	s.refs = []string{"state", "state", "state", "count"}
	if p.boxes && p.chance(40) {
		text += p.newBox(&s) + " in\n"
	}
	return text, s
}

// role defines a function of a number and a list of peers, which listens to each
// of them. If it opens, it sends the first messages.
func (p *protocol) role(name string, s site, opens bool) string {
	s.peers, s.numbers, s.handles = "peers", []string{"me"}, []string{p.call("head", "peers")}
	text, s := p.private(s)
	text = fmt.Sprintf("let %s (me : int) (peers : handle list) : unit =\n", name) + text
	opening := s
	opening.rank = 0
	parts := []string{p.listeners(s), p.statements(opening, p.few()/2+p.pick(2)*min(p.size, 1))}
	if opens {
		parts[1] += oneOf(p.generator, p.broadcast, p.broadcast, p.send)(site{peers: s.peers, handles: s.handles}) + p.statements(opening, p.pick(4)/3)
	}
	if p.chance(20) {
		parts[0], parts[1] = parts[1], parts[0]
	}
	return text + parts[0] + parts[1] + "()\n"
}

// listeners starts a task for each peer, or one task that hears them in turn.
func (p *protocol) listeners(s site) string {
	heard := s.hearing("m", "from")
	heard.numbers = plus(heard.numbers, "i", "i")
	heard.rank = lastRank + 1
	text := "let rec listen (i : int) (from : handle) : unit promise =\nawait (m : string) = recv from in" + p.idle() + "\n" +
		p.reaction(heard) +
		oneOf(p.generator, "listen i from", "listen i from", "listen i from", "return ()", "if "+p.condition(heard)+" then return () else listen i from") + " in\n"
	start := "(fun (h : handle) -> let _ = listen 0 h in ())"
	switch p.pick(10) {
	case 0, 1, 2, 3:
		return text + p.call("each", "peers", start) + ";\n"
	case 4: // two tasks receive from one peer
		return text + p.call("each", "peers", start) + ";\nlet _ = listen 1 " + p.call("head", "peers") + " in\n"
	case 5:
		return text + "let rec turn (i : int) (l : handle list) : unit promise =\n" +
			"match l with | [] -> return () | h :: rest -> await (_ : unit) = listen i h in turn (i + 1) rest end in\nlet _ = turn 0 peers in\n"
	default:
		return text + "let rec start (i : int) (l : handle list) : unit =\n" +
			"match l with | [] -> () | h :: rest -> let _ = listen i h in start (i + 1) rest end in\nstart 0 peers;\n"
	}
}

// reaction is what a listener does with the message m.
func (p *protocol) reaction(s site) string {
	text := p.statements(s, p.few())
	answer := s
	answer.rank = 1
	switch p.pick(8) {
	case 0, 1, 2:
		text += when(`m = "a"`, p.statements(answer, p.pick(2))+p.sending(answer))
	case 3, 4, 5:
		text += p.quorum(answer)
	case 6:
		last := s
		last.rank = lastRank
		text += when(`m = "a"`, p.send(answer)) + when(`m = "b"`, p.quorum(last))
	default:
		if p.chance(40) { // a rally, which may never end
			text += when(p.condition(s), "send m to from;\n")
		}
	}
	return text + p.statements(s, p.few()/2+p.pick(2)*min(p.size, 1))
}

// quorum sends when a private counter says so.
func (p *protocol) quorum(s site) string {
	q := 1 + p.pick(2)
	act := p.statements(s, p.pick(2)) + p.sending(s) + p.statements(s, p.pick(3)/2)
	const add = "count := !count + 1;\n"
	switch p.pick(5) {
	case 0: // once, unless another task comes between the send and the count
		return when(fmt.Sprint("!count < ", q), act+"count := 2;\n")
	case 1: // again and again
		return when(`m = "a"`, add+when(fmt.Sprint("!count >= ", q), "count := 0;\n"+act))
	case 2:
		return when(fmt.Sprint("!count < 2 && ", p.condition(s)), add+act)
	default:
		return when(fmt.Sprint("!count < ", q), add+when(fmt.Sprint("!count = ", q), act))
	}
}

// robots is how many robots of one role there are.
func (p *protocol) robots() int {
	return [][]int{{1, 1, 1, 2}, {1, 1, 2, 2}, {2, 3, 3, 4}}[p.size][p.pick(4)]
}

// numbered lists a text for each of n robots, with # for a number that may tell them apart.
func (p *protocol) numbered(n int, text string) string {
	items, step := make([]string, n), p.pick(2)
	for i := range items {
		items[i] = "(" + strings.ReplaceAll(text, "#", fmt.Sprint(i*step)) + ")"
	}
	return "[" + strings.Join(items, "; ") + "]"
}

// star has a hub, which spawns its peers.
func (p *protocol) star(s site) string {
	opener := p.pick(5)
	text := p.role("leaf", s, opener >= 2) + p.role("hub", s, opener <= 2)
	leaves := p.numbered(p.robots(), "spawn leaf # with [self]")
	if p.chance(25) {
		return text + "let _ = spawn (fun (_ : unit) -> hub 2 " + leaves + ") with ()\n" + p.bystander(s)
	}
	return text + "let () = hub 2 " + leaves + "\n"
}

// mesh has robots that learn of each other through refs, which main fills.
func (p *protocol) mesh(s site) string {
	text := "let left : handle list ref = ref []\nlet right : handle list ref = ref []\n" + p.role("proposer", s, true)
	other := "proposer"
	if p.chance(60) {
		other = "acceptor"
		text += p.role(other, s, p.chance(15))
	}
	join := "await (_ : string) = recv host in return (role (!peers))"
	signal := "let () = " + p.call("each", "(!right)", `(fun (h : handle) -> send "go" to h)`) + "\n"
	if p.chance(25) { // a race with the filling of the ref
		join, signal = "return (match !peers with | [] -> () | l -> role l end)", ""
	}
	text += "let join (role : handle list -> unit) (peers : handle list ref) : unit promise = " + join + "\n" +
		"let () = right := " + p.numbered(p.robots(), "spawn join ("+other+" #) with left") + "\n"
	if signal == "" || p.size == 0 || p.chance(50) {
		return text + "let () = left := [self]\n" + signal + "let () = proposer 2 (!right)\n"
	}
	return text + "let () = left := " + p.numbered(max(p.size*p.pick(2), 1), "spawn join (proposer (# + 1)) with right") + "\n" +
		signal + strings.Replace(signal, "right", "left", 1)
}

// bystander is what main does when it has no role.
func (p *protocol) bystander(s site) string {
	s.rank = lastRank + 1
	return "let () =\n" + p.statements(s, p.pick(2)) + "()\n"
}

// worker defines a robot that answers a job from its boss, and then goes on as again says.
func (p *protocol) worker(s site, again string) string {
	s.rank, s.numbers = lastRank+1, []string{"(int_of_string job)"}
	return "let rec worker (boss : handle) : unit promise =\nawait (job : string) = recv boss in" + p.idle() + "\n" +
		"if job = \"stop\" then return () else (\n" + p.statements(s, p.pick(3)/2) +
		"send " + oneOf(p.generator, "job", "job", `"1"`, "string_of_int (!x)") + " to boss;\n" + p.statements(s, p.pick(4)/3) + again + ")\n"
}

// collect is what a dispatcher does with an answer.
func (p *protocol) collect(s site) string {
	s.rank, s.numbers = lastRank+1, []string{"(int_of_string answer)"}
	return oneOf(p.generator, "state := (!state + int_of_string answer) % 5;\n", "state := (!state * 2 + int_of_string answer) % 5;\n") +
		p.statements(s, p.few()) + "count := !count + 1;\n" + when("!count = jobs", p.observe(s))
}

// farm has identical workers, which get distinct jobs as they fall idle.
func (p *protocol) farm(s site) string {
	text := fmt.Sprintf("let jobs : int = %d\n", 1+min(p.size, 1)+p.pick(2+p.size/2)+p.size/2) + p.worker(s, "worker boss")
	own, s := p.private(s)
	give := []string{"next := job + 1;\n", "send string_of_int job to w;\n"}
	if p.chance(20) {
		give[0], give[1] = give[1], give[0]
	}
	return text + "let () =\n" + own + "let next : int ref = ref 0 in\nlet rec feed (w : handle) : unit promise =\nlet job : int = !next in\n" +
		"if job >= jobs then return (" + oneOf(p.generator, `send "stop" to w`, "()") + ") else (\n" + give[0] + give[1] +
		"await (answer : string) = recv w in\n" + p.collect(s) + "feed w) in\n" +
		p.call("each", p.numbered(max(p.robots(), 2), "spawn worker with self"), "(fun (w : handle) -> let _ = feed w in ())") + "\n"
}

// workerPerJob spawns a robot for each job, all at once or each after the last has answered.
func (p *protocol) workerPerJob(s site) string {
	text := fmt.Sprintf("let jobs : int = %d\n", 2+p.size/2*p.pick(3)) + p.worker(s, "return ()")
	own, s := p.private(s)
	text += "let () =\n" + own + "let order (job : int) : unit promise =\nlet w : handle = spawn worker with self in\n" +
		"send string_of_int job to w;\nawait (answer : string) = recv w in\n" + p.collect(s) + "return () in\n" +
		"let rec serve (job : int) : unit promise =\nif job >= jobs then return () else (\n" +
		oneOf(p.generator, "let _ = order job in", "let _ = order job in", "await (_ : unit) = order job in") + "\n"
	if p.chance(30) { // two tasks spawn
		return text + "serve (job + 2)) in\n" + p.task("let _ = serve 1 in\n") + "let _ = serve 0 in ()\n"
	}
	return text + "serve (job + 1)) in\nlet _ = serve 0 in ()\n"
}

// Timeouts returns a program that races receives, timers and callbacks in joins and
// picks, and goes on to use the losers. One in four has timers alone.
func Timeouts(seed uint64) string {
	g := newGenerator(seed^0x7153, nil)
	var text strings.Builder
	text.WriteString("let x : int ref = ref 0\n")
	for _, peer := range []string{"a", "b"} {
		fmt.Fprintf(&text, "let %s : handle = spawn (fun (p : handle) -> %s) with self\n", peer, oneOf(g,
			`()`, `send "1" to p`, `send "1" to p; send "2" to p`, `x := 1; send "3" to p`,
			`await () = sleep 1 in return (send "4" to p)`, `await m = recv p in return (send m to p)`))
	}
	var named []string
	var promise func(depth int) string
	promise = func(depth int) string {
		kinds := []int{4, 7, 10}[min(depth, 2)]
		if seed%4 == 0 {
			kinds = min(kinds, 7)
		}
		switch kind := g.pick(kinds); {
		case kind == 0 && len(named) > 0:
			return oneOf(g, named...)
		case kind <= 1:
			return "(recv " + oneOf(g, "a", "b", "self") + ")"
		case kind == 2:
			return `(await () = sleep 5 in return "t")`
		case kind == 3:
			return oneOf(g, `(return "r")`, "(recv a)")
		case kind <= 6:
			action := oneOf(g, "", "print m; ", "x := !x + 1; ", "print (!x); ", `send "s" to self; `, `send "s" to a; `)
			return fmt.Sprintf("(await m = %s in\n%s%s)", promise(depth-1), action, promise(0))
		case kind == 7:
			return fmt.Sprintf("(await [m; n] = join [%s;\n%s] in return (m ^ n))", promise(depth-1), promise(depth-1))
		default:
			return fmt.Sprintf("(%s [%s;\n%s])", oneOf(g, "pick", "pick", "(fun (l : string promise list) -> pick l)"), promise(depth-1), promise(depth-1))
		}
	}
	for range 1 + g.pick(3) {
		name := g.fresh("p")
		fmt.Fprintf(&text, "let %s : string promise = %s\n", name, promise(g.pick(4)))
		if named = append(named, name); g.chance(30) {
			fmt.Fprintf(&text, "let () = send \"m\" to %s\n", oneOf(g, "a", "b", "self"))
		}
	}
	fmt.Fprintf(&text, "let _ = await m = %s in return (println m)\n", promise(2))
	return text.String()
}
