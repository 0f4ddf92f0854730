package graph

// Filling a batch does all that needs no order, so that adding it, which is serial,
// is little more than one insertion for each new state.

import (
	"slices"

	"rmlcheck/explore/internal/store"
	"rmlcheck/semantics"
)

// An Expander takes the steps of stored states. It serves one goroutine.
type Expander struct {
	_         [64]byte
	Space     semantics.Space
	set       *store.Set
	admitted  *map[uint64]bool
	codec     *store.Codec
	expansion semantics.Expansion
	parents   []uint64
	cuts      []int // where each key in parents ends
	// recent finds a target of the batch by its hash. An entry may be stale or
	// overwritten, which costs only a second look-up.
	recent [1 << 12]uint32
	_      [64]byte
}

// newExpander gives what is written at every state cache lines of its own.
func (g *Graph) newExpander(space semantics.Space) *Expander {
	const room = 64
	e := &Expander{Space: space, set: g.set, admitted: &g.admitted, codec: g.layout.NewCodec()}
	e.expansion.Successors, e.expansion.Changes = make([]semantics.Successor, 0, room), make([]semantics.Change, 0, room)
	return e
}

// Expander returns the one that the graph itself uses.
func (g *Graph) Expander() *Expander { return g.expander }

// Fork returns an Expander for another goroutine.
func (g *Graph) Fork() *Expander { return g.newExpander(g.Space().Fork()) }

// Admit adds a state to the only ones that the graph may hold. Once there are any,
// an edge to another leads to Unknown. It reports whether the state is new.
func (g *Graph) Admit(state semantics.State) bool {
	var way semantics.Expansion
	way.Add(semantics.Successor{}, g.State(0), state)
	hash := store.Hash(g.expander.codec.Encode(nil, way.Changes))
	if g.admitted == nil {
		g.admitted = map[uint64]bool{}
	}
	defer func() { g.admitted[hash] = true }()
	return !g.admitted[hash]
}

// A Batch is some stored states and, once it is filled, their edges.
type Batch struct {
	First, End Node
	// Scope is All if the states are expanded for the second time.
	Scope semantics.Scope
	// States are those from First on that there was time to expand.
	States []Expanded

	edges   []Edge   // their To is an index of targets, if it is below Unknown
	targets []target // the states that the edges lead to, most of them once
	fresh   []uint32 // the targets that were not stored, in order
	keys    []uint64
	added   int // how many of fresh have been numbered
	keep    edgeBlock
	touched byte // keeps the reads that warm the cache from being optimised away
	_       [64]byte
}

// Expanded sums up the steps of one state.
type Expanded struct {
	// Notable is nil unless the state is an end or violates an invariant.
	Notable *Notable
	// Labelled is set if an edge has a label, and GoesBack if one leads to no later state.
	Labelled, GoesBack, Partial bool

	leaves             bool   // an edge leads to no state
	faults             uint32 // if it is Partial, the faultBit of each edge that is a fault
	edgesEnd, freshEnd uint32
	furthest           Node   // the latest target that was stored
	lastFresh          uint32 // 1 + the last target that was not
}

// faultBit stands for edge i of a state. The late ones share a bit.
func faultBit(i int) uint32 { return 1 << min(i, 31) }

// Notable is what only a few states have.
type Notable struct {
	Ending   *semantics.Ending // nil unless it is an end
	Violated []int
}

type target struct {
	hash             uint64
	keyStart, keyEnd uint32
	node             Node // Unknown until it is found or added
}

func (b *Batch) key(t *target) []uint64 { return b.keys[t.keyStart:t.keyEnd] }

func (b *Batch) reset() {
	b.States, b.edges, b.targets, b.fresh, b.keys = b.States[:0], b.edges[:0], b.targets[:0], b.fresh[:0], b.keys[:0]
	b.added, b.keep = 0, edgeBlock{}
}

// Bytes returns about how much of the cache the batch takes.
func (b *Batch) Bytes() int {
	return 8*len(b.keys) + 16*len(b.edges) + 24*len(b.targets) + 32*len(b.States)
}

// EdgesBefore returns the number of edges of the states before state i of the batch.
func (b *Batch) EdgesBefore(i int) int {
	if i == 0 {
		return 0
	}
	return int(b.States[i-1].edgesEnd)
}

// Edges appends the edges of state i of the batch, which must have been added.
func (b *Batch) Edges(i int, buffer []Edge) []Edge {
	return b.appendEdges(buffer, b.EdgesBefore(i), int(b.States[i].edgesEnd))
}

func (b *Batch) appendEdges(buffer []Edge, from, to int) []Edge {
	for _, e := range b.edges[from:to] {
		if e.To < Unknown {
			e.To = b.targets[e.To].node
		}
		buffer = append(buffer, e)
	}
	return buffer
}

// State returns the state of n, which is valid until the next call.
func (e *Expander) State(n Node) semantics.State {
	e.parents = e.set.Key(e.parents[:0], uint32(n))
	return e.codec.Decode(e.parents)
}

// Fill expands the states of a batch, or as many as it can before stop says so.
func (e *Expander) Fill(b *Batch, stop func() bool) {
	e.parents, e.cuts = e.parents[:0], e.cuts[:0]
	e.set.Lock()
	for n := b.First; n < b.End; n++ {
		e.parents = e.set.Key(e.parents, uint32(n))
		e.cuts = append(e.cuts, len(e.parents))
	}
	e.set.Unlock()

	b.reset()
	start := 0
	for _, end := range e.cuts {
		if stop() {
			break
		}
		state := e.codec.Decode(e.parents[start:end])
		x := e.expand(b, state, b.Scope)
		summary := Expanded{edgesEnd: uint32(len(b.edges)), Partial: x.Partial}
		if len(x.Successors) == 0 || len(x.Violated) > 0 && !x.Paused {
			summary.Notable = &Notable{Violated: append([]int(nil), x.Violated...)}
		}
		for i := 0; x.Partial && i < len(x.Successors); i++ {
			if x.Successors[i].Fault {
				summary.faults |= faultBit(i)
			}
		}
		if len(x.Successors) == 0 {
			ending := e.Space.Judge(state)
			ending.Findings, ending.Results = slices.Clone(ending.Findings), slices.Clone(ending.Results)
			summary.Notable.Ending = &ending
		}
		b.States, start = append(b.States, summary), end
	}
	b.lookUp(e.set)
	b.summarize()
}

// expand adds to a batch the edges of the state at which the codec stands.
func (e *Expander) expand(b *Batch, state semantics.State, scope semantics.Scope) *semantics.Expansion {
	x := &e.expansion
	e.Space.Expand(state, scope, x)
	var start uint32
	for i := range x.Successors {
		s := &x.Successors[i]
		to := Unknown
		switch s.Outcome {
		case semantics.Continues:
			to = e.target(b, x.Changes[start:s.End])
		case semantics.Fails:
			to = Failed
		}
		b.edges, start = append(b.edges, Edge{To: to, Move: s.Move, Label: s.Label, Actor: s.Actor}), s.End
	}
	return x
}

// target returns the index of the state after some changes. Steps that commute
// meet again among neighbours in the queue, so the batch often has it already.
func (e *Expander) target(b *Batch, changes []semantics.Change) Node {
	start := len(b.keys)
	b.keys = e.codec.Encode(b.keys, changes)
	key := b.keys[start:]
	hash := store.Hash(key)
	if *e.admitted != nil && !(*e.admitted)[hash] {
		b.keys = b.keys[:start]
		return Unknown
	}
	entry := &e.recent[hash%uint64(len(e.recent))]
	if int(*entry) < len(b.targets) {
		if t := &b.targets[*entry]; t.hash == hash && slices.Equal(b.key(t), key) {
			b.keys = b.keys[:start]
			return Node(*entry)
		}
	}
	*entry = uint32(len(b.targets))
	b.targets = append(b.targets, target{hash: hash, keyStart: uint32(start), keyEnd: uint32(len(b.keys)), node: Unknown})
	return Node(*entry)
}

// lookUp numbers the targets that are stored already. It goes over a few of them
// at a time, once for each cache miss that they take, so that the misses overlap.
func (b *Batch) lookUp(set *store.Set) {
	var guesses [64]uint32
	set.Lock()
	defer set.Unlock()
	for first := 0; first < len(b.targets); first += len(guesses) {
		some := b.targets[first:min(first+len(guesses), len(b.targets))]
		for i := range some {
			set.Warm(some[i].hash)
		}
		for i := range some {
			guesses[i] = set.Guess(some[i].hash)
		}
		for _, guess := range guesses[:len(some)] {
			if guess != store.Absent {
				b.touched += set.FirstByte(guess)
			}
		}
		for i, guess := range guesses[:len(some)] {
			t := &some[i]
			if guess != store.Absent && !set.Has(guess, b.key(t)) {
				guess = set.Find(b.key(t), t.hash)
			}
			if guess == store.Absent {
				b.fresh = append(b.fresh, uint32(first+i))
			} else {
				t.node = Node(guess)
			}
		}
	}
}

// summarize goes over the edges, so that Add need not. A target that was not stored
// will come after every state of the batch.
func (b *Batch) summarize() {
	var start, met, fresh uint32
	for i := range b.States {
		s, n := &b.States[i], b.First+Node(i)
		for _, e := range b.edges[start:s.edgesEnd] {
			s.Labelled = s.Labelled || e.Label != 0
			if e.To >= Unknown {
				s.leaves = true
				continue
			}
			if node := b.targets[e.To].node; node != Unknown {
				s.furthest, s.GoesBack = max(s.furthest, node), s.GoesBack || node <= n
			} else {
				s.lastFresh = max(s.lastFresh, uint32(e.To)+1)
			}
			met = max(met, uint32(e.To)+1)
		}
		for int(fresh) < len(b.fresh) && b.fresh[fresh] < met {
			fresh++
		}
		s.freshEnd, start = fresh, s.edgesEnd
	}
}
