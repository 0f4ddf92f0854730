package explore

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"time"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/semantics"
)

// Explore searches the schedules of a system. When ctx is done, or a limit is
// reached, it still returns what it has found, with Result.Cut set. An error
// means that it could not start.
func Explore(ctx context.Context, system semantics.System, options Options) (*Result, error) {
	began := time.Now()
	ctx, stop := memory.Guard(ctx, options.MaxMemory)
	defer stop()
	var search func(context.Context, semantics.System, Options) (*Result, error)
	switch cmp.Or(options.Strategy, Exhaustive) {
	case Exhaustive:
		search = exhaust
	case Bounded, Random:
		search = sample
	default:
		return nil, fmt.Errorf("there is no strategy %q", options.Strategy)
	}
	result, err := search(ctx, system, options)
	if err != nil {
		return nil, err
	}
	result.Program, result.Options = system.Info(), options
	result.Elapsed, result.PeakMemory = time.Since(began), memory.Peak()
	return result, nil
}

func (o *Options) workers() int {
	if o.Workers > 0 {
		return o.Workers
	}
	return runtime.GOMAXPROCS(0)
}
