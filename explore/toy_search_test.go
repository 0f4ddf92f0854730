package explore

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

type findingKey struct {
	kind semantics.Kind
	span parse.Span
}

func TestToySearchFindsWhatBruteForceDoes(t *testing.T) {
	seen := map[semantics.Kind]int{}
	for seed := range uint64(600) {
		m := randomToy(seed, 3+int(seed%30))
		result := m.explore(t, Options{})
		require.True(t, result.Complete())
		m.requireTrue(t, result)

		shortest, transitions, trapped := map[findingKey]int{}, 0, false
		expect := func(kind semantics.Kind, state, steps int) {
			key := findingKey{kind, toyPlace(state)}
			if known, ok := shortest[key]; !ok || steps < known {
				shortest[key] = steps
			}
		}
		distances := m.distances(0)
		for state, distance := range distances {
			transitions, trapped = transitions+len(m.edges(state)), trapped || !m.canStop(state)
			if m.canFail(state) {
				expect(semantics.Assertion, state, distance+1)
			}
			if len(m.edges(state)) == 0 && m.stuck(state) {
				expect(semantics.Deadlock, state, distance)
			}
		}
		got := map[findingKey]int{}
		for _, f := range result.Findings {
			if seen[f.Kind]++; f.Kind == semantics.Assertion || f.Kind == semantics.Deadlock {
				got[findingKey{f.Kind, f.Span}] = len(f.Trace.Steps)
			}
		}
		require.Equal(t, shortest, got, "seed %d", seed)
		require.EqualValues(t, len(distances), result.States, "seed %d", seed)
		require.EqualValues(t, transitions, result.Transitions, "seed %d", seed)
		require.Equal(t, trapped, slices.Contains(kindsOf(result), semantics.Nontermination), "seed %d", seed)
		require.Equal(t, len(result.Outputs.First(2)) == 2, slices.Contains(kindsOf(result), semantics.DivergentOutput), "seed %d", seed)
	}
	require.Len(t, seen, 4)
}

func TestToySearchThatIsCutRaisesNoFalseAlarm(t *testing.T) {
	for seed := range uint64(200) {
		m := randomToy(seed, 20)
		whole := m.explore(t, Options{})
		for limit := int64(1); limit <= whole.States; limit += 2 {
			part := m.explore(t, Options{MaxStates: limit})
			m.requireTrue(t, part)
			require.Equal(t, limit == whole.States, part.Complete(), "seed %d", seed)
			require.LessOrEqual(t, part.States, limit)
			_, outside, err := part.Outputs.Outside(t.Context(), whole.Outputs)
			require.True(t, err == nil && !outside)
		}
	}
}

func TestToyLoopsAreFindingsOnlyIfNeverLeft(t *testing.T) {
	left := toyOf([][]toyEdge{{{to: 1}}, {{to: 0}, {to: 2}}, nil})
	require.Equal(t, OK, left.explore(t, Options{}).Verdict())
	leftByFailing := toyOf([][]toyEdge{{{to: 1}}, {{to: 0}, {to: toyFails}}})
	require.Equal(t, []semantics.Kind{semantics.Assertion}, kindsOf(leftByFailing.explore(t, Options{})))
	trap := toyOf([][]toyEdge{{{to: 1}, {to: 3}}, {{to: 2}}, {{to: 1}}, nil})
	require.Equal(t, []semantics.Kind{semantics.Nontermination}, kindsOf(trap.explore(t, Options{})))
	require.Equal(t, OK, trap.explore(t, Options{Skip: []semantics.Kind{semantics.Nontermination}}).Verdict())
}

func TestToyResultsDoNotDependOnWorkers(t *testing.T) {
	grid := toyGrid(6, 3, sayActor)
	failing := toy{stuck: func(int) bool { return true }, edges: func(state int) []toyEdge {
		if state%197 == 196 {
			return append(grid.edges(state), toyEdge{to: toyFails})
		}
		return grid.edges(state)
	}}
	exhaustive := []Options{{}, {MaxStates: 1000}, {First: true}}
	sampling := []Options{
		{Strategy: Random, Runs: 100, Seed: 3}, {Strategy: Random, First: true}, {Strategy: Random, MaxStates: 900},
		{Strategy: Bounded, Preemptions: 1}, {Strategy: Bounded, Preemptions: 1, Shard: Shard{2, 3}},
	}
	for _, c := range []struct {
		toy
		options []Options
	}{{failing, exhaustive}, {failing, sampling}, {randomToy(1, 4000), exhaustive}, {randomToy(2, 4000), exhaustive}} {
		m := c.toy
		for _, options := range c.options {
			options.Workers = 1
			want := gist(m.explore(t, options))
			for _, options.Workers = range []int{2, 3, 8} {
				require.Equal(t, want, gist(m.explore(t, options)), "%+v", options)
			}
		}
	}
}

var allStrategies = []Strategy{Exhaustive, Bounded, Random}

func TestToyLimitsLeaveAnEndlessSearchIncomplete(t *testing.T) {
	for _, strategy := range allStrategies {
		require := require.New(t)
		options := Options{Strategy: strategy, Preemptions: 2, Runs: 1 << 30, MaxStates: 5000}
		requireCut := func(ctx context.Context, limit semantics.Limit) {
			result, err := Explore(ctx, toyCounters(3).system(), options)
			require.NoError(err)
			require.Equal(Incomplete, result.Verdict(), strategy)
			require.Equal(limit, result.Cut.Limit, strategy)
			require.Empty(result.Outputs.First(1))
		}
		requireCut(t.Context(), semantics.LimitStates)

		options.MaxStates = 1 << 40
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		requireCut(ctx, semantics.LimitTime)
		cancel()

		ctx, cancel = context.WithCancel(t.Context())
		options.Progress = func(Progress) { cancel() }
		requireCut(ctx, semantics.LimitInterrupt)
		cancel()

		options.Progress, options.MaxMemory = nil, memory.Resident()/16
		requireCut(t.Context(), semantics.LimitMemory)
	}
}

func TestToyFirstStopsAtAFinding(t *testing.T) {
	endless := toy{edges: func(state int) []toyEdge { return []toyEdge{{to: state + 1}, {to: toyFails}} }}
	for _, strategy := range allStrategies {
		result := endless.explore(t, Options{Strategy: strategy, First: true})
		require.Len(t, result.Findings, 1)
		require.Equal(t, semantics.LimitFirst, result.Cut.Limit)
	}
}
