// Package automaton holds sets of texts as minimal deterministic automata over
// bytes, and builds them from graphs whose edges print.
//
// Most states of such an automaton lie in the middle of a printed line and have
// one edge. One whose edge leads to the state numbered just before it is a link,
// and costs a single word. Every other state has a row in a table:
//
//	final, byte, target, byte, target, ...    (by ascending byte)
//
// Every state accepts something. If the set is finite, edges lead to lower
// numbers, and states that the start does not reach may be left over from building.
// Nothing recurses, as a text may be millions of bytes long.
package automaton

import (
	"math/big"
	"math/bits"
)

// A State is a state of an Automaton, and stands for the texts accepted from it.
type State = uint32

// None is the State that accepts nothing.
const None State = 0

// The parts of a state's head.
const (
	linkBit   = 1 << 31
	pluralBit = 1 << 30 // it accepts more than one text; kept only for finite sets
	valueMask = pluralBit - 1
)

// An Automaton is an immutable set of texts. The zero value is the empty set.
type Automaton struct {
	heads    []uint32 // by state: a link's byte, or the place of its row
	rows     sequences
	start    State
	distance []uint32 // by state: the length of its shortest text
	count    big.Int
	infinite bool
}

// Start returns the first state, which is None if the set is empty.
func (a *Automaton) Start() State { return a.start }

// Final reports whether a text may end at s.
func (a *Automaton) Final(s State) bool {
	return s != None && a.heads[s]&linkBit == 0 && a.rows[a.heads[s]&valueMask] != 0
}

// Degree returns the number of edges out of s.
func (a *Automaton) Degree(s State) int {
	switch {
	case s == None:
		return 0
	case a.heads[s]&linkBit != 0:
		return 1
	}
	return len(a.rows.at(a.heads[s]&valueMask)) / 2
}

// Edge returns edge i out of s. The edges are in order of their bytes.
func (a *Automaton) Edge(s State, i int) (byte, State) {
	head := a.heads[s]
	if head&linkBit != 0 {
		return byte(head), s - 1
	}
	at := int(head&valueMask) + 1 + 2*i
	return byte(a.rows[at]), a.rows[at+1]
}

func (a *Automaton) next(s State, c byte) State {
	for i := range a.Degree(s) {
		if label, to := a.Edge(s, i); label == c {
			return to
		}
	}
	return None
}

// Contains reports whether text is in the set.
func (a *Automaton) Contains(text string) bool {
	s := a.start
	for i := 0; i < len(text) && s != None; i++ {
		s = a.next(s, text[i])
	}
	return a.Final(s)
}

// Count returns the number of texts, or nil and false if they are infinitely many.
func (a *Automaton) Count() (n *big.Int, finite bool) {
	if a.infinite {
		return nil, false
	}
	return new(big.Int).Set(&a.count), true
}

// Plural reports whether there is more than one text.
func (a *Automaton) Plural() bool { return a.infinite || a.count.BitLen() > 1 }

// Shortest returns the length of the shortest text, or 0 if there is none.
func (a *Automaton) Shortest() int {
	if a.start == None {
		return 0
	}
	return int(a.distance[a.start])
}

// measure fills in the count and the distances of a finite set.
func (a *Automaton) measure(b *budget) {
	if a.start == None {
		return
	}
	a.heads = a.heads[:a.start+1]
	a.distance = allocate[uint32](b, len(a.heads))
	a.countTexts(b, a.distance)
	for s := State(1); s <= a.start; s++ {
		b.work(1)
		a.distance[s] = 0
		if a.Final(s) {
			continue
		}
		nearest := ^uint32(0)
		for i := range a.Degree(s) {
			_, to := a.Edge(s, i)
			nearest = min(nearest, a.distance[to])
		}
		a.distance[s] = nearest + 1
	}
}

// countTexts pushes the number of ways to reach each state forwards. The numbers
// may be huge, so each is dropped once its state is passed. slots is all zero.
func (a *Automaton) countTexts(b *budget, slots []uint32) {
	ways := []*big.Int{nil, big.NewInt(1)}
	var free []uint32
	slots[a.start] = 1
	for s := a.start; s != None; s-- {
		slot := slots[s]
		if slot == 0 {
			continue
		}
		b.work(1)
		if a.heads[s]&linkBit != 0 && slots[s-1] == 0 {
			slots[s-1] = slot
			continue
		}
		here := ways[slot]
		b.work(here.BitLen() / bits.UintSize / 16)
		if a.Final(s) {
			a.count.Add(&a.count, here)
		}
		for i := range a.Degree(s) {
			_, to := a.Edge(s, i)
			switch last := len(free) - 1; {
			case slots[to] != 0:
				ways[slots[to]].Add(ways[slots[to]], here)
			case last >= 0:
				slots[to], free = free[last], free[:last]
				ways[slots[to]].Set(here)
			default:
				slots[to] = uint32(len(ways))
				ways = push(b, ways, new(big.Int).Set(here))
			}
		}
		free = push(b, free, slot)
	}
}
