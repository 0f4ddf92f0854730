package explore

import (
	"cmp"
	"sync/atomic"
	"time"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/semantics"
)

const (
	progressEvery = 200 * time.Millisecond
	// A search seems to follow something that grows if it is this large and deep.
	largeSearch = 1 << 17
	deepSearch  = 2000
)

// A meter lets another goroutine see how far a search has come.
type meter struct {
	states, transitions, queue, findings atomic.Int64
	growing                              atomic.Pointer[semantics.Note]
	lastLook                             int // the number of states when growing was set
}

func (m *meter) read(s *search) {
	m.states.Store(int64(s.graph.Len()))
	m.transitions.Store(s.transitions)
	m.queue.Store(int64(s.graph.Len()) - int64(s.graph.expanded))
	m.findings.Store(int64(len(s.sightings)))
}

// lookForGrowth sets growing each time that the number of states has doubled.
// The worker must be the one that commits.
func (m *meter) lookForGrowth(s *search, w *worker) {
	g := s.graph
	grower, ok := w.space.(semantics.Grower)
	if !ok || g.Len() < max(2*m.lastLook, largeSearch) || s.depth < deepSearch {
		return
	}
	m.lastLook = g.Len()
	if notes := grower.Growth(w.state(g.set, Node(g.Len()-1)), g.layout.Values()); len(notes) > 0 {
		m.growing.Store(&notes[0])
	}
}

// report calls listener now and then, until stop has returned.
func (m *meter) report(listener func(Progress)) (stop func()) {
	if listener == nil {
		return func() {}
	}
	began, ticker := time.Now(), time.NewTicker(progressEvery)
	stopped, finished := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(finished)
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
				listener(Progress{
					Elapsed: time.Since(began), States: m.states.Load(), Transitions: m.transitions.Load(),
					Queue: m.queue.Load(), Findings: int(m.findings.Load()), Memory: memory.Resident(),
					Growing: *cmp.Or(m.growing.Load(), &semantics.Note{}),
				})
			}
		}
	}()
	return func() {
		ticker.Stop()
		close(stopped)
		<-finished
	}
}
