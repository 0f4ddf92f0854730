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
	plan  *plan
}

// A link is a step of a chain.
type link struct {
	robot *term.Place
	plan  *plan
}

// Expand implements semantics.Space.
func (s *Space) Expand(state semantics.State, scope semantics.Scope, out *semantics.Expansion) {
	out.Reset()
	s.load(state)
	s.listReady()
	for i := range s.ready {
		r := &s.ready[i]
		r.plan = s.planOf(r.robot, r.task.Info.ID)
	}
	var chosen []bool
	if s.mode.Reduce && scope == semantics.Ample && len(s.ready) > 1 {
		chosen = s.ample()
	}
	for i, r := range s.ready {
		p := r.plan
		successor := semantics.Successor{Move: uint32(i), Label: p.label, Actor: r.robot.Slot, Site: p.site, Outcome: p.outcome}
		if p.outcome == semantics.Continues {
			if chosen != nil && !chosen[i] {
				out.Partial = true
				continue
			}
			successor.Site = s.advance(r)
			out.Changes = s.undo(out.Changes)
		}
		successor.End = uint32(len(out.Changes))
		out.Successors = append(out.Successors, successor)
	}
	s.checkInvariants(out)
}

// listReady lists the ready tasks, without their plans.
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
func (s *Space) advance(r ready) uint32 {
	s.take(r)
	site := r.plan.site
	if s.naming.Symmetric {
		site = s.followChain(r)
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
func (s *Space) followChain(first ready) uint32 {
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
func (s *Space) loneStep(robot *term.Place) (ready, bool) {
	cell := s.at(robot.Slot)
	if cell == nil {
		return ready{}, false
	}
	for _, task := range cell.Tasks() {
		r := ready{robot, task.O, s.planOf(robot, task.O.Info.ID)}
		if r.plan.label == 0 && s.standsAlone(r) &&
			!slices.ContainsFunc(s.chain, func(l link) bool { return l.robot == robot && l.plan.site == r.plan.site }) {
			return r, true
		}
	}
	return ready{}, false
}

// take applies a step to the working state.
func (s *Space) take(r ready) {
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
		switch p := s.planOf(place, s.state[place.Slot]); {
		case p.outcome == semantics.Stops:
			out.Successors = append(out.Successors, semantics.Successor{
				Move: uint32(len(s.ready) + k), Label: p.label, Site: p.site, End: uint32(len(out.Changes)), Outcome: p.outcome,
			})
		case !p.holds:
			out.Violated = append(out.Violated, k)
		}
	}
}

// Resumes implements semantics.Resumer.
func (s *Space) Resumes(i int) (site uint32, ready bool) {
	if i >= len(s.ready) || !s.ready[i].plan.yields {
		return 0, false
	}
	tasks := s.ready[i].plan.tasks
	return uint32(s.object(tasks[len(tasks)-1].Value).Items[0].O.Code), true
}
