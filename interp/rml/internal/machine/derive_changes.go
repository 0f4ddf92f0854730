package machine

// The lines of a derivation that tell of Δ and σ. What cannot end a step is
// read off a goal's operands and value when it closes. A send or a spawn may
// end the step first, so those are read off the machine's events.

import (
	"fmt"
	"slices"
	"strings"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// catchUp notes the changes that other tasks have made since this one ran.
func (d *Deriver) catchUp() {
	t := d.current
	if t.seen.Delta >= 0 && (t.seen.Delta != d.now.Delta || t.seen.Store != d.now.Store) {
		d.remark(func() string { return "other tasks run here" })
	}
	t.seen = d.now
}

// Texts are functions, so that a line that is not shown costs nothing and takes
// no number for a ref or a promise.
func (d *Deriver) remark(text func() string) {
	if d.hasRoom() {
		d.add(&semantics.Judgement{Form: semantics.Remarks, Text: text()})
	}
}

func (d *Deriver) change(text func() string) {
	d.catchUp()
	before := d.now
	d.now.Delta++
	d.current.seen = d.now
	if d.hasRoom() {
		d.add(&semantics.Judgement{Form: semantics.Changes, Text: text(), Before: before, After: d.now})
	}
}

func (d *Deriver) store(cell, content term.Value) {
	d.catchUp()
	before := d.now
	d.now.Store++
	d.current.seen = d.now
	if d.hasRoom() {
		entry := semantics.Entry{Key: d.show(cell), Value: d.show(content)}
		d.add(&semantics.Judgement{Form: semantics.Stores, Entries: []semantics.Entry{entry}, Before: before, After: d.now})
	}
}

// libraryOp returns the operator of a goal, taking "await" as ">>=".
func libraryOp(g *goal) syntax.Op {
	switch e := g.tracePoint.Expr.(type) {
	case *syntax.Unary:
		return e.Op
	case *syntax.Binary:
		return e.Op
	case *syntax.Await:
		return ">>="
	default:
		return ""
	}
}

// effect records what the goal did to give v.
func (d *Deriver) effect(g *goal, v term.Value) {
	first := g.operands[0]
	switch libraryOp(g) {
	case "ref":
		d.store(v, first)
	case ":=":
		d.store(first, g.operands[1])
	case "!":
		if d.catchUp(); d.showsPremises() {
			d.add(&semantics.Judgement{Form: semantics.Fetches, Text: d.show(first), Value: d.show(v), Before: d.now})
		}
	case "return":
		d.change(func() string { return fmt.Sprintf("return makes %s, resolved with %s", d.show(v), d.show(first)) })
	case "recv":
		d.receive(first, v)
	case ">>=":
		if !g.called {
			d.change(func() string {
				return fmt.Sprintf("bind adds a callback to the pending %s, and makes %s for its result", d.show(first), d.show(v))
			})
		}
	}
}

func (d *Deriver) receive(from, v term.Value) {
	if v.Is(term.KindResolved) {
		d.change(func() string {
			return fmt.Sprintf("recv takes %s from %s, and makes %s, resolved with it", d.show(v.O.Items[0]), show(from), d.show(v))
		})
		return
	}
	l := link{d.config.robotOf(from.O), d.config.running.robot}
	d.receives[l] = append(d.receives[l], v)
	d.change(func() string { return fmt.Sprintf("recv makes %s, pending until %s sends", d.show(v), show(from)) })
}

// call notes that the body of a function starts.
func (d *Deriver) call(argument term.Value) {
	d.current.last = argument
	g := d.top()
	if g == nil || libraryOp(g) != ">>=" {
		return
	}
	if g.called = true; d.showsPremises() {
		d.remark(func() string {
			return fmt.Sprintf("bind finds %s resolved, so the body runs in place", d.show(g.operands[0]))
		})
	}
}

// drain records the events since it was last called.
func (d *Deriver) drain() {
	w := &d.config
	for i, e := range w.events {
		switch e.kind {
		case semantics.Print:
			d.remark(func() string { return "prints " + shorten(strings.TrimSuffix(e.text, "\n")) })
		case semantics.Choose:
			d.remark(func() string { return "choose takes " + shorten(e.text) })
		case semantics.Send:
			if i+1 == len(w.events) || w.events[i+1].kind != semantics.Lose && w.events[i+1].kind != semantics.Delay {
				d.send(e)
			}
		case semantics.Duplicate, semantics.Deliver:
			d.send(e)
		case semantics.Lose:
			d.remark(func() string {
				return fmt.Sprintf("%s for %s is lost", d.show(term.String(e.text)), show(e.peer.handle))
			})
		case semantics.Delay:
			name := d.adopt(w.ready[len(w.ready)-1], "a delayed message reaches "+show(e.peer.handle))
			d.change(func() string { return fmt.Sprintf("send delays %s; see %s", d.show(term.String(e.text)), name) })
		case semantics.Crash:
			d.change(func() string { return show(e.actor.handle) + " crashes" })
		case semantics.Spawn:
			name := d.adopt(w.ready[len(w.ready)-1], show(e.peer.handle)+" applies its function to its argument")
			d.change(func() string { return fmt.Sprintf("spawn starts %s; see %s", show(e.peer.handle), name) })
		}
	}
	w.events, w.output = w.events[:0], w.output[:0]
}

func (d *Deriver) send(e event) {
	l, message := link{e.actor, e.peer}, term.String(e.text)
	if e.peer.crashed {
		d.remark(func() string { return fmt.Sprintf("send has no effect, as %s has crashed", show(e.peer.handle)) })
		return
	}
	pending := slices.DeleteFunc(d.receives[l], func(p term.Value) bool { return isCancelled(d.config.promiseOf(p.O).find().value) })
	d.receives[l] = pending
	if len(pending) == 0 {
		d.change(func() string { return fmt.Sprintf("send queues %s for %s", d.show(message), show(e.peer.handle)) })
		return
	}
	d.receives[l] = pending[1:]
	woken := d.wake()
	d.change(func() string {
		return fmt.Sprintf("send to %s resolves %s with %s%s", show(e.peer.handle), d.show(pending[0]), d.show(message), woken)
	})
}

// fulfil records the end of a callback, whose promise follows its result.
func (d *Deriver) fulfil(own *promise, result term.Value) {
	woken, what := d.wake(), "the callback"
	if d.config.Program.Code[own.pc].Op == code.Sleep {
		what = "the timer"
	}
	d.change(func() string {
		if value, pending := d.config.inspect(result); pending == nil {
			if isCancelled(value) {
				return fmt.Sprintf("the callback ends with a cancelled promise, and so %s is cancelled", d.show(own.asValue()))
			}
			return fmt.Sprintf("%s ends, and resolves %s with %s%s", what, d.show(own.asValue()), d.show(value), woken)
		}
		return fmt.Sprintf("the callback ends, and %s becomes one with %s", d.show(own.asValue()), d.show(result))
	})
}

// wake adopts the callbacks that have just become ready, and refers to them.
func (d *Deriver) wake() string {
	ready := d.config.ready
	first := len(ready)
	for first > 0 && d.threads[ready[first-1]] == nil && !d.config.isTimer(ready[first-1]) {
		first--
	}
	var names []string
	for _, t := range ready[first:] {
		names = append(names, d.adopt(t, fmt.Sprintf("%s runs the callback for %s", show(t.robot.handle), d.show(t.promise.asValue()))))
	}
	switch len(names) {
	case 0:
		return ""
	case 1:
		return "; see " + names[0]
	default:
		return "; see " + names[0] + " to " + names[len(names)-1]
	}
}
