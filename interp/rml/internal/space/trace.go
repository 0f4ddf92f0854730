package space

import "rmlcheck/semantics"

// Choices implements semantics.Space. It follows the moves again with stamped
// tasks, which no renaming can confuse, while a Run takes the step of the task
// with the same stamp. If a limit cuts the replay, the choices stop short.
func (s *Space) Choices(moves []uint32) (choices, ends []int) {
	run := s.machine.Start(s.ctx, semantics.RunOptions{Fuel: s.mode.Fuel, Quiet: true})
	var stamps []int64
	s.traced = func(stamp int64) { stamps = append(stamps, stamp) }
	defer func() { s.traced = nil }()
	s.load(s.Initial())
	for i, move := range moves {
		s.listReady()
		if stamps = stamps[:0]; int(move) >= len(s.ready) {
			break
		}
		r := s.ready[move]
		if r.plan = s.planOf(r.robot, r.task.Info.ID); r.plan.outcome == semantics.Continues {
			s.advance(r)
			s.keep()
		} else {
			s.report(r)
		}
		for k, stamp := range stamps {
			choice := run.Find(stamp)
			if choice < 0 || run.Ready() == 0 {
				return choices, ends
			}
			if choices = append(choices, choice); i < len(moves)-1 || k < len(stamps)-1 {
				run.Take(choice)
			}
		}
		ends = append(ends, len(choices))
	}
	return choices, ends
}

// report tells those who listen that a step is about to be taken.
func (s *Space) report(r ready) {
	if s.traced != nil {
		s.traced(r.task.Last().N)
	}
	if s.served != nil {
		for _, channel := range r.plan.footprint.Sends {
			if s.hasReceives(channel.Slot) {
				s.served(channel.Slot)
			}
		}
	}
}
