package explore

import (
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/semantics"
)

func TestSamplingToysRaisesNoFalseAlarm(t *testing.T) {
	for seed := range uint64(150) {
		m := randomToy(seed, 3+int(seed%20))
		for _, options := range []Options{{Strategy: Random, Runs: 20}, {Strategy: Bounded}, {Strategy: Bounded, Preemptions: 2}} {
			options.MaxStates = 2000
			result := m.explore(t, options)
			m.requireTrue(t, result)
			if result.Complete() {
				require.Equal(t, kindsOf(m.explore(t, Options{})), kindsOf(result), "seed %d", seed)
			}
		}
	}
}

func TestBoundedCountsPreemptions(t *testing.T) {
	// Of the 20 ways to interleave two actors of three steps, so many have at most 0, 1, ... preemptions.
	for bound, want := range []int64{2, 6, 14, 18, 20} {
		result := toyGrid(2, 3, sayActor).explore(t, Options{Strategy: Bounded, Preemptions: bound})
		count, _ := result.Outputs.Count()
		require.Equal(t, want, count.Int64())
		require.Equal(t, want == 20, result.Complete())
	}
}

func TestBoundedIsNotTrappedByASpinLoop(t *testing.T) {
	// One actor spins until the other has stepped.
	spin := toyOf([][]toyEdge{{{to: 0}, {to: 1, actor: 1}}, {{to: 2}}, nil})
	for bound := range 3 {
		result := spin.explore(t, Options{Strategy: Bounded, Preemptions: bound})
		require.Empty(t, result.Findings)
		require.Equal(t, bound > 0, result.Complete())
		require.True(t, result.Outputs.Contains(""))
	}
}

func TestSamplingGetsPastAnEndlessActor(t *testing.T) {
	// One actor counts for ever; the other fails at its tenth step, once the count has begun.
	m := toy{edges: func(state int) []toyEdge {
		other := toyEdge{to: state + 1, actor: 1}
		if state%10 == 9 {
			other.to = toyFails
		}
		if state == 0 {
			return []toyEdge{{to: 20}}
		}
		return []toyEdge{{to: state + 20}, other}
	}}
	for _, strategy := range []Strategy{Bounded, Random} {
		result := m.explore(t, Options{Strategy: strategy, Preemptions: 1, Runs: 50, MaxStates: 50_000})
		require.Equal(t, []semantics.Kind{semantics.Assertion}, kindsOf(result))
		require.Len(t, result.Findings[0].Trace.Steps, 11)
	}
}

func TestRandomIsCompleteOnlyWithOneSchedule(t *testing.T) {
	require.Equal(t, OK, toyGrid(1, 5, sayActor).explore(t, Options{Strategy: Random}).Verdict())
	result := toyGrid(2, 1, sayNothing).explore(t, Options{Strategy: Random, Runs: 77})
	require.Equal(t, Incomplete, result.Verdict())
	require.Equal(t, semantics.LimitSampling, result.Cut.Limit)
	require.EqualValues(t, 77, result.Runs)
}

func TestRandomFollowsItsSeed(t *testing.T) {
	seeded := func(seed uint64) string {
		return gist(toyGrid(4, 3, sayActor).explore(t, Options{Strategy: Random, Runs: 10, Seed: seed}))
	}
	require.Equal(t, seeded(1), seeded(1))
	require.NotEqual(t, seeded(1), seeded(2))
}

func TestSamplingSkipsKinds(t *testing.T) {
	for _, strategy := range []Strategy{Bounded, Random} {
		options := Options{Strategy: strategy, Runs: 20, First: true, Skip: []semantics.Kind{semantics.DivergentOutput}}
		result := toyGrid(3, 2, sayActor).explore(t, options)
		require.Equal(t, Incomplete, result.Verdict())
		require.Equal(t, semantics.LimitSampling, result.Cut.Limit)
	}
}

func TestAShardSaysIfOnlyItsShareBoundedIt(t *testing.T) {
	m := toyGrid(3, 2, sayNothing)
	for bound, want := range map[int]semantics.Limit{0: semantics.LimitSampling, 6: semantics.LimitShard} {
		result := m.explore(t, Options{Strategy: Bounded, Preemptions: bound, Shard: Shard{1, 2}})
		require.Equal(t, want, result.Cut.Limit)
		require.Len(t, result.Witness.Steps, 6)
	}
}

func TestSamplingRefusesBadOptions(t *testing.T) {
	for _, options := range []Options{
		{Strategy: Random, Shard: Shard{0, 2}}, {Strategy: Random, Shard: Shard{3, 2}}, {Strategy: Random, Runs: -1},
		{Strategy: Bounded, Preemptions: -1},
	} {
		_, err := Explore(t.Context(), toyGrid(1, 1, sayNothing).system(), options)
		require.Error(t, err)
	}
}
