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
	for _, slot := range s.holders {
		if o := s.at(slot); o != nil && s.places[slot].Kind != term.RobotPlace {
			occupied = append(occupied, s.places[slot])
			suspect = suspect || o.Kind != term.KindReceive || o.Last().O != nil || !s.machine.Program.Sites[o.Code].Idle
		}
	}
	if !suspect {
		return nil
	}
	defer func() { s.plans.asked = s.plans.asked[:0] }()
	return s.stepper.Judge(occupied, recorder{s}, lasting)
}

// Waits implements semantics.Waiter. A wait is the slot of a channel: receives
// are served in order, so either all of a channel's stay pending or none does.
func (s *Space) Waits(state semantics.State) []uint32 {
	s.load(state)
	var waits []uint32
	for _, slot := range s.holders {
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
