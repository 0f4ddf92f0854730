package explore

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"rmlcheck/explore/internal/bfs"
	"rmlcheck/explore/internal/limit"
	"rmlcheck/explore/internal/memory"
	"rmlcheck/explore/internal/trace"
	"rmlcheck/semantics"
)

// Explore searches the schedules of a system. When ctx is done, or a limit is
// reached, it still returns what it has found, with Result.Cut set. An error
// means that it could not start.
func Explore(ctx context.Context, system semantics.System, options Options) (*Result, error) {
	ctx, stop := GuardMemory(ctx, options.MaxMemory)
	defer stop()
	var coverage func() *semantics.Coverage
	if options.Coverage {
		coverer, ok := system.(semantics.Coverer)
		if !ok {
			return nil, semantics.Usagef("the language of %s has no coverage", system.Info().File)
		}
		system, coverage = coverer.Cover()
	}
	j := &job{ctx: ctx, system: system, Options: options}
	if kinds := system.Info().Kinds; kinds != nil && !slices.Contains(kinds, semantics.DivergentOutput) {
		j.Skip = append(slices.Clip(j.Skip), semantics.DivergentOutput)
	}
	j.listener, j.findings = newListener(j.Options), &trace.Findings{Skip: j.Skip}
	var search func() (*Result, error)
	switch cmp.Or(options.Strategy, Exhaustive) {
	case Exhaustive:
		search = j.exhaust
	case Bounded, Random:
		search = j.sample
	default:
		return nil, fmt.Errorf("there is no strategy %q", options.Strategy)
	}
	result, err := search()
	if err != nil {
		return nil, err
	}
	// What the listener has heard is in the result, even if its run could not be told again.
	j.findings.Offer(j.listener.heard.List...)
	findings := j.findings.Sorted()
	j.listener.hear(findings)
	for _, f := range findings {
		result.Findings = append(result.Findings, findingOf(f))
	}
	slices.SortFunc(result.Results, slices.Compare)
	result.Results = slices.CompactFunc(result.Results, slices.Equal)
	if coverage != nil {
		result.Coverage = coverage()
	}
	result.Program, result.Options = system.Info(), options
	result.Elapsed, result.PeakMemory = time.Since(j.listener.began), memory.Peak()
	return result, nil
}

// Replay follows a schedule and describes the run. It refuses a schedule that is
// not the program's. If a limit stops the run, it returns the trace so far and a
// *semantics.Cut.
func Replay(ctx context.Context, system semantics.System, schedule semantics.Schedule, fuel int64) (*Trace, error) {
	t, err := trace.Replay(limit.Yielding(ctx), system, schedule, fuel)
	return (*Trace)(t), err
}

// DefaultMemory returns the memory limit of a search that names none: half of
// what the machine, the container and the process's resource limits allow, or
// if that is over 4 GiB, the greater of 4 GiB and a quarter.
func DefaultMemory() int64 { return memory.Default() }

// GuardMemory serves an analysis that follows a search. It returns a context
// that is cancelled shortly before the whole process would occupy more than
// maxMemory bytes, or DefaultMemory if that is 0; semantics.CutOf then says so.
// Ask semantics.Fits before a large allocation. Under WebAssembly, a loop that
// polls its Err also lets timers fire and other goroutines run.
// Call stop when the work is done.
func GuardMemory(ctx context.Context, maxMemory int64) (guarded context.Context, stop func()) {
	guarded, stop = memory.Guard(ctx, maxMemory)
	return limit.Yielding(guarded), stop
}

// A job is one call of Explore. A strategy leaves its findings there.
type job struct {
	Options
	ctx        context.Context
	system     semantics.System
	findings   *trace.Findings
	listener   *listener
	faultLimit int // see semantics.Mode
}

func (j *job) reports(kind semantics.Kind) bool { return !slices.Contains(j.Skip, kind) }

const progressEvery = 200 * time.Millisecond

// A listener stands for the callbacks of the Options, and makes one call at a time.
type listener struct {
	mutex    sync.Mutex
	began    time.Time
	progress func(Progress)
	found    func(Finding)
	heard    trace.Findings
	// latest holds the parts of a reading that change seldom.
	latest Progress
}

func newListener(options Options) *listener {
	return &listener{began: time.Now(), progress: options.Progress, found: options.Found, heard: trace.Findings{Skip: options.Skip}}
}

// hear passes on the findings that are new.
func (l *listener) hear(findings []trace.Finding) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	for _, f := range findings {
		if l.found != nil && l.heard.Wants(bfs.KeyOf(f.Finding)) {
			l.heard.Offer(f)
			l.found(findingOf(f))
		}
	}
}

func (l *listener) update(change func(*Progress)) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	change(&l.latest)
}

// report passes on a reading.
func (l *listener) report(states, transitions, queue int64) {
	if l.progress != nil {
		l.update(func(p *Progress) {
			p.States, p.Transitions, p.Queue = states, transitions, queue
			p.Elapsed, p.Memory = time.Since(l.began), memory.Resident()
			l.progress(*p)
		})
	}
}

// watch reports a meter now and then, until stop has returned.
func (l *listener) watch(m *bfs.Meter) (stop func()) {
	if l.progress == nil {
		return func() {}
	}
	ticker, stopped := time.NewTicker(progressEvery), make(chan struct{})
	var watching sync.WaitGroup
	watching.Go(func() {
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
				l.report(m.States.Load(), m.Transitions.Load(), m.Queue.Load())
			}
		}
	})
	return func() {
		ticker.Stop()
		close(stopped)
		watching.Wait()
	}
}
