package statemap

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// A maze is a model whose states are numbers. A step to -1 fails, and an end
// is a deadlock if its number is a multiple of 3.
type maze func(state int) []int

func (maze) Initial() int { return 0 }

func (m maze) Steps(state int) []semantics.Transition[int] {
	var steps []semantics.Transition[int]
	for _, to := range m(state) {
		step := semantics.Step{Actor: semantics.Actor{Name: "main"}, Events: []semantics.Event{{Kind: semantics.Other, Text: fmt.Sprint(state, ">", to)}}}
		if to < 0 {
			step.Failure = &semantics.Finding{Kind: semantics.Assertion}
		}
		steps = append(steps, semantics.Transition[int]{Step: step, To: to})
	}
	return steps
}

func (maze) Judge(end int) semantics.Ending {
	if end%3 == 0 {
		return semantics.Ending{Findings: []semantics.Finding{{Kind: semantics.Deadlock}}}
	}
	return semantics.Ending{}
}

func randomMaze(seed uint64) maze {
	random := rand.New(rand.NewPCG(seed, 0))
	next := make([][]int, 2+random.IntN(60))
	for state := range next {
		for range []int{0, 1, 1, 1, 2, 2, 2, 3}[random.IntN(8)] {
			if to := state + random.IntN(9) - 1; to < len(next) {
				next[state] = append(next[state], to)
			}
		}
	}
	return func(state int) []int { return next[state] }
}

func (m maze) reachable(from int) []int {
	found := []int{from}
	for i := 0; i < len(found); i++ {
		if found[i] >= 0 {
			for _, to := range m(found[i]) {
				if !slices.Contains(found, to) {
					found = append(found, to)
				}
			}
		}
	}
	return found
}

// outlook works the answer out from the definitions.
func (m maze) outlook(from int) (outlook Outlook) {
	stops := func(state int) bool { return state < 0 || len(m(state)) == 0 }
	for _, state := range m.reachable(from) {
		switch {
		case stops(state) && state > 0 && state%3 != 0:
			outlook |= MayEndWell
		case stops(state) || !slices.ContainsFunc(m.reachable(state), stops):
			outlook |= MayGoWrong
		}
	}
	return outlook
}

func search(t *testing.T, m maze, options explore.Options) (semantics.System, *explore.Result) {
	system := semantics.FromModel(semantics.Info{}, m)
	result, err := explore.Explore(t.Context(), system, options)
	require.NoError(t, err)
	return system, result
}

func numberOf(t *testing.T, state State) (number int) {
	if state.Kind == Failure {
		return -1
	}
	_, err := fmt.Sscan(state.View.Cells[0].Value, &number)
	require.NoError(t, err)
	return number
}

// requireFaithful checks that the edges are paths of the maze, that all states
// hang together, and that the witnesses are there step for step.
func requireFaithful(t *testing.T, result *explore.Result, drawn *Map) {
	for _, state := range drawn.States {
		for _, e := range state.Edges {
			if len(e.Steps) == 0 {
				continue
			}
			at := numberOf(t, state)
			for _, step := range e.Steps {
				var from, to int
				_, err := fmt.Sscanf(step.Events[0].Text, "%d>%d", &from, &to)
				require.NoError(t, err)
				require.Equal(t, at, from)
				at = to
			}
			if target := drawn.States[e.To]; target.Kind != Region {
				require.Equal(t, numberOf(t, target), at)
			}
		}
	}
	require.NotContains(t, (&mapBuilder{describer: &describer{out: drawn}}).reached(), false)
	for _, f := range result.Findings {
		at, steps := 0, f.Trace.Steps[:0:0]
		for _, i := range drawn.Witnesses[f.Trace] {
			e := drawn.States[at].Edges[i]
			at, steps = e.To, append(steps, e.Steps...)
		}
		require.Equal(t, f.Trace.Steps, steps)
		require.Equal(t, MayGoWrong, drawn.States[at].Outlook)
		require.NotEmpty(t, drawn.States[at].Findings)
	}
}

func TestNearFindingsHoldsASmallGraphWithExactOutlooks(t *testing.T) {
	for seed := range uint64(300) {
		m := randomMaze(seed)
		system, result := search(t, m, explore.Options{})
		drawn, err := NearFindings(t.Context(), system, result)
		require.NoError(t, err)
		requireFaithful(t, result, drawn)
		require.True(t, drawn.Exhaustive)
		require.Len(t, drawn.States, len(m.reachable(0)), "seed %d", seed)
		for _, state := range drawn.States {
			number := numberOf(t, state)
			require.Equal(t, m.outlook(number), state.Outlook, "seed %d, state %d", seed, number)
			require.False(t, state.Partial)
			if number >= 0 {
				require.Len(t, state.Edges, len(m(number)))
			}
		}
	}
}

func TestFoldKeepsWitnessesWithinTheLimit(t *testing.T) {
	for seed := range uint64(300) {
		m := randomMaze(seed)
		system, result := search(t, m, explore.Options{})
		for _, limit := range []int{1, 8, 15, 100} {
			drawn, err := Fold(t.Context(), system, result, limit)
			require.NoError(t, err)
			requireFaithful(t, result, drawn)
			// The start, three regions, and a state for each witness or sample.
			require.LessOrEqual(t, len(drawn.States), max(limit, 4+max(len(result.Findings), 1)), "seed %d", seed)
			if states := len(m.reachable(0)); states <= limit {
				require.Len(t, drawn.States, states, "seed %d", seed)
			}
		}
	}
}

func TestOutlooksAgreeWithTheDefinitions(t *testing.T) {
	for seed := range uint64(200) {
		m := randomMaze(seed)
		system := semantics.FromModel(semantics.Info{}, m)
		run, trace := system.Start(t.Context(), semantics.RunOptions{}), &explore.Trace{}
		for state := 0; len(trace.Steps) < 5 && run.Ready() > 0; {
			var next []semantics.Step
			var want []Outlook
			for i, to := range m(state) {
				next, want = append(next, run.Peek(i)), append(want, m.outlook(to))
			}
			got, err := Outlooks(t.Context(), system, trace, next, explore.Options{})
			require.NoError(t, err)
			require.Equal(t, want, got, "seed %d", seed)
			choice := len(next) - 1
			trace.Schedule.Choices, trace.Steps = append(trace.Schedule.Choices, choice), append(trace.Steps, run.Take(choice))
			state = m(state)[choice]
		}
	}
}

func TestACutSearchProvesNothing(t *testing.T) {
	endless := maze(func(state int) []int { return []int{state + 1, state + 2} })
	system, result := search(t, endless, explore.Options{MaxStates: 50})
	drawn, err := NearFindings(t.Context(), system, result)
	require.NoError(t, err)
	require.False(t, drawn.Exhaustive)
	for _, state := range drawn.States {
		require.Equal(t, Unexplored, state.Outlook)
	}
}

func TestALargeGraphKeepsALongWitness(t *testing.T) {
	const last = 60_000 // a deadlock; the state after it is a good end
	ladder := maze(func(state int) []int {
		if state >= last {
			return nil
		}
		return []int{state + 1, state + 2}
	})
	system, result := search(t, ladder, explore.Options{})
	require.Len(t, result.Findings, 1)

	near, err := NearFindings(t.Context(), system, result)
	require.NoError(t, err)
	requireFaithful(t, result, near)
	require.LessOrEqual(t, len(near.States), maxNear+1)
	require.True(t, slices.ContainsFunc(near.States, func(s State) bool { return s.Partial }))

	folded, err := Fold(t.Context(), system, result, 0)
	require.NoError(t, err)
	requireFaithful(t, result, folded)
	require.LessOrEqual(t, len(folded.States), defaultFolded)
}
