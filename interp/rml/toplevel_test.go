package rml

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/interp/rml/testdata/generate"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

func TestTopLevelAgreesWithARun(t *testing.T) {
	const fuel, mostSteps = 5000, 500
	for seed := range uint64(300) {
		text := generate.Concurrent(seed)
		if seed%2 == 0 {
			text = generate.Sequential(seed)
		}
		var want, got strings.Builder
		run := systemToDerive(t, text, "").Start(t.Context(), semantics.RunOptions{Fuel: fuel, Output: &want})
		var last semantics.Step
		for steps := 0; run.Ready() > 0 && steps < mostSteps; steps++ {
			last = run.Take(0)
		}
		if run.Ready() > 0 || last.Cut != nil {
			continue
		}
		top, err := NewTopLevel("", semantics.RunOptions{Output: &got})
		require.NoError(t, err)
		program, err := syntax.Parse(t.Context(), parse.NewSource("t.rml", text), syntax.Options{})
		require.NoError(t, err)
		for _, def := range program.Defs {
			if _, err = top.Enter(t.Context(), parse.NewSource("input", def.Span.Text())); err != nil {
				break
			}
		}
		require.Equal(t, last.Failure != nil, err != nil, "%v\n%s", err, text)
		require.Equal(t, want.String(), got.String(), text)
	}
}

// A cancelOnPrint stands for a user who presses Ctrl-C on seeing some output.
type cancelOnPrint struct{ cancel context.CancelFunc }

func (c cancelOnPrint) Write(text []byte) (int, error) {
	c.cancel()
	return len(text), nil
}

func TestTopLevelSurvivesAnInterrupt(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	top, err := NewTopLevel("", semantics.RunOptions{Output: cancelOnPrint{cancel}, Fuel: 1 << 60})
	require.NoError(t, err)
	made, err := top.Enter(ctx, parse.NewSource("input", `
		let r : int ref = ref 0
		let rec spin (n : int) : int = spin n
		let lost : int = r := 1; print 1; spin 0`))
	var cut *semantics.Cut
	require.ErrorAs(t, err, &cut)
	require.Equal(t, semantics.LimitInterrupt, cut.Limit)
	require.Len(t, made, 2)

	made, err = top.Enter(t.Context(), parse.NewSource("input", "!r + 1"))
	require.NoError(t, err)
	require.Equal(t, []Binding{{Name: "-", Type: "int", Value: "2"}}, made)
	require.Equal(t, []Binding{{Name: "spin", Type: "int -> int", Value: "<function>"}, {Name: "r", Type: "int ref", Value: "<ref> (holds 1)"}}, top.Env())
}
