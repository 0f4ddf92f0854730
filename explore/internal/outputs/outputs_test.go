package outputs

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore/internal/bfs"
	"rmlcheck/explore/internal/graph"
	"rmlcheck/semantics"
)

type edge struct {
	to   int
	text string
}

// A printer is a model given by the edges of each state.
type printer [][]edge

func (printer) Initial() int { return 0 }

func (printer) Judge(int) semantics.Ending { return semantics.Ending{} }

func (p printer) Steps(state int) (steps []semantics.Transition[int]) {
	for _, e := range p[state] {
		step := semantics.Transition[int]{To: e.to}
		step.Events = []semantics.Event{{Kind: semantics.Print, Text: e.text}}
		steps = append(steps, step)
	}
	return steps
}

func (p printer) search(t *testing.T) (*bfs.Search, *printingGraph) {
	space, err := semantics.FromModel(semantics.Info{}, p).Open(t.Context(), semantics.Mode{})
	require.NoError(t, err)
	search := bfs.New(t.Context(), space, space.Initial(), bfs.Options{Workers: 1})
	require.Equal(t, bfs.Finished, search.Run(bfs.NoPause))
	return search, &printingGraph{Graph: search.Graph}
}

func (p *printingGraph) printed(path []graph.Edge) string {
	text, _ := p.printedBy(path, maxKeptText)
	return text
}

func TestPathPrintingIsShortest(t *testing.T) {
	_, view := printer{{{1, "a"}, {2, "a"}}, {{2, ""}}, {{3, "b"}, {2, "a"}}, nil}.search(t)
	for text, steps := range map[string]int{"ab": 2, "aaab": 4, "a": 0, "abb": 0, "": 0} {
		path, found := view.somePathPrinting(t.Context(), text)
		require.Equal(t, steps > 0, found)
		require.Len(t, path, steps)
		if found {
			require.Equal(t, text, view.printed(path))
		}
	}
}

func TestPartedPathsNeedNoAutomaton(t *testing.T) {
	parted := 0
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 1))
		model := make(printer, 3+seed%12)
		for from := range model {
			for range r.IntN(3) {
				model[from] = append(model[from], edge{r.IntN(len(model)), []string{"", "", "", "a", "b", "ab"}[r.IntN(6)]})
			}
		}
		search, view := model.search(t)
		set, cut := Of(t.Context(), search)
		require.Nil(t, cut)
		paths := view.partedPaths(t.Context())
		require.Equal(t, set.Plural(), paths != nil, "seed %d", seed)
		if paths != nil {
			one, other := view.printed(paths[0]), view.printed(paths[1])
			require.True(t, one != other && set.Contains(one) && set.Contains(other), "seed %d", seed)
			parted++
		}
	}
	require.Greater(t, parted, 20)
}
