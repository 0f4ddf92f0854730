package explore

import (
	"context"

	"rmlcheck/explore/internal/shorten"
	"rmlcheck/semantics"
)

// shrink returns the choices of a run that shows f with no more steps than the
// given one, and with few switches between actors. For a divergence it keeps the
// run's output and results. A run that ends in a loop is left as it is.
func shrink(ctx context.Context, system semantics.System, fuel int64, f semantics.Finding, choices []int) []int {
	return shorten.Run(ctx, system, fuel, f, choices)
}
