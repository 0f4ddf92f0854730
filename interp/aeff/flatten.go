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
		if listener != nil {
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
	return len(signals) == 0 || len(signals) <= maxFlatSignals && s.afterHearing(listener, signals) != nil
}

// afterHearing returns what an idle process becomes once it has heard the signals.
// It returns nil if that depends on their order, or if the process has more than
// safe steps to take before the last of them.
func (s *space) afterHearing(p *process, signals []*term) *process {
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
		next := s.stretchFrom(s.receive(p, signal)).end
		if s.out.ended() {
			return nil
		}
		after := s.afterHearing(next, slices.Concat(signals[:i], signals[i+1:]))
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
