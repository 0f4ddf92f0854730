package explore

// The exhaustive search is breadth first. The store numbers states as they are
// added, so it is also the queue. Workers take runs of it as batches and expand
// them side by side; but batches are committed, which numbers their new states,
// one at a time and in order. So the numbering, and all that follows from it, is
// the same for any number of workers. A worker commits its own batches, since they
// and their part of the store's index are in its cache.

import (
	"context"
	"sync"
	"sync/atomic"

	"rmlcheck/semantics"
)

const (
	// maxBatch and batchBytes bound a batch, so that it stays in the cache.
	maxBatch   = 2048
	batchBytes = 32 << 10
	// worthSharing is the length of queue for which another worker is woken.
	worthSharing = 128
	// batchesEach is how many batches may be uncommitted for each worker.
	batchesEach = 4
)

// searchOptions adjust one search of one space.
type searchOptions struct {
	workers   int
	maxStates int64
	maxDepth  int
	// strict asks for a fully expanded state on every cycle, and not only in
	// every set of states that is never left.
	strict bool
	// enough, if set, is asked after each state whether to stop.
	enough func(*search) bool
}

type search struct {
	searchOptions
	ctx     context.Context
	graph   *Graph
	workers []*worker

	stopped atomic.Bool
	_       [128]byte // every worker reads the fields above at each state

	mutex     sync.Mutex
	changed   sync.Cond
	helpers   sync.WaitGroup
	running   int      // workers at work
	queue     []*batch // those not yet committed, in order
	claimed   Node     // the states below it have been put in batches
	known     Node     // the states that may be claimed
	batchSize int

	tally
	horizon horizon
	meter   meter
}

func newSearch(ctx context.Context, space semantics.Space, initial semantics.State, options searchOptions) *search {
	s := &search{searchOptions: options, ctx: ctx, graph: newGraph(ctx, space, initial, options.workers), batchSize: 1, known: 1}
	s.workers, s.changed.L = []*worker{s.graph.worker}, &s.mutex
	return s
}

// run searches until nothing is left or a limit stops it. A reduction may put a
// step off forever, so once the queue is empty, the states where that happens are
// expanded in full, and the search goes on.
func (s *search) run() {
	for checked := Node(0); ; {
		s.running = 1
		s.work(s.workers[0])
		s.helpers.Wait()
		if s.stopped.Load() {
			return
		}
		if !s.strict {
			s.neglected = s.graph.neglected(s.ctx, checked)
		}
		checked = s.known
		if len(s.neglected) == 0 && s.ctx.Err() == nil {
			return
		}
		b := &batch{scope: semantics.All}
		for _, n := range s.neglected {
			b.first, b.end = n, n+1
			s.workers[0].fill(b, s.graph.set, s.halted)
			if s.commit(b); s.stopped.Load() {
				return
			}
		}
		s.neglected, s.known = nil, Node(s.graph.Len())
		if s.halted() {
			s.stop(semantics.CutOf(s.ctx))
			return
		}
	}
}

func (s *search) halted() bool { return s.stopped.Load() || s.ctx.Err() != nil }

// work commits and fills batches until the queue is empty.
func (s *search) work(w *worker) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	defer s.changed.Broadcast()
	for !s.stopped.Load() {
		switch {
		case len(s.queue) > 0 && s.queue[0].filledBy == w:
			s.commitNext(w)
		case s.claimed < s.known && len(s.queue) < batchesEach*s.running:
			b := s.claim(w)
			s.mutex.Unlock()
			w.fill(b, s.graph.set, s.halted)
			b.lookUp(s.graph.set)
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
func (s *search) claim(w *worker) *batch {
	b := &batch{}
	if last := len(w.spare) - 1; last >= 0 {
		b, w.spare = w.spare[last], w.spare[:last]
	}
	waiting := int(s.known - s.claimed)
	size := min(waiting, s.batchSize, max(waiting/s.searchOptions.workers, worthSharing/2))
	b.first, b.end, b.filledBy = s.claimed, s.claimed+Node(size), nil
	s.claimed, s.queue = b.end, append(s.queue, b)
	if waiting-size >= worthSharing/2 && waiting >= worthSharing {
		s.changed.Signal()
		s.recruit()
	}
	return b
}

// recruit starts one more worker, if there may be one. The mutex is held.
func (s *search) recruit() {
	if s.running >= s.searchOptions.workers {
		return
	}
	if s.running == len(s.workers) {
		s.workers = append(s.workers, newWorker(s.graph.worker.space.Fork(), s.graph.layout))
	}
	w := s.workers[s.running]
	s.running++
	s.helpers.Go(func() { s.work(w) })
}

// commitNext commits the first batch of the queue. The mutex is held, but not meanwhile.
func (s *search) commitNext(w *worker) {
	b := s.queue[0]
	s.mutex.Unlock()
	s.commit(b)
	s.meter.lookForGrowth(s, w)
	s.mutex.Lock()
	s.known = Node(s.graph.Len())
	s.queue, w.spare = append(s.queue[:0], s.queue[1:]...), append(w.spare, b)
	if len(s.queue) > 0 && s.queue[0].filledBy != nil && s.queue[0].filledBy != w {
		s.changed.Broadcast()
	}
	bytesEach := (8*len(b.keys)+32*len(b.edges))/max(len(b.states), 1) + 1
	s.batchSize = max(1, min(batchBytes/bytesEach, maxBatch, 4*s.batchSize))
}
