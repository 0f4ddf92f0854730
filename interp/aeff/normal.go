package aeff

import (
	"context"
	"slices"
)

// seal brings a draft into normal form. It also returns the signals that leave
// the process by rule 7. It gives no process if ctx ends while it stores a large one.
func (m *machine) seal(ctx context.Context, d *draft) (*process, []*term) {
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
func (d *draft) reorder() {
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
func (d *draft) dropUnheard(storesCode bool) {
	var inside, stored mask
	if !returned(d.thread) {
		inside = d.thread.may | d.suspended.may
	}
	if storesCode {
		stored = d.pack(d.cells).may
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
func (d *draft) renumber() *term {
	var cells []*term
	var promises int64
	refs, pending := make([]*term, len(d.cells)), make([]*term, d.promises)
	numbering := rewriter{replace: func(t *term) *term {
		switch {
		case t.may&holdsName == 0:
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
	parts := numbering.rewrite(d.pack(nil)).kids
	for i := 0; i < len(cells); i++ { // a cell may lead to more
		content := numbering.rewrite(cells[i])
		cells[i] = content
	}
	return newTerm(kProcess, nil, promises, parts[0], parts[1], parts[2], newTuple(cells...))
}

func (t *term) numbered(n int64) *term {
	if t.n == n {
		return t
	}
	return newTerm(t.kind, t.code, n)
}
