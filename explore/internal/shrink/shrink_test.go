package shrink

import (
	"context"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A relay has actors that each run a string of letters, over one flag:
//
//	.  nothing           s  set the flag            p  print the actor's number
//	w  spin until set    !  fail if the flag is set
//
// Every end is a deadlock.
type relay []string

type relayState struct {
	at   [8]int
	flag bool
}

var code = parse.NewSource("relay", strings.Repeat(" ", 1000))

func (relay) Initial() relayState { return relayState{} }

func (relay) Judge(relayState) semantics.Ending {
	return semantics.Ending{Findings: []semantics.Finding{{Kind: semantics.Deadlock}}}
}

func (r relay) Steps(s relayState) (steps []semantics.Transition[relayState]) {
	for i, program := range r {
		if s.at[i] == len(program) {
			continue
		}
		t := semantics.Transition[relayState]{To: s}
		t.Actor.Name, t.Span = strconv.Itoa(i), code.Span(s.at[i], s.at[i]+1)
		t.To.at[i]++
		switch letter := program[s.at[i]]; {
		case letter == 's':
			t.To.flag = true
		case letter == 'p':
			t.Events = []semantics.Event{{Kind: semantics.Print, Text: t.Actor.Name}}
		case letter == 'w' && !s.flag:
			t.To = s
		case letter == '!' && s.flag:
			t.Failure = &semantics.Finding{Kind: semantics.Assertion}
		}
		steps = append(steps, t)
	}
	return steps
}

func (r relay) system() semantics.System { return semantics.FromModel(semantics.Info{}, r) }

// wander returns the choices of a random run, and its failure if it has one.
func (r relay) wander(seed uint64) (choices []int, failure *semantics.Finding) {
	random := rand.New(rand.NewPCG(seed, 0))
	for run := r.system().Start(context.Background(), semantics.RunOptions{}); run.Ready() > 0; {
		choices = append(choices, random.IntN(run.Ready()))
		failure = run.Take(choices[len(choices)-1]).Failure
	}
	return choices, failure
}

// tell returns who takes each step, and the output.
func (r relay) tell(choices []int) (actors, output string) {
	var printed strings.Builder
	run := r.system().Start(context.Background(), semantics.RunOptions{Output: &printed})
	for _, choice := range choices {
		actors += run.Take(choice).Actor.Name
	}
	return actors, printed.String()
}

func TestAFailureKeepsOnlyItsCauses(t *testing.T) {
	r := relay{"........", "...s....", "w.......", "..w..!..", "p.p.p.p."}
	for seed := range uint64(50) {
		choices, failure := r.wander(seed)
		actors, _ := r.tell(Run(t.Context(), r.system(), 0, 1<<30, *failure, choices))
		require.Equal(t, "1111333333", actors, "seed %d", seed)
	}
}

func TestAnEndLosesItsSpinsAndSwitches(t *testing.T) {
	r := relay{".w..", "w.w.", "........s.", "...."}
	for seed := range uint64(50) {
		choices, _ := r.wander(seed)
		actors, _ := r.tell(Run(t.Context(), r.system(), 0, 1<<30, semantics.Finding{Kind: semantics.Deadlock}, choices))
		require.Len(t, actors, 22)
		for _, turn := range []string{"0000", "1111", "2222222222", "3333"} {
			require.Contains(t, actors, turn, "seed %d", seed)
		}
	}
}

func TestADivergenceKeepsItsOutput(t *testing.T) {
	r := relay{"w.p.p", "p...s.p", "..p"}
	for seed := range uint64(50) {
		choices, _ := r.wander(seed)
		_, want := r.tell(choices)
		actors, got := r.tell(Run(t.Context(), r.system(), 0, 1<<30, semantics.Finding{Kind: semantics.DivergentOutput}, choices))
		require.Equal(t, want, got)
		require.Len(t, actors, 15)
	}
}

func TestOtherRunsAreLeftAlone(t *testing.T) {
	r := relay{"w.", ".s"}
	for _, choices := range [][]int{{0, 0, 0}, {1, 1, 0, 0}, {7}, {1, 1, 0, 0, 0}} {
		for _, kind := range []semantics.Kind{semantics.Assertion, semantics.Nontermination} {
			require.Equal(t, choices, Run(t.Context(), r.system(), 0, 1<<30, semantics.Finding{Kind: kind}, choices))
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	choices := []int{0, 0, 1, 1, 0, 0}
	require.Equal(t, choices, Run(ctx, r.system(), 0, 1<<30, semantics.Finding{Kind: semantics.Deadlock}, choices))
}
