// Package accesses picks the reads and writes that become events of a step.
//
// A loop can make millions in one step. Other steps see only what it read first and
// what it wrote last, so those are enough to explain a race or a false invariant.
package accesses

import (
	"cmp"
	"slices"

	"rmlcheck/semantics"
)

const (
	maxPlain = 24   // events, until which every access is one
	maxCells = 1000 // cells whose accesses are events after that
)

// A Filter follows one step, whose events are Es and whose cells are Cs.
// Its zero value is ready for a step.
type Filter[C comparable, E any] struct {
	cells map[C]int // where in held each cell's write is, or -1 if it was only read
	held  []access[E]
	count int
}

type access[E any] struct {
	event E
	after int // how many of the step's other events came before it
	order int // among the accesses
}

// Add returns the step's events with the access e, unless that is dropped or held back for Finish.
func (f *Filter[C, E]) Add(events []E, kind semantics.EventKind, cell C, e E) []E {
	if len(events) < maxPlain {
		return append(events, e)
	}
	write, met := f.cells[cell]
	if met && kind == semantics.Read || !met && len(f.cells) == maxCells {
		return events
	}
	f.count++
	a := access[E]{event: e, after: len(events), order: f.count}
	if met && write >= 0 {
		f.held[write] = a
		return events
	}
	if f.cells == nil {
		f.cells = map[C]int{}
	}
	if f.cells[cell] = -1; kind == semantics.Write {
		f.cells[cell] = len(f.held)
	}
	f.held = append(f.held, a)
	return events
}

// Finish returns the step's events with the held accesses in their places,
// and makes f ready for the next step.
func (f *Filter[C, E]) Finish(events []E) []E {
	if len(f.held) == 0 {
		return events
	}
	slices.SortFunc(f.held, func(a, b access[E]) int { return cmp.Compare(a.order, b.order) })
	all, next := make([]E, 0, len(events)+len(f.held)), 0
	for _, a := range f.held {
		all, next = append(append(all, events[next:a.after]...), a.event), a.after
	}
	*f = Filter[C, E]{}
	return append(all, events[next:]...)
}
