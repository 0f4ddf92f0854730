package explore

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

var toySource = parse.NewSource("toy", strings.Repeat("\n", 1000))

// toySpan returns a place on the given line.
func toySpan(line int) parse.Span { return toySource.Span(line-1, line-1) }

// toyFails is the target of a step that fails.
const toyFails = -1

// A toyEdge is a step of an actor, which prints a text.
type toyEdge struct {
	to    int
	actor int
	text  string
}

// A toy is a model given by a function from a state to its edges.
type toy struct {
	edges func(state int) []toyEdge
	// stuck, if set, picks the ends that are deadlocks.
	stuck func(end int) bool
}

func toyOf(edges [][]toyEdge) toy {
	return toy{edges: func(state int) []toyEdge { return edges[state] }}
}

func (toy) Initial() int { return 0 }

// Steps puts a step on the line of its actor, and a failure on a line of its state.
func (m toy) Steps(state int) (steps []semantics.Transition[int]) {
	for _, e := range m.edges(state) {
		t := semantics.Transition[int]{To: e.to}
		t.Actor.Name, t.Span = fmt.Sprint("main.", e.actor+1), toySpan(e.actor+1)
		if e.text != "" {
			t.Events = []semantics.Event{{Kind: semantics.Print, Text: e.text}}
		}
		if e.to == toyFails {
			t.Failure = &semantics.Finding{Kind: semantics.Assertion, Span: toyPlace(state)}
		}
		steps = append(steps, t)
	}
	return steps
}

func toyPlace(state int) parse.Span { return toySpan(100 + state%20) }

func (m toy) Judge(end int) (ending semantics.Ending) {
	if m.stuck != nil && m.stuck(end) {
		ending.Findings = []semantics.Finding{{Kind: semantics.Deadlock, Span: toyPlace(end)}}
	}
	return ending
}

func (m toy) system() semantics.System { return semantics.FromModel(semantics.Info{}, m) }

func (m toy) explore(t *testing.T, options Options) *Result {
	t.Helper()
	result, err := Explore(t.Context(), m.system(), options)
	require.NoError(t, err)
	return result
}

// toyGrid has actors that each take some steps, which say what print gives.
func toyGrid(actors, steps int, say func(actor, step int) string) toy {
	return toy{edges: func(state int) (edges []toyEdge) {
		for actor, unit := 0, 1; actor < actors; actor, unit = actor+1, unit*(steps+1) {
			if step := state / unit % (steps + 1); step < steps {
				edges = append(edges, toyEdge{state + unit, actor, say(actor, step)})
			}
		}
		return edges
	}}
}

func sayNothing(int, int) string { return "" }

func sayActor(actor, _ int) string { return fmt.Sprintln(actor) }

// toyCounters has actors that count for ever.
func toyCounters(actors int) toy {
	return toy{edges: func(state int) (edges []toyEdge) {
		for actor := range actors {
			edges = append(edges, toyEdge{to: state + 1<<(20*actor), actor: actor})
		}
		return edges
	}}
}

// randomToy has loops, failures, ends and prints.
func randomToy(seed uint64, states int) toy {
	r := rand.New(rand.NewPCG(seed, 7))
	edges := make([][]toyEdge, states)
	for from := range edges {
		for range (r.IntN(8) + 1) / 2 {
			e := toyEdge{to: from + 1 + r.IntN(states/4+2), actor: r.IntN(3)}
			switch n := r.IntN(40); {
			case n == 0:
				e.to = toyFails
			case n < 8 || e.to >= states:
				e.to = max(from-r.IntN(3), 0)
			case n < 14:
				e.text = []string{"a", "b", "ab"}[r.IntN(3)]
			}
			edges[from] = append(edges[from], e)
		}
	}
	m := toyOf(edges)
	m.stuck = func(end int) bool { return end%3 == 0 }
	return m
}

// distances returns the fewest steps from a state to each that it reaches.
func (m toy) distances(from int) map[int]int {
	distance := map[int]int{from: 0}
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		for _, e := range m.edges(queue[0]) {
			if _, seen := distance[e.to]; !seen && e.to != toyFails {
				distance[e.to], queue = distance[queue[0]]+1, append(queue, e.to)
			}
		}
	}
	return distance
}

func (m toy) canFail(state int) bool {
	return slices.ContainsFunc(m.edges(state), func(e toyEdge) bool { return e.to == toyFails })
}

// canStop reports whether an end or a failure can be reached.
func (m toy) canStop(from int) bool {
	for state := range m.distances(from) {
		if len(m.edges(state)) == 0 || m.canFail(state) {
			return true
		}
	}
	return false
}

// follow returns the states that choices pass through, and what they print.
func (m toy) follow(choices []int) (states []int, output string) {
	states = []int{0}
	for _, choice := range choices {
		e := m.edges(states[len(states)-1])[choice]
		states, output = append(states, e.to), output+e.text
	}
	return states, output
}

// requireTrue checks each finding against the model itself.
func (m toy) requireTrue(t *testing.T, result *Result) {
	t.Helper()
	for _, f := range result.Findings {
		states, output := m.follow(f.Trace.Schedule.Choices)
		last := states[len(states)-1]
		switch f.Kind {
		case semantics.Assertion:
			require.Equal(t, toyFails, last)
			require.Equal(t, toyPlace(states[len(states)-2]), f.Span)
		case semantics.Deadlock:
			require.True(t, len(m.edges(last)) == 0 && m.stuck(last) && toyPlace(last) == f.Span)
		case semantics.Nontermination:
			require.Positive(t, f.Trace.Schedule.Loop)
			require.Equal(t, last, states[len(states)-1-f.Trace.Schedule.Loop])
			require.False(t, m.canStop(last))
		default:
			require.Equal(t, semantics.DivergentOutput, f.Kind)
			others, other := m.follow(f.Other.Schedule.Choices)
			require.NotEqual(t, output, other)
			require.Empty(t, slices.Concat(m.edges(last), m.edges(others[len(others)-1])))
		}
	}
}

// gist returns all of a result that must not depend on timing.
func gist(r *Result) string {
	count, _ := r.Outputs.Count()
	text := fmt.Sprintln(r.States, r.Transitions, r.Runs, r.Cut, count, r.Outputs.First(20))
	for _, f := range r.Findings {
		text += fmt.Sprintln(f.Kind, f.Span, f.Message, f.Trace.Schedule)
		if f.Other != nil {
			text += fmt.Sprintln(f.Other.Schedule)
		}
	}
	return text
}

func kindsOf(r *Result) (kinds []semantics.Kind) {
	for _, f := range r.Findings {
		kinds = append(kinds, f.Kind)
	}
	return slices.Compact(kinds)
}
