package atlas

// Folding does the least that makes the graph fit. First it drops the states
// that have one way in and one way out. If that is not enough it keeps chosen
// states of the routes, and gathers all that lies off the drawn edges into one
// Region for each outlook. The start, the last state of each witness and the
// Regions are kept whatever the limit.

import (
	"cmp"
	"context"
	"slices"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// With no limit given, a graph of up to defaultWhole nodes is shown as it is,
// and a larger one is folded to what fits a slide.
const (
	defaultWhole  = 24
	defaultFolded = 8
	// maxChain bounds the steps in an edge that is no part of a route.
	maxChain = 200
	// maxExtraEnds bounds the ends that are kept though no route leads to them.
	maxExtraEnds = 2
)

// Fold returns the state graph in at most maxNodes nodes, or in as few more as
// it takes to keep every witness of the result. If maxNodes is 0, Fold chooses.
func Fold(ctx context.Context, system semantics.System, result *explore.Result, maxNodes int) (*Map, error) {
	s, err := surveyResult(ctx, system, result)
	if err != nil {
		return nil, err
	}
	defer s.stop()

	f := &folder{survey: s, kept: map[int]bool{}}
	complete := !slices.ContainsFunc(s.nodes, func(n *node) bool { return n.isState() && !n.expanded })
	if whole := cmp.Or(maxNodes, defaultWhole); complete && len(s.nodes) <= whole {
		for id := range s.nodes {
			f.kept[id] = true
		}
	} else if f.keepJunctions(); !complete || len(f.kept) > whole {
		if len(s.routes) == 0 {
			s.followSample()
		}
		f.keepBest(cmp.Or(maxNodes, defaultFolded))
	}
	return f.build(), nil
}

type folder struct {
	*survey
	kept map[int]bool
}

// keepEssentials keeps the start, and where each route ends or starts to loop.
func (f *folder) keepEssentials() {
	f.kept = map[int]bool{0: true}
	for _, r := range f.routes {
		f.kept[r.last()] = true
		f.kept[r.nodes[len(r.nodes)-1-r.trace.Schedule.Loop]] = true
	}
}

func (f *folder) keepJunctions() {
	f.keepEssentials()
	entries := make([]int, len(f.nodes))
	f.eachLink(func(_, to int) { entries[to]++ })
	for id, n := range f.nodes {
		if entries[id] != 1 || len(n.edges) != 1 {
			f.kept[id] = true
		}
	}
}

// keepBest keeps the most telling nodes that fit beside the regions.
func (f *folder) keepBest(maxNodes int) {
	f.keepEssentials()
	regions := map[Outlook]int{}
	for id, n := range f.nodes {
		if !f.kept[id] {
			regions[regionOf(n)]++
		}
	}
	for _, id := range slices.Concat(f.turningPoints(), f.extraEnds(), f.waypoints(), f.neighbours(maxNodes)) {
		if len(f.kept)+len(regions) >= maxNodes {
			return
		}
		if region := regionOf(f.nodes[id]); !f.kept[id] {
			f.kept[id] = true
			if regions[region]--; regions[region] == 0 {
				delete(regions, region)
			}
		}
	}
}

func regionOf(n *node) Outlook {
	if n.outlook&Unexplored != 0 {
		return Unexplored
	}
	return n.outlook
}

// turningPoints lists the nodes around the step after which a route can no
// longer end well, and those at which one route leaves the one before it.
func (f *folder) turningPoints() []int {
	var points []int
	for i, r := range f.routes {
		turn := slices.IndexFunc(r.nodes, func(id int) bool { return f.nodes[id].outlook == MayGoWrong })
		if turn > 0 {
			points = append(points, r.nodes[turn-1], r.nodes[turn])
		}
		if i > 0 {
			other, shared := f.routes[i-1].nodes, 1
			for shared < min(len(other), len(r.nodes)) && other[shared] == r.nodes[shared] {
				shared++
			}
			points = append(points, r.nodes[shared-1])
		}
	}
	return points
}

func (f *folder) extraEnds() []int {
	var ends []int
	for id, n := range f.nodes {
		if n.kind == End && n.outlook == MayEndWell && !f.kept[id] && len(ends) < maxExtraEnds {
			ends = append(ends, id)
		}
	}
	return ends
}

// waypoints lists the nodes of all routes so that any prefix of the list cuts
// them into legs of similar length.
func (f *folder) waypoints() []int {
	var legs [][]int
	for _, r := range f.routes {
		legs = append(legs, r.nodes)
	}
	var points []int
	for ; len(legs) > 0; legs = legs[1:] {
		if leg := legs[0]; len(leg) > 2 {
			middle := len(leg) / 2
			points, legs = append(points, leg[middle]), append(legs, leg[:middle+1], leg[middle:])
		}
	}
	return points
}

// neighbours lists up to limit nodes, the nearest to the routes first.
func (f *folder) neighbours(limit int) []int {
	queue, seen := []int{0}, map[int]bool{0: true}
	for _, r := range f.routes {
		for _, id := range r.nodes {
			queue, seen[id] = append(queue, id), true
		}
	}
	first := len(queue)
	for i := 0; i < len(queue) && len(queue)-first < limit; i++ {
		for _, e := range f.nodes[queue[i]].edges {
			if !seen[e.to] {
				queue, seen[e.to] = append(queue, e.to), true
			}
		}
	}
	return queue[first:]
}

// chain extends an edge through the hidden nodes that have one way out. It
// returns nil if that does not lead to a kept node.
func (f *folder) chain(first edge) []edge {
	edges := []edge{first}
	for e := first; !f.kept[e.to]; edges = append(edges, e) {
		n := f.nodes[e.to]
		if len(n.edges) != 1 || len(edges) >= maxChain {
			return nil
		}
		e = n.edges[0]
	}
	return edges
}
