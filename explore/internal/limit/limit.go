// Package limit holds what every part of a search does about its limits: the cuts
// that all strategies share, and the contexts that let the analysis go on briefly
// after the search was cut.
package limit

import (
	"context"
	"fmt"
	"runtime"
	"sync/atomic"
	"time"

	"rmlcheck/semantics"
)

// States returns the cut of a search that has stored as many states as it may.
func States(limit int64) *semantics.Cut {
	return &semantics.Cut{Limit: semantics.LimitStates, Message: fmt.Sprintf("the limit of %d states was reached", limit)}
}

// First returns the cut of a search that stops at its first finding.
func First() *semantics.Cut {
	return &semantics.Cut{Limit: semantics.LimitFirst, Message: "the search stopped at its first finding"}
}

// grace is how long each part of the analysis may take after the search was cut,
// so that an interrupt acts within a second and still reports what was found.
const grace = 150 * time.Millisecond

// Phases is the context of a Space, which outlives the search: the steps of a
// search that was cut must still be taken to explain what it found. It stands for
// the context of whichever phase is under way.
type Phases struct {
	search  context.Context
	current atomic.Pointer[context.Context]
}

// NewPhases starts with the search, under ctx.
func NewPhases(ctx context.Context) *Phases {
	p := &Phases{search: ctx}
	p.enter(ctx)
	return p
}

func (p *Phases) enter(ctx context.Context) { p.current.Store(&ctx) }

// EndSearch ends the first phase. Between phases, nothing cuts a step.
func (p *Phases) EndSearch() { p.enter(context.WithoutCancel(p.search)) }

// Brief calls part with the context of the search, or if that is done, with one that
// lasts a little longer. It cuts no step of the Space.
func (p *Phases) Brief(part func(context.Context)) {
	if p.search.Err() == nil {
		part(p.search)
		return
	}
	ctx, cancel := context.WithTimeoutCause(context.WithoutCancel(p.search), grace, context.Cause(p.search))
	defer cancel()
	part(Yielding(ctx))
}

// Run is Brief for a part whose steps are cut too.
func (p *Phases) Run(part func(context.Context)) {
	p.Brief(func(ctx context.Context) {
		p.enter(ctx)
		defer p.EndSearch()
		part(ctx)
	})
}

// Uncut calls part in a pause of the search, to take steps again that are known to stop.
func (p *Phases) Uncut(part func()) {
	p.EndSearch()
	defer p.enter(p.search)
	part()
}

// Deadline implements context.Context.
func (p *Phases) Deadline() (time.Time, bool) { return (*p.current.Load()).Deadline() }

// Done implements context.Context.
func (p *Phases) Done() <-chan struct{} { return (*p.current.Load()).Done() }

// Err implements context.Context.
func (p *Phases) Err() error { return (*p.current.Load()).Err() }

// Value implements context.Context.
func (p *Phases) Value(key any) any { return (*p.current.Load()).Value(key) }

// Yielding returns a context that a busy loop can poll on any platform.
//
// WebAssembly has one thread and no preemption, so while a loop polls Err no timer
// fires, no other goroutine runs and the host delivers no event: the context would
// never be done. There, Err now and then lets the other goroutines run, and more
// rarely sleeps, which is the only way back to the host's event loop.
func Yielding(ctx context.Context) context.Context {
	if runtime.GOARCH != "wasm" {
		return ctx
	}
	return &yielding{Context: ctx, yielded: time.Now(), slept: time.Now(), stride: 1}
}

const (
	yieldEvery = 2 * time.Millisecond
	sleepEvery = 50 * time.Millisecond
	// maxStride is the most polls between two readings of the clock, which is slow.
	maxStride = 32
)

// A yielding context needs no lock, as it serves one thread.
type yielding struct {
	context.Context
	yielded, slept time.Time
	polls, stride  int
}

func (y *yielding) Err() error {
	if y.polls++; y.polls < y.stride {
		return y.Context.Err()
	}
	y.polls = 0
	switch now := time.Now(); {
	case now.Sub(y.slept) >= sleepEvery:
		y.yielded, y.slept, y.stride = now, now, 1
		time.Sleep(time.Millisecond)
	case now.Sub(y.yielded) >= yieldEvery:
		y.yielded, y.stride = now, 1
		runtime.Gosched()
	default:
		y.stride = min(2*y.stride, maxStride)
	}
	return y.Context.Err()
}
