package explore

import (
	"slices"

	"rmlcheck/explore/internal/store"
	"rmlcheck/semantics"
)

// A worker expands stored states. It serves one goroutine.
type worker struct {
	_         [64]byte
	space     semantics.Space
	codec     *store.Codec
	expansion semantics.Expansion
	spare     []*batch
	parents   []uint64
	cuts      []int // where each key in parents ends
	_         [64]byte
}

// newWorker gives what is written at every state cache lines of its own.
func newWorker(space semantics.Space, layout *store.Layout) *worker {
	const room = 64
	w := &worker{space: space, codec: layout.NewCodec()}
	w.expansion.Successors, w.expansion.Changes = make([]semantics.Successor, 0, room), make([]semantics.Change, 0, room)
	return w
}

// A batch is some stored states and, once a worker has filled it, their edges.
type batch struct {
	first, end Node
	scope      semantics.Scope
	filledBy   *worker

	states  []expanded
	edges   []candidate
	keys    []uint64
	extras  []extra
	touched byte // keeps the reads that warm the cache from being optimised away
	_       [64]byte
}

type expanded struct {
	edgesEnd uint32
	partial  bool
	extra    bool // it has the next entry of batch.extras
}

// A candidate is an edge whose target may have no number yet.
type candidate struct {
	Edge
	keyStart, keyEnd uint32 // equal if the step leads to no state
	hash             uint64
}

// An extra is what only a few states have.
type extra struct {
	ending   semantics.Ending
	violated []int
}

// unnumbered is the target of a candidate that is not known to be stored.
const unnumbered = Unknown - 1

func (b *batch) key(c *candidate) []uint64 { return b.keys[c.keyStart:c.keyEnd] }

func (w *worker) state(set *store.Set, n Node) semantics.State {
	w.parents = set.Key(w.parents[:0], uint32(n))
	return w.codec.Decode(w.parents)
}

// fill expands the states of a batch, or as many as it can before stop says so.
func (w *worker) fill(b *batch, set *store.Set, stop func() bool) {
	w.parents, w.cuts = w.parents[:0], w.cuts[:0]
	set.Lock()
	for n := b.first; n < b.end; n++ {
		w.parents = set.Key(w.parents, uint32(n))
		w.cuts = append(w.cuts, len(w.parents))
	}
	set.Unlock()

	b.states, b.edges, b.keys, b.extras = b.states[:0], b.edges[:0], b.keys[:0], b.extras[:0]
	start := 0
	for _, end := range w.cuts {
		if stop() {
			return
		}
		state := w.codec.Decode(w.parents[start:end])
		x := w.expand(b, state, b.scope)
		e := expanded{edgesEnd: uint32(len(b.edges)), partial: x.Partial, extra: len(x.Successors) == 0 || len(x.Violated) > 0}
		if e.extra {
			more := extra{violated: append([]int(nil), x.Violated...)}
			if len(x.Successors) == 0 {
				more.ending = w.space.Judge(state)
				more.ending.Findings = slices.Clone(more.ending.Findings)
			}
			b.extras = append(b.extras, more)
		}
		b.states, start = append(b.states, e), end
	}
}

// expand adds to a batch the edges of the state at which the codec stands.
func (w *worker) expand(b *batch, state semantics.State, scope semantics.Scope) *semantics.Expansion {
	x := &w.expansion
	w.space.Expand(state, scope, x)
	var start uint32
	for i := range x.Successors {
		s := &x.Successors[i]
		c := candidate{Edge: Edge{To: unnumbered, Move: s.Move, Label: s.Label, Actor: s.Actor}}
		switch s.Outcome {
		case semantics.Continues:
			c.keyStart = uint32(len(b.keys))
			b.keys = w.codec.Encode(b.keys, x.Changes[start:s.End])
			c.keyEnd = uint32(len(b.keys))
			c.hash = store.Hash(b.key(&c))
		case semantics.Fails:
			c.To = Failed
		default:
			c.To = Unknown
		}
		b.edges, start = append(b.edges, c), s.End
	}
	return x
}

// lookUp numbers the targets that are stored already. It goes over a few of them
// at a time, once for each cache miss that they take, so that the misses overlap.
func (b *batch) lookUp(set *store.Set) {
	var guesses [64]uint32
	set.Lock()
	defer set.Unlock()
	for some := range slices.Chunk(b.edges, len(guesses)) {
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
			c := &some[i]
			if guess == store.Absent || c.To != unnumbered {
				continue
			}
			if !set.Has(guess, b.key(c)) {
				guess = set.Find(b.key(c), c.hash)
			}
			if guess != store.Absent {
				c.To = Node(guess)
			}
		}
	}
}
