package automaton

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/semantics"
)

// A toyGraph is a Graph that counts how often its edges are read.
type toyGraph struct {
	edges [][]Edge
	ends  map[uint32]bool
	texts []string
	reads int
}

func newToyGraph(nodes int, ends ...uint32) *toyGraph {
	g := &toyGraph{edges: make([][]Edge, nodes), ends: map[uint32]bool{}, texts: []string{""}}
	for _, n := range ends {
		g.ends[n] = true
	}
	return g
}

func (g *toyGraph) add(from, to int, text string) {
	label := slices.Index(g.texts, text)
	if label < 0 {
		label, g.texts = len(g.texts), append(g.texts, text)
	}
	g.edges[from] = append(g.edges[from], Edge{uint32(to), uint32(label)})
}

func (g *toyGraph) Len() int                 { return len(g.edges) }
func (g *toyGraph) Text(label uint32) string { return g.texts[label] }

func (g *toyGraph) Edges(n uint32, buffer []Edge) ([]Edge, bool) {
	g.reads++
	return append(buffer, g.edges[n]...), g.ends[n]
}

func (g *toyGraph) Prefix(n uint32, limit int) (string, bool) {
	printed := map[uint32]string{0: ""}
	for queue := []uint32{0}; queue[0] != n; queue = queue[1:] {
		for _, e := range g.edges[queue[0]] {
			if _, seen := printed[e.To]; !seen {
				printed[e.To], queue = printed[queue[0]]+g.texts[e.Label], append(queue, e.To)
			}
		}
	}
	return printed[n], len(printed[n]) <= limit
}

// upTo lists, in order and by brute force, the texts of at most that many bytes.
func (g *toyGraph) upTo(length int) []string {
	type stop struct {
		node uint32
		text string
	}
	seen, texts := map[stop]bool{}, map[string]bool{}
	canEnd := maps.Clone(g.ends)
	for range g.edges {
		for n, edges := range g.edges {
			canEnd[uint32(n)] = canEnd[uint32(n)] || slices.ContainsFunc(edges, func(e Edge) bool { return canEnd[e.To] })
		}
	}
	var visit func(stop)
	visit = func(s stop) {
		if len(s.text) > length || seen[s] || !canEnd[s.node] {
			return
		}
		seen[s] = true
		if g.ends[s.node] {
			texts[s.text] = true
		}
		for _, e := range g.edges[s.node] {
			visit(stop{e.To, s.text + g.texts[e.Label]})
		}
	}
	visit(stop{})
	return inOrder(slices.Collect(maps.Keys(texts)))
}

func inOrder(texts []string) []string {
	slices.SortFunc(texts, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
	return slices.Compact(texts)
}

func randomGraph(r *rand.Rand, cyclic bool) *toyGraph {
	texts := []string{"", "", "", "", "a", "b", "ab", "ba", "aa", "c"}
	n := 2 + r.IntN(7)
	g := newToyGraph(n+2, uint32(n), uint32(n+1))
	for from := range n {
		for range r.IntN(4) + r.IntN(2) {
			to := from + 1 + r.IntN(min(n+1-from, 3))
			if cyclic && r.IntN(4) == 0 {
				to = r.IntN(from + 1)
			}
			g.add(from, to, texts[r.IntN(len(texts))])
		}
	}
	return g
}

func build(t *testing.T, g Graph) *Automaton {
	t.Helper()
	a, cut := FromGraph(t.Context(), g)
	require.Nil(t, cut)
	return a
}

func setOf(t *testing.T, texts ...string) *Automaton {
	t.Helper()
	a, cut := FromTexts(t.Context(), texts)
	require.Nil(t, cut)
	return a
}

func requireCount(t *testing.T, want string, a *Automaton) {
	t.Helper()
	got := "infinite"
	if n, finite := a.Count(); finite {
		got = n.String()
	}
	require.Equal(t, want, got)
}

func reachable(a *Automaton) []State {
	states := []State{a.Start()}
	for i := 0; i < len(states); i++ {
		for j := range a.Degree(states[i]) {
			if _, to := a.Edge(states[i], j); !slices.Contains(states, to) {
				states = append(states, to)
			}
		}
	}
	return states
}

// requireMinimal checks by Moore's refinement that no two states are alike.
func requireMinimal(t *testing.T, a *Automaton) {
	t.Helper()
	states, class := reachable(a), map[State]int{}
	for classes := 0; classes < len(states); {
		numbers, next := map[string]int{}, map[State]int{}
		for _, s := range states {
			signature := fmt.Sprint(class[s], a.Final(s))
			for i := range a.Degree(s) {
				label, to := a.Edge(s, i)
				signature += fmt.Sprint(" ", label, class[to])
			}
			if _, known := numbers[signature]; !known {
				numbers[signature] = len(numbers)
			}
			next[s] = numbers[signature]
		}
		require.Greater(t, len(numbers), classes, "two states accept the same texts")
		class, classes = next, len(numbers)
	}
}

func TestRandomGraphsAgreeWithBruteForce(t *testing.T) {
	infinite := 0
	for seed := range uint64(3000) {
		g := randomGraph(rand.New(rand.NewPCG(seed, 1)), seed%3 != 0)
		a := build(t, g)
		requireMinimal(t, a)
		n, finite := a.Count()
		length := 2 * g.Len()
		if !finite {
			length = 7
			infinite++
		}
		want := g.upTo(length)
		got := a.First(len(want) + 1)
		if finite {
			require.EqualValues(t, len(want), n.Int64(), "seed %d", seed)
			require.LessOrEqual(t, g.reads, g.Len(), "seed %d", seed)
		} else {
			require.Greater(t, len(got[len(want)]), length, "seed %d", seed)
			got = got[:len(want)]
		}
		require.True(t, slices.Equal(want, got), "seed %d: want %q, got %q", seed, want, got)
		require.True(t, slices.Equal(want[:len(want)/2], a.First(len(want)/2)), "seed %d", seed)
		for _, text := range want[:min(len(want), 20)] {
			require.True(t, a.Contains(text))
			require.False(t, a.Contains(text+"z"))
		}
		if a.Plural() {
			first, second := a.Fork()
			require.True(t, first != second && a.Contains(first) && a.Contains(second), "seed %d", seed)
		}
	}
	require.Greater(t, infinite, 300)
}

func TestOutsideGivesTheFirstDifference(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 2))
		g, h := randomGraph(r, true), randomGraph(r, true)
		a, b := build(t, g), build(t, h)
		theirs := h.upTo(6)
		want := slices.DeleteFunc(g.upTo(6), func(s string) bool { return slices.Contains(theirs, s) })
		text, found, cut := a.Outside(t.Context(), b)
		require.Nil(t, cut)
		if len(want) > 0 {
			require.True(t, found)
			require.Equal(t, want[0], text)
		} else if found {
			require.True(t, len(text) > 6 && a.Contains(text) && !b.Contains(text))
		}
		_, found, _ = a.Outside(t.Context(), a)
		require.False(t, found)
	}
}

// chatter is the graph of robots that each print some lines.
func chatter(robots, lines int) *toyGraph {
	size := 1
	for range robots {
		size *= lines + 1
	}
	g := newToyGraph(size, uint32(size-1))
	for n := range size {
		for robot, unit := 0, 1; robot < robots; robot, unit = robot+1, unit*(lines+1) {
			if line := n / unit % (lines + 1); line < lines {
				g.add(n, n+unit, fmt.Sprintf("(%d, %d)\n", robot, line+1))
			}
		}
	}
	return g
}

func TestCountsInterleavingsWithoutListingThem(t *testing.T) {
	a := build(t, chatter(6, 6))
	want := new(big.Int).MulRange(1, 36)
	want.Div(want, new(big.Int).Exp(big.NewInt(720), big.NewInt(6), nil))
	requireCount(t, want.String(), a)
	first := a.First(100)
	require.Len(t, first, 100)
	require.Equal(t, inOrder(slices.Clone(first)), first)
}

func TestLongTexts(t *testing.T) {
	long := strings.Repeat("0123456789", 200_000)
	g := newToyGraph(4, 3)
	g.add(0, 1, long)
	g.add(1, 3, "x")
	g.add(0, 2, long[:7])
	g.add(2, 3, long[7:]+"y")
	a := build(t, g)
	require.True(t, slices.Equal([]string{long + "x", long + "y"}, a.First(3)))
	text, found, cut := a.Outside(t.Context(), setOf(t, long+"x"))
	require.True(t, cut == nil && found && text == long+"y")
}

func TestDeepGraphs(t *testing.T) {
	const depth = 20_000
	g := newToyGraph(depth+1, depth)
	for n := range depth {
		g.add(n, n+1, "a")
		g.add(n, n+1, "b")
	}
	a := build(t, g)
	requireCount(t, new(big.Int).Lsh(big.NewInt(1), depth).String(), a)
	require.True(t, a.First(4)[3] == strings.Repeat("a", depth-2)+"bb")
}

// exploding is the graph of texts whose nth byte from the end is an a. Its
// automaton has 2^n states.
func exploding(n int, cyclic bool) *toyGraph {
	lead := n
	if cyclic {
		lead = 1
	}
	g := newToyGraph(lead+n, uint32(lead+n-1))
	for from := range lead + n - 1 {
		to := from + 1
		if from < lead {
			g.add(from, lead, "a")
			to = min(to, lead-1)
		}
		if to != from || cyclic {
			g.add(from, to, "a")
			g.add(from, to, "b")
		}
	}
	return g
}

func TestALimitLeavesASubset(t *testing.T) {
	for _, cyclic := range []bool{false, true} {
		g := exploding(12, cyclic)
		whole := build(t, g)
		for size := 50; size < 5000; size += 123 {
			part, cut := fromGraph(newBudget(t.Context(), size), g)
			require.Equal(t, semantics.LimitSize, cut.Limit)
			require.True(t, part.Plural())
			requireMinimal(t, part)
			_, found, _ := part.Outside(t.Context(), whole)
			require.False(t, found)
		}
	}
}

func TestADoneContextStopsOnlyLargeJobs(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	a, cut := FromGraph(ctx, chatter(2, 2))
	require.Nil(t, cut)
	requireCount(t, "6", a)

	a, cut = FromGraph(ctx, exploding(40, true))
	require.Equal(t, semantics.LimitInterrupt, cut.Limit)
	require.True(t, a.Plural())

	large := build(t, chatter(5, 5))
	_, _, cut = large.Outside(ctx, large)
	require.NotNil(t, cut)
}

func TestTheEmptySet(t *testing.T) {
	for _, a := range []*Automaton{{}, setOf(t), build(t, newToyGraph(1)), build(t, newToyGraph(0))} {
		requireCount(t, "0", a)
		require.Empty(t, a.First(5))
		require.False(t, a.Contains(""))
		_, found, _ := a.Outside(t.Context(), setOf(t, ""))
		require.False(t, found)
		_, found, _ = setOf(t, "").Outside(t.Context(), a)
		require.True(t, found)
	}
}

func TestWithAddsTexts(t *testing.T) {
	for seed := range uint64(300) {
		g := randomGraph(rand.New(rand.NewPCG(seed, 4)), true)
		more := []string{"", "ab", "\xff\x00", "abab"}[seed%4:]
		a := build(t, g).With(t.Context(), more)
		requireMinimal(t, a)
		want := inOrder(append(g.upTo(5), more...))
		require.Equal(t, want, a.First(len(want)))
	}
}
