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
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// An agent of the working state.
type agent struct {
	summary uint32
	slot    uint32
	robot   *term.Place // nil if it waits
	// The agents that a set with this one needs are needs[from:to], once to is not 0.
	from, to int32
	// barred is set if no useful set holds it.
	barred bool
	mark   uint32

	// The forecast of a ready task, once looked is set; nil if it is of no use here.
	forecast *forecast
	looked   bool
	// later is the waiting agent that stands for what it does after a message, or 0.
	// That one's origin is this one.
	later, origin int32
}

// A forecast is a machine.Forecast in numbers.
type forecast struct {
	now      uint32
	channels []*term.Place
}

// stubbornSets is the room in which sets are closed.
type stubbornSets struct {
	agents []agent // the ready ones first, in their order
	ready  int
	listed int     // after them come those that stand for later
	put    []int32 // those of them that the set may yet need
	needs  []int32
	set    []int32
	mark   uint32
	chosen []bool
}

// listAgents lists those of the working state. Equal tasks of a robot are one.
func (s *Space) listAgents() {
	c := &s.sets
	c.agents, c.needs = c.agents[:0], append(c.needs[:0], 0)
	for _, robot := range s.robots {
		var last uint32
		for _, slot := range s.taskSlots[robot.Slot] {
			id := s.state[slot]
			if id <= noTasks {
				break
			}
			if !s.sameTask(id, last) {
				c.agents, last = append(c.agents, agent{summary: s.factOf(id).summary, slot: slot, robot: robot}), id
			}
		}
	}
	c.ready = len(c.agents)
	for _, slot := range s.waitSlots {
		if id := s.state[slot]; id > term.NoWaitersID {
			if summary := s.factOf(id).summary; summary != inert {
				c.agents = append(c.agents, agent{summary: summary, slot: slot})
			}
		}
	}
	c.listed = len(c.agents)
}

// ample returns which ready tasks form the smallest closed set, or nil if that
// is all of them.
func (s *Space) ample() []bool {
	c := &s.sets
	s.listAgents()
	best, tried := c.ready, -1
	for i := 0; i < len(s.moves) && best > 1; i++ {
		// A step that fails leads nowhere, so it cannot carry the search on; nor can
		// a fault, after which the others may lack the budget for theirs.
		m := &s.moves[i]
		if m.of == tried || m.step == nil || m.step.outcome != semantics.Continues || m.step.faults > 0 {
			continue
		}
		tried = m.of
		size := 1
		if c.set = append(c.set[:0], int32(m.of)); m.step.early == nil || !s.listensAlone(m) {
			size = s.close(int32(m.of), best-1)
		}
		if size == 0 {
			c.agents[m.of].barred = true
			continue
		}
		best, c.chosen = size, extend(c.chosen[:0], c.ready)
		for _, member := range c.set {
			if int(member) < c.ready {
				c.chosen[member] = true
			}
		}
	}
	if best == c.ready {
		return nil
	}
	return c.chosen
}

// standsAlone reports whether a step, which has one outcome, can be taken with no other.
func (s *Space) standsAlone(m *move) bool {
	if m.step.early != nil && s.listensAlone(m) {
		return true
	}
	if !s.mode.Fair && s.crashes == nil {
		if s.isBarred(m.step) {
			return false
		}
		// Most steps have no rival at all, or a ready one.
		if ready, waiting := s.hasRivals(m.step.rivals, m.ready); ready || !waiting {
			return !ready
		}
	}
	s.listAgents()
	for i := range s.sets.ready {
		if a := &s.sets.agents[i]; a.robot == m.robot && s.sameTask(s.state[a.slot], m.task) {
			return s.close(int32(i), 1) == 1
		}
	}
	return false
}

// listensAlone checks the rest of what listensFirst needs.
func (s *Space) listensAlone(m *move) bool {
	if s.isBarred(m.step) || s.copies(m.ready) > 1 || s.mayCrash(m.robot) && (s.crashShows(m.robot) || s.hasOtherWork(m.ready)) {
		return false
	}
	ready, waiting := s.hasRivals(m.step.early, m.ready)
	return !ready && !waiting
}

func (s *Space) hasOtherWork(r ready) bool {
	ready, waiting := s.hasRivals(s.queryOf(r.robot), r)
	return ready || waiting
}

// hasRivals reports whether a query picks a ready task other than r, or else a waiting agent.
func (s *Space) hasRivals(q *query, r ready) (ready, waiting bool) {
	if q == nil {
		return false, false
	}
	for _, h := range s.agentSlots {
		id := s.state[h.slot]
		if id <= term.NoWaitersID {
			continue
		}
		if summary := s.factOf(id).summary; !q.rejects(summary) && (h.robot != r.robot || !s.sameTask(id, r.task)) && s.picks(q, summary, h.robot) {
			if h.robot != nil {
				return true, false
			}
			waiting = true
		}
	}
	return false, waiting
}

// isBarred reports whether a step can be taken only beside all the others.
func (s *Space) isBarred(p *cachedStep) bool { return p.pauses || s.isVisible(p) || s.racesCrash(p) }

// close grows a closed set from a seed, and returns the number of its ready tasks.
// It returns 0 if that would be more than limit, or the set would hold a barred agent.
func (s *Space) close(seed int32, limit int) int {
	c := &s.sets
	if c.mark++; c.mark == 0 {
		c.mark++
	}
	c.set, c.agents[seed].mark = append(c.set[:0], seed), c.mark
	size := 1
	// A fair run must step this robot. It must then do so from within the set.
	from := len(c.needs)
	if s.mode.Fair && !s.mode.FairTasks && c.agents[seed].robot != nil {
		s.need(s.queryOf(c.agents[seed].robot))
	}
	needs := c.needs[from:]
	c.put = c.put[:0]
	for next := 0; ; next++ {
		for _, i := range needs {
			a := &c.agents[i]
			switch {
			case a.mark == c.mark:
				continue
			case int(i) >= c.listed:
				a.mark, c.put = c.mark, append(c.put, i)
				continue
			case a.robot != nil:
				if size++; size > limit || a.barred {
					return 0
				}
			}
			a.mark, c.set = c.mark, append(c.set, i)
		}
		if next == len(c.set) {
			// These come last and all at once, so that their order does not matter.
			for _, i := range c.put {
				if c.agents[c.agents[i].origin].mark != c.mark {
					c.set = append(c.set, i)
				}
			}
			if c.put = c.put[:0]; next == len(c.set) {
				return size
			}
		}
		if c.agents[c.set[next]].to == 0 {
			s.findNeeds(c.set[next])
		}
		a := &c.agents[c.set[next]]
		if a.barred {
			return 0
		}
		needs = c.needs[a.from:a.to]
	}
}

func (s *Space) findNeeds(i int32) {
	c := &s.sets
	a, from, barred := c.agents[i], len(c.needs), false
	switch {
	case int(i) >= c.listed:
		for _, channel := range c.agents[a.origin].forecast.channels {
			s.need(s.queryOf(channel))
		}
	case a.robot == nil:
		s.need(s.queryOf(s.places[a.slot]))
	default:
		if s.mayCrash(a.robot) {
			barred = s.crashShows(a.robot)
			s.need(s.queryOf(a.robot))
		}
		var last *query
		for more := true; more; more = s.odometer.asked > 0 && s.odometer.turn() {
			p := s.stepOf(a.robot, s.state[a.slot])
			if barred = barred || s.isBarred(p); p.rivals != last && p.rivals != nil && !barred {
				last = p.rivals
				s.need(last)
			}
		}
	}
	c.agents[i].from, c.agents[i].to, c.agents[i].barred = int32(from), int32(len(c.needs)), a.barred || barred
}

// need adds the agents that a query picks to the needs.
func (s *Space) need(q *query) {
	c := &s.sets
	for i := range int32(c.listed) {
		a := &c.agents[i]
		if q.rejects(a.summary) || !s.picks(q, a.summary, a.robot) {
			continue
		}
		if a.robot != nil && !a.looked {
			a.forecast, a.looked = s.forecastOf(ready{a.robot, s.state[a.slot]}), true
		}
		switch {
		case a.forecast == nil || s.picks(q, a.forecast.now, a.robot):
			c.needs = append(c.needs, i)
		case a.later == 0:
			a.later = int32(len(c.agents))
			c.needs, c.agents = append(c.needs, a.later), append(c.agents, agent{origin: i})
		default:
			c.needs = append(c.needs, a.later)
		}
	}
}

// forecastOf returns that of a task, unless a message that it may receive is on its way.
func (s *Space) forecastOf(r ready) *forecast {
	key := pair(r.robot.Slot, r.task)
	index := s.forecastIndex.get(key)
	if index == 0 {
		if len(s.forecasts) >= maxCached {
			s.forecasts, s.forecastIndex = nil, memo{}
		}
		s.forecasts = append(s.forecasts, s.newForecast(r))
		index = uint64(len(s.forecasts))
		s.forecastIndex.put(key, index)
	}
	f := s.forecasts[index-1]
	if f != nil {
		for _, channel := range f.channels {
			if id := s.state[channel.Slot]; id != 0 && s.factOf(id).summary == inert {
				return nil
			}
		}
	}
	return f
}

func (s *Space) newForecast(r ready) *forecast {
	made := s.machine.Forecast(r.robot, s.object(r.task))
	if made == nil {
		return nil
	}
	f := &forecast{now: s.queries.summaryOf(made.Now)}
	for _, sender := range made.Senders {
		f.channels = append(f.channels, s.table.Place(term.Address{Kind: term.ChannelPlace, A: sender, B: r.robot}))
	}
	s.learnPlaces()
	return f
}
