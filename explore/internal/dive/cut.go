package dive

// What a few long runs can say of a search that was cut.

import (
	"context"
	"slices"
	"sort"

	"rmlcheck/explore/internal/bfs"
	"rmlcheck/explore/internal/graph"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

const (
	// longRun is the length of such a run, and longRunCost bounds its cost.
	longRun, longRunCost = 1 << 10, 1 << 13
	// askedStates is how many stored states are asked for waits that nothing serves.
	askedStates = 256
	// askedSlots bounds their total size, as the proof takes more than linear time.
	askedSlots = 1 << 18
	// fairRuns is how many runs are asked too.
	fairRuns = 8
)

// run walks from the initial state for as long as it can and may, and calls each
// after every step.
func (w *walker) run(ctx context.Context, g *graph.Graph, seed int, o order, each func()) {
	w.begin(g.Expander(), 0, uint64(seed))
	w.order = o
	w.enter(o.scope(w))
	for len(w.path) <= longRun && w.cost < longRunCost && !w.stopped && ctx.Err() == nil && w.advance() {
		each()
	}
}

// Starved returns the sites of the waits that nothing can ever serve, if the space
// can prove that. It asks states spread over the graph; and the ends of runs that
// give every actor its turn, since a reduced search may have followed only one.
func Starved(ctx context.Context, g *graph.Graph) (sites []bfs.Site) {
	starver, ok := g.Space().(semantics.Starver)
	if !ok {
		return nil
	}
	unknown := func(key bfs.Key) bool {
		return !slices.ContainsFunc(sites, func(s bfs.Site) bool { return s.Key == key })
	}
	ask := func(state semantics.State, route func() bfs.Route) {
		keys := bfs.SortedKeys(starver.Starved(state))
		var spans []parse.Span
		for _, key := range keys {
			spans = append(spans, key.Span)
		}
		for _, key := range keys {
			if unknown(key) {
				sites = append(sites, bfs.Site{Key: key, Route: route(), Lasting: spans})
			}
		}
	}
	w := &walker{}
	for seed := range fairRuns {
		// Such a wait lasts, so the last state shows all, and the first that shows
		// as many ends the shortest trace.
		w.run(ctx, g, seed, order{widens: 1}, func() {})
		keys := bfs.SortedKeys(starver.Starved(w.state))
		if !slices.ContainsFunc(keys, unknown) {
			continue
		}
		w.backTo(sort.Search(len(w.path)-1, func(depth int) bool {
			return slices.Equal(bfs.SortedKeys(starver.Starved(w.stateAt(depth))), keys)
		}))
		ask(w.state, func() bfs.Route { return w.route() })
	}
	for i, slots := 0, 0; i < min(askedStates, g.Len()) && slots < askedSlots && ctx.Err() == nil; i++ {
		n := graph.Node(max(int64(i), int64(g.Len())*int64(i+1)/askedStates-1))
		state := g.State(n)
		slots += len(state)
		ask(state, func() bfs.Route { return bfs.Route{At: n} })
	}
	return sites
}

// stateAt returns a copy of the state at a depth of the path.
func (w *walker) stateAt(depth int) semantics.State {
	state := slices.Clone(w.state)
	for _, c := range slices.Backward(w.undo[w.path[depth].undo:]) {
		state[c.Slot] = c.Value
	}
	return state
}

// Grows reports whether something in the program seems to grow without end, as
// against there being just many states. That is so if some slot has a value for
// every few states; or if a run that is unfair to some actors goes on and on, and
// still meets new values at about the same rate. If ctx ends it cannot say no.
func Grows(ctx context.Context, search *bfs.Search) bool {
	const manyValues, statesPerValue = 1000, 3
	g := search.Graph
	if most := slices.Max(append(g.Values(), 0)); most >= manyValues && most*statesPerValue >= g.Len() {
		return true
	}
	w := &walker{}
	for seed := range fairRuns {
		values := map[semantics.Change]bool{}
		var novel []int // the values that had been seen after each step
		o := order{style: byActor, widens: seed / 2 % 2}
		if seed < 2 {
			o = order{widens: seed}
		}
		w.run(ctx, g, seed, o, func() {
			for _, c := range w.undo[w.path[len(w.path)-2].undo:] {
				values[semantics.Change{Slot: c.Slot, Value: w.state[c.Slot]}] = true
			}
			novel = append(novel, len(values))
		})
		if ctx.Err() != nil || w.stopped {
			return true
		}
		if n := len(novel); n >= longRun || n > 0 && w.cost >= longRunCost {
			// The last quarter of the run has at least a third of its share of them.
			if late := novel[n-1] - novel[n*3/4]; 12*late >= novel[n-1] {
				return true
			}
		}
	}
	return false
}
