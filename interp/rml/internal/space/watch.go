package space

// This file says what the claims can see of a step.

import (
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// isVisible reports whether a claim can tell when the step is taken.
func (s *Space) isVisible(p *cachedStep) bool {
	if p.visible || len(p.changes) == 0 {
		return p.visible
	}
	return slices.ContainsFunc(s.watches, func(watch *term.Place) bool {
		// Until its names are bound, the task that is to bind them counts as reading its refs.
		invariant := s.at(watch.Slot)
		return invariant != nil && slices.ContainsFunc(p.changes, func(ref *term.Place) bool {
			return future{info: invariant.Info}.uses(code.Read|code.AnyWrite, ref)
		})
	})
}

func (s *Space) watchesArrival(from, to semantics.Actor, text string) bool {
	return s.mode.WatchesRecv && s.mode.Watch != nil &&
		s.mode.Watch(semantics.Event{Kind: semantics.Recv, Actor: to, Peer: from, Text: text})
}

// watchedOn returns the sends on a channel whose arrival a claim may observe.
func (s *Space) watchedOn(channel *term.Place) code.Actions {
	s.arrivals = extend(s.arrivals, len(s.places))
	sends := &s.arrivals[channel.Slot]
	if *sends == 0 {
		*sends = code.SendsComputed
		from, to := semantics.Actor{Name: channel.A.Path, Role: channel.A.Role}, semantics.Actor{Name: channel.B.Path, Role: channel.B.Role}
		for i, text := range s.machine.Program.Texts {
			if s.watchesArrival(from, to, text) {
				*sends |= code.SendsText(i)
			}
		}
	}
	return *sends
}
