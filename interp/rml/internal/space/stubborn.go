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
//
// A ready task that can conflict only after it has got another message, as its
// forecast shows, need not join the set. It is as well to stop all who could send it
// one, if none is on its way: a necessary enabling set (Bokor and others, 2011).

import (
	"math/bits"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// An agent of the working state.
type agent struct {
	robot *term.Place // nil if it waits
	// The forecast of a ready task, once it is looked up; nil if it is of no use here.
	forecast *forecast
	slot     uint32
	// Its needs are at these places in stubbornSets.needs, once they are not 0: those of
	// its step or its wait, and those of keeping it from getting a message.
	needs, laterNeeds int32
}

// A word holds what is known of 64 agents, with a bit for each.
type word struct {
	ready  uint64
	looked uint64 // for their forecasts
	barred uint64 // no useful set holds them
	chosen uint64 // the best set so far

	// The set that is being closed, and those of it whose needs have been added.
	needs
	done needs
	due  uint64
}

// The needs of an agent are those that a set with it must hold, and the ready tasks
// that the set must either hold or keep from getting a message.
type needs struct{ now, later uint64 }

// stubbornSets is the room in which sets are closed.
type stubbornSets struct {
	agents    []agent // the ready ones first, in their order
	summaries []uint32
	// nows are the summaries of the ready tasks, or of their forecasts once those are looked up.
	nows  []uint32
	ready int
	words []word
	needs []needs // as many for each agent as there are words
	// moves are those of the ready agents, if they have been listed.
	moves []move
}

func bit(agent int) uint64 { return 1 << (agent & 63) }

func (c *stubbornSets) isChosen(agent int) bool { return c.words[agent>>6].chosen&bit(agent) != 0 }

func (c *stubbornSets) bar(agent int) { c.words[agent>>6].barred |= bit(agent) }

// listAgents lists those of the working state. Equal tasks of a robot are one.
func (s *Space) listAgents() {
	c := &s.sets
	agents, summaries, state := c.agents[:0], c.summaries[:0], s.state
	for _, robot := range s.robots {
		var last uint32
		for _, slot := range s.taskSlots[robot.Slot] {
			id := state[slot]
			if id <= noTasks {
				break
			}
			if !s.sameTask(id, last) {
				agents, summaries, last = append(agents, agent{slot: slot, robot: robot}), append(summaries, s.summaryAt(id, robot)), id
			}
		}
	}
	c.ready, c.nows = len(agents), append(c.nows[:0], summaries...)
	for _, slot := range s.waitSlots {
		if id := state[slot]; id > term.NoWaitersID {
			if summary := s.factOf(id).summary; summary != inert {
				agents, summaries = append(agents, agent{slot: slot}), append(summaries, summary)
			}
		}
	}
	c.agents, c.summaries, c.moves = agents, summaries, nil
	c.words, c.needs = c.words[:0], append(c.needs[:0], needs{})
	for first := 0; first < len(agents); first += 64 {
		c.words = append(c.words, word{ready: 1<<max(c.ready-first, 0) - 1})
	}
}

// ample chooses the ready tasks of the smallest closed set. It reports false if that
// is all of them.
func (s *Space) ample() bool {
	c := &s.sets
	s.listAgents()
	c.moves = s.moves
	best, tried := c.ready, -1
	for i := 0; i < len(s.moves) && best > 1; i++ {
		// A step that fails leads nowhere, so it cannot carry the search on; nor can
		// a fault, after which the others may lack the budget for theirs.
		m := &s.moves[i]
		if m.of == tried || m.step == nil || m.step.outcome != semantics.Continues || m.step.faults > 0 {
			continue
		}
		tried = m.of
		if m.step.early != nil && s.listensAlone(m) {
			c.begin(m.of)
			best = 1
		} else if size, closed := s.close(m.of, best-1); closed {
			best = size
		} else {
			c.bar(m.of)
			continue
		}
		for w := range c.words {
			c.words[w].chosen = c.words[w].now
		}
	}
	return best < c.ready
}

// standsAlone reports whether a step, which has one outcome, can be taken with no other.
func (s *Space) standsAlone(m *move) bool {
	if m.step.early != nil && s.listensAlone(m) {
		return true
	}
	if !s.mode.Fair && s.crashes == nil {
		// A set with a waiting rival seldom closes without a second task.
		return !s.isBarred(m.step) && !s.hasRivals(m.step.rivals, m.ready)
	}
	s.listAgents()
	for i := range s.sets.ready {
		if a := &s.sets.agents[i]; a.robot == m.robot && s.sameTask(s.state[a.slot], m.task) {
			_, closed := s.close(i, 1)
			return closed
		}
	}
	return false
}

// listensAlone checks the rest of what listensFirst needs.
func (s *Space) listensAlone(m *move) bool {
	if s.mayCrash(m.robot) && (s.crashShows(m.robot) || s.hasRivals(s.queryOf(m.robot), m.ready)) {
		return false
	}
	return !s.isBarred(m.step) && s.copies(m.ready) == 1 && !s.hasRivals(m.step.early, m.ready)
}

// hasRivals reports whether a query picks an agent other than r.
func (s *Space) hasRivals(q *query, r ready) bool {
	if q == nil {
		return false
	}
	for _, h := range s.agentSlots {
		id := s.state[h.slot]
		if id <= term.NoWaitersID {
			continue
		}
		if s.queries.picks(q, s.summaryAt(id, h.robot)) && (h.robot != r.robot || !s.sameTask(id, r.task)) {
			return true
		}
	}
	return false
}

// isBarred reports whether a step can be taken only beside all the others.
func (s *Space) isBarred(p *cachedStep) bool { return p.pauses || s.isVisible(p) || s.racesCrash(p) }

// begin starts a set with one agent.
func (c *stubbornSets) begin(seed int) {
	for i := range c.words {
		w := &c.words[i]
		w.needs, w.done, w.due = needs{}, needs{}, 0
	}
	c.words[seed>>6].now = bit(seed)
}

// close grows a closed set from a seed, and returns the number of its ready tasks.
// It gives up if that would be more than limit, or the set would hold a barred agent.
func (s *Space) close(seed, limit int) (size int, closed bool) {
	c := &s.sets
	c.begin(seed)
	var added int32
	// A fair run must step this robot. It must then do so from within the set.
	if robot := c.agents[seed].robot; s.mode.Fair && !s.mode.FairTasks && robot != nil {
		added = c.newNeeds()
		s.need(added, s.queryOf(robot))
	}
	for {
		next, later := -1, -1
		size = 0
		for i := range c.words {
			w := &c.words[i]
			if added != 0 {
				more := c.needs[int(added)+i]
				w.now, w.later = w.now|more.now, w.later|more.later
			}
			if size += bits.OnesCount64(w.now & w.ready); size > limit || w.now&w.barred != 0 {
				return 0, false
			}
			if open := w.now &^ w.done.now; open != 0 && next < 0 {
				next = i<<6 + bits.TrailingZeros64(open)
			}
			if w.due != 0 {
				later = i<<6 + bits.TrailingZeros64(w.due)
			}
		}
		switch {
		case next >= 0:
			c.words[next>>6].done.now |= bit(next)
			added = s.needsOf(next)
		case later >= 0:
			c.words[later>>6].due &^= bit(later)
			added = s.laterNeedsOf(later)
		case !c.takeLater():
			return size, true
		}
	}
}

// takeLater makes due the tasks that must get no message, and reports whether there are
// any. They come last and all at once, so that their order does not matter.
func (c *stubbornSets) takeLater() bool {
	var due uint64
	for i := range c.words {
		w := &c.words[i]
		w.due, w.done.later = w.later&^w.done.later&^w.now, w.later
		due |= w.due
	}
	return due != 0
}

func (c *stubbornSets) newNeeds() int32 {
	at := len(c.needs)
	for range c.words {
		c.needs = append(c.needs, needs{})
	}
	return int32(at)
}

func (s *Space) needsOf(i int) int32 {
	c := &s.sets
	a := &c.agents[i]
	if a.needs != 0 {
		return a.needs
	}
	if a.needs = c.newNeeds(); a.robot == nil {
		s.need(a.needs, s.queryOf(s.places[a.slot]))
		return a.needs
	}
	if s.crashes != nil && s.mayCrash(a.robot) {
		if s.need(a.needs, s.queryOf(a.robot)); s.crashShows(a.robot) {
			c.bar(i)
		}
	}
	if len(c.moves) == c.ready { // each task has one outcome
		s.needRivals(i, c.moves[i].step)
		return a.needs
	}
	var last *query
	for more := true; more; more = s.odometer.asked > 0 && s.odometer.turn() {
		if p := s.stepOf(a.robot, s.state[a.slot]); p.rivals != last || s.isBarred(p) {
			last = p.rivals
			s.needRivals(i, p)
		}
	}
	return a.needs
}

func (s *Space) needRivals(i int, p *cachedStep) {
	if s.isBarred(p) {
		s.sets.bar(i)
	} else if p.rivals != nil {
		s.need(s.sets.agents[i].needs, p.rivals)
	}
}

func (s *Space) laterNeedsOf(i int) int32 {
	a := &s.sets.agents[i]
	if a.laterNeeds == 0 {
		a.laterNeeds = s.sets.newNeeds()
		for _, channel := range a.forecast.channels {
			s.need(a.laterNeeds, s.queryOf(channel))
		}
	}
	return a.laterNeeds
}

// need adds the agents that a query picks to the needs at a place.
func (s *Space) need(at int32, q *query) {
	c := &s.sets
	for w := range c.words {
		first, word, found := w<<6, &c.words[w], &c.needs[int(at)+w]
		passed := s.queries.pick(q, c.summaries[first:])
		tasks := passed & word.ready
		if found.now |= passed &^ tasks; tasks == 0 {
			continue
		}
		for open := tasks &^ word.looked; open != 0; open &= open - 1 {
			i := first + bits.TrailingZeros64(open)
			a := &c.agents[i]
			if a.forecast = s.forecastOf(ready{a.robot, s.state[a.slot]}); a.forecast != nil {
				c.nows[i] = a.forecast.now
			}
		}
		now := tasks & s.queries.pick(q, c.nows[first:])
		word.looked, found.now, found.later = word.looked|tasks, found.now|now, found.later|tasks&^now
	}
}
