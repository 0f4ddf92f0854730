package automaton

// A builder makes finite sets from the bottom up. It never makes two states with
// the same row, so equal sets are the same State and every result is minimal.
//
// Its one operation is the union of terms, each a text followed by a set. Terms
// are split by their first byte and united again, on explicit stacks. Unions are
// remembered where they can recur: at the top, and once no term has text left.

import (
	"cmp"
	"context"
	"slices"

	"rmlcheck/semantics"
)

// emptyText is the State that accepts just "".
const emptyText State = 1

// longText is the length from which it pays to remember a text before a set.
const longText = 32

// A term is the rest of a text, from offset on, and then any text of a set.
// A term with no text left has text and offset 0.
type term struct{ text, offset, set uint32 }

func compareTerms(a, b term) int {
	if a.set != b.set {
		return cmp.Compare(a.set, b.set)
	}
	return cmp.Compare(uint64(a.text)<<32|uint64(a.offset), uint64(b.text)<<32|uint64(b.offset))
}

// tidy sorts terms and drops the repeated ones.
func tidy(terms []term) []term {
	slices.SortFunc(terms, compareTerms)
	return slices.Compact(terms)
}

func textless(terms []term) bool {
	return !slices.ContainsFunc(terms, func(t term) bool { return t.text != 0 })
}

// A move is what is left of a term after one byte.
type move struct {
	label byte
	rest  term
}

// A branching is a state under construction. Its fields are indexes in the
// builder's stacks.
type branching struct {
	prefix, row      int
	moves, next, end int
	memo             uint32 // where to remember the result, or 0
}

type builder struct {
	*budget
	Automaton
	states  table // rows, and the State of each
	unions  table // lists of terms, and the set that each is
	texts   []string
	textIDs map[string]uint32

	stack  []branching
	prefix []byte
	row    []uint32
	moves  []move
	group  []term
	key    []uint32
}

func newBuilder(b *budget) *builder {
	u := &builder{budget: b, texts: []string{""}, textIDs: map[string]uint32{"": 0}}
	u.heads = []uint32{0}
	u.state([]uint32{1})
	return u
}

// FromTexts returns the set of the given texts, or as many of the first of them
// as the limits allow.
func FromTexts(ctx context.Context, texts []string) (*Automaton, *semantics.Cut) {
	var first *semantics.Cut
	for ; len(texts) > 0; texts = texts[:len(texts)/2] {
		var result *Automaton
		cut := try(func() {
			u := newBuilder(newBudget(ctx, MaxSize))
			terms := make([]term, len(texts))
			for i, text := range texts {
				terms[i] = term{text: u.textID(text), set: emptyText}
			}
			result = u.finish(u.union(tidy(terms)))
		})
		if cut == nil {
			return result, first
		}
		first = cmp.Or(first, cut)
	}
	return &Automaton{}, first
}

// finish returns a finite set as an Automaton. The builder is of no more use.
func (u *builder) finish(set State) *Automaton {
	a := &Automaton{heads: u.heads, rows: u.rows, start: set}
	u.states.slots, u.unions = nil, table{}
	a.measure(u.budget)
	return a
}

func (u *builder) textID(text string) uint32 {
	id, known := u.textIDs[text]
	if !known {
		id = uint32(len(u.texts))
		u.textIDs[text], u.texts = id, push(u.budget, u.texts, text)
	}
	return id
}

func (u *builder) plural(s State) bool { return u.heads[s]&pluralBit != 0 }

// state returns the State that has this row, which is not that of a link.
func (u *builder) state(row []uint32) State {
	place, fresh := u.states.intern(u.budget, row)
	if !fresh {
		return u.states.value(place)
	}
	head := place
	if len(row) > 3 || len(row) == 3 && (row[0] != 0 || u.plural(row[2])) {
		head |= pluralBit
	}
	s := u.add(head)
	u.states.setValue(place, s)
	u.rows = u.states.sequences
	return s
}

func (u *builder) add(head uint32) State {
	u.store(1)
	u.heads = push(u.budget, u.heads, head)
	return State(len(u.heads) - 1)
}

// prepend returns the set of text followed by a text of s. Nothing can lead to the
// newest state yet, so a link to it needs no look-up.
func prepend[T string | []byte](u *builder, text T, s State) State {
	for i := len(text) - 1; i >= 0; i-- {
		u.work(1)
		link := linkBit | u.heads[s]&pluralBit | uint32(text[i])
		switch {
		case int(s)+1 == len(u.heads):
			s = u.add(link)
		case u.heads[s+1] == link:
			s++
		default:
			s = u.state([]uint32{0, uint32(text[i]), s})
		}
	}
	return s
}

// encode returns terms as a list of words, which is valid until the next call.
func (u *builder) encode(terms []term) []uint32 {
	u.key = u.key[:0]
	for _, t := range terms {
		u.key = push(u.budget, u.key, t.text, t.offset, t.set)
	}
	return u.key
}

// split pushes the moves of terms, sorted and distinct, and reports whether one
// of the terms accepts "".
func (u *builder) split(terms []term) (final bool) {
	start := len(u.moves)
	for _, t := range terms {
		if text := u.texts[t.text]; text != "" {
			rest := term{t.text, t.offset + 1, t.set}
			if int(rest.offset) == len(text) {
				rest = term{set: t.set}
			}
			u.moves = push(u.budget, u.moves, move{text[t.offset], rest})
			continue
		}
		final = final || u.Final(t.set)
		for i := range u.Degree(t.set) {
			label, to := u.Edge(t.set, i)
			u.moves = push(u.budget, u.moves, move{label, term{set: to}})
		}
	}
	moves := u.moves[start:]
	u.work(1 + len(moves))
	slices.SortFunc(moves, func(a, b move) int {
		if a.label != b.label {
			return int(a.label) - int(b.label)
		}
		return compareTerms(a.rest, b.rest)
	})
	u.moves = u.moves[:start+len(slices.Compact(moves))]
	return final
}

// firstGroup returns what is left after the byte of the first of the moves. The
// result is valid until the next call.
func (u *builder) firstGroup(moves []move) []term {
	u.group = u.group[:0]
	for _, m := range moves {
		if m.label != moves[0].label {
			break
		}
		u.group = push(u.budget, u.group, m.rest)
	}
	return u.group
}

// union returns the set that tidy terms over finite sets add up to.
func (u *builder) union(terms []term) State {
	if len(terms) == 0 {
		return None
	}
	result := u.begin(terms)
	for len(u.stack) > 0 {
		top := &u.stack[len(u.stack)-1]
		if result != None {
			u.row = push(u.budget, u.row, result)
		}
		if top.next < top.end {
			u.row = push(u.budget, u.row, uint32(u.moves[top.next].label))
			group := u.firstGroup(u.moves[top.next:top.end])
			top.next += len(group)
			result = u.begin(group)
			continue
		}
		result = u.conclude(top.prefix, top.memo, u.state(u.row[top.row:]))
		u.row, u.moves, u.stack = u.row[:top.row], u.moves[:top.moves], u.stack[:len(u.stack)-1]
	}
	return result
}

// begin passes over the bytes that all terms start with. It returns their union,
// or None if it has pushed a branching for it.
func (u *builder) begin(terms []term) State {
	var memo uint32
	worthKeeping := len(u.stack) == 0 || textless(terms)
	if len(terms) == 1 {
		worthKeeping = len(u.texts[terms[0].text])-int(terms[0].offset) >= longText
	}
	if worthKeeping {
		var fresh bool
		if memo, fresh = u.unions.intern(u.budget, u.encode(terms)); !fresh {
			return u.unions.value(memo)
		}
	}
	prefix, moves := len(u.prefix), len(u.moves)
	for len(terms) > 1 {
		final := u.split(terms)
		if final || u.moves[moves].label != u.moves[len(u.moves)-1].label {
			u.stack = push(u.budget, u.stack, branching{
				prefix: prefix, row: len(u.row), moves: moves, next: moves, end: len(u.moves), memo: memo,
			})
			u.row = push(u.budget, u.row, bit(final))
			return None
		}
		u.prefix = push(u.budget, u.prefix, u.moves[moves].label)
		terms, u.moves = u.firstGroup(u.moves[moves:]), u.moves[:moves]
		if textless(terms) {
			if known := u.unions.find(u.encode(terms)); known != None {
				return u.conclude(prefix, memo, known)
			}
		}
	}
	return u.conclude(prefix, memo, prepend(u, u.texts[terms[0].text][terms[0].offset:], terms[0].set))
}

// conclude pops the common bytes, puts them before s, and remembers the result.
func (u *builder) conclude(prefix int, memo uint32, s State) State {
	s = prepend(u, u.prefix[prefix:], s)
	u.prefix = u.prefix[:prefix]
	if memo != 0 {
		u.unions.setValue(memo, s)
	}
	return s
}

func bit(set bool) uint32 {
	if set {
		return 1
	}
	return 0
}
