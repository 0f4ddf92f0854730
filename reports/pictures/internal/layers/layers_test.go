package layers

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/reports/pictures/internal/canvas"
)

func (b Box) holds(p canvas.Point, rim float64) bool {
	return p.X > b.X+rim && p.X < b.X+b.Width-rim && p.Y > b.Y+rim && p.Y < b.Y+b.Height-rim
}

func TestNothingOverlaps(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		box := func() Box {
			return Box{Width: 20 + 200*random.Float64(), Height: 20 + 80*random.Float64(), Flat: random.Float64()}
		}
		nodes := make([]Box, 1+random.IntN(12))
		for i := range nodes {
			nodes[i] = box()
		}
		edges := make([]Edge, random.IntN(20))
		for i := range edges {
			edges[i] = Edge{From: random.IntN(len(nodes)), To: random.IntN(len(nodes)), Label: box(), Weight: 1}
		}
		width, height := Lay(nodes, edges)
		boxes, all := nodes, Box{Width: width, Height: height}
		for _, e := range edges {
			boxes = append(boxes[:len(boxes):len(boxes)], e.Label)
		}
		for i, a := range boxes {
			require.True(t, all.holds(a.Point, -0.1) && all.holds(canvas.Point{X: a.X + a.Width, Y: a.Y + a.Height}, -0.1), "seed %d", seed)
			for _, b := range boxes[:i] {
				require.False(t, a.X < b.X+b.Width && b.X < a.X+a.Width && a.Y < b.Y+b.Height && b.Y < a.Y+a.Height, "seed %d", seed)
			}
		}
		for _, e := range edges {
			points := e.Path.Flat()
			require.True(t, nodes[e.From].holds(points[0], -0.1) && nodes[e.To].holds(points[len(points)-1], -0.1), "seed %d", seed)
			for i, b := range points[1:] {
				a := points[i]
				for pieces, k := math.Ceil(math.Hypot(b.X-a.X, b.Y-a.Y)/5), 0.0; k < pieces; k++ {
					p := canvas.Point{X: a.X + (b.X-a.X)*k/pieces, Y: a.Y + (b.Y-a.Y)*k/pieces}
					for _, box := range boxes {
						if box.holds(p, 0.1) {
							t.Fatalf("seed %d: an edge runs through %v", seed, box)
						}
					}
				}
			}
		}
	}
}

func TestATreeHasNoCrossings(t *testing.T) {
	nodes := make([]Box, 15)
	var edges []Edge
	for _, child := range []int{9, 2, 14, 5, 7, 1, 12, 3, 10, 6, 13, 4, 8, 11} {
		nodes[child] = Box{Width: 40, Height: 20}
		edges = append(edges, Edge{From: (child - 1) / 2, To: child, Weight: 1})
	}
	Lay(nodes, edges)
	for _, a := range edges {
		for _, b := range edges {
			if nodes[a.From].Y == nodes[b.From].Y && nodes[a.From].X < nodes[b.From].X {
				require.Less(t, nodes[a.To].X, nodes[b.To].X)
			}
		}
	}
}
