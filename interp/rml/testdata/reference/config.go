package reference

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A config is Δ and σ. A step changes a clone, and never changes in place the
// slices inside a promise or a channel, which clones share.
type config struct {
	ready    []task // in the order in which they became ready
	promises []promise
	channels map[route]channel
	store    []value
	spawned  map[handle]int
	left     Faults
	crashed  []handle
	served   []route // the channels on which the last step ended a receive
}

// A task must fulfil its target, unless that is none.
type task struct {
	robot  handle
	stack  *frame
	target promiseID
}

const none promiseID = -1

// A frame is a term whose first operands are already values.
type frame struct {
	term   *term
	env    *env
	values []value
	caller *frame
}

// with returns the frame with one more operand done.
func (f *frame) with(v value) *frame {
	return &frame{f.term, f.env, append(slices.Clip(f.values), v), f.caller}
}

// A promise is resolved if it has a value.
type promise struct {
	value      value
	callbacks  []task // each lacks only its argument
	mergedInto promiseID
}

type route struct{ from, to handle }

type channel struct {
	messages []message
	receives []receive
}

type message struct {
	text string
	send *term
}

type receive struct {
	promise promiseID
	recv    *term
}

func (c *config) clone() *config {
	return &config{slices.Clone(c.ready), slices.Clone(c.promises), maps.Clone(c.channels), slices.Clone(c.store), maps.Clone(c.spawned), c.left, c.crashed, nil}
}

func (c *config) newPromise(v value) promiseID {
	c.promises = append(c.promises, promise{value: v, mergedInto: none})
	return promiseID(len(c.promises) - 1)
}

// find follows merges.
func (c *config) find(p promiseID) promiseID {
	for c.promises[p].mergedInto != none {
		p = c.promises[p].mergedInto
	}
	return p
}

func (c *config) resolve(id promiseID, v value) {
	if gathers := c.wake(id, v); len(gathers) > 0 {
		c.completeGathers(gathers)
	}
}

func (c *config) wake(id promiseID, v value) (gathers []task) {
	p := &c.promises[c.find(id)]
	for _, callback := range p.callbacks {
		if callback.isGather() {
			gathers = append(gathers, callback)
			continue
		}
		callback.stack = callback.stack.with(v)
		c.ready = append(c.ready, callback)
	}
	p.value, p.callbacks = v, nil
	return gathers
}

// merge makes the pending promise own one with q.
func (c *config) merge(own, q promiseID) {
	own, q = c.find(own), c.find(q)
	switch {
	case c.isCancelled(q):
		c.cancel([]promiseID{own}, own)
	case c.promises[q].value != nil:
		c.resolve(own, c.promises[q].value)
	case own != q:
		all := slices.Concat(c.promises[q].callbacks, c.promises[own].callbacks)
		// A callback's target is as old as the callback.
		slices.SortFunc(all, func(a, b task) int { return int(a.target - b.target) })
		c.promises[q].callbacks = all
		c.promises[own] = promise{mergedInto: q}
	}
}

// key writes out all that is live in c, numbering refs and promises as it meets
// them. Equal keys mean equal states. Tasks that differ only in their refs and
// promises are not put in order, so a state may have a few keys; that makes the
// graph larger but changes nothing that is read from it.
func (c *config) key() string {
	w := &keyWriter{config: c, numbers: map[value]int{}}
	w.tasks(c.ready)
	routes := slices.SortedFunc(maps.Keys(c.channels), func(a, b route) int {
		return strings.Compare(string(a.from+" "+a.to), string(b.from+" "+b.to))
	})
	for _, r := range routes {
		w.word('C', string(r.from+" "+r.to))
		for _, m := range c.channels[r].messages {
			w.number('m', m.send.id)
			w.value(m.text)
		}
		for _, waiting := range c.channels[r].receives {
			w.number('w', waiting.recv.id)
			w.value(waiting.promise)
		}
	}
	for id, p := range c.promises {
		if _, met := w.numbers[promiseID(id)]; !met && len(p.callbacks) > 0 {
			w.word('P', "")
			w.value(promiseID(id))
		}
	}
	for _, robot := range slices.Sorted(maps.Keys(c.spawned)) {
		w.word('S', string(robot))
		w.number('n', c.spawned[robot])
	}
	return string(w.text) + fmt.Sprint(c.left, c.crashed)
}

// A keyWriter with no config leaves refs and promises blank.
type keyWriter struct {
	config  *config
	numbers map[value]int
	text    []byte
}

func (w *keyWriter) number(tag byte, n int) {
	w.text = append(strconv.AppendInt(append(w.text, tag), int64(n), 10), ' ')
}

func (w *keyWriter) word(tag byte, s string) {
	w.number(tag, len(s))
	w.text = append(w.text, s...)
}

func (w *keyWriter) tasks(tasks []task) {
	type outlined struct {
		task
		outline string
	}
	sorted := make([]outlined, len(tasks))
	for i, t := range tasks {
		var blank keyWriter
		if len(tasks) > 1 {
			blank.task(t)
		}
		sorted[i] = outlined{t, string(blank.text)}
	}
	slices.SortStableFunc(sorted, func(a, b outlined) int { return strings.Compare(a.outline, b.outline) })
	w.number('T', len(tasks))
	for _, t := range sorted {
		w.task(t.task)
	}
}

func (w *keyWriter) task(t task) {
	w.word('t', string(t.robot))
	for f := t.stack; f != nil; f = f.caller {
		w.number('f', f.term.id)
		w.number('v', len(f.values))
		for _, v := range f.values {
			w.value(v)
		}
		done := len(f.values)
		if f != t.stack {
			done++ // the frame above is working on the next operand
		}
		w.variables(f.term.live[done], f.env)
	}
	if t.target != none {
		w.value(t.target)
	}
	w.text = append(w.text, ';')
}

func (w *keyWriter) variables(names []string, e *env) {
	for _, name := range names {
		w.value(e.lookup(name))
	}
}

// meet writes the number of a ref or promise, and reports whether it is new.
func (w *keyWriter) meet(tag byte, v value) bool {
	n, met := w.numbers[v]
	if !met {
		n = len(w.numbers)
		w.numbers[v] = n
	}
	w.number(tag, n)
	return !met
}

func (w *keyWriter) value(v value) {
	switch v := v.(type) {
	case string:
		w.word('s', v)
	case handle:
		w.word('h', string(v))
	case builtin:
		w.word('b', string(v))
	case int64:
		w.word('i', strconv.FormatInt(v, 10))
	case *pair:
		w.word(',', "")
		w.value(v.left)
		w.value(v.right)
	case *cons:
		w.word(':', "")
		w.value(v.head)
		w.value(v.tail)
	case *closure:
		w.number('c', v.fun.id)
		w.variables(v.fun.live[0], v.env)
	case refID:
		if w.config != nil && w.meet('r', v) {
			w.value(w.config.store[v])
		}
	case promiseID:
		if w.config != nil && w.meet('p', w.config.find(v)) {
			w.promise(w.config.promises[w.config.find(v)])
		}
	default:
		w.word('k', show(v))
	}
}

func (w *keyWriter) promise(p promise) {
	if p.value != nil {
		w.value(p.value)
	} else {
		w.tasks(p.callbacks)
	}
}
