package main

import (
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
	"rmlcheck/parse/rml"
)

const panOutput = `State-vector 36 byte, depth reached 40, errors: 0
  6133495 states, stored
 15032717 states, matched
2.1166212e+08 transitions (= stored+matched)
`

func TestPanIsBelievedOnlyIfItFinished(t *testing.T) {
	s := sample{output: panOutput}
	require.NoError(t, readPan(&s))
	require.Equal(t, []float64{6133495, 211662120}, []float64{s.states, s.transitions})

	for _, output := range []string{
		strings.Replace(panOutput, "errors: 0", "errors: 1", 1),
		"error: max search depth too small\n" + panOutput,
		"Warning: Search not completed\n" + panOutput,
		"",
	} {
		require.Error(t, readPan(&sample{output: output}), output)
	}
}

func TestMediansAreTakenApart(t *testing.T) {
	s := medianSample([]sample{{seconds: 9, memory: 2}, {seconds: 1, memory: 1}, {seconds: 3, memory: 7}})
	require.Equal(t, sample{seconds: 3, memory: 2}, s)
}

func TestUnfinishedSearchGivesOnlyABound(t *testing.T) {
	require.Equal(t, "4.00", geometricMean([]speedup{{2, false}, {8, false}}).String())
	require.Equal(t, "< 2.00", geometricMean([]speedup{{0.5, true}, {8, false}}).String())
}

func TestEveryTwinHasAPlantedBug(t *testing.T) {
	var twins, bugs []string
	for _, model := range append(protocolTwins(), textbookTwins()...) {
		twins = append(twins, model.name)
	}
	for _, planted := range plantedBugs() {
		bugs = append(bugs, planted.name)
	}
	require.ElementsMatch(t, twins, bugs)
}

func TestFigures(t *testing.T) {
	require.Equal(t, []string{"0.123", "12.3", "1235", "4.50 ms", "6.13 M"},
		[]string{figure(0.1234), figure(12.34), figure(1234.6), duration(0.0045), count(6133495)})
}

func TestPlantedBugsTypeCheck(t *testing.T) {
	b := &bench{dir: t.TempDir()}
	for _, planted := range plantedBugs() {
		require.NoError(t, b.derive("planted.rml", planted.name+".rml", planted.edits...))
		_, err := rml.Load(t.Context(), filepath.Join(b.dir, "planted.rml"), rml.Options{})
		require.NoError(t, err, planted.name)
	}
	require.Error(t, b.derive("planted.rml", "counter.rml", "not in the model", ""))
}

func TestGrowingProgramsTypeCheck(t *testing.T) {
	for _, program := range []func(int) string{manyLines, manyStatements, manyItems, manyRobots} {
		_, err := rml.Parse(t.Context(), parse.NewSource("grown.rml", program(3)), rml.Options{})
		require.NoError(t, err)
	}
}

func TestUnknownSectionIsRefused(t *testing.T) {
	require.ErrorContains(t, run(t.Context(), []string{"-sections", "raw,cooked"}, io.Discard, io.Discard), "verdict,bugs")
}
