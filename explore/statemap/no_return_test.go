package statemap_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/interp/rml"
	"rmlcheck/interp/rml/testdata/generate"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
)

// A map judges the whole unreduced graph, from its ends backwards. Explain must agree.
func TestThePointOfNoReturnIsWhereTheOutlookTurns(t *testing.T) {
	turns, doomed := 0, 0
	for seed := range uint64(400) {
		program, err := syntax.Parse(t.Context(), parse.NewSource("p.rml", generate.Concurrent(seed)), syntax.Options{})
		require.NoError(t, err)
		system, err := rml.New(t.Context(), program, rml.Options{})
		require.NoError(t, err)
		result, err := explore.Explore(t.Context(), system, explore.Options{NoReduce: true, MaxStates: 200, Fuel: 5000, Workers: 1})
		require.NoError(t, err)
		if !result.Complete() || result.Verdict() == explore.OK {
			continue
		}
		m, err := statemap.NearFindings(t.Context(), system, result)
		require.NoError(t, err)
		for _, f := range statemap.Explain(t.Context(), system, result).Findings {
			if f.Other != nil || f.Kind.IsWarning() {
				require.Nil(t, f.NoReturn)
				continue
			}
			want := 0
			for at := 0; m.States[at].Outlook&statemap.MayEndWell != 0; want++ {
				at = m.States[at].Edges[m.Witnesses[f.Trace][want]].To
			}
			require.NotNil(t, f.NoReturn, "seed %d", seed)
			require.Equal(t, want, f.NoReturn.Steps, "seed %d", seed)
			if want > 0 {
				turns++
				require.Equal(t, f.Trace.Schedule.Choices[:want-1], f.NoReturn.Escape.Schedule.Choices[:want-1], "seed %d", seed)
				require.Nil(t, f.NoReturn.Escape.Steps[len(f.NoReturn.Escape.Steps)-1].Failure, "seed %d", seed)
			} else if f.NoReturn.Alike {
				doomed++
			}
		}
	}
	require.Greater(t, turns, 5)
	require.Greater(t, doomed, 10)
}
