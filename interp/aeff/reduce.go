package aeff

// A reduced edge is one step, and then every safe step that it makes ready. All
// the steps of a stored state are tried, so nothing is put off forever. A fair
// search needs each edge to be one actor's, so it takes one safe step at a time
// as an ample set.
//
// A step is safe if no claim watches it, it neither fails nor loops, and it is:
//   - an evaluation that uses no ref which a handler shares;
//   - the firing of a handler that is inert, or inside which nothing can happen;
//   - the spawning of a child that handles nothing;
//   - a broadcast to processes that will never handle it and never send.

import (
	"cmp"
	"slices"
)

// These bound the safe steps, which an endless program never runs out of. Past
// them, the steps are ordinary choices again.
const (
	maxSafeSteps = 512 // in one edge
	maxRunAhead  = 64  // signals that a process has sent and nobody has heard
)

// A visit is a process at a place in the tree.
type visit struct {
	node    int32
	process *process
}

// edge takes a move and the safe steps after it, leaves what they show in s.out,
// and returns their least site.
func (s *space) edge(c *config, mv move) uint32 {
	s.out = outcome{printed: s.out.printed[:0], events: s.out.events[:0]}
	s.visited = s.visited[:0]
	site := s.step(c, mv)
	if s.mode.Reduce && !s.mode.Fair && !s.millet {
		for steps := 0; steps < maxSafeSteps && !s.out.ended(); steps++ {
			next, ok := s.nextSafe(c)
			if !ok {
				break
			}
			if other := s.step(c, next); site == 0 || other != 0 && other < site {
				site = other
			}
		}
	}
	s.orderTwins(c)
	return site
}

func (s *space) step(c *config, mv move) uint32 {
	if s.taking != nil {
		s.taking(c, mv)
	}
	if mv.rule == ruleEvaluate {
		p := c.nodes[mv.node].process
		s.visited = append(s.visited, visit{mv.node, p})
		if s.served != nil && p.thread().kind == kAwait {
			s.served(s.waitID(mv.node, p.thread()))
		}
	}
	_, site := s.origin(c, mv)
	s.take(c, mv, &s.out)
	if site == nil {
		return 0
	}
	return site.site
}

// nextSafe finds a safe step, other than an evaluation that this edge has made.
func (s *space) nextSafe(c *config) (move, bool) {
	for i := range int32(len(c.nodes)) {
		p := c.nodes[i].process
		if p == nil {
			for _, child := range c.children(i) {
				if mv := (move{ruleBroadcast, child, i}); c.nodes[child].queue != nil && s.safe(c, mv, &s.out) {
					return mv, true
				}
			}
			continue
		}
		for index, local := range p.moves {
			repeated := local.rule == ruleEvaluate && slices.Contains(s.visited, visit{i, p})
			if mv := (move{local.rule, i, int32(index)}); !repeated && s.safe(c, mv, &s.out) {
				return mv, true
			}
			if s.out.ended() {
				return move{}, false
			}
		}
	}
	return move{}, false
}

// safe reports whether a move can be taken at once. If the context ends while it
// finds out, it cuts out, as the answer would depend on timing.
func (s *space) safe(c *config, mv move, out *outcome) bool {
	switch n := &c.nodes[mv.node]; mv.rule {
	case ruleInterrupt:
		return false
	case ruleBroadcast:
		conflicts := maySend | hearing(n.queue.kids[0].code.operation)
		for _, other := range c.sibling(mv) {
			if other.queue != nil || other.process != nil && other.process.may&conflicts != 0 {
				return false
			}
		}
		if len(c.nodes[mv.index].signals()) >= maxRunAhead {
			return false
		}
	default:
		local := n.process.moves[mv.index]
		if !local.safe || mv.rule == ruleEvaluate && n.process.unsent+len(n.signals()) >= maxRunAhead ||
			mv.rule == ruleSpawn && len(c.nodes) >= maxProcesses {
			return false
		}
		result := s.perform(n.process, local)
		if result.cancelled {
			out.cut = result.cut
		}
		if result.next == nil || result.races || result.loops {
			return false
		}
	}
	return s.mode.Watch == nil || s.invisible(c, mv)
}

func (s *space) invisible(c *config, mv move) bool {
	var out outcome
	s.trial.copyFrom(c)
	s.take(&s.trial, mv, &out)
	return !slices.ContainsFunc(out.events, s.watched)
}

// orderTwins uses the commutativity of ∥ where it can pay: between two processes
// that are siblings. The order is by hash, which does not depend on timing.
func (s *space) orderTwins(c *config) {
	if s.named || s.steady {
		return
	}
	queueHash := func(n *node) uint64 {
		if n.queue == nil {
			return 0
		}
		return n.queue.hash
	}
	for i := range c.nodes {
		if c.nodes[i].size == 3 {
			left, right := &c.nodes[i+1], &c.nodes[i+2]
			if cmp.Or(cmp.Compare(left.process.hash, right.process.hash), cmp.Compare(queueHash(left), queueHash(right))) > 0 {
				*left, *right = *right, *left
			}
		}
	}
}
