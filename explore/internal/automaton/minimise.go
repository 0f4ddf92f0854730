package automaton

// This is Valmari's minimisation of a partial automaton, in O(m log n) time for m
// transitions. It refines two partitions by each other: the states into blocks,
// and the transitions into cords, which have one label and end in one block.

import "slices"

// A partition divides the numbers below some bound into parts, each a range of
// elements. The marked elements of a part come first.
type partition struct {
	elements, location, partOf []uint32
	parts                      []part
	touched                    []uint32
}

type part struct{ first, unmarked, past uint32 }

func newPartition(b *budget, n int) *partition {
	p := &partition{
		elements: allocate[uint32](b, n), location: allocate[uint32](b, n), partOf: allocate[uint32](b, n),
		parts: []part{{past: uint32(n)}},
	}
	for i := range p.elements {
		p.elements[i], p.location[i] = uint32(i), uint32(i)
	}
	return p
}

func (p *partition) members(i int) []uint32 { return p.elements[p.parts[i].first:p.parts[i].past] }

// mark marks an element that is not yet marked.
func (p *partition) mark(b *budget, e uint32) {
	b.work(1)
	in := &p.parts[p.partOf[e]]
	if in.unmarked == in.first {
		p.touched = push(b, p.touched, p.partOf[e])
	}
	other := p.elements[in.unmarked]
	p.elements[p.location[e]], p.location[other] = other, p.location[e]
	p.elements[in.unmarked], p.location[e] = e, in.unmarked
	in.unmarked++
}

// split parts the marked elements from the others. The smaller half is the new part.
func (p *partition) split(b *budget) {
	for _, i := range p.touched {
		old := p.parts[i]
		if old.unmarked == old.past {
			p.parts[i].unmarked = old.first
			continue
		}
		smaller, larger := part{old.first, old.first, old.unmarked}, part{old.unmarked, old.unmarked, old.past}
		if old.unmarked-old.first > old.past-old.unmarked {
			smaller, larger = larger, smaller
		}
		p.parts[i] = larger
		p.parts = push(b, p.parts, smaller)
		for _, e := range p.members(len(p.parts) - 1) {
			p.partOf[e] = uint32(len(p.parts) - 1)
		}
	}
	p.touched = p.touched[:0]
}

// An index lists, for each key, the positions at which it occurs.
type index struct{ starts, positions []uint32 }

func newIndex[K byte | uint32](b *budget, keys []K, bound int) index {
	x := index{starts: allocate[uint32](b, bound+1), positions: allocate[uint32](b, len(keys))}
	for _, key := range keys {
		x.starts[key]++
	}
	for key := range bound {
		x.starts[key+1] += x.starts[key]
	}
	for position, key := range slices.Backward(keys) {
		x.starts[key]--
		x.positions[x.starts[key]] = uint32(position)
	}
	return x
}

func (x index) of(key uint32) []uint32 { return x.positions[x.starts[key]:x.starts[key+1]] }

// minimise returns the minimal form of an automaton that has a cycle.
func minimise(b *budget, d *deterministic) *Automaton {
	incoming := newIndex(b, d.heads, len(d.final))
	blocks := d.blocks(b, incoming)
	distance := d.distances(b, incoming)

	a := &Automaton{
		heads: allocate[uint32](b, len(blocks.parts)+1), distance: allocate[uint32](b, len(blocks.parts)+1),
		start: blocks.partOf[0] + 1, infinite: true,
	}
	for block := range blocks.parts {
		b.work(1)
		s := blocks.members(block)[0]
		a.rows = push(b, a.rows, 0, 0, bit(d.final[s]))
		place := len(a.rows) - 1
		for t, _ := slices.BinarySearch(d.tails, s); t < len(d.tails) && d.tails[t] == s; t++ {
			a.rows = push(b, a.rows, uint32(d.labels[t]), blocks.partOf[d.heads[t]]+1)
		}
		a.rows[place-1] = uint32(len(a.rows) - place)
		a.heads[block+1], a.distance[block+1] = uint32(place), distance[s]
	}
	return a
}

// blocks groups the states that accept the same texts.
func (d *deterministic) blocks(b *budget, incoming index) *partition {
	blocks, cords := newPartition(b, len(d.final)), newPartition(b, len(d.labels))
	for s, final := range d.final {
		if final {
			blocks.mark(b, uint32(s))
		}
	}
	blocks.split(b)
	byLabel := newIndex(b, d.labels, 256)
	for label := range uint32(256) {
		for _, t := range byLabel.of(label) {
			cords.mark(b, t)
		}
		cords.split(b)
	}
	for block, cord := 1, 0; cord < len(cords.parts); cord++ {
		for _, t := range cords.members(cord) {
			blocks.mark(b, d.tails[t])
		}
		blocks.split(b)
		for ; block < len(blocks.parts); block++ {
			for _, s := range blocks.members(block) {
				for _, t := range incoming.of(s) {
					cords.mark(b, t)
				}
			}
			cords.split(b)
		}
	}
	return blocks
}

// distances returns the length of the shortest text of each state.
func (d *deterministic) distances(b *budget, incoming index) []uint32 {
	distance := allocate[uint32](b, len(d.final))
	queue := allocate[uint32](b, len(d.final))[:0]
	for s, final := range d.final {
		if final {
			queue = append(queue, uint32(s))
		}
	}
	for i := 0; i < len(queue); i++ {
		b.work(1)
		for _, t := range incoming.of(queue[i]) {
			if s := d.tails[t]; distance[s] == 0 && !d.final[s] {
				distance[s] = distance[queue[i]] + 1
				queue = append(queue, s)
			}
		}
	}
	return distance
}
