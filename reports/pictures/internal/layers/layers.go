// Package layers lays a directed graph out in layers, from the top down, as Sugiyama does.
//
// An edge has a place of its own in each layer that it passes, and its label stands
// beside it in one of them. It runs straight down through a layer, and bends only between
// two, where there is nothing else. So no edge meets a label or a node.
package layers

import (
	"cmp"
	"math"
	"slices"

	"rmlcheck/reports/pictures/internal/canvas"
)

// A Box is a node or a label. Lay sets its top left corner.
type Box struct {
	canvas.Point
	Width, Height float64
	// Flat is the share of its top and its bottom that edges may meet.
	Flat float64
}

// An Edge joins two nodes. Lay sets its Path, which ends in a straight line.
type Edge struct {
	From, To int
	Label    Box
	// Weight is how much it matters that it is straight.
	Weight float64
	Path   canvas.Path
}

const (
	nodeGap, lineGap, labelGap = 22.0, 10.0, 7.0
	// stub is the straight end of an edge, which holds its head.
	stub                = 12.0
	leastBend, mostBend = 10.0, 70.0
	orderings, placings = 16, 40
	widestToUntangle    = 120
)

// A vertex is a node, or the place of an edge in a layer.
type vertex struct {
	box *Box // a node's own, or the label that stands here
	// left and right are how far it reaches from x.
	x, left, right float64
	layer, order   int
	isNode         bool
	links          [2][]*link // up and down
}

// A link is the part of an edge between two layers.
type link struct {
	ends   [2]*vertex // upper and lower
	ports  [2]float64 // where it meets them
	weight float64
}

type layout struct {
	layers [][]*vertex
	tops   []float64
	depths []float64
}

// Lay places the nodes and the edges, and returns the size of all.
func Lay(nodes []Box, edges []Edge) (width, height float64) {
	if len(nodes) == 0 {
		return 0, 0
	}
	l, vertices := &layout{}, make([]*vertex, len(nodes))
	ranks, order := rank(len(nodes), edges)
	for _, i := range order {
		vertices[i] = l.add(&vertex{box: &nodes[i], left: nodes[i].Width / 2, right: nodes[i].Width / 2, layer: 2 * ranks[i], isNode: true})
	}
	chains := make([][]*link, len(edges))
	for i := range edges {
		chains[i] = l.chain(&edges[i], vertices[edges[i].From], vertices[edges[i].To])
	}
	l.untangle()
	width = l.place()
	height = l.stack()
	for i := range edges {
		edges[i].Path = l.route(chains[i], ranks[edges[i].From] > ranks[edges[i].To])
	}
	return width, height
}

// rank puts each node below those with an edge to it, but for the edges that close a cycle.
func rank(count int, edges []Edge) (ranks, order []int) {
	out, seen := make([][]int, count), make([]bool, count)
	for _, e := range edges {
		out[e.From] = append(out[e.From], e.To)
	}
	var visit func(int)
	visit = func(n int) {
		if !seen[n] {
			seen[n] = true
			for _, next := range out[n] {
				visit(next)
			}
			order = append(order, n)
		}
	}
	for n := range count {
		visit(n)
	}
	slices.Reverse(order)
	ranks = make([]int, count)
	for _, n := range order {
		seen[n] = false
		for _, next := range out[n] {
			if seen[next] {
				ranks[next] = max(ranks[next], ranks[n]+1)
			}
		}
	}
	return ranks, order
}

func (l *layout) add(v *vertex) *vertex {
	for len(l.layers) <= v.layer {
		l.layers = append(l.layers, nil)
	}
	v.order, l.layers[v.layer] = len(l.layers[v.layer]), append(l.layers[v.layer], v)
	return v
}

func join(upper, lower *vertex, weight float64) *link {
	if !upper.isNode && !lower.isNode {
		weight *= 4
	}
	k := &link{ends: [2]*vertex{upper, lower}, weight: weight}
	upper.links[1], lower.links[0] = append(upper.links[1], k), append(lower.links[0], k)
	return k
}

// loopWidth is between the way out and the way back of an edge from a node to itself.
const loopWidth = 16.0

// chain returns the links of an edge from the top down. One to its own node has two to one vertex.
func (l *layout) chain(e *Edge, from, to *vertex) (links []*link) {
	labelled := &vertex{box: &e.Label, right: e.Label.Width + labelGap}
	if from == to {
		labelled.layer, labelled.left = from.layer+1, loopWidth
		return []*link{join(from, l.add(labelled), e.Weight), join(from, labelled, e.Weight)}
	}
	if labelled.layer = from.layer + 1; from.layer > to.layer {
		from, to, labelled.layer = to, from, from.layer-1
	}
	for at := from; at != to; at = links[len(links)-1].ends[1] {
		next := to
		if at.layer+1 == labelled.layer {
			next = l.add(labelled)
		} else if at.layer+1 < to.layer {
			next = l.add(&vertex{layer: at.layer + 1})
		}
		links = append(links, join(at, next, e.Weight))
	}
	return links
}

// untangle orders each layer by where its neighbours are, down and up in turn, and keeps
// the orders with fewest crossings.
func (l *layout) untangle() {
	var best [][]*vertex
	fewest := math.MaxInt
	for round := range orderings {
		l.sweep(round%2, func(layer []*vertex, side int) {
			for _, v := range layer {
				if v.x = float64(v.order) / float64(len(layer)); len(v.links[side]) > 0 {
					v.x = mean(v.links[side], func(k *link) float64 { return float64(k.ends[side].order) / float64(len(l.layers[k.ends[side].layer])) })
				}
			}
			slices.SortStableFunc(layer, func(a, b *vertex) int { return cmp.Compare(a.x, b.x) })
			number(layer)
		})
		if count := l.transpose(); count <= fewest {
			fewest, best = count, nil
			for _, layer := range l.layers {
				best = append(best, slices.Clone(layer))
			}
		}
	}
	l.layers = best
	for _, layer := range l.layers {
		number(layer)
	}
}

// sweep visits the layers from the top if side is 0, and else from the bottom.
func (l *layout) sweep(side int, visit func(layer []*vertex, side int)) {
	for i := range l.layers {
		visit(l.layers[i+side*(len(l.layers)-1-2*i)], side)
	}
}

func number(layer []*vertex) {
	for i, v := range layer {
		v.order = i
	}
}

func mean(links []*link, of func(*link) float64) float64 {
	sum, weight := 0.0, 0.0
	for _, k := range links {
		sum, weight = sum+k.weight*of(k), weight+k.weight
	}
	return sum / weight
}

// crossings counts those between the links of two vertices, if a is left of b.
func crossings(a, b *vertex) (count int) {
	for side := range a.links {
		for _, j := range a.links[side] {
			for _, k := range b.links[side] {
				if j.ends[side].order > k.ends[side].order {
					count++
				}
			}
		}
	}
	return count
}

// transpose swaps neighbours where that helps, and counts the crossings that are left.
func (l *layout) transpose() (count int) {
	for _, layer := range l.layers {
		for i := 1; i < len(layer); i++ {
			if crossings(layer[i], layer[i-1]) < crossings(layer[i-1], layer[i]) {
				layer[i-1], layer[i] = layer[i], layer[i-1]
				layer[i-1].order, layer[i].order = i-1, i
			}
		}
	}
	for _, layer := range l.layers {
		for i := 0; i < len(layer) && len(layer) <= widestToUntangle; i++ {
			for _, b := range layer[i+1:] {
				count += crossings(layer[i], b)
			}
		}
	}
	return count
}

// place gives each vertex its x, and returns the width of all.
func (l *layout) place() float64 {
	for _, layer := range l.layers {
		for _, v := range layer {
			v.x = 0
		}
	}
	for round := range placings {
		l.sweep(round%2, func(layer []*vertex, _ int) { settle(layer) })
	}
	for _, side := range []int{1, 0, 1, 0} {
		l.sweep(side, straighten)
	}
	left, right := math.Inf(1), math.Inf(-1)
	for _, layer := range l.layers {
		for _, v := range layer {
			left, right = min(left, v.x-v.left), max(right, v.x+v.right)
		}
	}
	for _, layer := range l.layers {
		for _, v := range layer {
			v.x -= left
		}
	}
	return right - left
}

// apart returns the least distance between two neighbours.
func apart(a, b *vertex) float64 {
	if a.isNode || b.isNode || a.right > labelGap {
		return a.right + nodeGap + b.left
	}
	return a.right + lineGap + b.left
}

// straighten takes the small bends out of edges: each vertex with one link on a side lines up
// with the other end of that, if there is room.
func straighten(layer []*vertex, side int) {
	for i, v := range layer {
		if len(v.links[side]) != 1 {
			continue
		}
		other, x := v.links[side][0].ends[side], v.x
		reach := max(flatOf(v), flatOf(other)) / 2
		if v.isNode && math.Abs(other.x-x) > reach {
			continue
		}
		if x = other.x; other.isNode && len(other.links[1-side]) > 1 {
			x = max(other.x-reach, min(v.x, other.x+reach))
		}
		if (i == 0 || x >= layer[i-1].x+apart(layer[i-1], v)-1e-6) && (i == len(layer)-1 || x <= layer[i+1].x-apart(v, layer[i+1])+1e-6) {
			v.x = x
		}
	}
}

// flatOf returns the width of a vertex that edges may meet.
func flatOf(v *vertex) float64 {
	if !v.isNode {
		return 0
	}
	return v.box.Flat * v.box.Width
}

// settle moves the vertices of a layer as near to their neighbours as their order and
// their widths allow. That is an isotonic regression, done by pooling adjacent violators.
func settle(layer []*vertex) {
	type pool struct {
		sum, weight float64
		end         int
	}
	var pools []pool
	offsets := make([]float64, len(layer))
	for i, v := range layer {
		if i > 0 {
			offsets[i] = offsets[i-1] + apart(layer[i-1], v)
		}
		p := pool{-0.01 * offsets[i], 0.01, i + 1} // a slight pull to the middle
		for side, links := range v.links {
			for _, k := range links {
				p.sum, p.weight = p.sum+k.weight*(k.ends[side].x-offsets[i]), p.weight+k.weight
			}
		}
		for n := len(pools); n > 0 && pools[n-1].sum/pools[n-1].weight > p.sum/p.weight; n-- {
			p.sum, p.weight, pools = p.sum+pools[n-1].sum, p.weight+pools[n-1].weight, pools[:n-1]
		}
		pools = append(pools, p)
	}
	i := 0
	for _, p := range pools {
		for ; i < p.end; i++ {
			layer[i].x = p.sum/p.weight + offsets[i]
		}
	}
}

// setPorts spreads the links of a vertex over its sides, each as near to its other end as it can be.
func setPorts(v *vertex) {
	for side, links := range v.links {
		slices.SortStableFunc(links, func(a, b *link) int { return cmp.Compare(a.ends[side].x, b.ends[side].x) })
		for i, k := range links {
			if !v.isNode {
				k.ports[1-side] = v.x - loopWidth*float64(len(links)-1-i)
				continue
			}
			flat := flatOf(v)
			spacing := min(loopWidth, flat/float64(len(links)))
			least, most := v.x-flat/2+spacing*float64(i), v.x+flat/2-spacing*float64(len(links)-1-i)
			if i > 0 {
				least = links[i-1].ports[1-side] + spacing
			}
			k.ports[1-side] = max(least, min(k.ends[side].x, most))
		}
	}
}

// stack gives each layer its place, and each box its corner. It returns the height of all.
func (l *layout) stack() (height float64) {
	for _, layer := range l.layers {
		for _, v := range layer {
			setPorts(v)
		}
	}
	for i, layer := range l.layers {
		depth, shift := 0.0, 0.0
		for _, v := range layer {
			if v.box != nil {
				depth = max(depth, v.box.Height)
			}
			for _, k := range v.links[0] {
				shift = max(shift, math.Abs(k.ports[0]-k.ports[1]))
			}
		}
		if i > 0 {
			height += min(leastBend+shift/6, mostBend)
		}
		if i%2 == 0 {
			depth += 2 * stub
		}
		l.tops, l.depths = append(l.tops, height), append(l.depths, depth)
		for _, v := range layer {
			if v.box == nil {
				continue
			}
			if v.box.Point = (canvas.Point{X: v.x + labelGap, Y: height + (depth-v.box.Height)/2}); v.isNode {
				v.box.X = v.x - v.left
			}
		}
		height += depth
	}
	if len(l.layers)%2 == 0 {
		height += loopWidth
	}
	return height
}

func (l *layout) route(links []*link, upwards bool) canvas.Path {
	descend := func(path canvas.Path, k *link) canvas.Path {
		upper := k.ends[0].layer
		from, to := canvas.Point{X: k.ports[0], Y: l.tops[upper] + l.depths[upper]}, canvas.Point{X: k.ports[1], Y: l.tops[upper+1]}
		if path == nil {
			path = canvas.Path{{X: from.X, Y: k.ends[0].box.Y + k.ends[0].box.Height}}
		}
		middle := (from.Y + to.Y) / 2
		return append(path.To(from), canvas.Point{X: from.X, Y: middle}, canvas.Point{X: to.X, Y: middle}, to)
	}
	last := links[len(links)-1]
	if end := last.ends[1]; !end.isNode {
		bottom := l.tops[end.layer] + l.depths[end.layer] - lineGap/2
		out, back := canvas.Point{X: links[0].ports[1], Y: bottom}, canvas.Point{X: last.ports[1], Y: bottom}
		way := descend(nil, last).To(back)
		slices.Reverse(way)
		return slices.Concat(descend(nil, links[0]).To(out), canvas.Path{{X: out.X, Y: bottom + lineGap}, {X: back.X, Y: bottom + lineGap}}, way)
	}
	var path canvas.Path
	for _, k := range links {
		path = descend(path, k)
	}
	if path = path.To(canvas.Point{X: last.ports[1], Y: last.ends[1].box.Y}); upwards {
		slices.Reverse(path)
	}
	return path
}
