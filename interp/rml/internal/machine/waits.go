package machine

import (
	"cmp"
	"maps"
	"slices"
)

// A wait is a pending receive or a callback. If it waits on a robot, it is an
// edge of the wait-for graph.
type wait struct {
	robot, on *robot
	pc        int32
	isReceive bool
	resolves  *promise  // of a receive
	callback  *callback // itself, or the first that awaits the receive
	// For a callback: the receive on which it depends, if any; whether that
	// is its own robot's and it awaits it directly; and whether it depends
	// on a task that is ready.
	cause  *wait
	direct bool
	hopes  bool
}

// A judge holds the wait-for graph of a config.
type judge struct {
	*config
	atEnd    bool
	channels []*channel // oldest robots first
	waits    []*wait    // the receives, then the callbacks
	edges    map[*robot][]*wait
	labels   map[string]string // nil if only kinds and places are wanted
}

// newJudge builds the wait-for graph from the receives that count.
func (w *config) newJudge(atEnd bool, counts func(*channel, entry) bool) *judge {
	j := &judge{config: w, atEnd: atEnd, edges: map[*robot][]*wait{}}
	j.channels = slices.SortedFunc(maps.Values(w.channels), func(a, b *channel) int {
		return cmp.Or(cmp.Compare(a.to.age, b.to.age), cmp.Compare(a.from.age, b.from.age))
	})
	resolver := map[*promise]*wait{}
	for _, c := range j.channels {
		for _, e := range c.entries {
			if !e.isMessage && counts(c, e) {
				receive := j.add(&wait{robot: c.to, on: c.from, pc: e.pc, isReceive: true})
				if e.promise != nil {
					resolver[e.promise.find()], receive.resolves = receive, e.promise
					if callbacks := e.promise.find().callbacks; len(callbacks) > 0 {
						receive.callback = callbacks[0]
					}
				}
			}
		}
	}
	j.addCallbacks(resolver)
	return j
}

func (j *judge) add(w *wait) *wait {
	j.waits = append(j.waits, w)
	if w.on != nil {
		j.edges[w.robot] = append(j.edges[w.robot], w)
	}
	return w
}

// addCallbacks follows each callback to what it depends on, by spreading from the
// resolvers. Behind a join or a pick there may be several, and a wait for each.
func (j *judge) addCallbacks(resolver map[*promise]*wait) {
	causes, hopeful, reached := map[*callback][]*wait{}, map[*callback]bool{}, map[*promise]bool{}
	spread := func(p *promise, isNew func(*callback) bool) {
		for todo := []*promise{p}; len(todo) > 0; {
			p, todo = todo[len(todo)-1], todo[:len(todo)-1]
			if p == nil {
				continue
			}
			reached[p.find()] = true
			for _, c := range p.find().callbacks {
				if isNew(c) {
					todo = append(todo, c.result)
				}
			}
		}
	}
	for _, receive := range j.waits {
		spread(receive.resolves, func(c *callback) bool {
			isNew := !slices.ContainsFunc(causes[c], func(known *wait) bool { return known.robot == receive.robot })
			if isNew {
				causes[c] = append(causes[c], receive)
			}
			return isNew
		})
	}
	for _, t := range j.ready {
		spread(t.promise, func(c *callback) (isNew bool) {
			isNew, hopeful[c] = !hopeful[c], true
			return isNew
		})
	}
	for _, c := range slices.SortedFunc(maps.Keys(j.callbacks), func(a, b *callback) int { return cmp.Compare(a.age, b.age) }) {
		// The callbacks of a join or a pick count as one, which has a cause if any has.
		if len(causes[c]) == 0 && (hopeful[c] || !j.gathers(c) || !reached[c.result.find()]) {
			j.add(&wait{robot: c.robot, pc: c.pc, callback: c, hopes: hopeful[c]})
		}
		for _, cause := range causes[c] {
			w := &wait{robot: c.robot, pc: c.pc, callback: c, cause: cause, hopes: hopeful[c]}
			if cause.robot != c.robot {
				w.on = cause.robot
			}
			w.direct = w.on == nil && (resolver[c.on.find()] == cause || j.Program.Gathers && len(causes[c]) == 1 && !hopeful[c])
			j.add(w)
		}
	}
}

// components numbers the strongly connected components of the wait-for graph.
func (j *judge) components() map[*robot]int {
	low := map[*robot]int{}
	component := map[*robot]int{}
	var stack []*robot
	var visit func(r *robot)
	visit = func(r *robot) {
		index, depth := len(low)+1, len(stack)
		low[r], stack = index, append(stack, r)
		for _, edge := range j.edges[r] {
			if low[edge.on] == 0 {
				visit(edge.on)
			}
			if component[edge.on] == 0 {
				low[r] = min(low[r], low[edge.on])
			}
		}
		if low[r] == index {
			for _, member := range stack[depth:] {
				component[member] = index
			}
			stack = stack[:depth]
		}
	}
	for _, w := range j.waits {
		if low[w.robot] == 0 {
			visit(w.robot)
		}
	}
	return component
}

// cycleThrough returns a shortest cycle that starts with an edge that is on one.
func (j *judge) cycleThrough(first *wait) []*wait {
	reachedBy := map[*robot]*wait{first.on: first}
	for queue := []*robot{first.on}; reachedBy[first.robot] == nil; queue = queue[1:] {
		for _, edge := range j.edges[queue[0]] {
			if reachedBy[edge.on] == nil {
				reachedBy[edge.on], queue = edge, append(queue, edge.on)
			}
		}
	}
	var cycle []*wait
	for edge := reachedBy[first.robot]; edge != first; edge = reachedBy[edge.robot] {
		cycle = append(cycle, edge)
	}
	cycle = append(cycle, first)
	slices.Reverse(cycle)
	return cycle
}
