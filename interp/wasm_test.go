package interp_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/interp"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// The checks also run this under WebAssembly, where a loop that never yields starves every timer.
func TestATimeLimitStopsEveryLanguage(t *testing.T) {
	programs := map[string]string{
		"counts.rml": "let rec f (n : int) : unit promise = await _ = return () in f (n + 1) let _ = f 0",
		"spins.rml":  "let rec f (n : int) : int = f (n + 1) let _ = f 0",
		"spins.mlt":  "let rec f n = f (n + 1) run f 0",
	}
	for path := range programs {
		for _, strategy := range []explore.Strategy{explore.Exhaustive, explore.Random} {
			system, err := interp.Load(t.Context(), path, interp.Options{Files: parse.InMemory(programs)})
			require.NoError(t, err)
			ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
			result, err := explore.Explore(ctx, system, explore.Options{Strategy: strategy, Runs: 1 << 30, MaxStates: 1 << 40, Fuel: 1 << 60})
			cancel()
			require.NoError(t, err)
			require.Equal(t, semantics.LimitTime, result.Cut.Limit, path)
		}
	}
}
