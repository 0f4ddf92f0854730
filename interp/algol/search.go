package algol

// The search rules. A side keeps the chain of them that leads to its next axiom as a
// stack of frames, so that a transition does not start again from the top.

import (
	"context"
	"fmt"
	"slices"

	"rmlcheck/interp/internal/node"
	syntax "rmlcheck/parse/algol"
	"rmlcheck/semantics"
)

// maxSides bounds the sides of a configuration, and maxAwaits the awaits within each other.
const maxSides, maxAwaits = 4096, 1000

// A world is what a machine shares with those that run its awaits.
type world struct {
	*program
	ctx        context.Context
	fuel, work int64
	store      node.Store
	// accesses, while logs is positive, lists what is fetched and assigned.
	accesses []access
	logs     int
	// declared lists every name, if keepsNames is set.
	declared   []term
	keepsNames bool

	// stuck is an assignable whose reference has been stored outside its scope.
	stuck   term
	failure *semantics.Finding
	cut     *semantics.Cut
}

// An access is a fetch, or an assignment if it has an old value.
type access struct {
	cell, value, old term
	site             int32
}

// A machine is a command and the tree of its sides.
type machine struct {
	*world
	sides []side // in preorder
	// outer is the machine whose side `at` is in the await that this one runs.
	outer     *machine
	at, depth int
}

// A side is a term, as a part and the frames around it. The part is that of the next
// axiom, or a value or a `ret v` for which the axiom is that of the top frame.
type side struct {
	focus, stack term
	// puts lists the bindings of the `put`s around the focus: a name, a value, the rest.
	puts term
	// forks is set if the focus is a `||`, whose sides follow.
	forks bool
	actor uint32
	name  string // in a run
	// frozen is the side as a part of a state, until it changes.
	frozen term
}

// operands returns the range of a form's items that are evaluated before its axiom applies.
func operands(form syntax.Form) (from, to int) {
	switch form {
	case syntax.Pair, syntax.Add, syntax.Subtract, syntax.Multiply, syntax.Apply:
		return 0, 2
	case syntax.Is, syntax.Put, syntax.Assign:
		return 1, 2
	case syntax.Ref, syntax.Fix, syntax.New, syntax.Get, syntax.Fetch, syntax.Parallel, syntax.Await:
		return 0, 0
	default:
		return 0, 1
	}
}

// searchRule returns the rule that steps the hole of a frame.
func (p *program) searchRule(frame term) string {
	form, hole := holeOf(frame)
	switch form {
	case syntax.Successor:
		return "19.3a"
	case syntax.Add, syntax.Subtract, syntax.Multiply:
		return [...]string{"5.4b", "5.4c"}[hole]
	case syntax.Apply:
		return [...]string{p.choose("19.3e", "31.4a"), "19.3f"}[hole]
	case syntax.Pair:
		return [...]string{"10.2c", "10.2d"}[hole]
	case syntax.Put:
		return [...]string{1: "32.2b", 2: "32.2c"}[hole]
	default:
	}
	rules := [...][2]string{
		syntax.Let: {"5.4g", "5.4g"}, syntax.Ifz: {"19.3b", "19.3b"}, syntax.Left: {"10.2e", "10.2e"}, syntax.Right: {"10.2f", "10.2f"},
		syntax.Inl: {"11.2d", "11.2d"}, syntax.Inr: {"11.2e", "11.2e"}, syntax.Case: {"11.2f", "11.2f"},
		inNew: {"31.2a"}, syntax.Is: {"31.6d", "31.6d"}, syntax.GetFluid: {"32.9b", "32.9b"}, syntax.PutFluid: {"32.9d", "32.9d"},
		syntax.Ret: {"34.3b", "35.3b"}, syntax.Bind: {"34.3c", "35.3c"}, inCommand: {"34.3e", "35.3e"}, inIdentity: {"34.3e", "35.3e"},
		syntax.Assign: {"34.3g", "35.3g"}, syntax.Declare: {"34.3i", "35.3i"}, inDeclare: {"34.3j"},
		syntax.Load: {"35.2b", "35.4a"}, syntax.Store: {"35.2d", "35.4c"}, syntax.NewRef: {1: "35.7a"},
	}[form]
	return p.choose(rules[0], rules[1])
}

// newFrame returns a frame: the items of a term, with the stack below it in the hole.
func newFrame(form syntax.Form, site int32, hole int, count int64, items ...term) term {
	return node.New(node.Own+node.Kind(frameForm), site, count<<16|int64(form)<<8|int64(hole), items...)
}

func holeOf(frame term) (syntax.Form, int) { return syntax.Form(frame.N >> 8), int(frame.N & 0xff) }
func countOf(frame term) int64             { return frame.N >> 16 }

func below(frame term) term {
	_, hole := holeOf(frame)
	return frame.Items[hole]
}

// topForm returns the form of the top frame, or Variable if there is none.
func (s *side) topForm() syntax.Form {
	if s.stack == nil {
		return syntax.Variable
	}
	form, _ := holeOf(s.stack)
	return form
}

// descend moves the focus into one of its items.
func (s *side) descend(hole int) {
	var items [4]term
	t := s.focus
	n := copy(items[:], t.Items)
	s.focus, items[hole] = items[hole], s.stack
	s.stack = newFrame(formOf(t), t.Code, hole, 0, items[:n]...)
}

// plug fills the hole of a frame that descend made.
func plug(frame, t term) term {
	var items [4]term
	form, hole := holeOf(frame)
	n := copy(items[:], frame.Items)
	items[hole] = t
	return build(form, frame.Code, items[:n]...)
}

// bareRef returns the first &a of a value that is not within a function or a command,
// and passes a test.
func bareRef(v term, test func(name term) bool) term {
	if form := formOf(v); form == syntax.Ref && test(v.Items[0]) {
		return v.Items[0]
	} else if form >= syntax.Pair && v.NamesCells() {
		for _, item := range v.Items {
			if name := bareRef(item, test); name != nil {
				return name
			}
		}
	}
	return nil
}

// isValue is 31.6a, 32.9a, 34.2a and 35.2a, for a term within side i.
func (m *machine) isValue(i int, t term) bool {
	return looksValue(t) && (!m.dangles || bareRef(t, func(name term) bool { return !m.inScope(i, name) }) == nil)
}

// isFinal reports whether the focus of a side is a value or `ret v` (34.3a, 35.3a).
func (m *machine) isFinal(i int) bool {
	t := m.sides[i].focus
	if formOf(t) == syntax.Ret {
		t = t.Items[0]
	}
	return m.isValue(i, t)
}

func (m *machine) isDone(i int) bool { return m.sides[i].stack == nil && m.isFinal(i) }

// parent returns the side whose `||` holds side i, or -1, and whether i is on its right.
func (m *machine) parent(i int) (_ int, isRight bool) {
	whole := 0 // trees between
	for j := i - 1; j >= 0; j-- {
		switch {
		case !m.sides[j].forks:
			whole++
		case whole < 2:
			return j, whole == 1
		default:
			whole--
		}
	}
	return -1, false
}

// inScope reports whether an assignable is in the Σ of a side, under the scoped dynamics.
func (m *machine) inScope(i int, name term) bool {
	for ; i >= 0; i, _ = m.parent(i) {
		for frame := m.sides[i].stack; frame != nil; frame = below(frame) {
			if form, _ := holeOf(frame); form == inDeclare && frame.Items[1].N == name.N {
				return true
			}
		}
	}
	return m.outer != nil && m.outer.inScope(m.at, name)
}

// declare makes a fresh name for the declaration at a site.
func (w *world) declare(site int32, content term) term {
	name := w.store.New(site, content)
	if w.keepsNames {
		w.declared = append(w.declared, name)
	}
	return name
}

// refocus follows the search rules from the focus of a side to its next axiom.
func (m *machine) refocus(i int) {
	for s := &m.sides[i]; ; {
		if m.isFinal(i) {
			if form := s.topForm(); s.stack == nil || form > frameForm || form == syntax.Put && s.stack.N&0xff == 2 {
				return
			}
			s.focus, s.stack = plug(s.stack, s.focus), below(s.stack)
			continue
		}
		hole, end := operands(formOf(s.focus))
		for hole < end && m.isValue(i, s.focus.Items[hole]) {
			hole++
		}
		if hole < end {
			s.descend(hole)
		} else if !m.enter(i) {
			return
		}
	}
}

// enter goes on into the body of a term whose operands are values, if a search rule does.
func (m *machine) enter(i int) bool {
	s := &m.sides[i]
	switch t, form := s.focus, formOf(s.focus); {
	case form == syntax.Successor && t.Items[0].N < syntax.MaxNumeral:
		s.focus = leaf(syntax.Numeral, t.Items[0].N+1)
	case form == syntax.New && !m.free: // 31.2a
		name := m.declare(t.Code, leaf(syntax.Unit, 0))
		s.focus, s.stack = substitute(t.Items[0], 0, name), newFrame(inNew, t.Code, 0, 0, s.stack, name)
	case form == syntax.Put: // 32.2c
		s.puts = node.New(node.Tuple, 0, 0, t.Items[0], t.Items[1], s.puts)
		s.descend(2)
	case form == syntax.Bind: // 34.3e, 35.3e
		m.enterCommand(s)
	case form == syntax.Declare && !m.free: // 34.3j
		name := m.declare(t.Code, t.Items[0])
		s.focus, s.stack = substitute(t.Items[1], 0, name), newFrame(inDeclare, t.Code, 0, 0, s.stack, name)
	case form == syntax.Parallel: // left, right
		m.fork(i)
		return false
	default:
		return false
	}
	return true
}

// enterCommand keeps tail calls from taking space. Frames that only pass a result on
// are counted, and in a search they are dropped: they change nothing that can be seen.
func (m *machine) enterCommand(s *side) {
	t, rest := s.focus, s.focus.Items[1]
	switch s.focus = t.Items[0].Items[0]; {
	case formOf(rest) != syntax.Ret || formOf(rest.Items[0]) != syntax.Variable:
		s.stack = newFrame(inCommand, t.Code, 0, 0, s.stack, rest)
	case m.store.Listed:
	case s.topForm() == inIdentity:
		s.stack = newFrame(inIdentity, s.stack.Code, 0, countOf(s.stack)+1, below(s.stack), rest)
	default:
		s.stack = newFrame(inIdentity, t.Code, 0, 1, s.stack, rest)
	}
}

// childActor numbers a side after its place in the tree.
func childActor(parent uint32, which int) uint32 {
	return (parent*0x9e3779b1 + uint32(which) + 1) % semantics.Preemption
}

func (m *machine) fork(i int) {
	s := &m.sides[i]
	t := s.focus
	if len(m.sides) >= maxSides {
		m.stop(t.Code, semantics.LimitSize, "there are more than %d parallel commands", maxSides)
		return
	}
	s.forks, s.focus = true, node.New(t.Kind, t.Code, 0)
	var both [2]side
	for which := range both {
		if both[which] = (side{focus: t.Items[which], actor: childActor(s.actor, which)}); s.name != "" {
			both[which].name = fmt.Sprint(s.name, ".", which+1)
		}
	}
	m.sides = slices.Insert(m.sides, i+1, both[:]...)
	m.refocus(i + 1)
	m.refocus(m.after(i + 1))
}

// after returns the side that follows side i and all within it.
func (m *machine) after(i int) int {
	for open := 1; open > 0; i++ {
		if open--; m.sides[i].forks {
			open += 2
		}
	}
	return i
}

func (w *world) stop(site int32, limit semantics.Limit, format string, args ...any) {
	w.cut = &semantics.Cut{Limit: limit, Message: fmt.Sprintf(format, args...), Notes: []semantics.Note{{Span: w.sites[site].Span, Text: "it was still running here"}}}
}

func (w *world) isOver() bool { return w.failure != nil || w.cut != nil }
