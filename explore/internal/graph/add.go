package graph

import (
	"sort"

	"rmlcheck/explore/internal/store"
	"rmlcheck/semantics"
)

// Room says whether the new targets of a state were stored.
type Room uint8

// The answers of Add.
const (
	Stored    Room = iota
	OverLimit      // the state was added, but an edge of it leads to Unknown
	Full           // there was no memory, and the state was not added
)

// Add numbers the new targets of state i of a batch, while there are fewer than
// maxStates, and marks the state as expanded. The states must be added in order.
func (g *Graph) Add(b *Batch, i int, maxStates int64) Room {
	s, n, room := &b.States[i], b.First+Node(i), Stored
	for ; b.added < int(s.freshEnd); b.added++ {
		t, count := &b.targets[b.fresh[b.added]], g.set.Len()
		if int64(count) == maxStates {
			if number := g.set.Find(b.key(t), t.hash); number != store.Absent {
				t.node = Node(number)
			} else {
				room = OverLimit
			}
			continue
		}
		number := g.set.Add(b.key(t), t.hash)
		if number == store.Absent {
			return Full
		}
		if t.node = Node(number); int(number) == count {
			g.ancestry.add(t.node, n, g.frontier)
		}
	}
	if b.Scope == semantics.All {
		g.partial.remove(n)
		g.sccCandidates.remove(n)
		g.kept.revise(n, b, i)
	}
	if s.Partial {
		g.partial.add(n)
	}
	furthest := s.furthest
	if s.lastFresh != 0 {
		furthest = b.targets[s.lastFresh-1].node
	}
	if furthest <= n || furthest == Unknown || s.leaves || s.faults != 0 {
		furthest = g.furthest(b, i)
	}
	if g.reach.add(n, furthest); furthest == n {
		g.sccCandidates.add(n)
	}
	g.frontier = max(g.frontier, n+1)
	return room
}

// furthest returns a state after state i of a batch that it is known to reach, or
// wayOut, or else the state itself. The faults of a partial state do not count: see Ignored.
func (g *Graph) furthest(b *Batch, i int) Node {
	n := b.First + Node(i)
	g.spare.edges = b.Edges(i, g.spare.edges[:0])
	edges, furthest := g.spare.edges, n
	if len(edges) == 0 {
		return wayOut
	}
	for k, e := range edges {
		if b.States[i].faults&faultBit(k) != 0 {
			edges[k].To = Unknown
		} else if e.To < Unknown {
			furthest = max(furthest, e.To)
		} else if !b.States[i].Partial {
			return wayOut
		}
	}
	for i := 0; furthest == n && i < len(edges); i++ {
		furthest = max(n, g.reach.beyond(edges[i].To, n))
	}
	return furthest
}

const (
	// EdgeBytes is the cost of a kept edge, with its share of its state's.
	EdgeBytes = 20
	// maxBlock is the most edges that a block is made for, unless one batch has more.
	maxBlock = 1 << 16
)

// keptEdges holds the edges of some runs of states.
type keptEdges struct {
	blocks  []edgeBlock
	latest  int // the block that was read last
	count   int64
	revised map[Node][]Edge // for states that were expanded again
}

type edgeBlock struct {
	first Node
	ends  []uint32
	edges []Edge
}

// KeptEdges returns how many edges are kept.
func (g *Graph) KeptEdges() int64 { return g.kept.count }

// Reserve makes room to keep the edges of the first states of a batch, which have
// been added. They must then be written by Keep, which need not wait its turn.
func (g *Graph) Reserve(b *Batch, states int) {
	k, edges := &g.kept, b.EdgesBefore(states)
	if b.Scope == semantics.All || states == 0 {
		return
	}
	block := &edgeBlock{}
	if len(k.blocks) > 0 {
		block = &k.blocks[len(k.blocks)-1]
	}
	if block.first+Node(len(block.ends)) != b.First || len(block.ends)+states > cap(block.ends) || len(block.edges)+edges > cap(block.edges) {
		size := max(edges, min(int(k.count)+64, maxBlock))
		k.blocks = append(k.blocks, edgeBlock{b.First, make([]uint32, 0, states+size*states/(edges+1)), make([]Edge, 0, size)})
		block = &k.blocks[len(k.blocks)-1]
	}
	b.keep = edgeBlock{b.First, block.ends[len(block.ends):][:states], block.edges}
	block.ends, block.edges = block.ends[:len(block.ends)+states], block.edges[:len(block.edges)+edges]
	k.count += int64(edges)
}

// Keep writes the edges for which room was reserved, if any was.
func (b *Batch) Keep() {
	for i := range b.keep.ends {
		b.keep.edges = b.Edges(i, b.keep.edges)
		b.keep.ends[i] = uint32(len(b.keep.edges))
	}
}

func (k *keptEdges) revise(n Node, b *Batch, i int) {
	if _, kept := k.of(n); kept {
		if k.revised == nil {
			k.revised = map[Node][]Edge{}
		}
		k.revised[n] = b.Edges(i, nil)
	}
}

func (k *keptEdges) of(n Node) ([]Edge, bool) {
	if len(k.blocks) == 0 {
		return nil, false
	}
	b := &k.blocks[k.latest]
	if n-b.first >= Node(len(b.ends)) {
		k.latest = max(sort.Search(len(k.blocks), func(i int) bool { return k.blocks[i].first > n })-1, 0)
		if b = &k.blocks[k.latest]; n-b.first >= Node(len(b.ends)) {
			return nil, false
		}
	}
	if edges, ok := k.revised[n]; ok {
		return edges, true
	}
	if i := n - b.first; i > 0 {
		return b.edges[b.ends[i-1]:b.ends[i]], true
	}
	return b.edges[:b.ends[0]], true
}
