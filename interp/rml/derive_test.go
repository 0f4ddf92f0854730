package rml

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/interp/rml/testdata/generate"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

func systemToDerive(t *testing.T, text, scheduler string) semantics.System {
	t.Helper()
	program, err := syntax.Parse(t.Context(), parse.NewSource("t.rml", text), syntax.Options{})
	require.NoError(t, err)
	s, err := New(t.Context(), program, Options{Scheduler: scheduler})
	require.NoError(t, err)
	return s
}

func deriveToEnd(t *testing.T, text string, depth int) *semantics.Derivation {
	t.Helper()
	run, derivation, err := Derive(t.Context(), systemToDerive(t, text, ""), depth, semantics.RunOptions{})
	require.NoError(t, err)
	for run.Ready() > 0 {
		run.Take(0)
	}
	return derivation
}

func eachJudgement(judgements []*semantics.Judgement, visit func(*semantics.Judgement)) {
	for _, j := range judgements {
		visit(j)
		eachJudgement(j.Premises, visit)
	}
}

// outline writes the rules of a tree, with "p" for a pattern and "Δ" or "σ" for a change.
func outline(judgements []*semantics.Judgement) string {
	var words []string
	for _, j := range judgements {
		word := map[semantics.Form]string{
			semantics.Evaluates: strings.TrimPrefix(j.Rule, "E-"), semantics.Matches: "p", semantics.Changes: "Δ", semantics.Stores: "σ",
		}[j.Form]
		if inner := outline(j.Premises); inner != "" {
			word += "(" + inner + ")"
		}
		if word != "" {
			words = append(words, word)
		}
	}
	return strings.Join(words, " ")
}

func TestDerivationRulesAndPremises(t *testing.T) {
	for text, want := range map[string]string{
		"(self, -1)":                                 "Pair(Self UOp(Value))",
		"[1 + 2]":                                    "Cons(BOp(Value Value) Value)",
		"false && true":                              "BOp(Value)",
		"true && true":                               "BOp(Value Value)",
		"if true then 1 else 2":                      "If-True(Value Value)",
		"if false then 1 else -2":                    "If-False(Value UOp(Value))",
		"match 1 with | 0 -> 0 | n -> n end":         "Match(Value p Var)",
		"(fun (a : int) -> fun (b : int) -> a) 1 2":  "App(App(Fun Value p Fun) Value p Var)",
		"1 |> string_of_int":                         "Pipe(App(Var Value))",
		"let r : int ref = ref 1 in r := 2; !r":      "Let(Ref(Value σ) p Sequence(Assign(Var Value σ) Deref(Var)))",
		"let rec f (n : int) : int = n in f":         "LetRec(Var)",
		"await n = return 1 in return n":             "Await(Return(Value Δ) p Return(Var Δ))",
		"recv self >>= fun (s : string) -> return s": "Bind(Recv(Self Δ) Fun Δ)",
		`send "a" to spawn print with 1`:             "Send(Value Spawn(Var Value Δ) Δ)",
	} {
		require.Equal(t, want+" p", outline(deriveToEnd(t, "let _ = "+text, 100).Proofs[0].Judgements), text)
	}
}

func TestDerivationKeepsTailCalls(t *testing.T) {
	d := deriveToEnd(t, "let rec loop (n : int) : int = if n = 0 then 7 else loop (n - 1)\nlet _ = loop 1000000", 2)
	require.Nil(t, d.Cut)
	call := d.Proofs[0].Judgements[1]
	require.Equal(t, "App(Var Value p If-False)", outline([]*semantics.Judgement{call}))
	require.Equal(t, "7", call.Value)
	require.True(t, call.Premises[3].Elided)
}

func TestEndlessDerivationsAreCut(t *testing.T) {
	const loop = "let rec loop (u : unit) : unit promise = %s\nlet _ = loop ()"
	spawning := deriveToEnd(t, fmt.Sprintf(loop, "let _ = spawn print with 1 in loop ()"), 3)
	require.Contains(t, spawning.Cut.Message, "20000 lines")
	awaiting := deriveToEnd(t, fmt.Sprintf(loop, "return () >>= loop"), 3)
	require.Contains(t, awaiting.Cut.Message, "1000000 steps")
}

func TestDerivedRunsFollowTheSameSchedules(t *testing.T) {
	for seed := range uint64(300) {
		text := generate.Concurrent(seed)
		if seed%4 == 0 {
			text = generate.Sequential(seed)
		}
		for i, scheduler := range []string{"atomic", "cooperative", "preemptive"} {
			requireSameRun(t, text, scheduler, []int{1, 3, 1000}[(int(seed)+i)%3], rand.New(rand.NewPCG(seed, 0)))
		}
	}
}

func requireSameRun(t *testing.T, text, scheduler string, depth int, random *rand.Rand) {
	t.Helper()
	s := systemToDerive(t, text, scheduler)
	var plainOutput, derivedOutput strings.Builder
	plain := s.Start(t.Context(), semantics.RunOptions{Fuel: 2000, Output: &plainOutput})
	derived, derivation, err := Derive(t.Context(), s, depth, semantics.RunOptions{Output: &derivedOutput})
	require.NoError(t, err)
	for steps := 0; plain.Ready() > 0; steps++ {
		choice := random.IntN(plain.Ready())
		want := plain.Take(choice)
		if want.Cut != nil || steps > 200 {
			return
		}
		got := derived.Take(choice)
		require.Nil(t, got.Cut, text)
		require.Equal(t, want.Actor, got.Actor, text)
		require.Equal(t, want.Failure, got.Failure, text)
		require.Equal(t, plainOutput.String(), derivedOutput.String(), text)
		require.Equal(t, plain.Ready(), derived.Ready(), text)
	}
	require.Equal(t, plain.Judge(nil), derived.Judge(nil), text)
	if depth == 1000 && derivation.Failure == nil {
		requireWhole(t, derivation, text)
	}
}

// requireWhole checks that all was evaluated, that each Δ is made exactly once,
// and that no task's view of Δ or σ goes back.
func requireWhole(t *testing.T, derivation *semantics.Derivation, text string) {
	t.Helper()
	var deltas []int
	for _, proof := range derivation.Proofs {
		eachJudgement(proof.Judgements, func(j *semantics.Judgement) {
			switch j.Form {
			case semantics.Changes:
				deltas = append(deltas, j.After.Delta)
			case semantics.Evaluates:
				require.NotEmpty(t, j.Value, text)
				require.GreaterOrEqual(t, j.After.Delta, j.Before.Delta, text)
				require.GreaterOrEqual(t, j.After.Store, j.Before.Store, text)
			}
		})
	}
	slices.Sort(deltas)
	for i, delta := range deltas {
		require.Equal(t, i+1, delta, text)
	}
}

func TestHugeProgramsAreNotDerived(t *testing.T) {
	s := systemToDerive(t, "let _ = ["+strings.Repeat("1; ", 110_000)+"1]", "")
	_, _, err := Derive(t.Context(), s, 1, semantics.RunOptions{})
	require.ErrorContains(t, err, "t.rml:1:1: syntax error: the program is too long to derive")
}
