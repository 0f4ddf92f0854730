// Package dive follows single runs of a Space to their ends, while a breadth-first
// search pauses. That search sees a deep bug only after all that is shallower, which
// in a protocol is nearly everything; a dive can see it at once.
//
// A dive depends only on its number and on the state of the search at the pause, and
// effort is counted in steps, never by the clock. So the same dives are made on every
// machine, with any number of workers.
package dive

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"rmlcheck/explore/internal/bfs"
	"rmlcheck/explore/internal/graph"
	"rmlcheck/semantics"
)

const (
	// firstPause is the size of a search that does not end quickly.
	firstPause = 1 << 10
	// share is the part of the search's expected work that the dives may add.
	share = 50
	// maxWave is the most dives that are made side by side.
	maxWave = 128
	// A dive is given up at slack times the length of the longest that ended, but not
	// before leastDepth steps, and always at maxDepth.
	slack, leastDepth, maxDepth = 4, 256, 1 << 16
	// maxStopped is how many dives may meet a step that a limit cuts. Such a step
	// may have burnt all its fuel.
	maxStopped = 2
	// maxEnds is how many distinct outputs or results are kept.
	maxEnds = 16
)

// A Diver makes the dives of one search, and keeps what they see.
type Diver struct {
	Sites   []bfs.Site
	Ends    []End
	Results []bfs.Result
	// Crossed are two runs with different outputs, that meet at the search's Crossing.
	Crossed []bfs.Route

	search  *bfs.Search
	walkers []*walker
	seen    map[bfs.Key]bool
	made    int   // dives
	spent   int64 // their cost
	stopped int
	longest int
	// lastChoices holds, for the latest dives that ended, the depth of the search
	// plus the number of choices that the dive met beyond it.
	lastChoices []int
	queue       int // at the last pause
	widening    bool
}

// An End is a run that ends, and its output.
type End struct {
	Text string
	bfs.Route
}

// An outcome is what one dive saw.
type outcome struct {
	sites   []bfs.Site
	ends    []End
	results []bfs.Result
	cost    int64
	stopped bool
	// length and choices are those of its first run that ended, if length is not 0.
	length, choices int
}

// New returns a Diver for the pauses of a search.
func New(search *bfs.Search) *Diver { return &Diver{search: search, seen: map[bfs.Key]bool{}} }

// Cost returns the states that the dives have expanded, and their steps.
func (d *Diver) Cost() int64 { return d.spent }

// NextPause returns the state at which the search should pause for more dives.
func (d *Diver) NextPause() graph.Node {
	g := d.search.Graph
	queue := g.Len() - int(g.Frontier())
	d.widening, d.queue = queue > d.queue, queue
	return graph.Node(min(max(int64(g.Frontier())*5/4, firstPause), int64(bfs.NoPause)))
}

// budget returns what the dives may have cost by now: a small share of what the
// whole search will cost, and never more than it has cost. While the levels of the
// search widen, each choice that lies ahead means one more of at least that width.
// So a search that is far from its end dives much, and one that is near it little.
func (d *Diver) budget() int64 {
	g := d.search.Graph
	expanded, queue := int64(g.Frontier()), int64(g.Len())-int64(g.Frontier())
	work, levels := expanded+d.search.Transitions, 1
	if len(d.lastChoices) > 0 && d.widening && int(queue) > d.queue {
		levels = max(levels, slices.Min(d.lastChoices)-d.search.Depth)
	}
	expected := float64(work) * (1 + float64(queue)*float64(levels)/float64(max(expanded, 1)))
	return min(int64(expected/share), work)
}

// Wave makes some of the dives that are due, and reports whether there were any.
func (d *Diver) Wave(ctx context.Context) bool {
	credit := d.budget() - d.spent
	if credit <= 0 || d.stopped >= maxStopped || ctx.Err() != nil {
		return false
	}
	count := 1
	if d.made > 0 {
		count = int(min(credit*int64(d.made)/d.spent+1, int64(d.made), maxWave))
	}
	depth := min(max(slack*d.longest, leastDepth), maxDepth)
	if d.longest == 0 {
		depth = int(min(max(credit/int64(4*count), leastDepth), maxDepth))
	}
	outcomes := make([]outcome, count)
	var next atomic.Int64
	work := func(w *walker, e *graph.Expander) {
		for i := int(next.Add(1) - 1); i < count; i = int(next.Add(1) - 1) {
			outcomes[i] = d.dive(ctx, w, e, d.made+i, depth)
		}
	}
	var helpers sync.WaitGroup
	expanders := d.search.Expanders(count)
	for i, e := range expanders[1:] {
		w := d.walker(i + 1)
		helpers.Go(func() { work(w, e) })
	}
	work(d.walker(0), expanders[0])
	helpers.Wait()
	for _, o := range outcomes {
		d.record(o)
	}
	return true
}

func (d *Diver) walker(i int) *walker {
	for i >= len(d.walkers) {
		d.walkers = append(d.walkers, &walker{})
	}
	return d.walkers[i]
}

// dive makes the dive with a number. Some start at the edge of the search, which
// holds the openings that a random run would rarely play. Some do not stop at their
// first end, but go back and try other steps.
func (d *Diver) dive(ctx context.Context, w *walker, e *graph.Expander, number, depth int) (o outcome) {
	g, draw := d.search.Graph, mix(2, uint64(number))
	var start graph.Node
	if queue := uint64(g.Len()) - uint64(g.Frontier()); number%3 == 2 && queue > 0 {
		start = g.Frontier() + graph.Node(draw%queue)
	}
	w.begin(e, start, uint64(number))
	if texts := &d.search.Texts; start != 0 && !texts.Tangled {
		w.text, w.knowsText = append(w.text, texts.Of(start)...), true
	}
	w.order = order{style: style(number % int(styles)), reversed: w.oneIn(2), departs: 2 << w.random.IntN(6)}
	if w.oneIn(4) {
		w.order.widens = 8
	}
	note := func(key bfs.Key, moves ...uint32) {
		if !d.seen[key] && !slices.ContainsFunc(o.sites, func(s bfs.Site) bool { return s.Key == key }) {
			o.sites = append(o.sites, bfs.Site{Key: key, Route: w.route(moves...)})
		}
	}
	w.onFailure = func(key bfs.Key, move uint32) { note(key, move) }
	w.enter(semantics.Ample)
	descents := 1
	if w.order.style == inOrder {
		descents = 4
	}
	for steps := 0; descents > 0 && steps < depth && !w.stopped && ctx.Err() == nil; steps++ {
		if w.advance() {
			continue
		}
		if w.top().end {
			ending := w.space.Judge(w.state)
			for _, key := range bfs.SortedKeys(ending.Findings) {
				note(key)
			}
			d.noteEnd(w, ending.Results, &o)
		}
		if len(w.path) == 1 {
			break
		}
		descents--
		w.backTo(w.random.IntN(len(w.path) - 1))
	}
	o.cost, o.stopped = w.cost, w.stopped
	return o
}

func (d *Diver) noteEnd(w *walker, results []string, o *outcome) {
	if w.knowsText && d.wantsText(string(w.text)) {
		o.ends = append(o.ends, End{string(w.text), w.route()})
	}
	if results != nil && d.wantsResults(results) {
		o.results = append(o.results, bfs.Result{Values: slices.Clone(results), Route: w.route()})
	}
	if o.length > 0 {
		return
	}
	beyond := w.path
	if o.length = len(w.path); w.start == 0 {
		beyond = beyond[min(d.search.Depth, len(beyond)):]
	}
	for _, f := range beyond {
		if f.choices > 1 {
			o.choices++
		}
	}
}

func (d *Diver) wantsText(text string) bool {
	return len(d.Ends) < maxEnds && !slices.ContainsFunc(d.Ends, func(e End) bool { return e.Text == text })
}

func (d *Diver) wantsResults(values []string) bool {
	return len(d.Results) < maxEnds && !slices.ContainsFunc(d.Results, func(r bfs.Result) bool { return slices.Equal(r.Values, values) })
}

func (d *Diver) record(o outcome) {
	d.made, d.spent = d.made+1, d.spent+o.cost
	if o.stopped {
		d.stopped++
	}
	if o.length > 0 {
		const remembered = 16
		d.longest = max(d.longest, o.length)
		d.lastChoices = append(d.lastChoices[max(len(d.lastChoices)+1-remembered, 0):], d.search.Depth+o.choices)
	}
	for _, site := range o.sites {
		if !d.seen[site.Key] {
			d.seen[site.Key], d.Sites = true, append(d.Sites, site)
		}
	}
	for _, end := range o.ends {
		if d.wantsText(end.Text) {
			d.Ends = append(d.Ends, end)
		}
	}
	for _, result := range o.results {
		if d.wantsResults(result.Values) {
			d.Results = append(d.Results, result)
		}
	}
}

// Cross looks for an end beyond the state at which two paths with different texts
// meet, if the search has seen one. Both paths go on to it, so their outputs differ.
func (d *Diver) Cross(ctx context.Context) {
	crossing := d.search.Texts.Crossing
	if crossing == nil || d.Crossed != nil || d.stopped >= maxStopped {
		return
	}
	g, w := d.search.Graph, d.walker(0)
	w.begin(g.Expander(), crossing.To, uint64(g.Frontier()))
	w.order = order{widens: 8}
	w.enter(semantics.Ample)
	budget := 4*leastDepth + d.search.Transitions/(4*share)
	for !w.top().end && w.cost < budget && !w.stopped && ctx.Err() == nil {
		if w.advance() {
			continue
		}
		if len(w.path) == 1 {
			return
		}
		w.backTo(len(w.path) - 2)
	}
	if w.stopped {
		d.stopped++
	}
	if w.top().end {
		route := w.route()
		d.Crossed = []bfs.Route{route, {At: crossing.From, Steps: append([]graph.Edge{crossing.Edge}, route.Steps...)}}
	}
}
