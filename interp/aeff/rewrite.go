package aeff

import (
	"context"
)

// A rewriter rebuilds terms from the bottom up, and copies only what changes.
type rewriter struct {
	// replace returns what stands for a whole term, or nil to look inside it.
	replace func(*term) *term
	// finish, if set, is given each term whose kids are done.
	finish func(*term) *term
	// ctx, if set, makes rewrite give up with nil once it is done.
	ctx context.Context
	// done spares a large term's shared parts a second visit.
	done    map[*term]*term
	visited int
}

// smallTerm is how many parts a rewriter visits before it starts to remember them.
const smallTerm = 256

func (r *rewriter) rewrite(root *term) *term {
	type visit struct {
		term    *term
		next    int
		changed *term // a copy, once a kid has changed
	}
	result := r.replace(root)
	if result != nil {
		return result
	}
	stack := append(make([]visit, 0, 16), visit{term: root})
	for len(stack) > 0 {
		top := &stack[len(stack)-1]
		if result != nil {
			if top.changed == nil && result != top.term.kids[top.next] {
				top.changed = allocate(len(top.term.kids))
				copy(top.changed.kids, top.term.kids)
			}
			if top.changed != nil {
				top.changed.kids[top.next] = result
			}
			top.next++
		}
		if top.next == len(top.term.kids) {
			result, stack = r.rebuild(top.term, top.changed), stack[:len(stack)-1]
			if r.visited%pollEvery == 0 && r.ctx != nil && r.ctx.Err() != nil {
				return nil
			}
			continue
		}
		kid := top.term.kids[top.next]
		if result = r.replace(kid); result == nil && r.done != nil {
			result = r.done[kid]
		}
		if result == nil {
			stack = append(stack, visit{term: kid})
		}
	}
	return result
}

func (r *rewriter) rebuild(t, changed *term) *term {
	result := t
	if changed != nil {
		result = changed.complete(t.kind, t.code, t.n)
	}
	if r.finish != nil {
		result = r.finish(result)
	}
	if r.visited++; r.visited == smallTerm {
		r.done = map[*term]*term{}
	}
	if r.done != nil {
		r.done[t] = result
	}
	return result
}
