package reference

import (
	"maps"
	"slices"
)

// cancelled is the value of a promise that is.
type cancelled struct{}

// A waiting join or pick is a callback on each pending item, whose frame already has
// both its values: the built-in and the list.
func (t task) isGather() bool { return len(t.stack.values) == 2 }

func (t task) isTimer() bool { return t.stack.term.op == "timer" }

func (s *step) sleep() promiseID {
	p := s.newPromise(nil)
	s.ready = append(s.ready, task{s.robot, &frame{term: marker("timer", -1_000_000-s.stack.term.id), values: []value{unit{}}}, p})
	return p
}

// split returns the values of the resolved promises in a list, and the others.
func (c *config) split(list value) (values []value, pending []promiseID) {
	for cell, ok := list.(*cons); ok; cell, ok = cell.tail.(*cons) {
		if id := c.find(cell.head.(promiseID)); c.promises[id].value != nil {
			values = append(values, c.promises[id].value)
		} else {
			pending = append(pending, id)
		}
	}
	return values, pending
}

func listOf(items []value) (list value) {
	list = empty{}
	for _, item := range slices.Backward(items) {
		list = &cons{item, list}
	}
	return list
}

// gather gives nil for a runtime error.
func (s *step) gather(function, list value) value {
	values, pending := s.split(list)
	isPick := function == builtin("pick")
	switch {
	case slices.Contains(values, value(cancelled{})), isPick && list == empty{}:
		return nil
	case isPick && len(values) > 0:
		s.cancel(pending, none)
		return s.newPromise(values[s.oracle.ask(len(values))])
	case len(pending) == 0:
		return s.newPromise(listOf(values))
	}
	result := s.newPromise(nil)
	for _, id := range pending {
		s.promises[id].callbacks = append(slices.Clip(s.promises[id].callbacks), task{s.robot, &frame{term: s.stack.term, values: []value{function, list}}, result})
	}
	return result
}

func (c *config) completeGathers(woken []task) {
	var losers []promiseID
	for len(woken) > 0 {
		results := map[promiseID]value{}
		for _, g := range woken {
			values, pending := c.split(g.stack.values[1])
			if result := c.find(g.target); g.stack.values[0] == builtin("pick") {
				results[result], losers = values[0], append(losers, pending...)
			} else if len(pending) == 0 {
				results[result] = listOf(values)
			}
		}
		c.dropCallbacks(func(t task) bool { return t.isGather() && results[c.find(t.target)] != nil })
		woken = nil
		for _, result := range slices.Sorted(maps.Keys(results)) {
			woken = append(woken, c.wake(result, results[result])...)
		}
	}
	c.cancel(losers, none)
}

func (c *config) dropCallbacks(test func(task) bool) {
	for i := range c.promises {
		c.promises[i].callbacks = slices.DeleteFunc(slices.Clone(c.promises[i].callbacks), test)
	}
}

func (c *config) isCancelled(p promiseID) bool {
	return p != none && c.promises[c.find(p)].value == cancelled{}
}

// cancel applies the rules until nothing changes. The promise of a task that has ended is not spared.
func (c *config) cancel(doomed []promiseID, ended promiseID) {
	for len(doomed) > 0 {
		for _, id := range doomed {
			id = c.find(id)
			spared := id != ended && slices.ContainsFunc(c.ready, func(t task) bool { return t.target != none && !t.isTimer() && c.find(t.target) == id })
			if c.promises[id].value == nil && !spared {
				c.promises[id].value = cancelled{}
			}
		}
		doomed = nil
		for i := range c.promises {
			c.promises[i].callbacks = slices.DeleteFunc(slices.Clone(c.promises[i].callbacks), func(t task) bool {
				dropped := c.isCancelled(promiseID(i)) || c.isCancelled(t.target)
				if dropped {
					doomed = append(doomed, promiseID(i), t.target)
				}
				return dropped
			})
		}
	}
	for r, ch := range c.channels {
		before := len(ch.receives)
		if ch.receives = slices.DeleteFunc(slices.Clone(ch.receives), func(w receive) bool { return c.isCancelled(w.promise) }); len(ch.receives) < before {
			c.served = append(c.served, r)
			c.setChannel(r, ch)
		}
	}
}
