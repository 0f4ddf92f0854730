package space

// The rules of conflict. Two facts keep them few. A ready task is never
// disabled. And a send commutes with the receive that it meets, unless the
// receiver can tell whether its promise was pending: an await with no work after
// it cannot, since it ends in the same state either way (and see code.Transparent).

import (
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
)

// A future is what a ready task of a robot may do, or some callbacks if it has no robot.
type future struct {
	robot *term.Place
	info  *term.Info
}

func (a future) may(actions code.Actions) bool { return a.info.Actions&actions != 0 }

func (a future) actsAs(robot *term.Place) bool {
	return a.robot == robot || a.info.Actor == robot || a.info.Several
}

// uses reports whether it may do one of the things to a ref or a robot.
func (a future) uses(usage code.Usage, p *term.Place) bool {
	if a.may(usage.Takes()) {
		usage |= code.Passed
	}
	return a.may(usage.Wild()) || a.info.UsageOf(p)&usage != 0
}

// talks reports whether it may, as one robot, send to or receive from another.
func (a future) talks(usage code.Usage, as, with *term.Place) bool {
	return a.actsAs(as) && (as == with && a.may(usage.OnSelf()) || a.uses(usage, with))
}

func (a future) sendsOn(channel *term.Place) bool { return a.talks(code.SentTo, channel.A, channel.B) }

func (a future) receivesOn(channel *term.Place) bool {
	return a.talks(code.ReceivedFrom, channel.B, channel.A)
}

// observes reports whether it may tell a pending promise from a resolved one.
func (s *Space) observes(a future) bool {
	return a.may(code.Pends) && (a.info.Actions.Observes() || s.machine.Scheduler == machine.Atomic)
}

// conflicts reports whether anything in a future may fail to commute with a step.
// sendsWatched says that a claim observes the arrival of a message of the step.
func (s *Space) conflicts(f *machine.Footprint, sendsWatched bool, a future) bool {
	if f.Prints && a.may(code.Prints) ||
		slices.ContainsFunc(f.Refs, func(access machine.Access) bool { return a.uses(access.Rivals, access.Ref) }) ||
		slices.ContainsFunc(f.Sends, a.sendsOn) || slices.ContainsFunc(f.Receives, a.receivesOn) {
		return true
	}
	// The step may resolve, now or through a later receive, a promise that
	// the other holds; merging can make that any pending promise.
	observes := s.observes(a)
	if observes && (f.Settles || len(f.Queues) > 0) && (a.info.Promises || a.may(code.LoadsPromise)) {
		return true
	}
	// Which of a send and its receive comes first can be told by an await,
	// and by a claim that watches when messages arrive.
	if (observes || sendsWatched) && slices.ContainsFunc(f.Queues, a.receivesOn) {
		return true
	}
	return f.Observes && slices.ContainsFunc(f.Awaits, a.info.Resolves) ||
		slices.ContainsFunc(f.Waits, func(channel *term.Place) bool {
			return (f.Observes || s.mode.WatchesRecv && a.may(s.watchedOn(channel))) && a.sendsOn(channel)
		})
}

// listensFirst reports whether a step may ignore the sends to the receives that it
// awaits, provided that it conflicts with nothing else at all.
//
// This is "let _ = listen p in rest". Taken now, the step leaves a callback and goes
// on with the rest. Had the message come first, the callback's body would have run in
// place, and the rest of this step only once the body had returned. Every such run is
// matched by one that takes the step now and then schedules the callback as the body
// was, if
//
//   - the rest of the step commutes with all that could have come before it: with the
//     others, which the caller checks, and with the callbacks, which is checked here;
//   - the body can always be made to return. Otherwise a run could be trapped in it,
//     with the rest never started, and only that order would show the endless loop.
//
// The match is no more than that: with the rest running beside the body, fairness
// would oblige more than it did.
func (s *Space) listensFirst(effect *machine.Effect) bool {
	f := &effect.Footprint
	if !f.Observes || f.ActsLate || len(f.Awaits) > 0 || s.mode.Fair {
		return false
	}
	for _, put := range effect.Writes {
		if !term.Of(put.Object).Is(term.KindReceive) && !term.Of(put.Object).Is(term.KindWaiters) {
			continue
		}
		callbacks := future{info: put.Object.Info}
		own := put.Object.Info.Actor // that of the newest callback, if there are several
		if callbacks.may(code.Spins) ||
			own != nil && callbacks.talks(code.SentTo, own, own) && callbacks.talks(code.ReceivedFrom, own, own) ||
			slices.ContainsFunc(f.LateReads, func(ref *term.Place) bool { return callbacks.uses(code.AnyWrite, ref) }) ||
			slices.ContainsFunc(f.Receives, func(channel *term.Place) bool { return channel != put.Place && callbacks.receivesOn(channel) }) {
			return false
		}
	}
	return true
}
