package reference

import "rmlcheck/semantics"

// judgeEnd finds what is wrong in a state with no ready task.
func (x *explorer) judgeEnd(c *config, depth int) {
	resolvable := x.judgeReceives(c, nil, depth)
	for id, p := range c.promises {
		if !resolvable[promiseID(id)] {
			for _, callback := range p.callbacks {
				if !callback.isGather() || !resolvable[c.find(callback.target)] {
					x.report(Finding{semantics.Deadlock, callback.stack.term.at.Line()}, depth)
				}
			}
		}
	}
	for _, ch := range c.channels {
		for _, m := range ch.messages {
			x.report(Finding{Kind: semantics.UnreceivedMessage}, depth)
			x.result.Unreceived[m.send.at.Line()] = true
		}
	}
}

// judgeReceives reports the pending receives of c, but for those on served
// channels. It returns the promises that they could resolve.
func (x *explorer) judgeReceives(c *config, served map[route]bool, depth int) map[promiseID]bool {
	waitsFor := map[handle][]handle{}
	resolvable := map[promiseID]bool{}
	type visit struct {
		promiseID
		handle
	}
	seen := map[visit]bool{}
	var follow func(p promiseID, receiver handle)
	follow = func(p promiseID, receiver handle) {
		p = c.find(p)
		if seen[visit{p, receiver}] {
			return
		}
		resolvable[p], seen[visit{p, receiver}] = true, true
		for _, callback := range c.promises[p].callbacks {
			if callback.robot != receiver {
				waitsFor[callback.robot] = append(waitsFor[callback.robot], receiver)
			}
			follow(callback.target, receiver)
		}
	}
	for r, ch := range c.channels {
		for _, waiting := range ch.receives {
			if !served[r] {
				waitsFor[r.to] = append(waitsFor[r.to], r.from)
				follow(waiting.promise, r.to)
			}
		}
	}
	for r, ch := range c.channels {
		kind := semantics.StuckReceive
		if reach([]handle{r.from}, func(h handle) []handle { return waitsFor[h] })[r.to] {
			kind = semantics.Deadlock
		}
		for _, waiting := range ch.receives {
			if at := waiting.recv.at; !served[r] && !x.idle[place{at.File(), at.Line()}] {
				x.report(Finding{kind, at.Line()}, depth)
			}
		}
	}
	return resolvable
}

// judgeLoops looks at the states from which no end and no failure can be reached.
func (x *explorer) judgeLoops() {
	var stops []*node
	for _, n := range x.nodes {
		if len(n.failures) > 0 || n.isEnd() {
			stops = append(stops, n)
		}
	}
	settled := reach(stops, (*node).predecessors)
	for i := len(x.nodes) - 1; i >= 0; i-- {
		if settled[x.nodes[i]] {
			continue
		}
		x.report(Finding{Kind: semantics.Nontermination}, 0)
		// If n leads only to states that lead back to it, they are a set that is
		// never left. In any case, no other state that leads to n is in such a set.
		n := x.nodes[i]
		ahead, behind := reach([]*node{n}, (*node).successors), reach([]*node{n}, (*node).predecessors)
		closed := true
		// A channel that is served once in a cycle has all its receives served in turn.
		served := map[route]bool{}
		for m := range ahead {
			closed = closed && behind[m]
			for _, r := range m.served {
				served[r] = true
			}
		}
		if closed {
			x.judgeReceives(n.config, served, 0)
		}
		for m := range behind {
			settled[m] = true
		}
	}
}

// reach returns the starts and all that next leads to from them.
func reach[T comparable](starts []T, next func(T) []T) map[T]bool {
	seen := map[T]bool{}
	for todo := append([]T(nil), starts...); len(todo) > 0; todo = todo[1:] {
		if !seen[todo[0]] {
			seen[todo[0]] = true
			todo = append(todo, next(todo[0])...)
		}
	}
	return seen
}
