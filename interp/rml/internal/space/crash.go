package space

// Crashes, and what they mean for the reduction.
//
// A crash is a move of a robot that has a ready task. It disables everything
// that the robot does, so a stubborn set with one of the robot's tasks holds its
// crash and all its agents. It commutes with a send to the robot: the message,
// or the task that it woke, is gone in either order. That fails only if someone
// else can tell that the message arrived: see crashShows.
//
// Budgets need no conflicts. A run that spends some after a step of the set
// spends the same before it, and each step has an outcome that spends nothing.

import (
	"cmp"
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// A crasher removes a robot's callbacks from frozen terms.
type crasher struct {
	label   uint32
	robot   *term.Place
	orphans []*term.Object // callbacks of others, whose promise nothing will resolve
	places  memo           // from a robot's slot to that of its CrashPlace
	counts  memo           // from 1 + the ID of a count to that of the next
}

func (s *Space) affordsCrash() bool {
	if s.crashes == nil {
		return false
	}
	count := s.at(s.crashes.Slot)
	return count == nil || count.Items[0].N < int64(s.machine.Faults.Budget[machine.Crash])
}

// mayCrash reports whether a robot may yet crash.
func (s *Space) mayCrash(robot *term.Place) bool {
	return s.affordsCrash() && s.machine.Faults.MayCrash(semantics.Actor{Name: robot.Path, Role: robot.Role})
}

// crashShows reports whether a message that reaches a robot just before it crashes
// may leave a trace: a claim sees it arrive, or another robot holds the promise of
// the receive, which it can only have got through a load or by being spawned.
func (s *Space) crashShows(robot *term.Place) bool {
	return s.mode.WatchesRecv || robot.Spawns || s.machine.Program.LoadsPromises()
}

// racesCrash reports whether a step sends to a robot whose crash it does not commute with.
func (s *Space) racesCrash(p *cachedStep) bool {
	return s.crashes != nil && slices.ContainsFunc(p.sends, func(channel *term.Place) bool {
		return s.mayCrash(channel.B) && s.crashShows(channel.B)
	})
}

func (s *Space) isDelivery(task uint32) bool {
	return s.machine.Program.Code[s.factOf(task).site].Op == code.Deliver
}

// listCrashes adds a move for each robot that can crash now.
func (s *Space) listCrashes() {
	var last *term.Place
	for i, r := range s.ready {
		if r.robot != last && !s.isDelivery(r.task) && s.mayCrash(r.robot) {
			last, s.moves = r.robot, append(s.moves, move{ready: r, of: i})
		}
	}
}

// exceedsLimit reports whether a move would make as many faults as Mode.FaultLimit.
func (s *Space) exceedsLimit(m *move) bool {
	faults := 1
	if m.step != nil {
		faults = int(m.step.faults)
	}
	for _, budget := range s.budgets {
		if count := s.at(budget.Slot); count != nil && faults > 0 {
			faults += int(count.Items[0].N)
		}
	}
	return faults >= s.mode.FaultLimit
}

func (s *Space) crashLabel() uint32 {
	if s.crasher.label == 0 {
		s.crasher.label, _ = s.labelOf(&machine.Effect{Faults: 1})
	}
	return s.crasher.label
}

// crash does to the working state what machine.config.crash does to a run.
func (s *Space) crash(m *move) {
	s.report(m)
	c, robot := &s.crasher, m.robot
	c.robot, c.orphans = robot, c.orphans[:0]
	s.setTasks(robot, slices.DeleteFunc(s.tasksOf(robot), func(task uint32) bool {
		s.orphan(s.object(task).Items[1].O)
		return !s.isDelivery(task)
	}))
	for _, h := range s.agentSlots {
		switch slot, p, o := h.slot, s.places[h.slot], s.at(h.slot); {
		case o == nil:
		case p.Kind == term.ChannelPlace && p.B == robot:
			for ; o != nil && o.Kind == term.KindReceive; o = o.Last().O {
				s.orphan(o.Items[0].O)
			}
			s.set(slot, 0)
		case o.Info.Actor == robot || o.Info.Several:
			s.set(slot, s.withoutCallbacks(o).Info.ID)
		}
	}
	for _, other := range s.robots {
		s.sortTasks(other)
	}
	slices.SortFunc(c.orphans, compareHashes)
	for _, waiters := range c.orphans {
		family := s.table.Family(term.Address{Kind: term.PromisePlace, A: s.table.Main(), Site: waiters.Items[0].O.Code})
		place := s.table.Member(family, int(s.free(freeSlotQuery{family: family})))
		s.learnPlaces()
		s.set(place.Slot, waiters.Info.ID)
	}
	s.markCrashed(robot)
	s.collectAll()
}

// markCrashed notes the crash, and counts it.
func (s *Space) markCrashed(robot *term.Place) {
	c := &s.crasher
	slot := c.places.get(uint64(robot.Slot))
	if slot == 0 {
		slot = uint64(machine.CrashPlace(s.table, robot).Slot)
		c.places.put(uint64(robot.Slot), slot)
		s.learnPlaces()
	}
	s.set(uint32(slot), term.True.Info.ID)

	key := uint64(s.state[s.crashes.Slot]) + 1
	next := c.counts.get(key)
	if next == 0 {
		count := term.Int(1)
		if before := s.at(s.crashes.Slot); before != nil {
			count.N += before.Items[0].N
		}
		next = uint64(s.table.Make(term.KindCell, 0, count).Info.ID)
		c.counts.put(key, next)
	}
	s.set(s.crashes.Slot, uint32(next))
}

// orphan notes that nothing will resolve a target.
func (s *Space) orphan(target *term.Object) {
	if target == nil || target.Kind != term.KindWaiters {
		return
	}
	if rest := s.withoutCallbacks(target); rest != term.NoWaiters {
		s.crasher.orphans = append(s.crasher.orphans, rest)
	}
}

// withoutCallbacks returns a piece of Δ without the callbacks of the robot that crashes.
func (s *Space) withoutCallbacks(o *term.Object) *term.Object {
	robot := s.crasher.robot
	if o.Info.Actor != robot && !o.Info.Several {
		return o
	}
	var items []term.Value
	for _, item := range o.Items {
		if item.Is(term.KindCallback) && item.O.Items[0].O == robot.Value {
			s.orphan(item.O.Items[2].O)
			continue
		}
		if item.O != nil {
			if item.O = s.withoutCallbacks(item.O); item.O == term.NoWaiters {
				item = term.None
			}
		}
		items = append(items, item)
	}
	if len(items) == 0 {
		return term.NoWaiters
	}
	return s.table.Intern(o, items)
}

func compareHashes(a, b *term.Object) int { return cmp.Compare(a.Info.Hash, b.Info.Hash) }
