package space

import (
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// maxChain is the most steps that one edge stands for, and maxTurns the most times that
// it goes round a loop that may be endless.
const maxChain, maxTurns = 32, 4

// A ready task of the state that is being expanded. Equal tasks of one robot
// take the same step, so they count as one.
type ready struct {
	robot *term.Place
	task  uint32
}

// A move is one outcome of a task's step, or the crash of its robot if it has no step.
type move struct {
	ready
	step *cachedStep
	of   int // the index of its task among the ready ones
	// dropped is set if its task is not in the stubborn set.
	dropped bool
}

// Expand implements semantics.Space.
func (s *Space) Expand(state semantics.State, scope semantics.Scope, out *semantics.Expansion) {
	out.Reset()
	s.load(state)
	out.Paused = s.listMoves()
	reduced := s.commutes && scope == semantics.Ample && len(s.ready) > 1 && s.ample()
	for i := 0; reduced && i < len(s.moves); i++ {
		s.moves[i].dropped = !s.sets.isChosen(s.moves[i].of)
	}
	for i := range s.moves {
		m := &s.moves[i]
		if s.mode.FaultLimit > 0 && s.exceedsLimit(m) {
			continue
		}
		if m.dropped && (m.step == nil || m.step.outcome == semantics.Continues) {
			out.Partial = true
			continue
		}
		successor := semantics.Successor{Move: uint32(i), Actor: s.actorOf(m), Site: s.factOf(m.task).site, Fault: m.step == nil || m.step.faults > 0}
		if m.step == nil {
			successor.Label = s.crashLabel()
		} else {
			successor.Label, successor.Outcome = m.step.label, m.step.outcome
		}
		if successor.Outcome == semantics.Continues {
			successor.Site = s.advance(m)
			out.Changes = s.undo(out.Changes)
		}
		successor.End = uint32(len(out.Changes))
		out.Successors = append(out.Successors, successor)
	}
	s.checkInvariants(out)
}

// deliveryBit marks the actor that delivers a robot's delayed messages.
const deliveryBit = 1 << 30

// actorOf numbers who must not be starved. A task that does not step stays the
// same object, as nothing is renamed while tasks are treated fairly.
func (s *Space) actorOf(m *move) uint32 {
	switch {
	case s.mode.FairTasks:
		return s.taskNumber(m.ready)
	case s.faulty && s.isDelivery(m.task):
		return m.robot.Slot | deliveryBit
	default:
		return m.robot.Slot
	}
}

func (s *Space) taskNumber(r ready) uint32 {
	key := pair(r.robot.Slot, r.task)
	number := s.taskNumbers.get(key)
	if number == 0 {
		number = uint64(s.table.Make(term.KindCell, 0, term.Value{N: int64(key)}).Info.ID)
		s.taskNumbers.put(key, number)
	}
	return uint32(number)
}

// listMoves lists the ready tasks and their moves. It reports whether the state
// lies within a step.
func (s *Space) listMoves() (paused bool) {
	s.ready, s.moves = s.ready[:0], s.moves[:0]
	for _, robot := range s.robots {
		var last uint32
		for _, slot := range s.taskSlots[robot.Slot] {
			id := s.state[slot]
			if id <= noTasks {
				break
			}
			if !s.sameTask(id, last) {
				s.ready, last = append(s.ready, ready{robot, id}), id
			}
		}
	}
	if s.asks {
		if i := slices.IndexFunc(s.ready, func(r ready) bool { return s.object(r.task).Code != 0 }); i >= 0 {
			s.ready, paused = append(s.ready[:0], s.ready[i]), true
		}
	}
	for i, r := range s.ready {
		for more := true; more; more = s.odometer.asked > 0 && s.odometer.turn() {
			s.moves = append(s.moves, move{ready: r, step: s.stepOf(r.robot, r.task), of: i})
		}
	}
	if !paused && s.affordsCrash() {
		s.listCrashes()
	}
	return paused
}

// advance moves the working state along an edge, and returns the edge's site.
func (s *Space) advance(m *move) uint32 {
	site := s.factOf(m.task).site
	if m.step == nil {
		s.crash(m)
	} else {
		s.take(m)
		if s.commutes && s.mode.Reduce && !m.step.pauses && len(m.step.tasks) > 0 {
			site = s.followChain(m)
		}
	}
	if s.renames && len(s.symmetricRobots) > 0 {
		s.canonicalize()
	}
	return site
}

// followChain goes on, after a step, with the silent steps that it has made
// ready and that can be taken alone. The states between them are never stored.
// It stops short of going round a loop that may be endless, so that a limit on states
// still limits the work. A broadcast to a list is no such loop. It returns the least site of the chain.
//
// Fairness loses nothing by it. Whoever else steps in the chain had nothing ready
// where the edge starts, or its step would not stand alone; so nothing is owed to it
// on a loop through that state.
func (s *Space) followChain(first *move) uint32 {
	site := first.step.site
	s.chain = append(s.chain[:0], *first)
	for done := 0; done < len(s.chain); done++ {
		for _, added := range s.chain[done].step.tasks {
			if len(s.chain) == maxChain {
				return site
			}
			if m, ok := s.loneStep(ready{s.places[added.Slot], added.Value}); ok {
				s.take(&m)
				s.chain, site = append(s.chain, m), min(site, m.step.site)
			}
		}
	}
	return site
}

// loneStep returns the step of a task that was made ready, if it can join the chain.
func (s *Space) loneStep(r ready) (m move, ok bool) {
	site := s.factOf(r.task).site
	if s.loops(r, site) || s.mayCrash(r.robot) {
		return m, false
	}
	if tasks := s.tasksOf(r.robot); !slices.Contains(tasks, r.task) {
		// It has been rewritten since.
		at := slices.IndexFunc(tasks, func(task uint32) bool { return s.factOf(task).site == site })
		if at < 0 || s.mode.Fair {
			return m, false
		}
		r.task = tasks[at]
	}
	m = move{ready: r, step: s.onlyStepOf(r.robot, r.task)}
	return m, m.step != nil && m.step.label == 0 && s.standsAlone(&m)
}

// loops reports whether a task has come back to a site of the chain, and may go on doing so.
// A loop that sends to one peer after another, or empties a mailbox, is likely to end soon
// whatever follows it, so it gets a few turns.
func (s *Space) loops(r ready, site uint32) bool {
	received, turns := false, 0
	var later *term.Place // the channel of the turn after
	for i := len(s.chain) - 1; i >= 0; i-- {
		m := &s.chain[i]
		if m.robot != r.robot {
			continue
		}
		if received = received || m.step.receives; m.step.site != site {
			continue
		}
		if turns == 0 && !received && s.object(r.task).Info.Actions&code.Spins == 0 {
			return false
		}
		if turns++; turns == maxTurns || !m.step.dequeues && (m.step.channel == nil || m.step.channel == later) {
			return true
		}
		later = m.step.channel
	}
	return false
}

// take applies a step to the working state.
func (s *Space) take(m *move) {
	p := m.step
	if s.traced != nil || s.served != nil {
		s.report(m)
	}
	garbage := p.tidy && (p.whole || s.losesMention(p))
	if p.whole {
		s.removeOtherTasks(m.ready)
	}
	s.replaceTask(m.ready, p.tasks)
	for _, write := range p.writes {
		s.set(write.Slot, write.Value)
	}
	if p.tidy {
		s.tidy(p, garbage)
	}
}

func (s *Space) checkInvariants(out *semantics.Expansion) {
	for k, place := range s.watches {
		if s.state[place.Slot] == 0 {
			out.Unbound = append(out.Unbound, k)
			continue
		}
		switch p := s.onlyStepOf(place, s.state[place.Slot]); {
		case p != nil && p.outcome == semantics.Stops:
			out.Successors = append(out.Successors, semantics.Successor{
				Move: uint32(len(s.moves) + k), Label: p.label, Site: p.site, End: uint32(len(out.Changes)), Outcome: p.outcome,
			})
			out.Unbound = append(out.Unbound, k)
		case p == nil || !p.holds:
			out.Violated = append(out.Violated, k)
		}
	}
}

// Resumes implements semantics.Resumer.
func (s *Space) Resumes(i int) (site uint32, ready bool) {
	if i >= len(s.moves) || s.moves[i].step == nil || !s.moves[i].step.yields {
		return 0, false
	}
	tasks := s.moves[i].step.tasks
	return s.factOf(tasks[len(tasks)-1].Value).site, true
}
