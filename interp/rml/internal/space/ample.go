package space

// Partial-order reduction, by stubborn sets (Valmari).
//
// An agent is a ready task, a channel's pending receives, or a promise's
// callbacks, each with the callbacks that wait on it alone. A set of agents is
// closed if nothing that the others can ever do, while those in the set stand
// still, conflicts with the next step of a ready one or wakes a waiting one. It
// is then enough to take the steps of the set's ready tasks. What a step does is
// known exactly, from its footprint; what an agent may do is estimated from
// above, from its code and the leaves that it holds. conflict.go has the rules.

import (
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// A closure is a set of agents that is being closed.
type closure struct {
	tasks   []ready       // the ready members
	waiting []*term.Place // the others
	member  []bool        // by slot, for those
	// room is how many more ready tasks may join before the attempt is given up.
	room int
	// hopeless are the ready tasks whose own sets have proved too large.
	hopeless []ready
	chosen   []bool
}

// ample returns which ready tasks form the smallest closed set, or nil if that
// is all of them.
func (s *Space) ample() []bool {
	c := &s.closure
	c.hopeless = c.hopeless[:0]
	best := len(s.ready)
	tried := -1
	for _, m := range s.moves {
		if best == 1 {
			break
		}
		// A step that fails leads nowhere, so it cannot carry the search on; nor can
		// a fault, after which the others may lack the budget for theirs.
		if m.of == tried || m.plan == nil || m.plan.outcome != semantics.Continues || m.plan.faults {
			continue
		}
		seed := m.ready
		tried = m.of
		if s.close(seed, best-1) {
			best, c.chosen = len(c.tasks), c.chosen[:0]
			for _, r := range s.ready {
				c.chosen = append(c.chosen, s.includes(c.tasks, r.robot, r.task))
			}
		} else {
			c.hopeless = append(c.hopeless, seed)
		}
	}
	c.hopeless = c.hopeless[:0]
	if best == len(s.ready) {
		return nil
	}
	return c.chosen
}

// standsAlone reports whether a step can be taken with no other.
func (s *Space) standsAlone(r ready) bool { return s.close(r, 1) }

func (s *Space) includes(set []ready, robot *term.Place, task *term.Object) bool {
	for i := range set {
		if set[i].robot == robot && s.sameTask(set[i].task, task) {
			return true
		}
	}
	return false
}

// close grows a closed set from a seed. It fails if that takes more than limit
// ready tasks, or a step that a claim observes.
func (s *Space) close(seed ready, limit int) bool {
	c := &s.closure
	for _, p := range c.waiting {
		c.member[p.Slot] = false
	}
	c.tasks, c.waiting, c.room = append(c.tasks[:0], seed), c.waiting[:0], limit-1
	// A fair run must step this robot. It must then do so from within the set.
	if s.mode.Fair && !s.gather(sieve{refs: present}, func(a agent) bool { return a.actsAs(seed.robot) }) {
		return false
	}
	for tasks, waiting := 0, 0; ; {
		switch {
		case tasks < len(c.tasks):
			r := c.tasks[tasks]
			tasks++
			if s.mayCrash(r.robot) && (s.crashShows(r.robot) || !s.gather(sieve{refs: present}, func(a agent) bool { return a.actsAs(r.robot) })) {
				return false
			}
			for more := true; more; more = s.odometer.asked > 0 && s.odometer.turn() {
				if p := s.planOf(r.robot, r.task.Info.ID); p.pauses || s.isVisible(p) || s.racesCrash(p) || !s.gatherConflicts(p) {
					s.odometer.reset()
					return false
				}
			}
		case waiting < len(c.waiting):
			if waiting++; !s.gatherWakers(c.waiting[waiting-1]) {
				return false
			}
		default:
			return true
		}
	}
}

// gather adds to the set each agent that passes the sieve and the test. It fails
// if there is no room.
func (s *Space) gather(wanted sieve, test func(agent) bool) bool {
	c := &s.closure
	for i := s.sift(0, wanted); i < len(s.holders); i = s.sift(i+1, wanted) {
		slot := s.holders[i]
		o, place := s.at(slot), s.places[slot]
		if place.Kind != term.RobotPlace {
			c.member = extend(c.member, len(s.places))
			if !c.member[slot] && (o.Kind == term.KindReceive || o.Kind == term.KindWaiters) && test(agent{info: o.Info}) {
				c.member[slot], c.waiting = true, append(c.waiting, place)
			}
			continue
		}
		for _, task := range o.Tasks() {
			if s.includes(c.tasks, place, task.O) || !test(agent{place, task.O.Info}) {
				continue
			}
			if c.room == 0 || s.includes(c.hopeless, place, task.O) {
				return false
			}
			c.tasks, c.room = append(c.tasks, ready{robot: place, task: task.O}), c.room-1
		}
	}
	return true
}
