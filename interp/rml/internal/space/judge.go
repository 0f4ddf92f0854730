package space

import (
	"slices"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// Judge implements semantics.Space.
func (s *Space) Judge(state semantics.State) semantics.Ending {
	return semantics.Ending{Findings: s.judge(state, nil)}
}

func (s *Space) judge(state semantics.State, lasting func(*term.Place) bool) []semantics.Finding {
	s.load(state)
	var occupied []*term.Place
	suspect := false
	for _, slot := range s.waitSlots {
		if o := s.at(slot); o != nil {
			occupied = append(occupied, s.places[slot])
			suspect = suspect || o.Kind != term.KindReceive || o.Last().O != nil || !s.machine.Program.Sites[o.Code].Idle
		}
	}
	if !suspect {
		return nil
	}
	defer func() { s.cache.asked = s.cache.asked[:0] }()
	return s.executor.Judge(occupied, recorder{s}, lasting)
}

// Waits implements semantics.Waiter. A wait is the slot of a channel: receives
// are served in order, so either all of a channel's stay pending or none does.
func (s *Space) Waits(state semantics.State) []uint32 {
	s.load(state)
	var waits []uint32
	for _, slot := range s.waitSlots {
		if s.hasReceives(slot) {
			waits = append(waits, slot)
		}
	}
	return waits
}

func (s *Space) hasReceives(slot uint32) bool { return term.Of(s.at(slot)).Is(term.KindReceive) }

// Steady implements semantics.Waiter.
func (s *Space) Steady(served func(wait uint32)) semantics.Space {
	steady := s.fork()
	steady.renames, steady.served = false, served
	return steady
}

// Stalled implements semantics.Waiter.
func (s *Space) Stalled(state semantics.State, waits []uint32) []semantics.Finding {
	return s.judge(state, func(p *term.Place) bool { return slices.Contains(waits, p.Slot) })
}

// Starved implements semantics.Starver. A waiting agent can be woken only by a ready
// task, or by an agent that can be woken. A cycle of the others is a deadlock for
// good. Any other of their waits is told as stuck only if no robot that it leads to
// can still do anything, which might be to close a cycle.
func (s *Space) Starved(state semantics.State) []semantics.Finding {
	if !knowsConflicts(s.machine.Program) {
		return nil
	}
	s.load(state)
	s.listAgents()
	c := &s.sets
	var starved []*term.Place
	for i := c.ready; i < len(c.agents); i++ {
		if _, closed := s.close(i, 0); closed {
			starved = append(starved, s.places[c.agents[i].slot])
		}
	}
	isStarved := func(p *term.Place) bool { return slices.Contains(starved, p) }
	// settled loses each wait whose sender has an agent that is not in it.
	settled := slices.Clone(starved)
	for before := -1; before != len(settled); {
		kept := slices.Clone(settled)
		before, settled = len(settled), slices.DeleteFunc(settled, func(p *term.Place) bool {
			return p.Kind != term.ChannelPlace || slices.ContainsFunc(c.agents, func(a agent) bool {
				place := s.places[a.slot]
				// A receive is a wait of its robot, even if nothing awaits it.
				own := place.Kind == term.ChannelPlace && place.B == p.A || s.queries.picks(s.queryOf(p.A), s.summaryAt(s.state[a.slot], a.robot))
				return own && !slices.Contains(kept, place)
			})
		})
	}
	findings := slices.DeleteFunc(s.judge(state, isStarved), func(f semantics.Finding) bool { return f.Kind != semantics.Deadlock })
	for _, f := range s.judge(state, func(p *term.Place) bool { return slices.Contains(settled, p) }) {
		if !slices.ContainsFunc(findings, func(known semantics.Finding) bool { return known.Span == f.Span }) {
			findings = append(findings, f)
		}
	}
	return findings
}
