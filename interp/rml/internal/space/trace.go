package space

import "rmlcheck/semantics"

// Choices implements semantics.Space. It follows the moves again with stamped
// tasks, which no renaming can confuse, while a Run takes the step of the task
// with the same taskID. If a limit cuts the replay, the choices stop short.
func (s *Space) Choices(moves []uint32) (choices, ends []int) {
	run := s.machine.Start(s.ctx, semantics.RunOptions{Fuel: s.mode.Fuel, Quiet: true})
	var taken []move
	s.traced = func(m move) { taken = append(taken, m) }
	defer func() { s.traced = nil }()
	s.load(s.Initial())
	// The last choice is not taken, as its step may be one that never ends.
	pending := -1
	catchUp := func() bool {
		if pending >= 0 {
			run.Take(pending)
		}
		return run.Ready() > 0
	}
	for _, index := range moves {
		s.listMoves()
		if taken = taken[:0]; int(index) >= len(s.moves) {
			break
		}
		if m := &s.moves[index]; m.step == nil || m.step.outcome == semantics.Continues {
			s.advance(m)
			s.keep()
		} else {
			s.report(m)
		}
		for _, m := range taken {
			// A run that has paused where the search did goes straight on to the answers.
			if s.object(m.task).Code == 0 {
				if !catchUp() {
					return choices, ends
				}
				if pending = run.Find(s.object(m.task).Last().N, m.step == nil); pending < 0 {
					return choices, ends
				}
				choices = append(choices, pending)
			}
			for i := 0; m.step != nil && i < len(m.step.answers); i++ {
				if !catchUp() {
					return choices, ends
				}
				pending, choices = m.step.answers[i], append(choices, m.step.answers[i])
			}
		}
		ends = append(ends, len(choices))
	}
	return choices, ends
}

// report tells those who listen that a step is about to be taken.
func (s *Space) report(r *move) {
	if s.traced != nil {
		s.traced(*r)
	}
	if s.served != nil && r.step != nil {
		for _, channel := range r.step.sends {
			if s.hasReceives(channel.Slot) {
				s.served(channel.Slot)
			}
		}
	}
}
