package aeff

// The tree of ∥ matters only because it lets a process hear signals in another
// order than that in which they are printed. When no process cares, the search
// need not tell apart the n! ways in which n signals can queue on their way out.
//
// A state is flat if only broadcasts are ready, and at most one process can
// handle any of the signals on their way; and that process does nothing visible
// until it has heard them all, and is then in one state whatever their order.
//
// The edges of a flat state each take one signal all the way to the root. That
// loses no run. The first signal that a run prints is one of those on their way,
// as a reply queues behind what it answers. It is first in every queue that it
// passes, so its broadcasts can go before all other steps, which changes only the
// order in which the listener hears.

import (
	"cmp"
	"encoding/binary"
	"slices"

	"rmlcheck/semantics"
)

// maxFlatSignals bounds the signals whose every subset is tried on a listener.
const maxFlatSignals = 20

// edges lists the first moves of a state's edges. If flat is set, each is a
// broadcast that goes on to the root. If the context ends, it cuts s.out.
func (s *space) edges(c *config) (moves []move, flat bool) {
	s.out = outcome{printed: s.out.printed, events: s.out.events}
	s.ready = s.moves(c, s.ready)
	onlyBroadcasts := len(s.ready) > 1 && s.ready[0].rule == ruleBroadcast && s.ready[len(s.ready)-1].rule == ruleBroadcast
	if s.named || len(c.nodes) <= 3 || !onlyBroadcasts || !s.isFlat(c) {
		return s.ready, false
	}
	// A signal cannot overtake those in the queues above it.
	behind := int32(0)
	s.ready = s.ready[:0]
	for i := int32(1); i < int32(len(c.nodes)); i++ {
		if n := &c.nodes[i]; i >= behind && n.queue != nil {
			s.ready, behind = append(s.ready, move{ruleBroadcast, i, c.parent(i)}), i+n.size
		}
	}
	return s.ready, true
}

// toRoot takes a signal of a flat state to the root, and lets the listener take the
// safe steps that follow. Unless someone is counting the steps, that is one leap.
func (s *space) toRoot(c *config, mv move) {
	from := &c.nodes[mv.node]
	signal := from.queue.kids[0]
	listener := int32(-1)
	for i := range int32(len(c.nodes)) {
		inside := mv.node <= i && i < mv.node+from.size
		if p := c.nodes[i].process; p != nil && !inside && p.may&hearing(signal.code.operation) != 0 {
			listener = i
		}
	}
	if s.taking != nil || s.served != nil {
		for s.step(c, mv); mv.index > 0 && !s.out.ended(); s.step(c, mv) {
			mv = move{ruleBroadcast, mv.index, c.parent(mv.index)}
		}
		if listener >= 0 && !s.out.ended() {
			s.follow(c, listener, s.safeSequenceFrom(c.nodes[listener].process))
		}
		return
	}
	s.least = signal.code.number()
	s.print(from.queue.kids[:1], &s.out)
	s.dequeue(from)
	if listener >= 0 {
		if heard := s.hear(c.nodes[listener].process, signal); !s.out.ended() {
			c.nodes[listener].process, s.least = heard.end, leastSite(s.least, heard.least)
		}
	}
}

// A reaction is where the safe steps lead once a process has received a signal.
type reaction struct {
	signal *term
	end    *process
	least  uint32
}

// hear keeps the process that has just received the signal out of the table.
func (s *space) hear(p *process, signal *term) reaction {
	var known []reaction
	if list := p.reactions.Load(); list != nil {
		known = *list
	}
	for _, r := range known {
		if r.signal == signal {
			return r
		}
	}
	along := s.findSafeSequence(s.scratch.receive(p, signal))
	found := reaction{signal, along.end, along.least}
	if !s.out.ended() {
		// If another fork adds one meanwhile, that is lost and worked out again.
		known = append(slices.Clip(known), found)
		p.reactions.Store(&known)
	}
	return found
}

func (s *space) isFlat(c *config) bool {
	var operations mask
	for i := range c.nodes {
		for _, signal := range c.nodes[i].signals() {
			operations |= hearing(signal.code.operation)
		}
	}
	var listener *process
	var signals []*term
	for i := range c.nodes {
		p := c.nodes[i].process
		if p == nil || p.may&operations == 0 {
			continue
		}
		if listener != nil || len(p.wrappers()) >= maxWrappers {
			return false
		}
		listener = p
		for j := range c.nodes {
			// It has heard, or sent, the signals around it.
			if around := j <= i && i < j+int(c.nodes[j].size); !around {
				signals = append(signals, c.nodes[j].signals()...)
			}
		}
	}
	signals = slices.DeleteFunc(signals, func(signal *term) bool { return listener.may&hearing(signal.code.operation) == 0 })
	slices.SortFunc(signals, func(a, b *term) int { return cmp.Compare(a.hash, b.hash) })
	return len(signals) == 0 || len(signals) <= maxFlatSignals && s.afterSignals(listener, signals) != nil
}

// afterSignals returns what an idle process becomes once it has heard the signals.
// It returns nil if that depends on their order, or if the process has more than
// safe steps to take before the last of them.
func (s *space) afterSignals(p *process, signals []*term) *process {
	if len(signals) == 0 {
		return p
	}
	if len(p.moves) > 0 {
		return nil
	}
	key := binary.AppendUvarint(nil, uint64(p.number))
	for _, signal := range signals {
		key = binary.AppendUvarint(key, uint64(signal.id))
	}
	if known, ok := s.table.hearings.Load(string(key)); ok {
		return known.(*process)
	}
	s.out.cut = cmp.Or(s.out.cut, semantics.CutOf(s.ctx))
	var final *process
	for i, signal := range signals {
		next := s.hear(p, signal).end
		if s.out.ended() {
			return nil
		}
		after := s.afterSignals(next, slices.Concat(signals[:i], signals[i+1:]))
		if after == nil || i > 0 && after != final {
			final = nil
			break
		}
		final = after
	}
	if !s.out.ended() {
		s.table.hearings.Store(string(key), final)
	}
	return final
}
