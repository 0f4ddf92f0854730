package aeff

import (
	"context"
	"slices"
)

// normalize brings a mutableProcess into normal form. It also returns the signals that leave
// the process by rule 7. It gives no process if ctx ends while it stores a large one.
func (m *machine) normalize(ctx context.Context, d *mutableProcess) (*process, []*term) {
	d.reorder()
	var signals []*term
	for len(d.wrappers) > 0 && d.wrappers[0].kind == kSignal {
		signals, d.wrappers = append(signals, m.keepWithin(ctx, d.wrappers[0])), d.wrappers[1:]
	}
	d.dropUnheard(m.storesCode)
	t := m.keepWithin(ctx, d.renumber())
	if t == nil || slices.Contains(signals, nil) {
		return nil, nil
	}
	if m.table != nil {
		return m.table.process(t, m.program), signals
	}
	return newProcess(t, m.program), signals
}

// reorder applies rule 5, and rule 3 to inert handlers, as far as they go.
func (d *mutableProcess) reorder() {
	for i, w := 0, d.wrappers; i+1 < len(w); i++ {
		outer, inner := w[i], w[i+1]
		if outer.kind == kInterrupt && inner.kind != kInterrupt && !triggers(outer, inner) || isInert(outer) && outgoing(inner) {
			w[i], w[i+1] = inner, outer
			i = max(i-2, -1)
		}
	}
}

// dropUnheard applies rule 4, and drops each interrupt that can meet no handler.
// If refs or promises hold code, any of the process's code may get inside it.
func (d *mutableProcess) dropUnheard(storesCode bool) {
	var inside, stored mask
	if !returned(d.thread) {
		inside = d.thread.may | d.suspended.may
	}
	if storesCode {
		stored = d.pack().may
	}
	for i, w := range slices.Backward(d.wrappers) {
		if inside&holdsName != 0 {
			inside |= stored
		}
		if w.kind == kInstalled {
			inside |= w.may
		} else if w.kind == kInterrupt && inside&hearing(w.code.operation) == 0 {
			d.wrappers[i] = nil
		}
	}
	d.wrappers = slices.DeleteFunc(d.wrappers, func(w *term) bool { return w == nil })
}

// renumber returns the process as a term, with canonical cells and promises.
//
// Promises are numbered in the order of their binders, outermost first. A handler
// that fires and installs itself again keeps its place in that order, so most
// steps rebuild nothing. Cells, and promises with no binder, are numbered as a
// traversal meets them.
func (d *mutableProcess) renumber() *term {
	var promises int64
	wanted, pending := holdsRef, make([]*term, d.promises)
	eachBinder(d.wrappers, d.suspended, func(promise *term) {
		if promise.n != promises {
			wanted = holdsName
		}
		pending[promise.n], promises = promise.numbered(promises), promises+1
	})
	if d.unbound {
		wanted = holdsName
	}
	var cells []*term
	refs := make([]*term, len(d.cells))
	numbering := rewriter{replace: func(t *term) *term {
		switch {
		case t.may&wanted == 0:
			return t
		case t.kind == kRef:
			if refs[t.n] == nil {
				refs[t.n], cells = t.numbered(int64(len(cells))), append(cells, d.cells[t.n])
			}
			return refs[t.n]
		case t.kind == kPending:
			if pending[t.n] == nil {
				pending[t.n], promises = t.numbered(promises), promises+1
			}
			return pending[t.n]
		}
		return nil
	}}
	wrappers, thread, suspended := numbering.rewrite(newTuple(d.wrappers...)), numbering.rewrite(d.thread), numbering.rewrite(d.suspended)
	for i := 0; i < len(cells); i++ { // a cell may lead to more
		content := numbering.rewrite(cells[i])
		cells[i] = content
	}
	return newTerm(kProcess, nil, promises, wrappers, thread, suspended, newTuple(cells...))
}

// eachBinder visits the promises of the handlers that are installed or running.
func eachBinder(wrappers []*term, suspended *term, visit func(promise *term)) {
	for rest := suspended; ; wrappers, rest = rest.kids[1].kids, rest.kids[3] {
		for _, w := range wrappers {
			if w.kind == kInstalled {
				visit(w.kids[2])
			}
		}
		if rest.kind != kSuspended {
			return
		}
		visit(rest.kids[0])
	}
}

func (t *term) numbered(n int64) *term {
	if t.n == n {
		return t
	}
	return newTerm(t.kind, t.code, n)
}
