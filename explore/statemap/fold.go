package statemap

// Folding does the least that makes the graph fit. First it drops the states
// that have one way in and one way out. If that is not enough it keeps chosen
// states of the kept runs, and gathers all that lies off the drawn edges into one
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
	// maxChain bounds the steps in an edge that is no part of a kept run.
	maxChain = 200
	// maxExtraEnds bounds the ends that are kept though no kept run leads to them.
	maxExtraEnds = 2
)

// Fold returns the state graph in at most maxNodes nodes, or in as few more as
// it takes to keep every witness of the result. If maxNodes is 0, Fold chooses.
func Fold(ctx context.Context, system semantics.System, result *explore.Result, maxNodes int) (*Map, error) {
	s, err := neighborhoodOf(ctx, system, result)
	if err != nil {
		return nil, err
	}
	defer s.stop()

	f := &folder{neighborhood: s, kept: map[int]bool{}}
	complete := !slices.ContainsFunc(s.nodes, func(n *node) bool { return n.isState() && !n.expanded })
	if whole := cmp.Or(maxNodes, defaultWhole); complete && len(s.nodes) <= whole {
		for id := range s.nodes {
			f.kept[id] = true
		}
	} else if f.keepJunctions(); !complete || len(f.kept) > whole {
		if len(s.keptRuns) == 0 {
			s.followSample()
		}
		f.keepBest(cmp.Or(maxNodes, defaultFolded))
	}
	return f.build(), nil
}

type folder struct {
	*neighborhood
	kept map[int]bool
}

// keepEssentials keeps the start, and where each kept run ends or starts to loop.
func (f *folder) keepEssentials() {
	f.kept = map[int]bool{0: true}
	for _, r := range f.keptRuns {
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

// turningPoints lists the nodes around the step after which a kept run can no
// longer end well, and those at which one kept run leaves the one before it.
func (f *folder) turningPoints() []int {
	var points []int
	for i, r := range f.keptRuns {
		turn := slices.IndexFunc(r.nodes, func(id int) bool { return f.nodes[id].outlook == MayGoWrong })
		for _, finding := range f.result.Findings {
			if finding.Trace == r.trace && finding.NoReturn != nil {
				turn = finding.NoReturn.Steps
			}
		}
		if turn > 0 {
			points = append(points, r.nodes[turn-1], r.nodes[turn])
		}
		if i > 0 {
			other, shared := f.keptRuns[i-1].nodes, 1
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

// waypoints lists the nodes of all kept runs so that any prefix of the list cuts
// them into legs of similar length.
func (f *folder) waypoints() []int {
	var legs [][]int
	for _, r := range f.keptRuns {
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

// neighbours lists up to limit nodes, the nearest to the kept runs first.
func (f *folder) neighbours(limit int) []int {
	queue, seen := []int{0}, map[int]bool{0: true}
	for _, r := range f.keptRuns {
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

// A foldedEdge is the pair of kept nodes between which a hidden node lies on an Edge.
type foldedEdge struct{ from, to int }

// A mapBuilder makes the Map of a folder.
type mapBuilder struct {
	*describer
	kept        map[int]bool
	foldedEdges map[int]foldedEdge
	regions     map[Outlook]int
	entered     map[int]bool // the Regions that some step is shown to enter
}

func (f *folder) build() *Map {
	g := &mapBuilder{
		describer: newDescriber(f.neighborhood), kept: f.kept,
		foldedEdges: map[int]foldedEdge{}, regions: map[Outlook]int{}, entered: map[int]bool{},
	}
	g.showKeptRuns(func(id int) bool { return f.kept[id] })
	for _, r := range f.keptRuns {
		from := 0
		for to, id := range r.nodes {
			if f.kept[id] && to > 0 {
				g.pass(r.nodes[from : to+1])
				from = to
			}
		}
	}
	var kept []int
	for id, n := range f.nodes {
		if !f.kept[id] {
			continue
		}
		kept = append(kept, id)
		if _, shown := g.shown[id]; !shown && n.located {
			g.show(id, g.replay(g.choices(g.moves(id))), nil)
		}
	}
	for _, id := range kept {
		for _, e := range f.nodes[id].edges {
			if chain := f.chain(e); chain != nil && !g.covered[departure{id, e.move}] {
				g.showChain(id, chain)
			}
		}
	}
	for id, n := range f.nodes {
		if _, passed := g.foldedEdges[id]; !passed && !f.kept[id] {
			if region := g.region(n); n.isState() {
				g.out.States[region].Size++
			}
		}
	}
	for _, id := range kept {
		g.showExits(id)
	}
	g.joinRegions()
	return g.finish()
}

// pass notes that the inner nodes of a leg are on an Edge.
func (g *mapBuilder) pass(leg []int) {
	for _, id := range leg[1 : len(leg)-1] {
		g.foldedEdges[id] = foldedEdge{leg[0], leg[len(leg)-1]}
	}
}

func (g *mapBuilder) showChain(from int, chain []edge) {
	leg := []int{from}
	for _, e := range chain {
		leg = append(leg, e.to)
	}
	g.pass(leg)
	run, steps := g.walk(from, chain)
	g.addEdge(g.shown[from], Edge{To: g.show(leg[len(leg)-1], run, steps), Steps: steps})
	g.covered[departure{from, chain[0].move}] = true
}

func (g *mapBuilder) region(n *node) int {
	outlook := regionOf(n)
	if _, known := g.regions[outlook]; !known {
		g.regions[outlook] = g.addState(State{Kind: Region, Outlook: outlook}, -1)
	}
	return g.regions[outlook]
}

// place returns the States by which to leave and to reach a node.
func (g *mapBuilder) place(id int) (out, in int) {
	if g.kept[id] {
		return g.shown[id], g.shown[id]
	}
	if p, passed := g.foldedEdges[id]; passed {
		return g.shown[p.from], g.shown[p.to]
	}
	region := g.region(g.nodes[id])
	return region, region
}

// showExits adds one Edge for the steps from a kept node into each Region. Steps
// that leave the outlook as it is would be clutter, but for the first.
func (g *mapBuilder) showExits(id int) {
	from := g.shown[id]
	for _, e := range g.nodes[id].edges {
		_, to := g.place(e.to)
		if g.covered[departure{id, e.move}] || g.out.States[to].Kind != Region {
			continue
		}
		if known := g.edgeBetween(from, to); known >= 0 {
			g.out.States[from].Edges[known].Others++
		} else if !g.entered[to] || regionOf(g.nodes[id]) != g.out.States[to].Outlook {
			_, steps := g.walk(id, []edge{e})
			g.addEdge(from, Edge{To: to, Steps: steps})
		} else {
			continue
		}
		g.covered[departure{id, e.move}], g.entered[to] = true, true
	}
}

func (g *mapBuilder) edgeBetween(from, to int) int {
	return slices.IndexFunc(g.out.States[from].Edges, func(e Edge) bool { return e.To == to })
}

// joinRegions adds edges with no steps: from a Region to the Regions and the
// ends that follow it, and then whatever keeps a State from hanging loose.
func (g *mapBuilder) joinRegions() {
	var links []foldedEdge
	seen := map[foldedEdge]bool{}
	g.eachLink(func(from, to int) {
		out, _ := g.place(from)
		_, in := g.place(to)
		if link := (foldedEdge{out, in}); out != in && !seen[link] {
			links, seen[link] = append(links, link), true
		}
	})
	states := g.out.States
	join := func(wanted func(link foldedEdge) bool) {
		for _, link := range links {
			if g.edgeBetween(link.from, link.to) < 0 && wanted(link) {
				g.addEdge(link.from, Edge{To: link.to})
			}
		}
	}
	join(func(link foldedEdge) bool {
		to := states[link.to]
		return states[link.from].Kind == Region && (len(to.Findings) > 0 || to.Kind != Live && to.Kind != Endless)
	})
	for grown := true; grown; {
		reached := g.reached()
		grown = false
		join(func(link foldedEdge) bool {
			wanted := !grown && reached[link.from] && !reached[link.to]
			grown = grown || wanted
			return wanted
		})
	}
	slices.Reverse(links)
	join(func(link foldedEdge) bool { return len(states[link.from].Edges) == 0 })
}

func (g *mapBuilder) reached() []bool {
	reached := make([]bool, len(g.out.States))
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		if !reached[queue[0]] {
			reached[queue[0]] = true
			for _, e := range g.out.States[queue[0]].Edges {
				queue = append(queue, e.To)
			}
		}
	}
	return reached
}
