package machine

// Timers, join, pick, and the cancelling of a pick's losers.
//
// A waiting join or pick is a callback on each of its pending items. Such a callback
// never becomes a task: it is looked at within the step that resolves the item. Its
// function is the pair of the list and the result.

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// sleep makes a timer. Timers stand before all other ready tasks, the one due first
// last, so that a Run takes it when there is nothing else.
func (w *config) sleep(t *task, duration term.Value, pc int32) (term.Value, state) {
	if duration.O != nil {
		return duration, w.wrongKind(pc, "an int", duration)
	}
	w.frozen.act()
	timer := &task{robot: t.robot, age: w.tick(), taskID: t.taskID.split(), frame: frame{pc: w.Program.Sites[pc].Stub}}
	timer.promise = &promise{pc: pc, age: timer.age}
	timer.due = w.now + min(max(duration.N, 0), math.MaxInt64-w.now)
	at := 0
	for at < len(w.ready) && w.isTimer(w.ready[at]) && w.ready[at].due > timer.due {
		at++
	}
	w.ready = slices.Insert(w.ready, at, timer)
	t.robot.work++
	return timer.promise.asValue(), running
}

func (w *config) isTimer(t *task) bool { return w.Program.Code[t.pc].Op == code.Fire }

// fire is the one step of a timer.
func (w *config) fire(t *task, pc int32) state {
	w.now, w.result = max(w.now, t.due), term.Of(term.New(term.KindResolved, 0, term.Of(term.Unit)))
	if w.tellsStory() {
		w.record(event{kind: semantics.Other, actor: t.robot, text: "wakes from its sleep", pc: pc})
	}
	return finished
}

// gather is a call of join or pick.
func (w *config) gather(t *task, list term.Value, pc int32) (term.Value, state) {
	isPick := w.Program.Code[pc].Op == code.Pick
	switch {
	case !list.Is(term.KindCons) && !list.Is(term.KindEmpty):
		return list, w.wrongKind(pc, "a list of promises", list)
	case isPick && list.Is(term.KindEmpty):
		return list, w.fail(semantics.RuntimeError, pc, "pick has nothing to pick from: the list is empty", "")
	}
	for _, item := range itemsOf(list) {
		if !item.Is(term.KindResolved) && !item.Is(term.KindPromise) {
			return list, w.wrongKind(pc, "a promise", item)
		}
	}
	values, pending := w.inspectAll(list)
	switch {
	case slices.ContainsFunc(values, isCancelled):
		return list, w.useOfCancelled(pc)
	case isPick && len(values) > 0:
		value, next := values[0], running
		if len(values) > 1 {
			value, next = w.choose(values, pc)
		}
		if next == running {
			w.cancel(pending, pc)
		}
		return term.Of(term.New(term.KindResolved, 0, value)), next
	case len(pending) == 0:
		return term.Of(term.New(term.KindResolved, 0, listOf(values))), running
	}
	result := &promise{pc: pc, age: w.tick()}
	both := term.Two(term.KindPair, list, result.asValue())
	for _, p := range pending {
		w.register(&callback{robot: t.robot, function: both, on: p, result: result, pc: pc, age: w.tick()})
	}
	return result.asValue(), running
}

func listOf(items []term.Value) term.Value {
	list := term.Of(term.Empty)
	for _, item := range slices.Backward(items) {
		list = term.Two(term.KindCons, item, list)
	}
	return list
}

// inspectAll parts a list of promises into the values of some and the others.
func (w *config) inspectAll(list term.Value) (values []term.Value, pending []*promise) {
	for ; list.Is(term.KindCons); list = list.O.Items[1] {
		if value, p := w.inspect(list.O.Items[0]); p == nil {
			values = append(values, value)
		} else {
			pending = append(pending, p)
		}
	}
	return values, pending
}

func (w *config) gathers(c *callback) bool {
	op := w.Program.Code[c.pc].Op
	return op == code.Join || op == code.Pick
}

// completeGathers resolves the joins and picks that have just had an item resolved,
// and those that wait on them in turn. It goes in waves, and cancels last, so that
// the order of callbacks, which a frozen state does not keep, decides nothing. A
// pick that gets several items in one wave takes the first in its list.
func (w *config) completeGathers(woken []*callback) {
	var losers []*promise
	pc := woken[0].pc
	for len(woken) > 0 {
		var done []*promise
		results := map[*promise]term.Value{}
		for _, c := range woken {
			w.retire(c.robot, c.pc)
			result := w.open(c.result)
			if _, known := results[result]; known || result.resolved {
				continue
			}
			values, pending := w.inspectAll(c.function.O.Items[0])
			if w.Program.Code[c.pc].Op == code.Pick {
				done, results[result], losers = append(done, result), values[0], append(losers, pending...)
				for _, p := range pending {
					w.drop(p, func(other *callback) bool { return other.result != nil && other.result.find() == result })
				}
			} else if len(pending) == 0 {
				done, results[result] = append(done, result), listOf(values)
			}
		}
		woken = nil
		for _, result := range done {
			woken = append(woken, w.wake(result, results[result])...)
		}
	}
	w.cancel(losers, pc)
}

// drop removes the callbacks of a promise that pass a test.
func (w *config) drop(p *promise, test func(*callback) bool) {
	p.callbacks = slices.DeleteFunc(p.callbacks, func(c *callback) bool {
		if !test(c) {
			return false
		}
		delete(w.callbacks, c)
		w.retire(c.robot, c.pc)
		return true
	})
}

func isCancelled(v term.Value) bool { return v.Is(term.KindCancelled) }

func (w *config) useOfCancelled(pc int32) state {
	return w.fail(semantics.RuntimeError, pc, "this promise has been cancelled",
		"a pick cancels its items that are still pending: make a new promise, as with another recv")
}

// cancel cancels the promises that are still pending, and all that hangs on them.
func (w *config) cancel(doomed []*promise, pc int32) {
	if doomed = slices.DeleteFunc(doomed, func(p *promise) bool { return p.find().resolved }); len(doomed) == 0 {
		return
	}
	w.thawAll()
	spared, feeders := map[*promise]bool{}, map[*promise][]*callback{}
	for _, t := range append(slices.Clip(w.ready), w.running) {
		if t.promise != nil && (t == w.running || !w.isTimer(t)) {
			spared[t.promise.find()] = true
		}
	}
	for c := range w.callbacks {
		if c.result != nil {
			feeders[c.result.find()] = append(feeders[c.result.find()], c)
		}
	}
	dropped := map[*callback]bool{}
	for len(doomed) > 0 {
		p := doomed[len(doomed)-1]
		if doomed = doomed[:len(doomed)-1]; p == nil || p.find().resolved || spared[p.find()] {
			continue
		}
		p = p.find()
		p.resolved, p.value = true, term.Of(term.New(term.KindCancelled, 0))
		for _, c := range slices.Concat(p.callbacks, feeders[p]) {
			dropped[c], doomed = true, append(doomed, c.on, c.result)
		}
	}
	for _, c := range slices.SortedFunc(maps.Keys(dropped), func(a, b *callback) int { return cmp.Compare(a.age, b.age) }) {
		w.drop(c.on.find(), func(other *callback) bool { return dropped[other] })
	}
	w.removeCancelled(pc)
}

// removeCancelled removes the timers and the receives whose promises are cancelled.
func (w *config) removeCancelled(pc int32) {
	var owners []*robot
	removes := func(p *promise, owner *robot) bool {
		cancelled := p != nil && isCancelled(p.find().value)
		if cancelled {
			owners = append(owners, owner)
		}
		return cancelled
	}
	w.ready = slices.DeleteFunc(w.ready, func(t *task) bool { return removes(t.promise, t.robot) })
	for _, c := range w.channels {
		before := len(c.entries)
		if c.entries = slices.DeleteFunc(c.entries, func(e entry) bool { return removes(e.promise, c.to) }); len(c.entries) < before {
			w.frozen.use(c, usedSend) // which is how a search learns that the wait is over
		}
	}
	slices.SortFunc(owners, func(a, b *robot) int { return cmp.Compare(a.age, b.age) })
	for _, owner := range owners {
		w.retire(owner, pc)
	}
}
