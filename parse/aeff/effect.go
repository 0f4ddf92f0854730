package aeff

import "slices"

// An effect is an unknown annotation, with its lower bounds as edges. Unifying
// two arrows merges their effects; a call only includes the callee's. The
// annotation of a process is the least solution, so inference cannot fail.
//
// A top-level function is polymorphic in the effects of its type: each use
// copies them, with the constraints that lead to them. An effect that something
// outside the function can reach is shared instead, which is always sound.
type effect struct {
	link    *effect
	edges   []edge
	shared  bool // never copied, and nor is anything that it reaches
	generic bool
}

type edgeKind uint8

const (
	sends edgeKind = iota
	includes
	handles
	spawns
)

type edge struct {
	kind      edgeKind
	operation *Operation
	to        *effect
}

// maxGenericEffects bounds the constraints that one use of a function copies.
const maxGenericEffects = 200

func (e *effect) find() *effect {
	root := e
	for root.link != nil {
		root = root.link
	}
	for e != root {
		e.link, e = root, e.link
	}
	return root
}

func (e *effect) add(bound edge) {
	e = e.find()
	e.edges = append(e.edges, bound)
	if e.shared && bound.to != nil {
		bound.to.share()
	}
}

func (e *effect) merge(other *effect) {
	e, other = e.find(), other.find()
	if e == other {
		return
	}
	if e.shared || other.shared {
		e.share()
		other.share()
	}
	if len(e.edges) < len(other.edges) {
		e, other = other, e
	}
	e.edges = append(e.edges, other.edges...)
	other.edges, other.link = nil, e
}

func (e *effect) share() {
	reach([]*effect{e}, func(found *effect) bool {
		was := found.shared
		found.shared = true
		return !was
	})
}

// reach visits effects from the roots, and goes on from those that visit accepts.
func reach(roots []*effect, visit func(*effect) bool) {
	for work := append([]*effect(nil), roots...); len(work) > 0; {
		e := work[len(work)-1].find()
		work = work[:len(work)-1]
		if !visit(e) {
			continue
		}
		for _, bound := range e.edges {
			if bound.to != nil {
				work = append(work, bound.to)
			}
		}
	}
}

// generalise marks the effects of a top-level type, and all that depend on
// them, as generic. It shares the rest, and the parts of the type that are closed.
func (c *checker) generalise(t *typ) {
	var roots, local []*effect
	c.walk(t, func(part *typ) {
		part.closed = part.shape != variableShape && part.shape != arrowShape &&
			!slices.ContainsFunc(part.args, func(arg *typ) bool { return !arg.find().closed })
		if part.shape == arrowShape && !part.effect.find().shared {
			roots = append(roots, part.effect.find())
		}
	})
	users, seen := map[*effect][]*effect{}, map[*effect]bool{}
	reach(roots, func(e *effect) bool {
		if e.shared || seen[e] {
			return false
		}
		seen[e], local = true, append(local, e)
		for _, bound := range e.edges {
			if bound.to != nil {
				users[bound.to.find()] = append(users[bound.to.find()], e)
			}
		}
		return true
	})
	size := 0
	for work := roots; len(work) > 0; work = work[1:] {
		if e := work[0]; !e.generic {
			e.generic, size = true, size+1+len(e.edges)
			work = append(work, users[e]...)
		}
	}
	for _, e := range local {
		e.shared = !e.generic || size > maxGenericEffects
	}
}

func (e *effect) instantiate(copies map[*effect]*effect) *effect {
	if e = e.find(); e.shared {
		return e
	}
	if copies[e] == nil {
		clone := &effect{edges: append([]edge(nil), e.edges...)}
		copies[e] = clone
		for i, bound := range clone.edges {
			if bound.to != nil {
				clone.edges[i].to = bound.to.instantiate(copies)
			}
		}
	}
	return copies[e]
}
