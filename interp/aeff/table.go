package aeff

import (
	"context"
	"sync"
	"sync/atomic"

	"rmlcheck/semantics"
)

// A table holds what the forks of a Space share. Its numbers depend on timing,
// so nothing may be ordered by them.
type table struct {
	mutex     sync.Mutex
	byHash    map[uint64]*term // a term whose hash is taken is at the next free one
	terms     []*term
	byTerm    map[*term]*process
	processes []*process
	byKey     map[string]uint32
	labels    []semantics.Label
	actors    map[uint64]uint32
	hearings  sync.Map // the results of afterSignals
}

func newTable() *table {
	return &table{
		byHash: map[uint64]*term{}, terms: []*term{nil},
		byTerm: map[*term]*process{}, processes: []*process{nil},
		byKey: map[string]uint32{}, labels: []semantics.Label{{}},
		actors: map[uint64]uint32{},
	}
}

// intern returns the one term in the table that equals t. If t is large, and ctx
// ends first, it returns nil.
func (tb *table) intern(ctx context.Context, t *term) *term {
	if t.id != 0 {
		return t
	}
	for _, kid := range t.kids {
		if kid.id == 0 {
			if known := tb.lookUp(t); known != nil {
				return known
			}
			interning := rewriter{ctx: ctx, finish: tb.find, replace: func(part *term) *term {
				if part.id != 0 {
					return part
				}
				return nil
			}}
			return interning.rewrite(t)
		}
	}
	return tb.find(t)
}

// lookUp returns the interned equal of a small term, if it is under the term's own
// hash. Most terms are there already, and comparing is cheaper than interning each part.
func (tb *table) lookUp(t *term) *term {
	tb.mutex.Lock()
	known := tb.byHash[t.hash]
	tb.mutex.Unlock()
	budget := smallTerm
	if known == nil || !t.equals(known, &budget) {
		return nil
	}
	return known
}

// find interns a term whose kids are interned. It stores a copy, as t may be a
// constant that other searches share.
func (tb *table) find(t *term) *term {
	tb.mutex.Lock()
	defer tb.mutex.Unlock()
	key := t.hash
	for ; tb.byHash[key] != nil; key++ {
		if known := tb.byHash[key]; known.same(t) {
			return known
		}
	}
	stored := newTerm(t.kind, t.code, t.n, t.kids...)
	stored.id = uint32(len(tb.terms))
	tb.byHash[key], tb.terms = stored, append(tb.terms, stored)
	return stored
}

func (tb *table) process(t *term, in *program) *process {
	tb.mutex.Lock()
	defer tb.mutex.Unlock()
	return remember(tb.byTerm, t, func() *process {
		p := newProcess(t, in)
		for i := range p.moves {
			p.moves[i].effect = new(atomic.Pointer[effect])
		}
		p.number, tb.processes = uint32(len(tb.processes)), append(tb.processes, p)
		return p
	})
}

func (tb *table) label(key string, label semantics.Label) uint32 {
	tb.mutex.Lock()
	defer tb.mutex.Unlock()
	return remember(tb.byKey, key, func() uint32 {
		tb.labels = append(tb.labels, label)
		return uint32(len(tb.labels) - 1)
	})
}

// actor numbers an interned actor densely.
func (tb *table) actor(who *term) uint32 {
	tb.mutex.Lock()
	defer tb.mutex.Unlock()
	return remember(tb.actors, uint64(who.id), func() uint32 { return uint32(len(tb.actors)) })
}

// item reads entry i of one of the table's lists, through a fork's copy of the
// list's header. The lists only grow, so most reads need no lock.
func item[T any](tb *table, shared, local *[]T, i uint32) T {
	if int(i) >= len(*local) {
		tb.mutex.Lock()
		*local = *shared
		tb.mutex.Unlock()
	}
	return (*local)[i]
}
