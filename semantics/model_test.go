package semantics

import (
	"context"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
)

// greeting is a model in which one actor prints and sends three times, and another
// can fail after the first.
type greeting struct{}

func (greeting) Initial() int { return 0 }

func (greeting) Steps(n int) []Transition[int] {
	var steps []Transition[int]
	if n < 3 {
		events := []Event{{Kind: Print, Text: "hi"}, {Kind: Send, Text: "m"}, {Kind: Write}}
		steps = append(steps, Transition[int]{Step: Step{Actor: Actor{Name: "main"}, Events: events}, To: n + 1})
	}
	if n == 1 {
		steps = append(steps, Transition[int]{Step: Step{Actor: Actor{Name: "main.1"}, Failure: &Finding{Kind: Assertion}}})
	}
	return steps
}

func (greeting) Judge(int) Ending { return Ending{Findings: []Finding{{Kind: Deadlock}}} }

func TestModelRun(t *testing.T) {
	system := FromModel(Info{}, greeting{})
	require.Regexp(t, "^[0-9a-f]{8}$", system.Info().Digest)
	var output strings.Builder
	run := system.Start(t.Context(), RunOptions{Output: &output})
	for run.Ready() > 0 {
		require.Empty(t, run.Peek(0).Events)
		require.Equal(t, "main", run.Take(0).Events[0].Actor.Name)
	}
	require.Equal(t, "hihihi", output.String())
	require.Len(t, run.View().Robots, 2)
	require.Len(t, run.Judge(nil).Findings, 1)
	require.Empty(t, run.Judge([]parse.Span{}).Findings)

	run = system.Start(t.Context(), RunOptions{Quiet: true})
	require.Empty(t, run.Take(0).Events)
	require.Equal(t, Assertion, run.Take(1).Failure.Kind)
	require.Zero(t, run.Ready())
}

func TestModelSpace(t *testing.T) {
	space, err := FromModel(Info{}, greeting{}).Open(t.Context(), Mode{Observation: Observation{Watch: func(e Event) bool { return e.Kind != Print }}})
	require.NoError(t, err)
	var forks sync.WaitGroup
	states := make([]State, 4)
	for i := range states {
		fork := space.Fork()
		forks.Go(func() {
			var x Expansion
			fork.Expand(fork.Initial(), All, &x)
			states[i] = x.Apply(fork.Initial(), 0)
		})
	}
	forks.Wait()
	require.Equal(t, []State{{1}, {1}, {1}, {1}}, states)

	var x Expansion
	space.Expand(states[0], All, &x)
	require.Equal(t, Label{Output: "hi", Events: []Event{{Kind: Send, Actor: Actor{Name: "main"}, Text: "m"}}}, space.Label(x.Successors[0].Label))
	require.Equal(t, Fails, x.Successors[1].Outcome)
	require.Equal(t, Assertion, space.Label(x.Successors[1].Label).Failure.Kind)
}

func TestModelIsCutByItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	system := FromModel(Info{}, greeting{})
	require.Equal(t, LimitInterrupt, system.Start(ctx, RunOptions{}).Take(0).Cut.Limit)
	space, err := system.Open(ctx, Mode{})
	require.NoError(t, err)
	var x Expansion
	space.Expand(nil, All, &x)
	require.Equal(t, Stops, x.Successors[0].Outcome)
}

func TestModelRefusesInvariants(t *testing.T) {
	_, err := FromModel(Info{}, greeting{}).Open(t.Context(), Mode{Observation: Observation{Invariants: []parse.Span{{}}}})
	require.Error(t, err)
}
