package node

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
)

// A Table interns nodes: equal ones get one ID. It is safe for concurrent use, through Freezers.
type Table struct {
	mutex sync.Mutex
	index []*Node
	nodes atomic.Pointer[[]*Node] // by ID; it is only appended to
	count uint32
}

// NewTable returns an empty table.
func NewTable() *Table {
	t := &Table{index: make([]*Node, 1<<10), count: 1}
	t.nodes.Store(new(make([]*Node, 1<<9)))
	return t
}

// Node returns the node with an ID, or nil for 0.
func (t *Table) Node(id uint32) *Node { return (*t.nodes.Load())[id] }

func (n *Node) equals(hash uint32, like *Node, items []*Node) bool {
	return n.hash == hash && n.Kind == like.Kind && n.Code == like.Code && n.N == like.N && slices.Equal(n.Items, items)
}

func (t *Table) intern(hash uint32, like *Node, items []*Node) *Node {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	mask := uint32(len(t.index) - 1)
	at := hash & mask
	for ; t.index[at] != nil; at = (at + 1) & mask {
		if t.index[at].equals(hash, like, items) {
			return t.index[at]
		}
	}
	n := New(like.Kind, like.Code, like.N, items...)
	if n.Kind == Cell {
		n.cells = bit(n.N)
	}
	nodes := *t.nodes.Load()
	n.id, n.hash, t.index[at], nodes[t.count] = t.count, hash, n, n
	if t.count++; int(t.count) == len(nodes) {
		t.index, mask = make([]*Node, 2*len(t.index)), 2*mask+1
		for _, old := range nodes[1:] {
			for at = old.hash & mask; t.index[at] != nil; {
				at = (at + 1) & mask
			}
			t.index[at] = old
		}
		t.nodes.Store(new(append(nodes[:len(nodes):len(nodes)], make([]*Node, len(nodes))...)))
	}
	return n
}

// A Freezer turns configurations into states. It serves one goroutine.
type Freezer struct {
	*Table
	recent [1 << 14]*Node // so that most nodes need no lock

	// Of the present configuration: the new number of each cell, and the bits of those that move.
	numbers []int64
	moved   uint64

	done  map[*Node]*Node
	built int
	open  []opened
	items []*Node
}

// An opened node has its first items frozen, in Freezer.items from start on.
type opened struct {
	node  *Node
	start int
}

// fewNodes is how many can be frozen with no note of those that were met.
const fewNodes = 64

// Freeze interns the roots and the contents of a Listed store, in place. It drops the
// cells that the roots cannot reach, and closes the gaps. The others stay in order of
// age, so a loop that allocates and keeps nothing has finitely many states.
func (f *Freezer) Freeze(roots []*Node, store *Store) {
	if f.built > fewNodes {
		f.done = nil
	}
	f.built, f.moved = 0, 0
	if len(store.Cells) > 0 {
		f.collect(roots, store)
	}
	for _, list := range [...][]*Node{roots, store.Cells} {
		for i, n := range list {
			if !f.isFrozen(n) {
				list[i] = f.freeze(n)
			}
		}
	}
}

func (f *Freezer) isFrozen(n *Node) bool { return n == nil || n.id != 0 && n.cells&f.moved == 0 }

func (f *Freezer) collect(roots []*Node, store *Store) {
	count := len(store.Cells)
	var live uint64
	for _, n := range roots {
		if n != nil {
			live |= n.cells
		}
	}
	for seen := uint64(0); count <= lastBit && live != 1<<count-1 && seen != live; {
		cell := bits.TrailingZeros64(live &^ seen)
		seen, live = seen|1<<cell, live|store.Cells[cell].cells
	}
	if count <= lastBit && live == 1<<count-1 {
		return
	}
	reached := make([]bool, count)
	for i := range min(count, lastBit) {
		reached[i] = count <= lastBit && live>>i&1 != 0
	}
	if count > lastBit {
		for _, cell := range store.Reach(true, roots...) {
			reached[cell.N] = true
		}
	}
	kept := store.Cells[:0]
	f.numbers = f.numbers[:0]
	for i, content := range store.Cells {
		if f.numbers = append(f.numbers, int64(len(kept))); !reached[i] {
			continue
		}
		if len(kept) != i {
			f.moved |= bit(int64(i))
		}
		kept = append(kept, content)
	}
	store.Cells = kept
}

// freeze uses no Go recursion, since a list or a stack can be millions deep.
func (f *Freezer) freeze(root *Node) *Node {
	f.open, f.items = append(f.open[:0], opened{node: root}), f.items[:0]
	for len(f.open) > 0 {
		top := f.open[len(f.open)-1]
		if have := len(f.items) - top.start; have < len(top.node.Items) {
			switch item := top.node.Items[have]; {
			case f.isFrozen(item):
				f.items = append(f.items, item)
			case f.done != nil && f.done[item] != nil:
				f.items = append(f.items, f.done[item])
			default:
				f.open = append(f.open, opened{item, len(f.items)})
			}
			continue
		}
		like := top.node
		if like.Kind == Cell && like.cells&f.moved != 0 {
			like = newCell(like.Code, f.numbers[like.N])
		}
		frozen := f.lookUp(like, f.items[top.start:])
		if f.built++; f.built > fewNodes {
			if f.done == nil {
				f.done = map[*Node]*Node{}
			}
			f.done[top.node] = frozen
		}
		f.open, f.items = f.open[:len(f.open)-1], append(f.items[:top.start], frozen)
	}
	return f.items[0]
}

func (f *Freezer) lookUp(like *Node, items []*Node) *Node {
	const odd = 0x9e3779b97f4a7c15
	sum := (uint64(like.Kind)<<32|uint64(like.Code))*odd + uint64(like.N)
	for _, item := range items {
		sum = (sum^sum>>29)*odd + uint64(item.ID())
	}
	hash := uint32((sum ^ sum>>31) * odd >> 32)
	recent := &f.recent[hash%uint32(len(f.recent))]
	if *recent == nil || !(*recent).equals(hash, like, items) {
		*recent = f.intern(hash, like, items)
	}
	return *recent
}
