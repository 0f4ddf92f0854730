package product

// An endless run is accepted in one of two ways. Either the monitor ignores all
// of it from some point on, in a state that is IfQuiet: then it stays in a
// strongly connected component of the ignored edges. Or it is read for ever:
// then it stays in a component of all edges, which between them leave no duty
// pending. Either way it is fair if each actor steps within the component or is
// not ready somewhere in it. Going through more of a component can only help
// with both conditions, so it is enough to test the whole ones.
//
// Where a run can be pre-empted, a fair one either stays clear of all such states
// from some point on, or is pre-empted again and again. Each has its own components.

import (
	"slices"

	"rmlcheck/explore"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/monitor"
)

// An arc is an edge of the product.
type arc struct {
	edge    explore.Edge
	to      uint32
	pending uint64
}

// A cycles is one decomposition of the product into components.
type cycles struct {
	*Search
	quietOnly bool
	// preempted asks for a loop with a pre-emption. Otherwise the states that offer one
	// are left out, and offered says whether there were any.
	preempted, offered bool

	// rank is 0 for a pair that is not yet visited, its lowest link while its
	// component is open, and closed|root after that.
	rank  []uint32
	entry uint32 // the earliest pair of any good component
	arcs  []arc
	ready []uint32
}

const closed = 1 << 31

// Lasso returns an accepted run that is endless and fair, or nil. It must follow
// a Finite that found nothing, on a graph that was observed with Fair.
func (s *Search) Lasso() *Run {
	var best *cycles
	for _, quietOnly := range []bool{true, false} {
		if quietOnly && !s.quiet || !quietOnly && !s.monitor.Recurrent() {
			continue
		}
		for _, preempted := range []bool{false, true} {
			c := &cycles{Search: s, quietOnly: quietOnly, preempted: preempted, rank: allocate[uint32](s, len(s.pairs)), entry: none}
			c.decompose()
			if c.entry != none && (best == nil || c.entry < best.entry) {
				best = c
			}
			if !c.offered {
				break
			}
		}
	}
	if best == nil || s.cut != nil {
		return nil
	}
	return &Run{Path: s.pathTo(best.entry), Loop: best.loop()}
}

// arcsOf returns the arcs out of a pair. They are valid until the next call.
func (c *cycles) arcsOf(id uint32) []arc {
	p := c.pairs[id]
	c.arcs = c.arcs[:0]
	if c.quietOnly && c.traitsOf(p.state)&monitor.IfQuiet == 0 {
		return nil
	}
	for _, e := range c.graph.edges(p.node) {
		if e.Actor == semantics.Preemption && !c.preempted {
			c.offered = true
			return nil
		}
		if !isState(e.To) || c.quietOnly && !c.ignores(e.Label) {
			continue
		}
		for _, move := range c.step(p.state, e.Label) {
			if to := c.find(pair{e.To, move.To}); to != none {
				c.arcs = append(c.arcs, arc{e, to, move.Pending})
			}
		}
	}
	return c.arcs
}

type frame struct {
	id, rank uint32
	targets  int // where its untried targets start
	selfLoop bool
}

// decompose is Tarjan's algorithm, without recursion.
func (c *cycles) decompose() {
	var frames []frame
	var targets, open []uint32
	count := uint32(0)
	enter := func(id uint32) {
		count++
		c.rank[id] = count
		f := frame{id: id, rank: count, targets: len(targets)}
		for _, a := range c.arcsOf(id) {
			targets, f.selfLoop = append(reserve(c.Search, targets), a.to), f.selfLoop || a.to == id
		}
		frames, open = append(reserve(c.Search, frames), f), append(reserve(c.Search, open), id)
	}
	for root := range c.rank {
		if c.rank[root] == 0 && c.running(count) {
			enter(uint32(root))
		}
		for len(frames) > 0 && c.running(count) {
			f := frames[len(frames)-1]
			if len(targets) > f.targets {
				// A target is looked at again after its own visit.
				if to := targets[len(targets)-1]; c.rank[to] == 0 {
					enter(to)
				} else {
					c.rank[f.id], targets = min(c.rank[f.id], c.rank[to]), targets[:len(targets)-1]
				}
				continue
			}
			if frames = frames[:len(frames)-1]; c.rank[f.id] == f.rank {
				open = c.close(f, open)
			}
		}
	}
}

// close takes the component of a root off the open pairs, and judges it.
func (c *cycles) close(root frame, open []uint32) []uint32 {
	start := len(open) - 1
	for open[start] != root.id {
		start--
	}
	members := open[start:]
	for _, id := range members {
		c.rank[id] = closed | root.id
	}
	if entry := slices.Min(members); entry < c.entry && (len(members) > 1 || root.selfLoop) && c.good(members) {
		c.entry = entry
	}
	return open[:start]
}

// The obligations of a loop are what it has still to do.
type obligations struct {
	pending uint64
	actors  []uint32 // those that have been ready all along, and have not stepped
}

func (o *obligations) met() bool { return o.pending == 0 && len(o.actors) == 0 }

func (c *cycles) obligationsAt(id uint32) *obligations {
	o := &obligations{actors: slices.Clone(c.readyAt(id))}
	if !c.quietOnly {
		o.pending = allPending
	}
	return o
}

func (c *cycles) readyAt(id uint32) []uint32 {
	if c.preempted {
		return append(c.ready[:0], semantics.Preemption)
	}
	c.ready = c.graph.source.Ready(c.pairs[id].node, c.ready[:0])
	return c.ready
}

func (o *obligations) take(a arc) {
	o.pending &= a.pending
	o.actors = slices.DeleteFunc(o.actors, func(actor uint32) bool { return actor == a.edge.Actor })
}

func (o *obligations) visit(ready []uint32) {
	o.actors = slices.DeleteFunc(o.actors, func(actor uint32) bool { return !slices.Contains(ready, actor) })
}

// good reports whether a tour of the whole component is accepted and fair.
func (c *cycles) good(members []uint32) bool {
	o := c.obligationsAt(members[0])
	for i, id := range members {
		for _, a := range c.arcsOf(id) {
			if c.rank[a.to] == c.rank[id] {
				o.take(a)
			}
		}
		if o.met() || !c.running(uint32(i+1)) {
			break
		}
	}
	for i := 1; i < len(members) && o.pending == 0 && !o.met() && c.running(uint32(i)); i++ {
		o.visit(c.readyAt(members[i]))
	}
	return o.met()
}

// loop builds a short tour from the entry: again and again it goes to the
// nearest arc that meets some of its obligations, and at last it goes back.
func (c *cycles) loop() (loop []explore.Edge) {
	o, at := c.obligationsAt(c.entry), c.entry
	helps := func(a arc) bool {
		if o.met() {
			return a.to == c.entry
		}
		if o.pending&^a.pending != 0 || slices.Contains(o.actors, a.edge.Actor) {
			return true
		}
		ready := c.readyAt(a.to)
		return slices.ContainsFunc(o.actors, func(actor uint32) bool { return !slices.Contains(ready, actor) })
	}
	parents := allocate[uint32](c.Search, len(c.pairs))
	for (!o.met() || at != c.entry) && c.running(0) {
		for _, a := range c.nearest(at, helps, parents) {
			o.take(a)
			o.visit(c.readyAt(a.to))
			loop, at = append(loop, a.edge), a.to
		}
	}
	return loop
}

// nearest returns a shortest path within the component whose last arc is wanted.
// It needs parents to be all 0, and leaves it so.
func (c *cycles) nearest(from uint32, wanted func(arc) bool, parents []uint32) []arc {
	queue := []uint32{from}
	parents[from] = from + 1
	defer func() {
		for _, id := range queue {
			parents[id] = 0
		}
	}()
	for i := 0; i < len(queue) && c.running(uint32(i)); i++ {
		for _, a := range c.arcsOf(queue[i]) {
			switch {
			case c.rank[a.to] != c.rank[from]:
			case wanted(a):
				return c.retrace(from, queue[i], a, parents)
			case parents[a.to] == 0:
				parents[a.to], queue = queue[i]+1, append(queue, a.to)
			}
		}
	}
	c.lost()
	return nil
}

// retrace returns the arcs from one pair to another by their parents, and then last.
func (c *cycles) retrace(from, to uint32, last arc, parents []uint32) []arc {
	path := []arc{last}
	for ; to != from; to = parents[to] - 1 {
		arcs := c.arcsOf(parents[to] - 1)
		at := slices.IndexFunc(arcs, func(a arc) bool { return a.to == to })
		if at < 0 {
			c.lost()
			return nil
		}
		path = append(path, arcs[at])
	}
	slices.Reverse(path)
	return path
}
