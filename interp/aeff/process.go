package aeff

// A process is "run M", with M in a normal form. Interrupts come from outside
// and never enter a let, so M is always some wrappers around one thread:
//
//	W1[W2[… thread …]]    Wi is a signal, a spawn, a handler or an interrupt
//
// Rule 6 puts the rest of M in the body of a let. That rest is pushed on the
// suspended stack, and comes back when the handler's body returns.
//
// Between steps, rules 2, 4, 5 and 7 have been applied as far as they go, and so
// has rule 3 for inert handlers. Interrupts that nothing can ever handle and
// unreachable cells are gone, and cells and promises have canonical numbers.

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"sync/atomic"

	"rmlcheck/semantics"
)

type process struct {
	*term
	number  uint32 // in a Space, from 1
	moves   []localMove
	unsent  int  // the signals and spawns among its wrappers
	spawns  int  // the spawns among them
	unbound bool // as in a mutableProcess
	// These remember safeSequenceFrom and hear, in a Space.
	safeSequence atomic.Pointer[safeSequence]
	reactions    atomic.Pointer[[]reaction]
}

func (p *process) wrappers() []*term { return p.kids[0].kids }
func (p *process) thread() *term     { return p.kids[1] }
func (p *process) suspended() *term  { return p.kids[2] }
func (p *process) cells() []*term    { return p.kids[3].kids }

// A localMove is a step within one process.
type localMove struct {
	rule    rule
	wrapper int // the outer one of the pair that it acts on
	// safe is set if taking it at once loses no behaviour. An evaluation
	// must also prove harmless when it is tried.
	safe   bool
	effect *atomic.Pointer[effect] // remembers it, in a Space
}

// An effect is what a localMove does.
type effect struct {
	next    *process
	signals []*term  // those that leave the process, oldest first
	child   *process // the process that it spawns
	notes   []note
	spent   int64

	races     bool // it used a ref that a handler shares
	loops     bool // it came round an endless loop
	failure   *semantics.Finding
	cut       *semantics.Cut
	cancelled bool // the cut came from the context
}

// A note is an event of a process that does not know its own name.
type note struct {
	kind       semantics.EventKind
	at         *code
	text, cell string
	peer       *term
}

// A mutableProcess is a process being changed.
type mutableProcess struct {
	wrappers          []*term
	thread, suspended *term
	cells             []*term
	promises          int64
	// unbound is set if a promise may have outlived its handler. That happens
	// when a handler's body finds its own promise in a ref, and returns it.
	unbound bool
}

// mutable returns a copy of p that lasts until the machine's next one.
func (m *machine) mutable(p *process) *mutableProcess {
	m.changing = mutableProcess{append(m.changing.wrappers[:0], p.wrappers()...), p.thread(), p.suspended(), p.cells(), p.n, p.unbound}
	return &m.changing
}

func (m *machine) start(thunk *term) *process {
	p, _ := m.normalize(context.Background(), &mutableProcess{thread: newTerm(kCall, nil, 0, unit, thunk, unit), suspended: unit})
	return p
}

func returned(thread *term) bool { return thread.kind == kReturn && thread.kids[0].kind != kFrame }
func blocked(thread *term) bool  { return thread.kind == kAwait && thread.kids[1].kind == kPending }
func runnable(thread *term) bool {
	return !returned(thread) && !blocked(thread) && thread.kind != kStuck
}

// outgoing reports whether a wrapper is a signal or a spawn.
func outgoing(w *term) bool { return w.kind == kSignal || w.kind == kSpawn }

func triggers(outer, inner *term) bool {
	return outer.kind == kInterrupt && inner.kind == kInstalled && outer.code.operation == inner.code.operation
}

func isInert(w *term) bool { return w.kind == kInstalled && w.code.inert && w.may&holdsRef == 0 }

// perform takes one of a process's moves.
func (m *machine) perform(p *process, move localMove) *effect {
	if move.effect != nil {
		if known := move.effect.Load(); known != nil {
			return known
		}
	}
	d, result, i := m.mutable(p), &effect{}, move.wrapper
	switch move.rule {
	case ruleEvaluate:
		if m.evaluate(d, result); result.failure == nil && result.cut == nil {
			m.resume(d, d.promises > p.n, result)
			if returned(d.thread) {
				if _, whole := showResult(d.thread.kids[1], d.cells); !whole {
					result.cut = cutAt(p.site(move), semantics.LimitSize, tooLong())
				}
			}
		}
	case ruleLeave:
		handler, leaving := d.wrappers[i], d.wrappers[i+1]
		d.wrappers[i], d.wrappers[i+1] = leaving, handler
		if m.narrates {
			text := fmt.Sprintf("lets %s past its handler for %s", describeOutgoing(leaving), handler.code.operation.Name)
			result.notes = []note{{kind: semantics.Other, at: leaving.code, text: text}}
		}
	case ruleHandle:
		if m.narrates {
			result.notes = []note{{kind: semantics.Recv, at: d.wrappers[i+1].code, text: showSignal(d.wrappers[i]), peer: sender(d.wrappers[i])}}
		}
		d.fire(i)
	default:
		result.child = m.start(d.wrappers[0].kids[0])
		d.wrappers = slices.Delete(d.wrappers, 0, 1)
	}
	if len(d.wrappers) > maxPending || d.suspended.n > maxPending {
		result.cut = tooMany(p.site(move))
	}
	if result.failure == nil && result.cut == nil {
		if result.next, result.signals = m.normalize(m.ctx, d); result.next == nil {
			result.cut, result.cancelled = semantics.CutOf(m.ctx), true
		}
	}
	switch {
	case move.effect == nil:
	case result.cancelled:
		// Explaining a finding expands its states again, with no guard on the memory.
		move.effect.CompareAndSwap(nil, result)
	default:
		move.effect.Store(result)
	}
	return result
}

func tooMany(at *code) *semantics.Cut {
	return cutAt(at, semantics.LimitSize, fmt.Sprintf("more than %d handlers, signals or interrupts are waiting in one place", maxPending))
}

func describeOutgoing(w *term) string {
	if w.kind == kSpawn {
		return "a spawn"
	}
	return strconv.Quote(briefSignal(w))
}

// fire is rule 6, for the interrupt at i and the handler inside it.
func (d *mutableProcess) fire(i int) {
	interrupt, installed := d.wrappers[i], d.wrappers[i+1]
	handler, state, promise := installed.kids[0], installed.kids[1], installed.kids[2]
	d.wrappers[i+1] = interrupt
	d.suspended = newTerm(kSuspended, nil, d.suspended.n+1, promise, newTuple(d.wrappers[i+1:]...), d.thread, d.suspended)
	d.wrappers = d.wrappers[:i]
	d.thread = newTerm(kCall, nil, 0, unit, handler.kids[0], newTuple(interrupt.kids[0], handler, state))
}

// resume substitutes the result of a handler's body for its promise, and goes
// back to what the handler suspended. If the step ended by installing a handler,
// installed is set.
func (m *machine) resume(d *mutableProcess, installed bool, result *effect) {
	for ; returned(d.thread) && d.suspended.kind == kSuspended; installed = false {
		top, value := d.suspended, d.thread.kids[1]
		promise := top.kids[0]
		if value.kind == kFulfilled && m.narrates {
			text := fmt.Sprintf("fulfils the promise of %s with %s", promise.code.operation.Name, brief(value.kids[0], d.cells))
			result.notes = append(result.notes, note{kind: semantics.Other, at: promise.code, text: text})
		}
		// A handler that has just installed itself again takes over its old promise,
		// as nothing else holds the new one yet.
		again := installed && value.code == promise.code
		if again {
			last := &d.wrappers[len(d.wrappers)-1]
			*last = newTerm(kInstalled, promise.code, 0, (*last).kids[0], (*last).kids[1], promise)
		}
		d.wrappers, d.thread, d.suspended = append(d.wrappers, top.kids[1].kids...), top.kids[2], top.kids[3]
		if !again {
			d.substitute(promise, value)
		}
	}
}

func (d *mutableProcess) substitute(promise, value *term) {
	substitution := rewriter{replace: func(t *term) *term {
		switch {
		case t.may&holdsPromise == 0:
			return t
		case t.kind == kPending && t.n == promise.n:
			return value
		}
		return nil
	}}
	d.unbound = d.unbound || value.may&holdsPromise != 0
	parts := substitution.rewrite(d.pack()).kids
	d.wrappers, d.thread, d.suspended, d.cells = append(d.wrappers[:0], parts[0].kids...), parts[1], parts[2], parts[3].kids
}

func (d *mutableProcess) pack() *term {
	return newTuple(newTuple(d.wrappers...), d.thread, d.suspended, newTuple(d.cells...))
}

// receive is rule 10.
func (m *machine) receive(p *process, signal *term) *process {
	if p.may&hearing(signal.code.operation) == 0 {
		return p
	}
	return remember(m.received, receipt{p, signal}, func() *process {
		d := m.mutable(p)
		d.wrappers = slices.Insert(d.wrappers, 0, newTerm(kInterrupt, signal.code, 0, signal.kids...))
		next, _ := m.normalize(context.Background(), d)
		return next
	})
}
