package explore

import (
	"sync/atomic"
	"time"

	"rmlcheck/explore/internal/memory"
)

const progressEvery = 200 * time.Millisecond

// A meter lets another goroutine see how far a search has come.
type meter struct {
	states, transitions, queue, findings atomic.Int64
}

func (m *meter) read(s *search) {
	m.states.Store(int64(s.graph.Len()))
	m.transitions.Store(s.transitions)
	m.queue.Store(int64(s.graph.Len()) - int64(s.graph.expanded))
	m.findings.Store(int64(len(s.sightings)))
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
