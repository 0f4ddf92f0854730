package algol

// The axioms, and the terms that are stuck.

import (
	"fmt"
	"math/bits"
	"slices"

	"rmlcheck/interp/internal/node"
	syntax "rmlcheck/parse/algol"
	"rmlcheck/semantics"
)

// canStep reports whether a side has an axiom before it, though that may be stuck or wait.
func (m *machine) canStep(i int) bool {
	if m.stuck != nil {
		return i == 0
	}
	if m.sides[i].forks {
		return !m.sides[i+1].forks && m.isDone(i+1) && m.isDone(i+2)
	}
	return !m.isDone(i)
}

func (m *machine) isReady(i int) bool {
	return m.canStep(i) && (m.stuck != nil || formOf(m.sides[i].focus) != syntax.Await || !m.waits(i))
}

// siteOf returns the site of a side's next axiom.
func (m *machine) siteOf(i int) int32 {
	if s := &m.sides[i]; s.stack != nil && m.isFinal(i) {
		return s.stack.Code
	}
	return m.sides[i].focus.Code
}

func (w *world) nameOf(cell term) string { return w.sites[cell.Code].Names[0] }

// binding returns what μ binds a symbol to, or nil.
func (s *side) binding(name term) term {
	for put := s.puts; put != nil; put = put.Items[2] {
		if put.Items[0].N == name.N {
			return put.Items[1]
		}
	}
	return nil
}

// stuckAt returns the error of a side that is stuck, or nil.
func (m *machine) stuckAt(i int) *semantics.Finding {
	s := &m.sides[i]
	stuck := func(site int32, hint, message string) *semantics.Finding {
		return &semantics.Finding{Kind: semantics.RuntimeError, Span: m.sites[site].Span, Message: message, Hint: hint}
	}
	dangling := func(what string, name term) *semantics.Finding {
		return stuck(name.Code, "mobility forbids this; under --dynamics free the name would live on",
			fmt.Sprintf("dangling %s %s: it has escaped from this declaration", what, m.nameOf(name)))
	}
	switch t, form := s.focus, formOf(s.focus); {
	case m.stuck != nil:
		return dangling("assignable", m.stuck)
	case form == syntax.Get && s.binding(t.Items[0]) == nil: // 32.3a
		return stuck(t.Code, "a binding lasts only while the body of its `put` is evaluated", "unbound fluid "+m.nameOf(t.Items[0])+": no `put` for it is under way")
	case form == syntax.Successor, form >= syntax.Add && form <= syntax.Multiply && calculate(t) < 0:
		return stuck(t.Code, "", fmt.Sprintf("overflow: the result is above %d", int64(syntax.MaxNumeral)))
	case !m.dangles:
	case (form == syntax.Ref || form == syntax.Fetch || form == syntax.Assign) && !m.inScope(i, t.Items[0]):
		return dangling("assignable", t.Items[0])
	case s.topForm() == inNew && m.isFinal(i):
		if name := s.stack.Items[1]; slices.ContainsFunc(m.store.Reach(false, t), func(other term) bool { return other.N == name.N }) {
			return dangling("symbol", name)
		}
	}
	return nil
}

// calculate returns -1 for an overflow.
func calculate(t term) int64 {
	n, k := t.Items[0].N, t.Items[1].N
	high, low := uint64(0), uint64(n+k)
	switch formOf(t) {
	case syntax.Subtract:
		return max(n-k, 0)
	case syntax.Multiply:
		high, low = bits.Mul64(uint64(n), uint64(k))
	default:
	}
	if high != 0 || low > syntax.MaxNumeral {
		return -1
	}
	return int64(low)
}

// axiom names the next transition of a side.
func (m *machine) axiom(i int) string {
	s := &m.sides[i]
	t, form := s.focus, formOf(s.focus)
	switch {
	case m.stuckAt(i) != nil:
		return "stuck"
	case m.isFinal(i) && s.topForm() == syntax.Put:
		return "32.2d"
	case m.isFinal(i):
		form = s.topForm()
	case form == syntax.Ifz && t.Items[0].N > 0:
		return "19.3d"
	case form == syntax.Case && formOf(t.Items[0]) == syntax.Inr:
		return "11.2h"
	case form == syntax.Is && t.Items[0].N != t.Items[1].Items[0].N:
		return "31.6c"
	}
	if rule := &axioms[form]; m.free && rule[1] != "" {
		return rule[1]
	}
	return axioms[form][0]
}

// axioms has the rule for each form, and its number under the free dynamics if that differs.
var axioms = [...][2]string{
	syntax.Add: {"5.4a"}, syntax.Subtract: {"5.4a"}, syntax.Multiply: {"5.4a"}, syntax.Let: {"5.4h"},
	syntax.Ifz: {"19.3c"}, syntax.Apply: {"19.3g", "31.4b"}, syntax.Fix: {"19.3h"},
	syntax.Left: {"10.2g"}, syntax.Right: {"10.2h"}, syntax.Case: {"11.2g"},
	inNew: {"31.2b"}, syntax.New: {"31.3"}, syntax.Is: {"31.6b"},
	syntax.Get: {"32.2a"}, syntax.GetFluid: {"32.9c"}, syntax.PutFluid: {"32.9e"},
	inCommand: {"34.3d", "35.3d"}, inIdentity: {"34.3d", "35.3d"}, syntax.Fetch: {"34.3f", "35.3f"}, syntax.Assign: {"34.3h", "35.3h"},
	inDeclare: {"34.3k"}, syntax.Declare: {"35.3j"},
	syntax.Load: {"35.2c", "35.4b"}, syntax.Store: {"35.2e", "35.4d"}, syntax.NewRef: {"35.7b"},
	syntax.Parallel: {"join"}, syntax.Await: {"await"},
}

// transition takes that of a side that is ready. It returns what the axiom gives.
func (m *machine) transition(i int) (result term) {
	if m.failure = m.stuckAt(i); m.failure != nil {
		return nil
	}
	if m.work++; m.work > m.fuel {
		m.stop(m.siteOf(i), semantics.LimitFuel, "one step took %d transitions and did not finish", m.fuel)
		return nil
	}
	if m.work%(1<<12) == 0 && m.ctx.Err() != nil {
		m.cut = semantics.CutOf(m.ctx)
		return nil
	}
	switch s := &m.sides[i]; {
	case m.isFinal(i):
		result = s.leave()
	case formOf(s.focus).IsCommand():
		result = m.command(i)
	default:
		result = m.expression(s)
	}
	if !m.isOver() {
		m.sides[i].focus, m.sides[i].frozen = result, nil
		m.refocus(i)
	}
	return result
}

// leave applies the axiom of the top frame, whose hole is final.
func (s *side) leave() term {
	frame, form := s.stack, s.topForm()
	switch s.stack = below(frame); form {
	case syntax.Put: // 32.2d
		s.puts = s.puts.Items[2]
	case inCommand: // 34.3d, 35.3d
		return substitute(frame.Items[1], 0, s.focus.Items[0])
	case inIdentity: // the same
		if count := countOf(frame); count > 1 {
			s.stack = newFrame(inIdentity, frame.Code, 0, count-1, frame.Items...)
		}
	default: // 31.2b, 34.3k
	}
	return s.focus
}

func (m *machine) expression(s *side) term {
	switch t, a := s.focus, s.focus.Items; formOf(t) {
	case syntax.Let: // 5.4h
		return substitute(a[1], 0, a[0])
	case syntax.Ifz:
		if a[0].N == 0 { // 19.3c
			return a[1]
		}
		return substitute(a[2], 0, leaf(syntax.Numeral, a[0].N-1)) // 19.3d
	case syntax.Apply: // 19.3g, 31.4b
		return substitute(a[0].Items[0], 0, a[1])
	case syntax.Fix: // 19.3h
		return substitute(a[0], 0, t)
	case syntax.Left: // 10.2g
		return a[0].Items[0]
	case syntax.Right: // 10.2h
		return a[0].Items[1]
	case syntax.Case: // 11.2g, 11.2h
		return substitute(a[1+formOf(a[0])-syntax.Inl], 0, a[0].Items[0])
	case syntax.New: // 31.3
		return substitute(a[0], 0, m.declare(t.Code, leaf(syntax.Unit, 0)))
	case syntax.Is:
		if a[0].N == a[1].Items[0].N { // 31.6b
			return a[2]
		}
		return a[3] // 31.6c
	case syntax.Get: // 32.2a
		return s.binding(a[0])
	case syntax.GetFluid: // 32.9c
		return build(syntax.Get, t.Code, a[0].Items[0])
	case syntax.PutFluid: // 32.9e
		return build(syntax.Put, t.Code, a[0].Items[0], a[1], a[2])
	default: // 5.4a
		return leaf(syntax.Numeral, calculate(t))
	}
}

func ret(v term) term { return build(syntax.Ret, 0, v) }

func (m *machine) command(i int) term {
	switch t, a := m.sides[i].focus, m.sides[i].focus.Items; formOf(t) {
	case syntax.Fetch: // 34.3f, 35.3f
		m.log(access{cell: a[0], value: *m.store.At(a[0]), site: t.Code})
		return ret(*m.store.At(a[0]))
	case syntax.Assign: // 34.3h, 35.3h
		m.log(access{cell: a[0], value: a[1], old: *m.store.At(a[0]), site: t.Code})
		if *m.store.At(a[0]) = a[1]; m.dangles {
			// 34.3j writes it back at the declaration, where a younger name is no value.
			m.stuck = bareRef(a[1], func(name term) bool { return name.N > a[0].N })
		}
		return ret(a[1])
	case syntax.Declare: // 35.3j
		return substitute(a[1], 0, m.declare(t.Code, a[0]))
	case syntax.Load: // 35.2c, 35.4b
		return build(syntax.Fetch, t.Code, a[0].Items[0])
	case syntax.Store: // 35.2e, 35.4d
		return build(syntax.Assign, t.Code, a[0].Items[0], a[1])
	case syntax.NewRef: // 35.7b
		return ret(build(syntax.Ref, 0, m.declare(t.Code, a[0])))
	case syntax.Parallel: // join
		pair := build(syntax.Pair, 0, m.sides[i+1].focus.Items[0], m.sides[i+2].focus.Items[0])
		m.sides[i].forks, m.sides = false, slices.Delete(m.sides, i+1, i+3)
		return ret(pair)
	default:
		return m.await(i)
	}
}

func (w *world) log(a access) {
	if w.logs > 0 {
		w.accesses = append(w.accesses, a)
	}
}

// await runs the test and the body of one. It returns nil if it must wait, or fails.
func (m *machine) await(i int) term {
	t := m.sides[i].focus
	if m.depth == maxAwaits {
		m.stop(t.Code, semantics.LimitSize, "there are more than %d awaits within each other", maxAwaits)
		return nil
	}
	if test := m.complete(i, t.Items[0]); test == nil || test.Items[0].N == 0 {
		return nil
	}
	return m.complete(i, t.Items[1])
}

// complete runs a command within side i to its `ret v`, always by its leftmost side that can move.
func (m *machine) complete(i int, command term) term {
	inner := machine{world: m.world, sides: []side{{focus: command}}, outer: m, at: i, depth: m.depth + 1}
	for inner.refocus(0); !m.isOver(); {
		if inner.isDone(0) && m.stuck == nil {
			return inner.sides[0].focus
		}
		if !inner.stepLeftmost() {
			break
		}
	}
	return nil
}

// stepLeftmost tries an await just once, or those within each other would take exponential time.
func (m *machine) stepLeftmost() bool {
	for i := range m.sides {
		switch {
		case !m.canStep(i):
			continue
		case m.stuck != nil || formOf(m.sides[i].focus) != syntax.Await:
			m.transition(i)
			return true
		}
		undo := m.begin()
		result := m.await(i)
		if m.logs--; result == nil && !m.isOver() {
			undo()
			continue
		}
		if result != nil {
			m.sides[i].focus = result
			m.refocus(i)
		}
		return true
	}
	return false
}

// begin starts a log, and returns what takes back all that has been done since.
func (w *world) begin() (undo func()) {
	accesses, declared, cells := len(w.accesses), len(w.declared), len(w.store.Cells)
	w.logs++
	return func() {
		for k := len(w.accesses) - 1; k >= accesses; k-- {
			if a := &w.accesses[k]; a.old != nil {
				*w.store.At(a.cell), a.value, a.old = a.old, nil, nil
			}
		}
		w.declared, w.store.Cells = w.declared[:declared], w.store.Cells[:cells]
		w.stuck, w.failure, w.cut = nil, nil, nil
	}
}

// waits tries the await of a side, and takes back what that did.
func (m *machine) waits(i int) bool {
	work, undo := m.work, m.begin()
	waits := m.await(i) == nil && !m.isOver()
	undo()
	m.work, m.logs = work, m.logs-1
	return waits
}

// ending describes a configuration in which no side is ready.
func (m *machine) ending(only func(site int32) bool) (e semantics.Ending) {
	if m.isDone(0) {
		return semantics.Ending{Results: []string{m.result()}}
	}
	var notes []semantics.Note
	for i, s := range m.sides {
		if formOf(s.focus) == syntax.Await && only(s.focus.Code) {
			notes = append(notes, semantics.Note{Span: m.sites[m.siteOf(i)].Span, Text: s.name + " waits here"})
		}
	}
	for i, note := range notes {
		if !slices.ContainsFunc(notes[:i], func(other semantics.Note) bool { return other.Span == note.Span }) {
			e.Findings = append(e.Findings, semantics.Finding{
				Kind: semantics.Deadlock, Span: note.Span, Notes: notes, Message: "every command that has not finished waits, and no test can become true",
			})
		}
	}
	return e
}

// result prints the final value.
func (m *machine) result() string {
	v := m.sides[0].focus
	if formOf(v) == syntax.Ret {
		v = v.Items[0]
	}
	return m.showValue(v)
}

func (w *world) showValue(v term) string {
	switch a := v.Items; formOf(v) {
	case syntax.Numeral:
		return fmt.Sprint(v.N)
	case syntax.Unit:
		return "<>"
	case syntax.Pair:
		return "<" + w.showValue(a[0]) + ", " + w.showValue(a[1]) + ">"
	case syntax.Inl:
		return "inl(" + w.showValue(a[0]) + ")"
	case syntax.Inr:
		return "inr(" + w.showValue(a[0]) + ")"
	case syntax.Quote:
		return "'" + w.nameOf(a[0])
	case syntax.Ref, syntax.FluidRef:
		return "&" + w.nameOf(a[0])
	case syntax.Cmd:
		return "<cmd>"
	default:
		return "<fun>"
	}
}

// isDeclared reports whether an item is a name that has been declared, and not a term.
func isDeclared(t term) bool { return t.Kind == node.Cell }
