package aeff

import (
	"fmt"
	"slices"

	"rmlcheck/semantics"
)

// waitID numbers a halted thread by its place in the code and in the tree. The
// tree only grows, so within a loop that place does not change.
func (s *space) waitID(node int32, thread *term) uint32 {
	return s.keep(newTerm(kAwait, thread.code, int64(node))).id
}

func (s *space) eachWait(state semantics.State, visit func(wait uint32, n node, thread *term)) {
	var c config
	s.decode(state, &c)
	for i, n := range c.nodes {
		if n.process != nil {
			for _, thread := range n.process.halted() {
				visit(s.waitID(int32(i), thread), n, thread)
			}
		}
	}
}

func (s *space) Waits(state semantics.State) (waits []uint32) {
	s.eachWait(state, func(wait uint32, _ node, _ *term) { waits = append(waits, wait) })
	return waits
}

func (s *space) Steady(served func(wait uint32)) semantics.Space {
	fork := s.newSpace(s.ctx, s.mode, s.table)
	fork.steady, fork.served = true, served
	return fork
}

func (s *space) Stalled(state semantics.State, waits []uint32) (findings []semantics.Finding) {
	s.eachWait(state, func(wait uint32, n node, thread *term) {
		if slices.Contains(waits, wait) {
			findings = appendFinding(findings, n, thread, nil)
		}
	})
	return findings
}

// Growth points at the longest pile in a late state or, if there is none, at the
// process or the queue that has been in the most states.
func (s *space) Growth(late semantics.State, values []int) []semantics.Note {
	const pile = 12 // fewer than this is not worth a remark
	var c config
	s.decode(late, &c)
	var notes []semantics.Note
	longest := pile
	offer := func(size int, at *code, format string, args ...any) {
		if size > longest && at.user() {
			longest, notes = size, []semantics.Note{{Span: at.span, Text: fmt.Sprintf(format, args...)}}
		}
	}
	for _, n := range c.nodes {
		waiting := n.signals()
		if n.process != nil {
			wrappers, _ := n.process.layers()
			waiting = append(wrappers, waiting...)
		}
		counts := map[*code]int{}
		for _, w := range waiting {
			counts[w.code]++
			offer(counts[w.code], w.code, "%d %s", counts[w.code], describePile(w))
		}
	}
	if notes != nil {
		return notes
	}
	stride := len(s.encode(&c, nil)[1:]) / len(c.nodes)
	for i, n := range c.nodes {
		slot := 1 + i*stride
		if n.queue != nil && slot+1 < len(values) {
			offer(values[slot+1], n.queue.kids[0].code, "signals have waited here in %d different ways: does a payload keep growing?", values[slot+1])
		}
		if n.process != nil && slot < len(values) {
			offer(len(c.nodes)/2+1, n.process.place(), "there are %d processes, and one is here", len(c.nodes)/2+1)
			offer(values[slot], n.process.place(), "this process has been in %d different states: does a value in it keep growing?", values[slot])
		}
	}
	return notes
}

func describePile(w *term) string {
	switch w.kind {
	case kSpawn:
		return "spawns from here are waiting to start"
	case kInstalled:
		return "copies of this handler are installed"
	}
	return "signals sent here are waiting to be delivered or handled"
}

// place returns some code that the process is running or waiting at, or nil.
func (p *process) place() *code {
	if site := threadSite(p.thread()); site.user() || len(p.wrappers()) == 0 {
		return site
	}
	return p.wrappers()[0].code
}

var (
	_ semantics.Waiter = (*space)(nil)
	_ semantics.Grower = (*space)(nil)
)
