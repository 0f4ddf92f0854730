package explore

import (
	"context"
	"sync/atomic"
	"time"
)

// grace is how long each part of the analysis may take after the search was cut,
// so that an interrupt acts within a second and still reports what was found.
const grace = 150 * time.Millisecond

// phases is the context of a Space, which outlives the search: the steps of a
// search that was cut must still be taken to explain what it found. It stands for
// the context of whichever phase is under way.
type phases struct {
	current atomic.Pointer[context.Context]
}

func (p *phases) enter(ctx context.Context) { p.current.Store(&ctx) }

func (p *phases) Deadline() (time.Time, bool) { return (*p.current.Load()).Deadline() }
func (p *phases) Done() <-chan struct{}       { return (*p.current.Load()).Done() }
func (p *phases) Err() error                  { return (*p.current.Load()).Err() }
func (p *phases) Value(key any) any           { return (*p.current.Load()).Value(key) }

// withGrace returns ctx, or if that is done, one that lasts a little longer.
func withGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	if ctx.Err() == nil {
		return ctx, func() {}
	}
	return context.WithTimeoutCause(context.WithoutCancel(ctx), grace, context.Cause(ctx))
}
