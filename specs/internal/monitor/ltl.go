package monitor

// A formula becomes an automaton by the tableau method. A state is a set of
// formulas in negation normal form that the rest of the word must satisfy.
// Reading a letter unfolds each by
//
//	a U b  =  b or (a and X (a U b))
//	a R b  =  b and (a or X (a R b))
//
// into alternatives, each the set of formulas under X. An alternative that puts
// off an until has that until's bit pending. Letters are known when they are
// read, so events fold to true or false and transitions need no guards. The
// endless blanks after a finite word are never read: a formula is simply true
// or false of them, which gives a state its traits.
//
// A formula with conditions reads a letter for each state instead, and the last state
// of a finite run repeats in place of the blanks. So the automaton's state has the
// conditions of the latest letter too. The initial state's letter is read at the start.

import (
	"encoding/binary"
	"slices"

	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

type op uint8

const (
	opTrue op = iota
	opFalse
	opEvent
	opNoEvent
	opNext
	opAnd
	opOr
	opUntil
	opRelease
)

// A term is a formula in negation normal form. Its operands index LTL.terms.
type term struct {
	op          op
	left, right uint16 // left is the event of opEvent and opNoEvent
}

type termInfo struct {
	term
	bit uint64 // of an until
}

// A choice is one way to satisfy formulas on a letter.
type choice struct {
	next    []uint16 // sorted
	pending uint64
}

// An LTL is the monitor of the runs whose word satisfies a formula.
type LTL struct {
	events []*claim.Event
	root   string

	terms     []termInfo
	termIndex map[term]uint16
	untils    int
	recurrent bool

	// conditions has a bit for each event that is one. If there are any, state 0 stands
	// for all of the starts.
	conditions uint64
	starts     []Move

	states     [][]uint16
	latest     []uint64 // by state
	stateIndex map[string]uint32
	unfolded   map[unfolding][]choice
	work       int
}

type unfolding struct {
	term   uint16
	letter uint64
}

// NewLTL returns the monitor of a line's formula, or of its negation, for a
// program whose first robot is root. The events are the conditions of the initial state.
func NewLTL(line *claim.Line, negate bool, root string, initial ...semantics.Event) *LTL {
	m := &LTL{
		events: line.Events, root: root,
		termIndex: map[term]uint16{}, stateIndex: map[string]uint32{}, unfolded: map[unfolding][]choice{},
	}
	for i, e := range line.Events {
		if e.Kind == claim.Condition {
			m.conditions |= 1 << i
		}
	}
	if m.state([]uint16{m.normalize(line.Formula, negate)}, 0); m.conditions != 0 {
		clear(m.stateIndex)
		m.starts = m.read([]Move{{Pending: ^uint64(0)}}, m.letter(initial...))
	}
	return m
}

func (m *LTL) normalize(f *claim.Formula, negate bool) uint16 {
	pick := func(plain, dual op) op {
		if negate {
			return dual
		}
		return plain
	}
	switch f.Op {
	case claim.Atom:
		return m.intern(term{op: pick(opEvent, opNoEvent), left: uint16(f.Event)})
	case claim.Not:
		return m.normalize(f.Left, !negate)
	case claim.Next:
		return m.intern(term{op: opNext, left: m.normalize(f.Left, negate)})
	case claim.Finally:
		return m.intern(term{pick(opUntil, opRelease), m.intern(term{op: pick(opTrue, opFalse)}), m.normalize(f.Left, negate)})
	case claim.Globally:
		return m.intern(term{pick(opRelease, opUntil), m.intern(term{op: pick(opFalse, opTrue)}), m.normalize(f.Left, negate)})
	case claim.Implies:
		return m.intern(term{pick(opOr, opAnd), m.normalize(f.Left, !negate), m.normalize(f.Right, negate)})
	}
	infix := pick(opUntil, opRelease)
	switch f.Op {
	case claim.And:
		infix = pick(opAnd, opOr)
	case claim.Or:
		infix = pick(opOr, opAnd)
	}
	return m.intern(term{infix, m.normalize(f.Left, negate), m.normalize(f.Right, negate)})
}

func (m *LTL) intern(t term) uint16 {
	if id, ok := m.termIndex[t]; ok {
		return id
	}
	info := termInfo{term: t}
	if t.op == opUntil {
		info.bit = 1 << m.untils
		m.untils++
	}
	m.recurrent = m.recurrent || t.op == opRelease
	id := uint16(len(m.terms))
	m.terms, m.termIndex[t] = append(m.terms, info), id
	return id
}

func (m *LTL) state(terms []uint16, latest uint64) uint32 {
	key := binary.AppendUvarint(nil, latest)
	for _, t := range terms {
		key = binary.LittleEndian.AppendUint16(key, t)
	}
	id, ok := m.stateIndex[string(key)]
	if !ok {
		id = uint32(len(m.states))
		m.states, m.latest, m.stateIndex[string(key)] = append(m.states, terms), append(m.latest, latest), id
	}
	return id
}

// letter returns the set of the formula's events that any of some events match.
func (m *LTL) letter(events ...semantics.Event) (set uint64) {
	for i, pattern := range m.events {
		if slices.ContainsFunc(events, func(e semantics.Event) bool { return pattern.Matches(e, m.root) }) {
			set |= 1 << i
		}
	}
	return set
}

// Ignores reports whether the label adds no letter to the word.
func (m *LTL) Ignores(label semantics.Label) bool {
	return !slices.ContainsFunc(label.Events, func(e semantics.Event) bool { return e.Kind == claim.State || m.letter(e)&^m.conditions != 0 })
}

// Step reads the label's letters in turn. A duty is pending after them only if
// it was after each.
func (m *LTL) Step(state uint32, label semantics.Label) ([]Move, *semantics.Cut) {
	moves := []Move{{To: state, Pending: ^uint64(0)}}
	var letters []uint64
	if m.conditions != 0 {
		letters = []uint64{m.letter(label.Events...)}
		if state == 0 {
			moves = m.starts
		}
	} else {
		for _, event := range label.Events {
			if letter := m.letter(event); letter != 0 {
				letters = append(letters, letter)
			}
		}
	}
	for _, letter := range letters {
		if moves = m.read(moves, letter); m.work > MaxWork || len(m.states) > MaxStates {
			return nil, tooLarge("formula")
		}
		// A label may be long, so only the work that is kept counts in full.
		m.work -= min(m.work, 1<<10)
	}
	return moves, nil
}

func (m *LTL) read(moves []Move, letter uint64) (after []Move) {
	for _, move := range moves {
		choices := []choice{{}}
		for _, t := range m.states[move.To] {
			choices = m.both(choices, m.unfold(t, letter))
		}
		for _, c := range choices {
			after = m.addMove(after, Move{m.state(c.next, letter&m.conditions), move.Pending & c.pending})
		}
		if m.work > MaxWork || len(m.states) > MaxStates {
			break
		}
	}
	return after
}

func (m *LTL) addMove(moves []Move, move Move) []Move {
	m.work += len(moves) / 8
	if slices.Contains(moves, move) {
		return moves
	}
	return append(moves, move)
}

// unfold lists the ways in which a word that starts with the letter satisfies a term.
func (m *LTL) unfold(id uint16, letter uint64) []choice {
	key := unfolding{id, letter}
	choices, ok := m.unfolded[key]
	if ok {
		return choices
	}
	t := m.terms[id]
	again := []choice{{next: []uint16{id}, pending: t.bit}}
	switch t.op {
	case opTrue:
		choices = []choice{{}}
	case opEvent, opNoEvent:
		if (letter>>t.left&1 == 1) == (t.op == opEvent) {
			choices = []choice{{}}
		}
	case opNext:
		choices = []choice{{next: []uint16{t.left}}}
	case opAnd:
		choices = m.both(m.unfold(t.left, letter), m.unfold(t.right, letter))
	case opOr:
		choices = m.either(m.unfold(t.left, letter), m.unfold(t.right, letter))
	case opUntil:
		choices = m.either(m.unfold(t.right, letter), m.both(m.unfold(t.left, letter), again))
	case opRelease:
		choices = m.both(m.unfold(t.right, letter), m.either(m.unfold(t.left, letter), again))
	}
	m.unfolded[key] = choices
	return choices
}

func (m *LTL) either(left, right []choice) []choice {
	choices := slices.Clone(left)
	for _, c := range right {
		choices = m.add(choices, c)
	}
	return choices
}

func (m *LTL) both(left, right []choice) (choices []choice) {
	for _, a := range left {
		for _, b := range right {
			if m.work > MaxWork {
				return nil
			}
			next := slices.Concat(a.next, b.next)
			slices.Sort(next)
			choices = m.add(choices, choice{slices.Compact(next), a.pending | b.pending})
		}
	}
	return choices
}

// add keeps only the choices that ask least.
func (m *LTL) add(choices []choice, c choice) []choice {
	m.work += len(choices) + len(c.next)
	if slices.ContainsFunc(choices, func(old choice) bool { return old.within(c) }) {
		return choices
	}
	return append(slices.DeleteFunc(choices, c.within), c)
}

// within reports whether c asks for nothing that other does not.
func (c choice) within(other choice) bool {
	if c.pending&^other.pending != 0 || len(c.next) > len(other.next) {
		return false
	}
	rest := c.next
	for _, t := range other.next {
		if len(rest) > 0 && rest[0] == t {
			rest = rest[1:]
		}
	}
	return len(rest) == 0
}

// Traits says whether the state's formulas hold of what follows the last letter.
func (m *LTL) Traits(state uint32) (traits Traits) {
	if state == 0 && m.conditions != 0 {
		for _, start := range m.starts {
			traits |= m.Traits(start.To)
		}
		return traits
	}
	switch terms := m.states[state]; {
	case len(terms) == 0:
		return Settled
	case slices.ContainsFunc(terms, func(t uint16) bool { return !m.holdsForever(t, m.latest[state]) }):
		return 0
	case m.conditions != 0:
		return AtEnd | AtFail
	}
	return AtEnd | AtFail | IfQuiet
}

// holdsForever reports whether a term holds on the word that repeats one letter.
func (m *LTL) holdsForever(id uint16, letter uint64) bool {
	switch t := m.terms[id]; t.op {
	case opEvent, opNoEvent:
		return letter>>t.left&1 == 1 == (t.op == opEvent)
	case opNext:
		return m.holdsForever(t.left, letter)
	case opAnd:
		return m.holdsForever(t.left, letter) && m.holdsForever(t.right, letter)
	case opOr:
		return m.holdsForever(t.left, letter) || m.holdsForever(t.right, letter)
	case opUntil, opRelease:
		return m.holdsForever(t.right, letter)
	default:
		return t.op == opTrue
	}
}

// Recurrent reports whether the formula has a release: all else must be met in finite time.
func (m *LTL) Recurrent() bool { return m.recurrent }
