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
	"context"
	"slices"

	"rmlcheck/semantics"
)

// These bound the safe steps, which an endless program never runs out of. Past
// them, the steps are ordinary choices again.
const (
	maxSafeSteps = 512  // in one edge
	maxRunAhead  = 64   // signals that a process has sent and nobody has heard
	maxWrappers  = 1024 // around a thread
)

// A visit is a process at a place in the tree.
type visit struct {
	node    int32
	process *process
}

// edge takes a move and the safe steps after it, leaves what they show in s.out,
// and returns their least site.
func (s *space) edge(c *config, mv move, flat bool) uint32 {
	s.out = outcome{printed: s.out.printed[:0], events: s.out.events[:0]}
	s.visited, s.least = s.visited[:0], 0
	if cut := s.overruns(c, mv, &s.out); cut != nil {
		s.out.cut = cut
		return 0
	}
	if flat {
		s.toRoot(c, mv)
	} else {
		s.step(c, mv)
	}
	for busy := s.mode.Reduce && !s.mode.Fair && !s.millet; busy; {
		busy = false
		// Signals move towards the root, so this order lets them go far in one pass.
		for i := int32(len(c.nodes)) - 1; i >= 0; i-- {
			for len(s.visited) < maxSafeSteps && !s.out.ended() && s.advance(c, i) {
				busy = true
			}
		}
	}
	s.orderTwins(c)
	return s.least
}

func (s *space) step(c *config, mv move) {
	if s.taking != nil {
		s.taking(c, mv)
	}
	p := c.nodes[mv.node].process
	if s.served != nil && mv.rule == ruleEvaluate && p.thread().kind == kAwait {
		s.served(s.waitID(mv.node, p.thread()))
	}
	_, site := s.origin(c, mv)
	s.least = leastSite(s.least, site.number())
	s.take(c, mv, &s.out)
}

// leastSite passes over 0, which is nowhere.
func leastSite(a, b uint32) uint32 {
	if a == 0 || b == 0 {
		return a + b
	}
	return min(a, b)
}

// advance takes safe steps at one node, and reports whether there were any. It
// leaves alone a process that this edge has already seen there: that is a loop.
func (s *space) advance(c *config, i int32) bool {
	p := c.nodes[i].process
	if p == nil {
		for _, child := range c.children(i) {
			if mv := (move{ruleBroadcast, child, i}); c.nodes[child].queue != nil && s.safe(c, mv, &s.out) {
				s.visited = append(s.visited, visit{})
				s.step(c, mv)
				return true
			}
		}
		return false
	}
	if len(p.moves) == 0 || slices.Contains(s.visited, visit{i, p}) {
		return false
	}
	if s.mode.Watch == nil && s.follow(c, i, s.safeSequenceFrom(p)) {
		s.visited = append(s.visited, visit{i, p})
		return true
	}
	for index, local := range p.moves {
		if mv := (move{local.rule, i, int32(index)}); !s.out.ended() && s.safe(c, mv, &s.out) {
			s.visited = append(s.visited, visit{i, p})
			s.step(c, mv)
			return true
		}
	}
	return false
}

// A safeSequence is a series of safe moves of one process, of which nothing leaves it.
// It is the same in every configuration, so it is worked out once.
type safeSequence struct {
	moves []int32
	end   *process
	least uint32
}

// safeSequenceFrom remembers findSafeSequence.
func (s *space) safeSequenceFrom(start *process) safeSequence {
	if known := start.safeSequence.Load(); known != nil {
		return *known
	}
	found := s.findSafeSequence(start)
	if !s.out.ended() {
		start.safeSequence.Store(&found)
	}
	return found
}

// findSafeSequence finds the longest safe sequence. It compares hashes to spot a loop, as a
// collision only ends the safe sequence early.
func (s *space) findSafeSequence(start *process) safeSequence {
	found := safeSequence{end: start}
	s.seen = s.seen[:0]
	for p := start; !slices.Contains(s.seen, p.hash) && len(found.moves) < maxSafeSteps; p = found.end {
		if s.seen = append(s.seen, p.hash); s.passGuards(&found) {
			continue
		}
		for index, local := range p.moves {
			result := s.tryUncached(p, index)
			if s.out.ended() {
				return safeSequence{}
			}
			if harmless(p, result) && result.child == nil && len(result.signals) == 0 {
				found = safeSequence{append(found.moves, int32(index)), result.next, leastSite(found.least, p.site(local).number())}
				break
			}
		}
	}
	found.end = s.stored(found.end)
	return found
}

// passGuards extends a safe sequence over a row of inert handlers that one interrupt
// fires in turn, and that only install themselves again, as a false guard does.
// Those are the steps that safeSequenceFrom would take, two for each handler, with none
// of the processes in between built. It reports whether there were any.
func (s *space) passGuards(along *safeSequence) bool {
	p := along.end
	if len(p.moves) != 1 || p.moves[0].rule != ruleHandle || !p.moves[0].safe || s.inspectsPromises || len(p.wrappers()) >= maxWrappers {
		return false
	}
	d, first := s.mutable(p), p.moves[0].wrapper
	if slices.ContainsFunc(d.wrappers[:first], func(w *term) bool { return w.kind == kInterrupt || w.may&holdsRef != 0 }) {
		return false
	}
	i := first
	for w := d.wrappers; i+1 < len(w) && triggers(w[i], w[i+1]) && isInert(w[i+1]); i++ {
		installed := w[i+1]
		after := s.passage(w[i], installed)
		if after.state == nil {
			break
		}
		if after.state != installed.kids[1] {
			installed = newTerm(kInstalled, installed.code, 0, installed.kids[0], after.state, installed.kids[2])
		}
		w[i], w[i+1] = installed, w[i]
		along.moves, along.least = append(along.moves, 0, 0), leastSite(along.least, after.least)
	}
	if i > first {
		along.end, _ = s.scratch.normalize(context.Background(), d)
	}
	return i > first
}

// A passage is the state with which an inert handler installs itself again, or nil
// if it does anything else, and the least site of the two steps.
type passage struct {
	state *term
	least uint32
}

func (s *space) passage(interrupt, installed *term) passage {
	key := [3]*term{s.keep(interrupt.kids[0]), s.keep(installed.kids[0]), s.keep(installed.kids[1])}
	return remember(s.passages, key, func() passage {
		d := &mutableProcess{wrappers: []*term{interrupt, installed}, thread: unit, suspended: unit}
		d.fire(0)
		least := leastSite(installed.code.number(), threadSite(d.thread).number())
		var result effect
		if s.scratch.evaluate(d, &result); result.cut != nil || len(d.wrappers) != 1 || !returned(d.thread) {
			return passage{}
		}
		return passage{s.keep(d.wrappers[0].kids[1]), least}
	})
}

// uncachedFuel is the most that an evaluation may cost and not be remembered.
const uncachedFuel = 256

// tryUncached is like try, but keeps the processes within a safe sequence out of the table.
func (s *space) tryUncached(p *process, index int) *effect {
	local := p.moves[index]
	if !promising(p, local) {
		return nil
	}
	if local.effect == nil || local.effect.Load() == nil {
		local.effect = nil
		if result := s.scratch.perform(p, local); result.cut == nil {
			return result
		}
	}
	p = s.stored(p)
	return s.try(p, p.moves[index], &s.out)
}

func (s *space) stored(p *process) *process { return s.table.process(s.keep(p.term), s.program) }

// follow takes a safe sequence, in one leap unless someone is counting its steps.
func (s *space) follow(c *config, i int32, along safeSequence) bool {
	switch {
	case len(along.moves) == 0:
		return false
	case s.taking == nil && s.served == nil:
		c.nodes[i].process, s.least = along.end, leastSite(s.least, along.least)
	default:
		for _, index := range along.moves {
			s.step(c, move{c.nodes[i].process.moves[index].rule, i, index})
		}
	}
	return true
}

func promising(p *process, local localMove) bool {
	return local.safe && (local.rule != ruleEvaluate || len(p.wrappers()) < maxWrappers)
}

// try returns the effect of a move that may be safe, and nil for any other. If the
// context ends meanwhile, it cuts out, as what follows would depend on timing.
func (s *space) try(p *process, local localMove, out *outcome) *effect {
	if !promising(p, local) {
		return nil
	}
	result := s.perform(p, local)
	if result.cancelled {
		out.cut = result.cut
	}
	return result
}

// harmless reports whether what try gave is safe, as far as the process can tell.
func harmless(p *process, result *effect) bool {
	return result != nil && result.next != nil && !result.races && !result.loops &&
		result.next.unsent <= max(p.unsent, maxRunAhead)
}

// safe reports whether a move can be taken at once.
func (s *space) safe(c *config, mv move, out *outcome) bool {
	switch n := &c.nodes[mv.node]; mv.rule {
	case ruleInterrupt:
		return false
	case ruleBroadcast:
		conflicts := maySend | hearing(n.queue.kids[0].code.operation)
		sibling := c.sibling(mv)
		for i := range sibling {
			if other := &sibling[i]; other.queue != nil || other.process != nil && other.process.may&conflicts != 0 {
				return false
			}
		}
		if len(c.nodes[mv.index].signals()) >= maxRunAhead {
			return false
		}
	default:
		result := s.try(n.process, n.process.moves[mv.index], out)
		if !harmless(n.process, result) || len(result.signals) > 0 && len(n.signals()) >= maxRunAhead ||
			result.child != nil && len(c.nodes) >= maxProcesses || s.overruns(c, mv, out) != nil {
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

// A process that spawns without end makes every state larger and slower than the
// last, long before the limit on processes is met. So a search lets it have a few
// children, in which bugs can show, and cuts its steps from there on.
const (
	fewSpawns    = 8
	spawnHorizon = 64 // steps within which a process must spawn to be followed further
)

// overruns returns a cut if a move goes past the first few spawns of a process
// that will exceed maxProcesses. It looks whenever the children double in number.
// If the context ends meanwhile, it cuts out too.
func (s *space) overruns(c *config, mv move, out *outcome) *semantics.Cut {
	p, children := c.nodes[mv.node].process, len(c.nodes)/2+1-len(s.runs)
	doubled := children >= fewSpawns && children&(children-1) == 0
	if (mv.rule != ruleSpawn || !doubled) && (mv.rule != ruleEvaluate || p.spawns < fewSpawns) {
		return nil
	}
	cut, known := s.runaways[p]
	if !known {
		var cancelled bool
		if cut, cancelled = s.runAlone(p); cancelled {
			out.cut = cut
		} else {
			s.runaways[p] = cut
		}
	}
	return cut
}

// runAlone lets a process and its descendants run with no more interrupts, and
// returns a cut if they exceed maxProcesses. A run of the program can do the same,
// so no search that could be complete is cut.
func (s *space) runAlone(start *process) (cut *semantics.Cut, cancelled bool) {
	spawned := 0
	for work := []*process{start}; len(work) > 0; work = work[1:] {
		for p, quiet := work[0], 0; p != nil && len(p.moves) > 0 && quiet < spawnHorizon; quiet++ {
			result := s.perform(p, p.moves[0])
			if result.cancelled {
				return result.cut, true
			}
			if result.child != nil {
				work, quiet = append(work, result.child), 0
				if spawned++; spawned == maxProcesses {
					return tooManyProcesses(p), false
				}
			}
			if p = result.next; result.loops {
				break
			}
		}
	}
	return nil, false
}
