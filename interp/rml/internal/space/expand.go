package space

import (
	"slices"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// maxChain is the most steps that one edge stands for.
const maxChain = 32

// A ready task of the state that is being expanded. Equal tasks of one robot
// take the same step, so they count as one.
type ready struct {
	robot *term.Place
	task  *term.Object
}

// A move is one outcome of a task's step, or the crash of its robot if it has no plan.
type move struct {
	ready
	plan *plan
	of   int // the index of its task among the ready ones
}

// A link is a step of a chain.
type link struct {
	robot *term.Place
	plan  *plan
}

// deliveryBit marks the actor that delivers a robot's delayed messages.
const deliveryBit = 1 << 30

// Expand implements semantics.Space.
func (s *Space) Expand(state semantics.State, scope semantics.Scope, out *semantics.Expansion) {
	out.Reset()
	s.load(state)
	out.Paused = s.listMoves()
	var chosen []bool
	if s.mode.Reduce && scope == semantics.Ample && len(s.ready) > 1 {
		chosen = s.ample()
	}
	for i, m := range s.moves {
		successor := semantics.Successor{Move: uint32(i), Actor: m.robot.Slot, Site: siteOf(m.task)}
		if m.plan == nil {
			successor.Label = s.crashLabel()
		} else {
			successor.Label, successor.Outcome = m.plan.label, m.plan.outcome
		}
		if s.isDelivery(m.task) {
			successor.Actor |= deliveryBit
		}
		if successor.Outcome == semantics.Continues {
			if chosen != nil && !chosen[m.of] {
				out.Partial = true
				continue
			}
			successor.Site = s.advance(m)
			out.Changes = s.undo(out.Changes)
		}
		successor.End = uint32(len(out.Changes))
		out.Successors = append(out.Successors, successor)
	}
	if !out.Paused {
		s.checkInvariants(out)
	}
}

func siteOf(task *term.Object) uint32 { return uint32(task.Items[0].O.Code) }

// listMoves lists the ready tasks and their moves. It reports whether the state
// lies within a step.
func (s *Space) listMoves() (paused bool) {
	s.listReady()
	if i := slices.IndexFunc(s.ready, func(r ready) bool { return r.task.Code != 0 }); i >= 0 {
		s.ready, paused = append(s.ready[:0], s.ready[i]), true
	}
	s.moves = s.moves[:0]
	for i, r := range s.ready {
		for more := true; more; more = s.odometer.asked > 0 && s.odometer.turn() {
			s.moves = append(s.moves, move{r, s.planOf(r.robot, r.task.Info.ID), i})
		}
	}
	if !paused && s.affordsCrash() {
		s.listCrashes()
	}
	return paused
}

// listReady lists the ready tasks.
func (s *Space) listReady() {
	s.ready = s.ready[:0]
	for _, robot := range s.robots {
		id := s.state[robot.Slot]
		if id == 0 {
			continue
		}
		cell := s.object(id)
		if cell.Kind == term.KindTask {
			s.ready = append(s.ready, ready{robot: robot, task: cell})
			continue
		}
		for i, task := range cell.Items {
			if i == 0 || !s.sameTask(task.O, cell.Items[i-1].O) {
				s.ready = append(s.ready, ready{robot: robot, task: task.O})
			}
		}
	}
}

// sameTask reports whether two tasks are equal but for their stamps.
func (s *Space) sameTask(a, b *term.Object) bool {
	return a == b || s.traced != nil && a.Info.Hash == b.Info.Hash
}

// advance moves the working state along an edge, and returns the edge's site.
func (s *Space) advance(r move) uint32 {
	site := siteOf(r.task)
	if r.plan == nil {
		s.crash(r)
	} else {
		s.take(r)
	}
	if s.naming.Symmetric {
		if r.plan != nil && !r.plan.pauses {
			site = s.followChain(r)
		}
		if s.renames && len(s.twins) > 0 {
			s.canonicalize()
		}
	}
	return site
}

// followChain goes on, after a step, with the silent steps that it has made
// ready and that can be taken alone. The states between them are never stored.
// It stops short of going round a loop, so that a limit on states still limits
// the work. It returns the least site of the chain.
func (s *Space) followChain(first move) uint32 {
	site := first.plan.site
	s.chain = append(s.chain[:0], link{first.robot, first.plan})
	for done := 0; done < len(s.chain); done++ {
		for _, added := range s.chain[done].plan.tasks {
			if len(s.chain) == maxChain {
				return site
			}
			if r, ok := s.loneStep(s.places[added.Slot]); ok {
				s.take(r)
				s.chain, site = append(s.chain, link{r.robot, r.plan}), min(site, r.plan.site)
			}
		}
	}
	return site
}

// loneStep finds a step of a robot that can join the chain.
func (s *Space) loneStep(robot *term.Place) (move, bool) {
	cell := s.at(robot.Slot)
	if cell == nil || s.mayCrash(robot) {
		return move{}, false
	}
	for _, task := range cell.Tasks() {
		r := move{ready: ready{robot, task.O}, plan: s.onlyPlanOf(robot, task.O.Info.ID)}
		if r.plan != nil && r.plan.label == 0 && s.standsAlone(r.ready) &&
			!slices.ContainsFunc(s.chain, func(l link) bool { return l.robot == robot && l.plan.site == r.plan.site }) {
			return r, true
		}
	}
	return move{}, false
}

// take applies a step to the working state.
func (s *Space) take(r move) {
	p := r.plan
	if s.traced != nil || s.served != nil {
		s.report(r)
	}
	garbage := p.tidy && s.losesMention(p)
	var rest uint32
	if cell := s.state[r.robot.Slot]; cell != r.task.Info.ID {
		rest = s.editTasks(cell, r.task.Info.ID, true)
	} else if r.robot.Family != nil {
		rest = noTasks
	}
	s.set(r.robot.Slot, rest)
	for _, added := range p.tasks {
		if cell := s.state[added.Slot]; cell > noTasks {
			added.Value = s.editTasks(cell, added.Value, false)
		}
		s.set(added.Slot, added.Value)
	}
	for _, write := range p.writes {
		s.set(write.Slot, write.Value)
	}
	if p.tidy {
		s.tidy(p, garbage)
	}
}

// noTasks is the ID of term.NoTasks. Every task has a greater one.
const noTasks = term.NoTasksID

// editTasks adds a task to a robot's tasks, or removes one.
func (s *Space) editTasks(cell, task uint32, remove bool) uint32 {
	key := pair(cell, task)
	if remove {
		key |= 1 << 63
	}
	if result := s.bags.get(key); result != 0 {
		return uint32(result)
	}
	tasks := slices.Clone(s.object(cell).Tasks())
	if edited := term.Of(s.object(task)); remove {
		at := slices.Index(tasks, edited)
		tasks = slices.Delete(tasks, at, at+1)
	} else {
		tasks = append(tasks, edited)
	}
	if s.bags.count >= maxMemo {
		s.bags = memo{}
	}
	result := s.table.Make(term.KindTasks, 0, tasks...).Info.ID
	s.bags.put(key, uint64(result))
	return result
}

func (s *Space) checkInvariants(out *semantics.Expansion) {
	for k, place := range s.watches {
		if s.state[place.Slot] == 0 {
			continue
		}
		switch p := s.onlyPlanOf(place, s.state[place.Slot]); {
		case p == nil:
			out.Violated = append(out.Violated, k)
		case p.outcome == semantics.Stops:
			out.Successors = append(out.Successors, semantics.Successor{
				Move: uint32(len(s.moves) + k), Label: p.label, Site: p.site, End: uint32(len(out.Changes)), Outcome: p.outcome,
			})
		case !p.holds:
			out.Violated = append(out.Violated, k)
		}
	}
}

// Resumes implements semantics.Resumer.
func (s *Space) Resumes(i int) (site uint32, ready bool) {
	if i >= len(s.moves) || s.moves[i].plan == nil || !s.moves[i].plan.yields {
		return 0, false
	}
	tasks := s.moves[i].plan.tasks
	return uint32(s.object(tasks[len(tasks)-1].Value).Items[0].O.Code), true
}
