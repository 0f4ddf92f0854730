package explore

const (
	// alwaysKept is how many edges are kept whatever the search is for.
	alwaysKept = 1 << 15
	// edgeBytes is the cost of a kept edge, with its share of its state's.
	edgeBytes = 20
	// statesPerBlock keeps the blocks small enough to grow by copying.
	statesPerBlock = 1 << 12
)

// keptEdges holds the edges of the first states, for as long as it has room.
type keptEdges struct {
	// room is how many edges may be kept if they will be needed: because they
	// are wanted, or because the program prints.
	room   int64
	wanted bool

	blocks  []edgeBlock
	states  Node
	edges   int64
	revised map[Node][]Edge // for states that were expanded again
}

type edgeBlock struct {
	ends  []uint32
	edges []Edge
}

func (k *keptEdges) add(n Node, candidates []candidate, again, prints bool) {
	if again && n < k.states {
		if k.revised == nil {
			k.revised = map[Node][]Edge{}
		}
		k.revised[n] = appendEdges(nil, candidates)
	}
	if again || n != k.states || k.edges >= alwaysKept && (k.edges >= k.room || !k.wanted && !prints) {
		return
	}
	if n%statesPerBlock == 0 {
		var next edgeBlock
		if n > 0 {
			next = edgeBlock{make([]uint32, 0, statesPerBlock), make([]Edge, 0, len(k.blocks[len(k.blocks)-1].edges)*9/8)}
		}
		k.blocks = append(k.blocks, next)
	}
	b := &k.blocks[len(k.blocks)-1]
	b.edges = appendEdges(b.edges, candidates)
	b.ends = append(b.ends, uint32(len(b.edges)))
	k.states, k.edges = n+1, k.edges+int64(len(candidates))
}

func appendEdges(edges []Edge, candidates []candidate) []Edge {
	for i := range candidates {
		edges = append(edges, candidates[i].Edge)
	}
	return edges
}

func (k *keptEdges) of(n Node) ([]Edge, bool) {
	if n >= k.states {
		return nil, false
	}
	if edges, ok := k.revised[n]; ok {
		return edges, true
	}
	b, i := &k.blocks[n/statesPerBlock], n%statesPerBlock
	if i == 0 {
		return b.edges[:b.ends[0]], true
	}
	return b.edges[b.ends[i-1]:b.ends[i]], true
}
