package graph

// States are numbered in the order of their parents. So it is enough to note, for
// one state in many, where the search stood when it was found: the parents of the
// states after it are found again by expanding from there.

import "slices"

const statesPerMark = 64

type ancestry struct {
	marks []Node
	// late holds the parents of the states that were found out of order, when
	// an old state was expanded in full.
	late map[Node]Node

	// The first edges into one run of states, as far as they have been found.
	run     int
	scanned Node
	into    [statesPerMark]*Arc
}

// add notes that n was found from a parent, when the first unexpanded state was next.
func (a *ancestry) add(n, parent, next Node) {
	if n%statesPerMark == 0 {
		a.marks = append(a.marks, next)
	}
	if parent < next {
		if a.late == nil {
			a.late = map[Node]Node{}
		}
		a.late[n] = parent
	}
}

// Path returns the edges by which the search first reached n.
func (g *Graph) Path(n Node) []Edge {
	var path []Edge
	for n != 0 {
		in := g.arcInto(n)
		if in == nil {
			return nil
		}
		path, n = append(path, in.Edge), in.From
	}
	slices.Reverse(path)
	return path
}

// arcInto returns nil only if a limit now cuts a step that the search took.
func (g *Graph) arcInto(n Node) *Arc {
	a := &g.ancestry
	g.set.Reindex(uint32(n))
	var edges []Edge
	if parent, late := a.late[n]; late {
		edges, _ = g.Recompute(parent, nil)
		if i := slices.IndexFunc(edges, func(e Edge) bool { return e.To == n }); i >= 0 {
			return &Arc{parent, edges[i]}
		}
		return nil
	}
	if run := int(n / statesPerMark); run != a.run {
		a.run, a.scanned, a.into = run, a.marks[run], [statesPerMark]*Arc{}
	}
	for ; a.into[n%statesPerMark] == nil && a.scanned < n; a.scanned++ {
		if g.Expanded(a.scanned) {
			edges = g.Edges(a.scanned, edges[:0])
		} else {
			edges, _ = g.Recompute(a.scanned, edges[:0])
		}
		for _, e := range edges {
			if e.To < Unknown && e.To > a.scanned && int(e.To/statesPerMark) == a.run && a.into[e.To%statesPerMark] == nil {
				a.into[e.To%statesPerMark] = &Arc{a.scanned, e}
			}
		}
	}
	return a.into[n%statesPerMark]
}

// PathWithin returns a shortest path between two states of a set that is never left.
func (g *Graph) PathWithin(from, to Node, halted func() bool) (path []Edge, found bool) {
	into := map[Node]Arc{from: {}}
	var edges []Edge
	for queue := []Node{from}; ; queue = queue[1:] {
		if _, reached := into[to]; reached {
			break
		}
		if len(queue) == 0 || halted() {
			return nil, false
		}
		edges = g.Edges(queue[0], edges[:0])
		for _, e := range edges {
			if _, seen := into[e.To]; !seen && e.To < Unknown {
				into[e.To], queue = Arc{queue[0], e}, append(queue, e.To)
			}
		}
	}
	for n := to; n != from; n = into[n].From {
		path = append(path, into[n].Edge)
	}
	slices.Reverse(path)
	return path, true
}
