package dive

// A dive is a depth-first search that never enters a state twice, so a task that
// spins does not hold it. Its order of steps is what tells one dive from another.

import (
	"math"
	"math/rand/v2"

	"rmlcheck/explore/internal/bfs"
	"rmlcheck/explore/internal/graph"
	"rmlcheck/semantics"
)

// maxText is the most that a dive follows of what is printed.
const maxText = 1 << 16

// A walker stands at a state of a space, and can step on or go back.
type walker struct {
	space     semantics.Space
	random    *rand.Rand
	order     order
	expansion semantics.Expansion

	start graph.Node
	state semantics.State
	hash  uint64 // of the state and the text
	text  []byte
	// knowsText is set if text is all that was printed since the initial state.
	knowsText bool
	visited   map[uint64]struct{}

	path    []frame
	steps   []step             // those of the states on the path
	changes []semantics.Change // those of the steps
	undo    []semantics.Change

	// cost is the states that were expanded and their steps.
	cost int64
	// stopped is set once a limit has cut a step.
	stopped bool
	// onFailure, if set, is told of each step that fails, whether it is taken or not.
	onFailure func(key bfs.Key, move uint32)
}

// A frame is a state on the path: where its parts of the walker's lists start.
type frame struct {
	steps, changes, undo, text int
	hash                       uint64
	knowsText, partial, end    bool
	choices                    int    // how many steps go on from it
	move                       uint32 // the one that was taken
}

type step struct {
	semantics.Successor
	start  uint32 // of its changes
	output string
	hash   uint64 // after it
}

func mix(a, b uint64) uint64 {
	h := (a<<32 ^ b) * 0x9e3779b97f4a7c15
	h = (h ^ h>>32) * 0xd6e8feb86659fd93
	return h ^ h>>32
}

// begin puts the walker at a stored state.
func (w *walker) begin(e *graph.Expander, start graph.Node, seed uint64) {
	w.space, w.random = e.Space, rand.New(rand.NewPCG(seed, mix(1, seed)))
	w.start, w.state, w.hash = start, append(w.state[:0], e.State(start)...), 0
	w.text, w.knowsText, w.visited = w.text[:0], start == 0, map[uint64]struct{}{0: {}}
	w.path, w.steps, w.changes, w.undo = w.path[:0], w.steps[:0], w.changes[:0], w.undo[:0]
	w.cost, w.stopped, w.onFailure = 0, false, nil
}

func (w *walker) top() *frame { return &w.path[len(w.path)-1] }

// enter expands the present state, and puts it on the path.
func (w *walker) enter(scope semantics.Scope) {
	x := &w.expansion
	w.space.Expand(w.state, scope, x)
	w.cost += int64(1 + len(x.Successors))
	w.path = append(w.path, frame{
		steps: len(w.steps), changes: len(w.changes), undo: len(w.undo), text: len(w.text), hash: w.hash,
		knowsText: w.knowsText, partial: x.Partial, end: len(x.Successors) == 0,
	})
	base, start := uint32(len(w.changes)), uint32(0)
	w.changes = append(w.changes, x.Changes...)
	for _, successor := range x.Successors {
		s, changes := step{Successor: successor, start: base + start, hash: w.hash}, x.Changes[start:successor.End]
		start, s.End = s.End, base+s.End
		var label semantics.Label
		if s.Label != 0 {
			label = w.space.Label(s.Label)
		}
		if label.Failure != nil && w.onFailure != nil {
			w.onFailure(bfs.KeyOf(*label.Failure), s.Move)
		}
		if w.stopped = w.stopped || label.Cut != nil; s.Outcome != semantics.Continues {
			continue
		}
		for _, c := range changes {
			s.hash += mix(uint64(c.Slot), uint64(c.Value)) - mix(uint64(c.Slot), uint64(w.slot(c.Slot)))
		}
		s.output = label.Output
		for i := 0; i < len(s.output) && len(w.text)+i < maxText; i++ {
			s.hash += mix(^uint64(len(w.text)+i), uint64(s.output[i]))
		}
		w.steps = append(w.steps, s)
	}
	w.top().choices = len(w.steps) - w.top().steps
}

func (w *walker) slot(slot uint32) uint32 {
	if int(slot) < len(w.state) {
		return w.state[slot]
	}
	return 0
}

// advance takes the best step to a state that is new to the walk, if there is one.
func (w *walker) advance() bool {
	f := w.top()
	var best *step
	var bestRank int64
	for i := f.steps; i < len(w.steps); i++ {
		if _, seen := w.visited[w.steps[i].hash]; seen {
			continue
		}
		if rank := w.order.rank(w, &w.steps[i]); best == nil || rank > bestRank {
			best, bestRank = &w.steps[i], rank
		}
	}
	if best == nil && f.partial {
		// The steps that the reduction left out must not be put off forever.
		w.pop()
		w.enter(semantics.All)
		return w.advance()
	}
	if best == nil {
		return false
	}
	w.order.took(w, best, f.choices)
	for _, c := range w.changes[best.start:best.End] {
		for int(c.Slot) >= len(w.state) {
			w.state = append(w.state, 0)
		}
		w.undo = append(w.undo, semantics.Change{Slot: c.Slot, Value: w.state[c.Slot]})
		w.state[c.Slot] = c.Value
	}
	if len(w.text)+len(best.output) <= maxText {
		w.text = append(w.text, best.output...)
	} else {
		w.knowsText = false
	}
	f.move, w.hash, w.visited[best.hash] = best.Move, best.hash, struct{}{}
	w.enter(w.order.scope(w))
	return true
}

func (w *walker) pop() {
	f := w.top()
	w.path, w.steps, w.changes = w.path[:len(w.path)-1], w.steps[:f.steps], w.changes[:f.changes]
}

// backTo returns to the state at a depth of the path.
func (w *walker) backTo(depth int) {
	for len(w.path) > depth+1 {
		w.pop()
	}
	f := w.top()
	for i := len(w.undo) - 1; i >= f.undo; i-- {
		w.state[w.undo[i].Slot] = w.undo[i].Value
	}
	w.undo, w.text, w.hash, w.knowsText = w.undo[:f.undo], w.text[:f.text], f.hash, f.knowsText
}

// route returns the way to the present state, and on by some moves.
func (w *walker) route(moves ...uint32) bfs.Route {
	route := bfs.Route{At: w.start}
	for _, f := range w.path[:len(w.path)-1] {
		route.Steps = append(route.Steps, graph.Edge{Move: f.move})
	}
	for _, move := range moves {
		route.Steps = append(route.Steps, graph.Edge{Move: move})
	}
	return route
}

// A style is a way to rank steps. No one style finds all bugs, so dives take turns.
type style uint8

const (
	// uniform takes any step. Actors advance together, as they must to close a
	// long cycle of waits, or for two of them to meet in a narrow window.
	uniform style = iota
	// These give fixed random priorities, as in PCT (Burckhardt and others, 2010):
	// to each actor, so that one gets far ahead; to each place in the code, so that
	// one kind of message is slow everywhere; or to each pair of them.
	byActor
	bySite
	byActorAndSite
	// inOrder takes the first or the last step, as a plain depth-first search does.
	inOrder
	styles
)

// An order ranks the steps of one dive. The numbers of actors and sites may depend
// on timing, so it only asks whether two are equal.
type order struct {
	style    style
	reversed bool
	// One choice in so many departs from the style: the priority of the step that
	// was taken is drawn anew, or a step is taken out of order. 0 is none.
	departs int
	// One state in so many has all its steps to choose from, lest the reduction
	// follow an actor that counts forever. 0 is none.
	widens     int
	priorities map[[2]uint32]int64
}

func (o *order) owner(s *step) [2]uint32 {
	switch o.style {
	case byActor:
		return [2]uint32{s.Actor, 0}
	case bySite:
		return [2]uint32{0, s.Site}
	default:
		return [2]uint32{s.Actor, s.Site}
	}
}

func (w *walker) oneIn(n int) bool { return n > 0 && w.random.IntN(n) == 0 }

func (o *order) rank(w *walker, s *step) int64 {
	const ties = 1 << 16
	switch {
	case s.Fault && w.oneIn(4*o.departs):
		return math.MaxInt64
	case s.Fault:
		return math.MinInt64
	case o.style == uniform || o.style == inOrder && w.oneIn(o.departs):
		return w.random.Int64() - 1<<62
	case o.style == inOrder && o.reversed:
		return int64(s.Move)
	case o.style == inOrder:
		return -int64(s.Move)
	}
	priority, known := o.priorities[o.owner(s)]
	if !known {
		if priority = w.random.Int64N(1 << 40); o.priorities == nil {
			o.priorities = map[[2]uint32]int64{}
		}
		o.priorities[o.owner(s)] = priority
	}
	return priority*ties + w.random.Int64N(ties)
}

func (o *order) took(w *walker, s *step, choices int) {
	if choices > 1 && o.priorities != nil && w.oneIn(o.departs) {
		delete(o.priorities, o.owner(s))
	}
}

func (o *order) scope(w *walker) semantics.Scope {
	if w.oneIn(o.widens) {
		return semantics.All
	}
	return semantics.Ample
}
