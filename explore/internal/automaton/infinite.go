package automaton

// A nondeterministic automaton holds the infinite sets. Each is a union of terms
// over finite sets and other infinite ones, and has looseBit in its number.
type nondeterministic struct {
	ends  []uint32 // by set: where its terms end
	terms []term
}

const looseBit = 1 << 30

func isLoose(set uint32) bool { return set&looseBit != 0 }

func (n *nondeterministic) nextSet() uint32 { return looseBit | uint32(len(n.ends)) }

func (n *nondeterministic) add(b *budget, terms []term) {
	b.work(1 + len(terms))
	b.store(1 + 3*len(terms))
	n.terms = push(b, n.terms, terms...)
	n.ends = push(b, n.ends, uint32(len(n.terms)))
}

func (n *nondeterministic) termsOf(index uint32) []term {
	if index == 0 {
		return n.terms[:n.ends[0]]
	}
	return n.terms[n.ends[index-1]:n.ends[index]]
}

// union returns the set that tidy terms add up to.
func (n *nondeterministic) union(u *builder, terms []term) uint32 {
	if len(terms) == 1 && terms[0].text == 0 {
		return terms[0].set
	}
	place, fresh := u.unions.intern(u.budget, u.encode(terms))
	if fresh {
		u.unions.setValue(place, n.nextSet())
		n.add(u.budget, terms)
	}
	return u.unions.value(place)
}

// A deterministic automaton starts in state 0, and accepts something from every
// state. Its transitions are in order of tail, then of label.
type deterministic struct {
	final        []bool
	tails, heads []uint32
	labels       []byte
}

// minimiseWords is what minimise needs for a state or a transition.
const minimiseWords = 10

// determinise is the subset construction. A subset is stored as it is entered,
// before its silent moves, which makes it far smaller; minimising merges the
// subsets that this leaves apart.
func (n *nondeterministic) determinise(u *builder, start uint32) *deterministic {
	u.unions, u.states.slots = table{}, nil
	d := &deterministic{}
	var subsets table
	number := func(terms []term) uint32 {
		place, fresh := subsets.intern(u.budget, u.encode(terms))
		if fresh {
			subsets.setValue(place, uint32(subsets.count-1))
		}
		return subsets.value(place)
	}
	number([]term{{set: start}})
	c := closure{nondeterministic: n, seenBy: allocate[uint32](u.budget, len(n.ends))}
	for place := uint32(headerLen); len(d.final) < subsets.count; place = subsets.after(place) {
		tail := uint32(len(d.final))
		d.final = push(u.budget, d.final, u.split(c.of(u.budget, subsets.at(place))))
		u.store(minimiseWords)
		for moves := u.moves; len(moves) > 0; {
			group := u.firstGroup(moves)
			u.store(minimiseWords)
			d.tails = push(u.budget, d.tails, tail)
			d.heads = push(u.budget, d.heads, number(group))
			d.labels = push(u.budget, d.labels, moves[0].label)
			moves = moves[len(group):]
		}
		u.moves = u.moves[:0]
	}
	return d
}

// A closure follows silent moves.
type closure struct {
	*nondeterministic
	seenBy       []uint32 // by set: the last round that met it
	round        uint32
	stack, found []term
}

// of replaces each bare infinite set in an encoded subset by its terms.
func (c *closure) of(b *budget, words []uint32) []term {
	c.round++
	c.found = c.found[:0]
	for ; len(words) > 0; words = words[3:] {
		c.stack = push(b, c.stack, term{words[0], words[1], words[2]})
	}
	for len(c.stack) > 0 {
		b.work(1)
		t := c.stack[len(c.stack)-1]
		c.stack = c.stack[:len(c.stack)-1]
		if t.text != 0 || !isLoose(t.set) {
			c.found = push(b, c.found, t)
		} else if index := t.set &^ looseBit; c.seenBy[index] != c.round {
			c.seenBy[index] = c.round
			c.stack = push(b, c.stack, c.termsOf(index)...)
		}
	}
	return c.found
}
