// Package bfs searches a Space breadth first, and notes where findings are.
//
// The graph numbers states as they are added, so it is also the queue. Workers take
// runs of it as batches and expand them side by side; but batches are committed,
// which numbers their new states, one at a time and in order. So the numbering, and
// all that follows from it, is the same for any number of workers. A worker commits
// its own batches, since they and their part of the store's index are in its cache.
//
// A search can pause, at a state that does not depend on timing either. Its graph
// and its workers' spaces are then free for other work.
package bfs

import (
	"context"
	"sync"
	"sync/atomic"

	"rmlcheck/explore/internal/graph"
	"rmlcheck/semantics"
)

const (
	// maxBatch and batchBytes bound a batch, so that it stays in the cache.
	maxBatch   = 2048
	batchBytes = 64 << 10
	// worthSharing is the length of queue for which another worker is woken.
	worthSharing = 128
	// batchesEach is how many batches may be uncommitted for each worker.
	batchesEach = 4
)

// Options adjust one search of one space.
type Options struct {
	Workers   int
	MaxStates int64
	MaxDepth  int
	// Strict asks for a fully expanded state on every cycle, and not only in
	// every set of states that is never left.
	Strict bool
	// EdgeRoom is how many edges may be kept if they will be needed: because
	// KeepEdges says so, or to collect the outputs.
	EdgeRoom  int64
	KeepEdges bool
	// Enough, if set, is asked whether to pause: after each state that adds to the
	// Sites, the Results, the Texts or the Cut, and after each batch.
	Enough func() bool
}

// A Search is a breadth-first search, and what it has seen so far.
type Search struct {
	Options
	Graph   *graph.Graph
	ctx     context.Context
	workers []*worker

	halted atomic.Bool // the workers must return
	_      [128]byte   // every worker reads the fields above at each state

	mutex     sync.Mutex
	changed   sync.Cond
	helpers   sync.WaitGroup
	running   int        // workers at work
	queue     []*batch   // those not yet committed, in order
	claimed   graph.Node // the states below it have been put in batches
	known     graph.Node // the states that may be claimed
	until     graph.Node
	batchSize int

	stopped bool
	checked graph.Node   // no step is put off forever in the states below it
	ignored []graph.Node // states that must be expanded in full
	Stats
	Meter Meter
}

type worker struct {
	*graph.Expander
	spare []*batch
}

type batch struct {
	graph.Batch
	filledBy *worker
}

// New returns a search that has not begun.
func New(ctx context.Context, space semantics.Space, initial semantics.State, options Options) *Search {
	s := &Search{Options: options, ctx: ctx, Graph: graph.New(ctx, space, initial, options.Workers), batchSize: 1}
	s.workers, s.changed.L = []*worker{{Expander: s.Graph.Expander()}}, &s.mutex
	s.Stats = newStats()
	return s
}

// A Status says why Run returned.
type Status uint8

// The statuses.
const (
	Paused   Status = iota // it can be run again
	Finished               // no stored state is left to expand
	Stopped                // by a limit, which the Cut names
)

// NoPause is the state at which no search arrives.
const NoPause = graph.Unknown

// Run searches until the given state is the next to expand, or Enough says so, or a
// limit stops it, or nothing is left. A reduction may put a step off forever, so
// once the queue is empty, the states where that happens are expanded in full, and
// the search goes on.
func (s *Search) Run(until graph.Node) Status {
	g := s.Graph
	s.halted.Store(s.stopped)
	for s.until = until; ; {
		if s.claimed, s.known = g.Frontier(), graph.Node(g.Len()); !s.halted.Load() {
			s.running = 1
			s.work(s.workers[0])
			s.helpers.Wait()
			s.queue = s.queue[:0]
		}
		switch {
		case s.stopped:
			return Stopped
		case s.halted.Load() || int(g.Frontier()) < g.Len():
			return Paused
		}
		if !s.Strict {
			s.ignored = g.Ignored(s.ctx, s.checked)
		}
		if s.checked = g.Frontier(); len(s.ignored) == 0 && s.ctx.Err() == nil {
			return Finished
		}
		s.expandIgnored()
	}
}

// expandIgnored does not pause until it is done.
func (s *Search) expandIgnored() {
	b := &graph.Batch{Scope: semantics.All}
	for i := 0; i < len(s.ignored) && !s.stopped; i++ {
		b.First, b.End = s.ignored[i], s.ignored[i]+1
		s.workers[0].Fill(b, func() bool { return s.ctx.Err() != nil })
		s.commit(b)
	}
	if s.ignored = nil; s.ctx.Err() != nil && !s.stopped {
		s.stop(semantics.CutOf(s.ctx))
	}
}

// Expanders returns those of so many workers, for use while the search is paused.
func (s *Search) Expanders(count int) (expanders []*graph.Expander) {
	for i := range min(count, s.Workers) {
		expanders = append(expanders, s.worker(i).Expander)
	}
	return expanders
}

// Release frees the workers, once the search will not be run again.
func (s *Search) Release() { s.workers, s.queue, s.Texts.of = nil, nil, nil }

func (s *Search) worker(i int) *worker {
	if i == len(s.workers) {
		s.workers = append(s.workers, &worker{Expander: s.Graph.Fork()})
	}
	return s.workers[i]
}

func (s *Search) mustReturn() bool { return s.halted.Load() || s.ctx.Err() != nil }

// work commits and fills batches until the queue is empty.
func (s *Search) work(w *worker) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	defer s.changed.Broadcast()
	for !s.halted.Load() {
		switch {
		case len(s.queue) > 0 && s.queue[0].filledBy == w:
			s.commitNext(w)
		case s.claimed < min(s.known, s.until) && len(s.queue) < batchesEach*s.running:
			b := s.claim(w)
			s.mutex.Unlock()
			w.Fill(&b.Batch, s.mustReturn)
			s.mutex.Lock()
			b.filledBy = w
		case len(s.queue) == 0:
			return
		default:
			s.changed.Wait()
		}
	}
}

// claim takes the next batch from the queue of states. The mutex is held.
func (s *Search) claim(w *worker) *batch {
	var b *batch
	if last := len(w.spare) - 1; last >= 0 {
		b, w.spare = w.spare[last], w.spare[:last]
	} else {
		b = &batch{}
	}
	waiting := int(min(s.known, s.until) - s.claimed)
	size := min(waiting, s.batchSize, max(waiting/s.Workers, worthSharing/2))
	b.First, b.End, b.filledBy = s.claimed, s.claimed+graph.Node(size), nil
	s.claimed, s.queue = b.End, append(s.queue, b)
	if waiting-size >= worthSharing/2 && waiting >= worthSharing {
		s.changed.Signal()
		s.recruit()
	}
	return b
}

// recruit starts one more worker, if there may be one. The mutex is held.
func (s *Search) recruit() {
	if s.running < s.Workers {
		w := s.worker(s.running)
		s.running++
		s.helpers.Go(func() { s.work(w) })
	}
}

// commitNext commits the first batch of the queue. The mutex is held, but not meanwhile.
func (s *Search) commitNext(w *worker) {
	b := s.queue[0]
	s.mutex.Unlock()
	s.commit(&b.Batch)
	s.mutex.Lock()
	s.known = graph.Node(s.Graph.Len())
	s.queue, w.spare = append(s.queue[:0], s.queue[1:]...), append(w.spare, b)
	if len(s.queue) > 0 && s.queue[0].filledBy != nil && s.queue[0].filledBy != w {
		s.changed.Broadcast()
	}
	bytesEach := b.Bytes()/max(len(b.States), 1) + 1
	s.batchSize = max(1, min(batchBytes/bytesEach, maxBatch, 4*s.batchSize))
	s.mutex.Unlock()
	b.Keep()
	s.mutex.Lock()
}

// A Meter lets another goroutine see how far a search has come.
type Meter struct {
	States, Transitions, Queue atomic.Int64
}
