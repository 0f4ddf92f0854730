package space

// The rules of conflict. Two facts keep them few. A ready task is never
// disabled. And a send commutes with the receive that it meets, unless the
// receiver can tell whether its promise was pending: an await with no work after
// it cannot, since it ends in the same state either way.

import (
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
)

// An agent is a ready task of a robot, or some callbacks if it has no robot.
type agent struct {
	robot *term.Place
	info  *term.Info
}

func (a agent) may(actions code.Actions) bool { return a.info.Actions&actions != 0 }

func (a agent) actsAs(robot *term.Place) bool {
	return a.robot == robot || a.info.Actor == robot || a.info.Several
}

// uses reports whether the agent may do one of the things to a ref or a robot.
func (a agent) uses(usage code.Usage, p *term.Place) bool {
	return a.may(usage.Wild()) || a.info.UsageOf(p)&usage != 0
}

func (a agent) usesAny(usage code.Usage, refs []*term.Place) bool {
	for _, ref := range refs {
		if a.uses(usage, ref) {
			return true
		}
	}
	return false
}

// talks reports whether the agent may, as one robot, send to or receive from another.
func (a agent) talks(usage code.Usage, as, with *term.Place) bool {
	return a.actsAs(as) && (as == with && a.may(usage.OnSelf()) || a.uses(usage, with))
}

func (a agent) sendsOn(channel *term.Place) bool { return a.talks(code.SentTo, channel.A, channel.B) }

func (a agent) sendsOnAny(channels []*term.Place) bool {
	for _, channel := range channels {
		if a.sendsOn(channel) {
			return true
		}
	}
	return false
}

func (a agent) receivesOnAny(channels []*term.Place) bool {
	for _, channel := range channels {
		if a.talks(code.ReceivedFrom, channel.B, channel.A) {
			return true
		}
	}
	return false
}

// observes reports whether the agent may tell a pending promise from a resolved one.
func (s *Space) observes(a agent) bool {
	return a.may(code.Awaits) && (a.may(code.Nests) || s.machine.Scheduler == machine.Atomic)
}

// gatherConflicts adds the agents that may conflict with a step.
func (s *Space) gatherConflicts(p *plan) bool {
	f := p.footprint
	if p.rivals != (sieve{}) && !s.gather(p.rivals, func(a agent) bool { return s.conflicts(p, a) }) {
		return false
	}
	if f.Observes {
		for _, promise := range f.Awaits {
			if !s.gatherWakers(promise) {
				return false
			}
		}
	}
	return true
}

// conflicts is the exact test. What it accepts, rivalsOf must let pass.
func (s *Space) conflicts(p *plan, a agent) bool {
	f := p.footprint
	if f.Prints && a.may(code.Prints) ||
		a.usesAny(code.Written, f.Reads) || a.usesAny(code.Read|code.Written, f.Writes) ||
		a.sendsOnAny(f.Sends) || a.receivesOnAny(f.Receives) {
		return true
	}
	// The step may resolve, now or through a later receive, a promise that
	// the agent holds; merging can make that any pending promise.
	observes := s.observes(a)
	if observes && (f.Settles || len(f.Queues) > 0) && (a.info.Promises || a.may(code.LoadsPromise)) {
		return true
	}
	// Which of a send and its receive comes first can be told by an await,
	// and by a claim that watches when messages arrive.
	if (observes || p.sendsWatched) && a.receivesOnAny(f.Queues) {
		return true
	}
	return len(f.Waits) > 0 && slices.ContainsFunc(f.Waits, func(channel *term.Place) bool {
		return (f.Observes || s.mode.WatchesRecv && a.may(s.watchedOn(channel))) && a.sendsOn(channel)
	})
}

// gatherWakers adds the agents that may resolve a channel's receives or a promise.
func (s *Space) gatherWakers(p *term.Place) bool {
	var wakers sieve
	if p.Kind == term.ChannelPlace {
		wakers.seek(code.SentTo, p.B)
		return s.gather(wakers, func(a agent) bool { return a.sendsOn(p) })
	}
	wakers.seek(resolving, p)
	return s.gather(wakers, func(a agent) bool { return a.info.Resolves(p) })
}
