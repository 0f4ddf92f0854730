package explore

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/explore/internal/outputs"
	"rmlcheck/semantics"
)

func outputsFrom(texts []string) *Outputs { return &Outputs{outputs.FromTexts(texts)} }

func TestOutputsIgnoreHowTextIsCutIntoPrints(t *testing.T) {
	m := toyOf([][]toyEdge{{{1, 0, "a"}, {2, 1, "ab"}}, {{3, 0, "bc"}}, {{3, 1, "c"}}, nil})
	result := m.explore(t, Options{})
	require.Equal(t, OK, result.Verdict())
	require.Equal(t, []string{"abc"}, result.Outputs.First(5))
}

func TestOutputsOfALoopAreInfinite(t *testing.T) {
	outputs := toyOf([][]toyEdge{{{0, 0, "."}, {1, 1, "!"}}, nil}).explore(t, Options{}).Outputs
	_, finite := outputs.Count()
	require.False(t, finite)
	require.Equal(t, []string{"!", ".!", "..!"}, outputs.First(3))
	require.Equal(t, []OutputState{{0, false, []OutputEdge{{"!", 1}, {".", 0}}}, {1, true, nil}}, slices.Collect(outputs.Walk()))
}

func TestOutputsWalkByLines(t *testing.T) {
	require.Equal(t, []OutputState{
		{0, false, []OutputEdge{{"go\n", 1}}},
		{1, false, []OutputEdge{{"left!\n", 2}, {"right!\n", 2}}},
		{2, false, []OutputEdge{{"done\nbye\n", 3}}},
		{3, true, nil},
	}, slices.Collect(outputsFrom([]string{"go\nleft!\ndone\nbye\n", "go\nright!\ndone\nbye\n"}).Walk()))
}

func TestNilOutputsAreEmpty(t *testing.T) {
	var none *Outputs
	count, _ := none.Count()
	require.Zero(t, count.Sign())
	require.Empty(t, slices.Collect(none.Walk()))
	text, _, err := outputsFrom([]string{"b", "aa"}).Outside(t.Context(), none)
	require.NoError(t, err)
	require.Equal(t, "b", text)
}

func TestStepsBetweenTheSameStatesMayPrintDifferently(t *testing.T) {
	m := toyOf([][]toyEdge{{{1, 0, "ab"}, {1, 1, "ba"}}, nil})
	result := m.explore(t, Options{})
	require.Equal(t, []semantics.Kind{semantics.DivergentOutput}, kindsOf(result))
	m.requireTrue(t, result)
}

func TestDivergencePointsAtTheFirstPrintsThatDiffer(t *testing.T) {
	race := toyOf([][]toyEdge{{{1, 2, "go\n"}}, {{2, 0, "x\n"}, {3, 1, "y\n"}}, {{4, 1, "y\n"}}, {{4, 0, "x\n"}}, nil})
	f := race.explore(t, Options{}).Findings[0]
	require.Equal(t, []int{1, 1}, []int{f.Parting, f.OtherParting})
	require.Equal(t, toySpan(1), f.Span)
	require.Equal(t, []semantics.Note{
		{Span: toySpan(1), Text: `in one run main.1 prints "x"`},
		{Span: toySpan(2), Text: `in another, main.2 prints "y" instead`},
	}, f.Notes)

	sometimes := toyOf([][]toyEdge{{{1, 0, ""}, {1, 1, "\"x\"\n"}}, nil})
	f = sometimes.explore(t, Options{}).Findings[0]
	require.Equal(t, []int{0, 1}, []int{f.Parting, f.OtherParting})
	require.Equal(t, []semantics.Note{{Span: toySpan(2), Text: `in one run main.2 prints "x"; another ends without it`}}, f.Notes)
}

func TestOutputsTooLongToShowLeaveTheSearchIncomplete(t *testing.T) {
	line := strings.Repeat("x", 1<<20)
	m := toy{edges: func(state int) []toyEdge {
		switch {
		case state == 0:
			return []toyEdge{{1, 0, "a"}, {1, 1, "b"}}
		case state < 300:
			return []toyEdge{{state + 1, 0, line}}
		}
		return nil
	}}
	result := m.explore(t, Options{MaxMemory: memory.Resident() + 100<<20})
	require.Equal(t, Incomplete, result.Verdict())
	require.Equal(t, semantics.LimitMemory, result.Cut.Limit)
}
