package space

import (
	"slices"

	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

const (
	// After this many steps have run out of fuel, the search is incomplete
	// anyway, and the others get a hundredth of it, but leastFuel if they can.
	maxExhausted = 2
	leastFuel    = 100_000
)

// fuel returns what the next step may spend. After a search was cut, its states are
// expanded again to explain its findings, and nothing guards the time or the memory.
// Each step that finished must finish again, but no other may run on for longer.
func (s *Space) fuel() int64 {
	fuel := s.mode.Fuel
	switch {
	case s.interrupted.Load() != nil:
		return min(fuel, max(s.longest.Load(), leastFuel))
	case s.exhausted.Load() >= maxExhausted && s.traced == nil:
		return min(fuel, max(fuel/100, leastFuel))
	}
	return fuel
}

// account notes what a step cost. It reports whether the step would end alike another time.
func (s *Space) account(effect *machine.Effect) (lasting bool) {
	switch {
	case effect.Cut == nil:
		for old := s.longest.Load(); old < effect.Calls && !s.longest.CompareAndSwap(old, effect.Calls); {
			old = s.longest.Load()
		}
	case effect.Cut.Limit == semantics.LimitFuel:
		s.exhausted.Add(1)
	case s.ctx.Err() != nil:
		s.interrupted.CompareAndSwap(nil, effect.Cut)
		return false
	}
	return true
}

// boundWidth cuts a step that adds to a state that is too wide. Every step costs
// as much as the state is wide, so a program that spawns or allocates forever
// would take hours to reach the memory limit.
func (s *Space) boundWidth(effect *machine.Effect, task *term.Object) {
	beyond := func(put machine.Put) bool { return put.Place.Slot >= machine.MaxPlaces }
	if effect.Failure != nil || !slices.ContainsFunc(effect.Writes, beyond) && !slices.ContainsFunc(effect.Tasks, beyond) && len(effect.Tasks) < machine.MaxPlaces {
		return
	}
	*effect = machine.Effect{Cut: machine.TooWide(s.Site(uint32(task.Items[0].O.Code)))}
}
