package memory

// A guard divides its limit into three:
//
//	0 ......... soft ..... full .......... limit
//
// Go's collector is told to keep the heap under soft, so garbage alone does not
// take the process to full. At full the guard cancels its context. The rest is
// for what is allocated before the work notices, and for writing the report.
//
// The guard only looks now and then, more often as the room shrinks, so anything
// that allocates much at once must ask Fits first.

import (
	"context"
	"runtime/debug"
	"sync"
	"time"
	"unsafe"

	"rmlcheck/semantics"
)

const (
	// firstLook is how long a guard sleeps at first: a short search never wakes it.
	firstLook = 3 * time.Millisecond
	// fastestGrowth is the most that a process is taken to grow in a millisecond.
	fastestGrowth = 4 * mib
	// trifle is the size below which Fits does not measure.
	trifle = 256 * kib
)

type guard struct {
	limit, full, soft int64
	cancel            context.CancelCauseFunc
}

type guardKey struct{}

// Guard returns a context that is cancelled, with a *semantics.Cut as its cause,
// shortly before the process would occupy more than limit bytes. A limit of 0
// means Default, and one that the system would not grant is lowered. Call stop
// when the work is done.
func Guard(ctx context.Context, limit int64) (guarded context.Context, stop func()) {
	if limit <= 0 {
		limit = Default()
	}
	limit = min(limit, ceiling())
	reserve := min(max(limit/8, 12*mib), limit/3, 512*mib)
	g := &guard{limit: limit, full: limit - reserve, soft: limit - reserve - reserve/2}
	owned := context.WithValue(ctx, guardKey{}, g)
	ctx, g.cancel = context.WithCancelCause(semantics.WithRoom(owned, func(bytes int64) bool { return Fits(owned, bytes) }))

	// The watch outlives ctx, so that the collector stays strict while the
	// work that was cut winds up.
	stopped, finished := make(chan struct{}), make(chan struct{})
	timer := time.AfterFunc(firstLook, func() {
		defer close(finished)
		defer collector.restrict(g)()
		g.watch(ctx, stopped)
		<-stopped
	})
	return ctx, sync.OnceFunc(func() {
		close(stopped)
		if !timer.Stop() {
			<-finished
		}
		g.cancel(nil)
	})
}

// watch returns once ctx is done or the guard is stopped.
func (g *guard) watch(ctx context.Context, stopped <-chan struct{}) {
	for {
		used, live := measure()
		if (used > g.full || live > g.soft) && !g.recovers(used) {
			g.trip()
		}
		pause := time.Duration(min(max((g.full-used)/fastestGrowth, 1), 100)) * time.Millisecond
		select {
		case <-ctx.Done():
			return
		case <-stopped:
			return
		case <-time.After(pause):
		}
	}
}

// recovers collects the garbage, which may be an earlier search's, and reports
// whether that made room. The work goes on meanwhile, so it gives up if the
// process keeps growing.
func (g *guard) recovers(before int64) bool {
	collected := make(chan struct{})
	go func() {
		debug.FreeOSMemory()
		close(collected)
	}()
	for {
		select {
		case <-collected:
			used, _ := measure()
			return used <= g.soft
		case <-time.After(time.Millisecond):
			if used, _ := measure(); used > max(before, g.full)+(g.limit-g.full)/8 {
				return false
			}
		}
	}
}

func (g *guard) trip() {
	g.cancel(g.cut())
}

func (g *guard) cut() *semantics.Cut {
	return &semantics.Cut{Limit: semantics.LimitMemory, Message: "the memory limit of " + spell(g.limit) + " was reached"}
}

// measure counts memory that Go has handed out but nobody has touched as used:
// it will become resident with no further allocation.
func measure() (used, live int64) {
	h := readHeap()
	return max(h.held, readResident()), h.live
}

// Fits reports whether that many more bytes can be allocated under the guard of
// ctx. If not, it cancels the guard's context. With no guard, everything fits.
func Fits(ctx context.Context, bytes int64) bool {
	if bytes < trifle {
		return true
	}
	g, guarded := ctx.Value(guardKey{}).(*guard)
	if !guarded {
		return true
	}
	fits := g.hasRoom(bytes)
	if !fits {
		g.trip()
	}
	return fits
}

func (g *guard) hasRoom(bytes int64) bool {
	fits := func() bool { return bytes <= g.full-max(readHeap().held+programSize, readResident()) }
	if fits() {
		return true
	}
	if bytes < g.full {
		debug.FreeOSMemory()
	}
	return fits()
}

// Reportable is like Fits for all that a report will take. It cancels nothing, and
// a small report may use the guard's reserve.
func Reportable(ctx context.Context, bytes int64) bool {
	g, guarded := ctx.Value(guardKey{}).(*guard)
	return !guarded || bytes <= (g.limit-g.full)/2 || g.hasRoom(bytes)
}

// ReportedCopies is how many times over the output of a run may be held while the
// run is shrunk, replayed and reported.
const ReportedCopies = 10

// programSize is about what the code and static data add to Go's own account.
const programSize = 6 * mib

// Refusal returns why work under ctx must stop, given that ctx is done or that
// Fits refused. Unlike semantics.CutOf, it serves a context that was detached
// from its guard by context.WithoutCancel.
func Refusal(ctx context.Context) *semantics.Cut {
	if g, guarded := ctx.Value(guardKey{}).(*guard); guarded && ctx.Err() == nil {
		return g.cut()
	}
	return semantics.CutOf(ctx)
}

// Grow returns s with room for n more elements, if that Fits.
func Grow[E any](ctx context.Context, s []E, n int) (grown []E, ok bool) {
	if n <= cap(s)-len(s) {
		return s, true
	}
	var element E
	size := max(len(s)+n, 2*cap(s), 16)
	if !Fits(ctx, int64(size)*int64(unsafe.Sizeof(element))) {
		return s, false
	}
	return append(make([]E, 0, size), s...), true
}
