package machine

// This file is the concurrency library: the steps from Δ to Δ′.

import (
	"cmp"
	"fmt"
	"slices"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// act runs an action on the store, a channel or the robots.
func (w *config) act(t *task, in code.Instruction, pc int32) state {
	r := t.stack[t.base:]
	var next state
	switch b := r[in.B]; {
	case in.Op == code.Spawn:
		r[in.A], next = w.spawn(t, b, r[in.C], pc)
	case in.Op == code.Recv && b.Is(term.KindHandle):
		r[in.A], next = w.recv(link{w.robotOf(b.O), t.robot}, pc)
		return next
	case in.Op == code.Recv:
		return w.wrongKind(pc, "a handle", b)
	case in.Op == code.Send && !b.Is(term.KindString) && w.Program.Dialect == syntax.Current:
		return w.wrongKind(pc, "a string", b)
	case in.Op == code.Send && !r[in.C].Is(term.KindHandle):
		return w.wrongKind(pc, "a handle", r[in.C])
	case in.Op == code.Send:
		next = w.send(t, w.robotOf(r[in.C].O), b, pc)
	case !b.Is(term.KindRef):
		return w.wrongKind(pc, "a ref", b)
	case in.Op == code.Deref:
		r[in.A] = w.read(w.refOf(b.O), pc)
		return running
	default:
		w.write(w.refOf(b.O), r[in.C], pc)
		return running
	}
	return w.offer(next)
}

// offer ends a step that has reached a point where tasks cooperate.
func (w *config) offer(next state) state {
	if next == running && w.Scheduler != Atomic {
		return yielded
	}
	return next
}

func (w *config) newRef(content term.Value, pc int32) term.Value {
	cell := &ref{content: content, pc: pc, age: w.tick()}
	w.nameRef(cell)
	return term.Of(&term.Object{Kind: term.KindRef, Extra: cell})
}

func (w *config) load(cell *ref) term.Value {
	if cell.place != nil && !cell.read && !cell.written {
		cell.before, cell.loaded = w.frozen.source.Content(cell.place), true
		cell.content, cell.read = cell.before, true
	}
	return cell.content
}

func (w *config) read(cell *ref, pc int32) term.Value {
	w.load(cell)
	w.frozen.noteRead(cell)
	w.recordAccess(semantics.Read, cell, pc)
	return cell.content
}

func (w *config) write(cell *ref, content term.Value, pc int32) {
	cell.content, cell.written = content, true
	w.frozen.act()
	w.recordAccess(semantics.Write, cell, pc)
}

// spawn makes a robot whose one ready task applies f to arg.
func (w *config) spawn(parent *task, f, arg term.Value, pc int32) (term.Value, state) {
	if !f.Is(term.KindClosure) && !f.Is(term.KindPartial) && !f.Is(term.KindBuiltin) {
		return f, w.wrongKind(pc, "a function", f)
	}
	f, next := w.export(f, pc)
	if next == running {
		arg, next = w.export(arg, pc)
	}
	if next != running {
		return f, next
	}
	child := &task{robot: w.newRobot(parent.robot, w.roleOf(f.O, pc)), age: w.tick(), taskID: parent.taskID.split()}
	child.robot.work++
	w.frozen.act()
	if closure, _ := w.saturated(f); closure == nil && !f.Is(term.KindBuiltin) {
		child.robot.shortSpawn = w.Program.Sites[pc]
	}
	w.prepare(child, f, arg, pc)
	w.ready = append(w.ready, child)
	return child.robot.handle, w.record(event{kind: semantics.Spawn, actor: parent.robot, peer: child.robot, pc: pc})
}

// messageText is a message as events tell it.
func messageText(message term.Value) string {
	if message.Is(term.KindString) {
		return message.O.Text()
	}
	return term.Show(message, nil)
}

// deliver resolves the oldest pending receive, or else queues the message.
func (w *config) deliver(l link, message term.Value, pc int32) state {
	if w.hasCrashed(l.to) {
		return running
	}
	c := w.channelOf(l)
	w.frozen.use(c, usedSend)
	if !c.hasReceives() {
		if len(c.entries) >= maxQueue {
			return w.tooLarge(pc, fmt.Sprintf("a mailbox grew beyond %d messages", maxQueue))
		}
		c.entries = append(c.entries, entry{isMessage: true, message: message, pc: pc})
		w.frozen.use(c, usedQueue)
		return running
	}
	receive := w.takeOldest(c)
	next := w.record(event{kind: semantics.Recv, actor: l.to, peer: l.from, thread: receive.thread(), text: messageText(message), pc: receive.pc})
	w.resolve(receive.promise, message)
	w.retire(l.to, receive.pc)
	return next
}

// recv gives the oldest message, or else queues a pending receive.
func (w *config) recv(l link, pc int32) (term.Value, state) {
	c := w.channelOf(l)
	w.frozen.use(c, usedRecv)
	if c.hasMessages() {
		message := w.takeOldest(c).message
		next := w.record(event{kind: semantics.Recv, actor: l.to, peer: l.from, thread: w.running.thread, text: messageText(message), pc: pc})
		return term.Of(term.New(term.KindResolved, 0, message)), next
	}
	p := &promise{pc: pc, age: w.tick(), from: l.from, thread: w.running.thread}
	c.entries = append(c.entries, entry{promise: p, pc: pc})
	l.to.work++
	w.frozen.use(c, usedWait)
	return p.asValue(), w.record(event{kind: semantics.Wait, actor: l.to, peer: l.from, pc: pc})
}

func (e entry) thread() string {
	if e.promise == nil {
		return ""
	}
	return e.promise.thread
}

func (p *promise) asValue() term.Value {
	return term.Of(&term.Object{Kind: term.KindPromise, Extra: p})
}

func (w *config) takeOldest(c *channel) entry {
	if c.older != nil {
		return w.thawOldest(c)
	}
	oldest := c.entries[0]
	if c.entries = c.entries[1:]; len(c.entries) == 0 && w.frozen == nil {
		delete(w.channels, c.link)
	}
	return oldest
}

// bind runs the body in place if the promise is resolved. Otherwise it registers
// the body as a callback, and the task goes on with a new pending promise.
func (w *config) bind(t *task, in code.Instruction, pc int32) state {
	awaited, body := t.stack[t.base+in.A], t.stack[t.base+in.A+1]
	if !awaited.Is(term.KindResolved) && !awaited.Is(term.KindPromise) {
		return w.wrongKind(pc, "a promise", awaited)
	}
	if next := w.spend(1, pc); next != running {
		return next
	}
	value, pending := w.inspect(awaited)
	if isCancelled(value) {
		return w.useOfCancelled(pc)
	}
	if in.Op == code.Bind {
		t.push(in.A)
	}
	if pending == nil {
		return w.offer(w.prepareBody(t, body, value, pc))
	}
	if w.frozen != nil {
		// With no work after it, waiting loses no run, even if steps are atomic: the
		// callback can still be run as the body would have been.
		w.frozen.await(pending, w.isNested(t))
	}
	c := &callback{robot: t.robot, function: body, on: pending, pc: pc, age: w.tick(), taskID: t.taskID.split()}
	c.result, c.thread = &promise{pc: pc, age: c.age}, w.threadOf(t, pending, pc)
	if len(pending.callbacks) == 0 && pending.from != nil {
		pending.thread = c.thread
	}
	w.register(c)
	if w.Program.Code[pending.pc].Op != code.Recv {
		if next := w.record(event{kind: semantics.Wait, actor: t.robot, pc: pc}); next != running {
			return next
		}
	}
	return w.leave(t, c.result.asValue())
}

func (w *config) register(c *callback) {
	c.on.callbacks = append(c.on.callbacks, c)
	c.robot.work++
	if w.callbacks != nil {
		w.callbacks[c] = true
	}
}

// inspect returns the value of a promise, or the promise if it is pending.
func (w *config) inspect(v term.Value) (term.Value, *promise) {
	if v.O.Kind == term.KindResolved {
		return v.O.Items[0], nil
	}
	p := w.open(w.promiseOf(v.O))
	if p.resolved {
		return p.value, nil
	}
	return term.None, p
}

// resolve gives a promise its value.
func (w *config) resolve(p *promise, value term.Value) {
	if p == nil {
		return
	}
	if gathers := w.wake(w.open(p), value); len(gathers) > 0 {
		w.completeGathers(gathers)
	}
}

// wake makes each callback of p a ready task, the newest last. It returns those that
// belong to a join or a pick instead.
func (w *config) wake(p *promise, value term.Value) (gathers []*callback) {
	w.frozen.settle(p)
	slices.SortStableFunc(p.callbacks, func(a, b *callback) int { return cmp.Compare(a.age, b.age) })
	for _, c := range p.callbacks {
		if delete(w.callbacks, c); w.gathers(c) {
			gathers = append(gathers, c)
			continue
		}
		t := &task{robot: c.robot, promise: c.result, age: c.age, taskID: c.taskID, thread: c.thread}
		w.prepareBody(t, c.function, value, c.pc)
		w.ready = append(w.ready, t)
	}
	p.resolved, p.value, p.callbacks = true, value, nil
	return gathers
}

// finish merges the promise of a callback that has ended with its result.
func (w *config) finish(t *task) {
	if t.promise != nil {
		own := t.promise
		switch value, pending := w.inspect(w.result); {
		case pending != nil:
			w.merge(w.open(own), pending)
		case isCancelled(value):
			t.promise = nil // so that it is spared no longer
			w.cancel([]*promise{w.open(own)}, t.pc-1)
		default:
			w.resolve(own, value)
		}
	}
	w.retire(t.robot, t.pc-1)
}

// merge makes one promise of two pending ones. The one that stays is one with a
// place, if there is one; else the older, so that a server's loop leaves no
// chain of promises behind the one that its caller holds.
func (w *config) merge(own, result *promise) {
	w.frozen.settle(own)
	if own == result {
		return
	}
	stays, goes := own, result
	if result.place != nil || own.place == nil && result.age < own.age {
		stays, goes = result, own
	}
	if len(stays.callbacks) < len(goes.callbacks) {
		stays.callbacks, goes.callbacks = goes.callbacks, stays.callbacks
	}
	stays.callbacks = append(stays.callbacks, goes.callbacks...)
	goes.merged, goes.callbacks = stays, nil
}
