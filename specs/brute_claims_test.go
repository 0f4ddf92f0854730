package specs_test

// Random claims, each with its meaning written out directly.

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rmlcheck/semantics"
)

// A randomClaim is either about whether some run is sought, or about all runs at once.
type randomClaim struct {
	text string
	// sought picks the runs that decide it: they prove it if proves is set, and else refute it.
	sought func(listedRun) bool
	proves bool
	// holds decides it from an exact listing.
	holds func([]listedRun) bool
}

type claimMaker struct {
	*rand.Rand
	events []semantics.Event // some that the program has
	runs   []listedRun
}

func pick[T any](random *rand.Rand, among ...T) T { return among[random.IntN(len(among))] }

type pattern struct {
	text    string
	matches func(semantics.Event) bool
}

// pattern generalises one of the program's events.
func (m claimMaker) pattern() pattern {
	like := pick(m.Rand, m.events...)
	p := pattern{string(like.Kind), func(e semantics.Event) bool { return e.Kind == like.Kind }}
	narrow := func(text string, test func(semantics.Event) bool) {
		wider := p.matches
		p = pattern{p.text + " " + text, func(e semantics.Event) bool { return wider(e) && test(e) }}
	}
	robot := func(word string, of func(semantics.Event) semantics.Actor) {
		switch actor, n := of(like), m.IntN(6); {
		case n == 0:
			narrow(word+actor.Name, func(e semantics.Event) bool { return of(e).Name == actor.Name })
		case n == 1 && actor.Role != "" && actor.Role != "main":
			narrow(word+actor.Role, func(e semantics.Event) bool { return of(e).Role == actor.Role })
		}
	}
	switch n := m.IntN(5); {
	case like.Kind == semantics.Spawn || n == 0:
	case n == 1:
		narrow("/^"+regexp.QuoteMeta(like.Text[:min(1, len(like.Text))])+"/", func(e semantics.Event) bool {
			return strings.HasPrefix(e.Text, like.Text[:min(1, len(like.Text))])
		})
	default:
		narrow(strconv.Quote(like.Text), func(e semantics.Event) bool {
			return e.Text == like.Text || e.Kind == semantics.Print && strings.Contains(e.Text, like.Text)
		})
	}
	actor := func(e semantics.Event) semantics.Actor { return e.Actor }
	peer := func(e semantics.Event) semantics.Actor { return e.Peer }
	switch like.Kind {
	case semantics.Print:
		robot("by ", actor)
	case semantics.Send:
		robot("from ", actor)
		robot("to ", peer)
	case semantics.Recv:
		robot("from ", peer)
		robot("by ", actor)
	default:
		robot("", peer)
	}
	return p
}

func (m claimMaker) claim() randomClaim {
	n := m.IntN(20)
	switch {
	case n < 2:
		return m.findingsClaim()
	case n < 3:
		return m.countClaim()
	case n < 5:
		return m.invariantClaim()
	case n < 8 || len(m.events) == 0:
		return m.quantify(m.outputTest())
	case n < 13:
		return m.quantify(m.eventTest())
	}
	return m.ltlClaim()
}

func (m claimMaker) quantify(test string, holds func(listedRun) bool) randomClaim {
	switch word := pick(m.Rand, "always", "possibly", "never"); word {
	case "always":
		return randomClaim{text: word + " " + test, sought: func(r listedRun) bool { return !holds(r) }}
	default:
		return randomClaim{text: word + " " + test, sought: holds, proves: word == "possibly"}
	}
}

func (m claimMaker) eventTest() (string, func(listedRun) bool) {
	a, b := m.pattern(), m.pattern()
	if m.IntN(3) == 0 {
		return a.text, func(r listedRun) bool { return len(eventsOf(r.steps, a.matches)) > 0 }
	}
	return a.text + " before " + b.text, func(r listedRun) bool {
		events := eventsOf(r.steps, func(e semantics.Event) bool { return a.matches(e) || b.matches(e) })
		first, second := slices.IndexFunc(events, a.matches), slices.IndexFunc(events, b.matches)
		return first >= 0 && first < second
	}
}

func (m claimMaker) outputTest() (string, func(listedRun) bool) {
	if m.IntN(2) == 0 {
		re := regexp.MustCompile(pick(m.Rand, `^1`, `2$`, `1.*2`, `^$`, `(?m)^\d$`, `\b1\b`, `(..)\z`, `^(..)*$`, `a|0`, ``))
		return "output /" + re.String() + "/", func(r listedRun) bool { return r.ends && re.MatchString(r.output()) }
	}
	text := pick(m.Rand, m.runs...).output()
	return "output " + strconv.Quote(text), func(r listedRun) bool { return r.ends && r.output() == text }
}

func outputsOf(runs []listedRun) map[string]bool {
	outputs := map[string]bool{}
	for _, r := range runs {
		if r.ends {
			outputs[r.output()] = true
		}
	}
	return outputs
}

func (m claimMaker) countClaim() randomClaim {
	relation, n := pick(m.Rand, "=", "<=", ">="), max(len(outputsOf(m.runs))+m.IntN(3)-1, 0)
	return randomClaim{text: fmt.Sprint("outputs ", relation, " ", n), holds: func(runs []listedRun) bool {
		count := len(outputsOf(runs))
		return count == n || relation == "<=" && count < n || relation == ">=" && count > n
	}}
}

func (m claimMaker) findingsClaim() randomClaim {
	kind, line := pick(m.Rand, semantics.Kinds()...), 0
	if found := pick(m.Rand, m.runs...).findings; len(found) > 0 && m.IntN(2) == 0 {
		if kind = found[0].Kind; !kind.IsWarning() {
			line = found[0].Span.Line() + m.IntN(2)
		}
	}
	finds := func(runs []listedRun, wanted func(semantics.Kind) bool, line int) bool {
		return wanted(semantics.DivergentOutput) && len(outputsOf(runs)) > 1 || slices.ContainsFunc(runs, func(r listedRun) bool {
			return slices.ContainsFunc(r.findings, func(f semantics.Finding) bool { return wanted(f.Kind) && (line == 0 || f.Span.Line() == line) })
		})
	}
	ofKind := func(k semantics.Kind) bool { return k == kind }
	switch n := m.IntN(4); {
	case line > 0:
		return randomClaim{text: fmt.Sprint("finds ", kind, " at ", line), holds: func(runs []listedRun) bool { return finds(runs, ofKind, line) }}
	case n == 0:
		return randomClaim{text: "finds " + string(kind), holds: func(runs []listedRun) bool { return finds(runs, ofKind, 0) }}
	case n == 1:
		return randomClaim{text: "no " + string(kind), holds: func(runs []listedRun) bool { return !finds(runs, ofKind, 0) }}
	}
	return randomClaim{text: "no findings", holds: func(runs []listedRun) bool {
		return !finds(runs, func(k semantics.Kind) bool { return !k.IsWarning() }, 0)
	}}
}

// invariantClaim follows the refs x and y, which start at 0, by their writes.
func (m claimMaker) invariantClaim() randomClaim {
	a, b := pick(m.Rand, 0, 1, 1, 2), pick(m.Rand, 0, 0, 1)
	text, holds := fmt.Sprintf("not (!x = %d && !y = %d)", a, b), func(x, y int) bool { return x != a || y != b }
	switch m.IntN(3) {
	case 0:
		text, holds = fmt.Sprintf("!x <= %d", b), func(x, _ int) bool { return x <= b }
	case 1:
		text, holds = "!y <= !x", func(x, y int) bool { return y <= x }
	}
	return randomClaim{text: "invariant " + text, sought: func(r listedRun) bool {
		cells := map[string]int{}
		return slices.ContainsFunc(r.steps, func(step semantics.Step) bool {
			for _, e := range step.Events {
				if e.Kind == semantics.Write {
					cells[e.Cell], _ = strconv.Atoi(e.Text)
				}
			}
			return step.Failure == nil && !holds(cells["x"], cells["y"])
		})
	}}
}

// A word is letters, of which those from loop on repeat. The zero Event is the blank.
type word struct {
	letters []semantics.Event
	loop    int
}

func (w word) after(i int) int {
	if i+1 == len(w.letters) {
		return w.loop
	}
	return i + 1
}

// until looks ahead for as long as there can be anything new to see.
func (w word) until(i int, left, right []bool) bool {
	for range w.letters {
		if right[i] || !left[i] {
			return right[i]
		}
		i = w.after(i)
	}
	return false
}

type formula struct {
	op          string // empty for an event
	left, right *formula
	event       pattern
}

func (m claimMaker) ltlClaim() randomClaim {
	patterns := []pattern{m.pattern(), m.pattern(), m.pattern()}
	var used []pattern
	var grow func(depth int) *formula
	grow = func(depth int) *formula {
		switch op := pick(m.Rand, "G", "G", "F", "F", "X", "not", "U", "and", "or", "->"); {
		case depth == 0 || m.IntN(8) == 0:
			used = append(used, pick(m.Rand, patterns...))
			return &formula{event: used[len(used)-1]}
		case precedence(op) == prefix:
			return &formula{op: op, left: grow(depth - 1)}
		default:
			return &formula{op: op, left: grow(depth - 1), right: grow(depth - 1)}
		}
	}
	var f *formula
	switch m.IntN(6) {
	case 0:
		f = &formula{op: "G", left: &formula{op: "->", left: grow(0), right: &formula{op: "F", left: grow(0)}}}
	case 1:
		f = &formula{op: "G", left: &formula{op: "F", left: grow(1)}}
	default:
		f = grow(1 + m.IntN(4))
	}
	lettersOf := func(steps []semantics.Step) []semantics.Event {
		return eventsOf(steps, func(e semantics.Event) bool {
			return slices.ContainsFunc(used, func(p pattern) bool { return p.matches(e) })
		})
	}
	return randomClaim{text: "ltl " + f.String(), sought: func(r listedRun) bool {
		w := word{letters: lettersOf(r.steps), loop: len(lettersOf(r.steps[:len(r.steps)-r.loop]))}
		if w.loop == len(w.letters) {
			w.letters = append(w.letters, semantics.Event{})
		}
		return !f.truth(w)[0]
	}}
}

// truth says at which positions of the word the formula holds.
func (f *formula) truth(w word) []bool {
	if f == nil {
		return nil
	}
	left, right := f.left.truth(w), f.right.truth(w)
	truth := make([]bool, len(w.letters))
	for i, letter := range w.letters {
		switch f.op {
		case "":
			truth[i] = f.event.matches(letter)
		case "not":
			truth[i] = !left[i]
		case "X":
			truth[i] = left[w.after(i)]
		case "F":
			truth[i] = slices.Contains(left[min(i, w.loop):], true)
		case "G":
			truth[i] = !slices.Contains(left[min(i, w.loop):], false)
		case "U":
			truth[i] = w.until(i, left, right)
		case "and":
			truth[i] = left[i] && right[i]
		case "or":
			truth[i] = left[i] || right[i]
		case "->":
			truth[i] = !left[i] || right[i]
		}
	}
	return truth
}

const prefix = 4

func precedence(op string) int {
	if level := slices.Index([]string{"->", "or", "and", "U"}, op); level >= 0 {
		return level
	}
	return prefix
}

// String uses as few brackets as the grammar allows.
func (f *formula) String() string {
	operand := func(g *formula, least int) string {
		if precedence(g.op) < least {
			return "(" + g.String() + ")"
		}
		return g.String()
	}
	switch level := precedence(f.op); {
	case f.op == "":
		return f.event.text
	case level == prefix:
		return f.op + " " + operand(f.left, prefix)
	default:
		return operand(f.left, level+1) + " " + f.op + " " + operand(f.right, level)
	}
}
