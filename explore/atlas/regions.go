package atlas

import "slices"

// A passage is the pair of kept nodes between which a hidden node lies on an Edge.
type passage struct{ from, to int }

// A gatherer makes the Map of a folder.
type gatherer struct {
	*builder
	kept     map[int]bool
	passages map[int]passage
	regions  map[Outlook]int
	entered  map[int]bool // the Regions that some step is shown to enter
}

func (f *folder) build() *Map {
	g := &gatherer{
		builder: newBuilder(f.survey), kept: f.kept,
		passages: map[int]passage{}, regions: map[Outlook]int{}, entered: map[int]bool{},
	}
	g.showRoutes(func(id int) bool { return f.kept[id] })
	for _, r := range f.routes {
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
		if _, passed := g.passages[id]; !passed && !f.kept[id] {
			if region := g.region(n); n.isState() {
				g.atlas.States[region].Size++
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
func (g *gatherer) pass(leg []int) {
	for _, id := range leg[1 : len(leg)-1] {
		g.passages[id] = passage{leg[0], leg[len(leg)-1]}
	}
}

func (g *gatherer) showChain(from int, chain []edge) {
	leg := []int{from}
	for _, e := range chain {
		leg = append(leg, e.to)
	}
	g.pass(leg)
	run, steps := g.walk(from, chain)
	g.addEdge(g.shown[from], Edge{To: g.show(leg[len(leg)-1], run, steps), Steps: steps})
	g.covered[departure{from, chain[0].move}] = true
}

func (g *gatherer) region(n *node) int {
	outlook := regionOf(n)
	if _, known := g.regions[outlook]; !known {
		g.regions[outlook] = g.addState(State{Kind: Region, Outlook: outlook}, -1)
	}
	return g.regions[outlook]
}

// place returns the States by which to leave and to reach a node.
func (g *gatherer) place(id int) (out, in int) {
	if g.kept[id] {
		return g.shown[id], g.shown[id]
	}
	if p, passed := g.passages[id]; passed {
		return g.shown[p.from], g.shown[p.to]
	}
	region := g.region(g.nodes[id])
	return region, region
}

// showExits adds one Edge for the steps from a kept node into each Region. Steps
// that leave the outlook as it is would be clutter, but for the first.
func (g *gatherer) showExits(id int) {
	from := g.shown[id]
	for _, e := range g.nodes[id].edges {
		_, to := g.place(e.to)
		if g.covered[departure{id, e.move}] || g.atlas.States[to].Kind != Region {
			continue
		}
		if known := g.edgeBetween(from, to); known >= 0 {
			g.atlas.States[from].Edges[known].Others++
		} else if !g.entered[to] || regionOf(g.nodes[id]) != g.atlas.States[to].Outlook {
			_, steps := g.walk(id, []edge{e})
			g.addEdge(from, Edge{To: to, Steps: steps})
		} else {
			continue
		}
		g.covered[departure{id, e.move}], g.entered[to] = true, true
	}
}

func (g *gatherer) edgeBetween(from, to int) int {
	return slices.IndexFunc(g.atlas.States[from].Edges, func(e Edge) bool { return e.To == to })
}

// joinRegions adds edges with no steps: from a Region to the Regions and the
// ends that follow it, and then whatever keeps a State from hanging loose.
func (g *gatherer) joinRegions() {
	var links []passage
	seen := map[passage]bool{}
	g.eachLink(func(from, to int) {
		out, _ := g.place(from)
		_, in := g.place(to)
		if link := (passage{out, in}); out != in && !seen[link] {
			links, seen[link] = append(links, link), true
		}
	})
	states := g.atlas.States
	join := func(wanted func(link passage) bool) {
		for _, link := range links {
			if g.edgeBetween(link.from, link.to) < 0 && wanted(link) {
				g.addEdge(link.from, Edge{To: link.to})
			}
		}
	}
	join(func(link passage) bool {
		to := states[link.to]
		return states[link.from].Kind == Region && (len(to.Findings) > 0 || to.Kind != Live && to.Kind != Endless)
	})
	for grown := true; grown; {
		reached := g.reached()
		grown = false
		join(func(link passage) bool {
			wanted := !grown && reached[link.from] && !reached[link.to]
			grown = grown || wanted
			return wanted
		})
	}
	slices.Reverse(links)
	join(func(link passage) bool { return len(states[link.from].Edges) == 0 })
}

func (g *gatherer) reached() []bool {
	reached := make([]bool, len(g.atlas.States))
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		if !reached[queue[0]] {
			reached[queue[0]] = true
			for _, e := range g.atlas.States[queue[0]].Edges {
				queue = append(queue, e.To)
			}
		}
	}
	return reached
}
