package reference

import (
	"maps"
	"slices"
)

// Faults are the budgets of one run, and the names of the robots that they are confined to.
type Faults struct {
	Lose, Duplicate, Delay, Crash int
	Faulty                        []string
}

func (f Faults) afflict(robot handle) bool {
	return len(f.Faulty) == 0 || slices.Contains(f.Faulty, string(robot))
}

// An oracle answers the questions of one step, and then says how to answer next time.
type oracle struct{ answers, counts []int }

func (o *oracle) ask(count int) int {
	if o.counts = append(o.counts, count); len(o.answers) < len(o.counts) {
		o.answers = append(o.answers, 0)
	}
	return o.answers[len(o.counts)-1]
}

// next returns nil after the last series of answers.
func (o *oracle) next() *oracle {
	for i, count := range slices.Backward(o.counts) {
		if o.answers[i]+1 < count {
			return &oracle{answers: append(slices.Clone(o.answers[:i]), o.answers[i]+1)}
		}
	}
	return nil
}

// length is 1, and 1 more for each choice that the step made.
func (s *step) length() int {
	length := 1
	if s.oracle != nil {
		for _, count := range s.oracle.counts {
			length += min(count-1, 1)
		}
	}
	return length
}

// outcomes returns every step that can be taken from c, or nil for one that has too little fuel.
func (c *config) outcomes(scheduler string, fuel int) (steps []*step) {
	const most = 200
	for i, t := range c.ready {
		for o := new(oracle); o != nil; o = o.next() {
			s := take(c.clone(), i, scheduler, fuel, o)
			if steps = append(steps, s); s == nil || len(steps) > most {
				return []*step{nil}
			}
		}
		if c.left.Crash > 0 && t.robot != "main" && c.left.afflict(t.robot) && !t.isDelivery() {
			steps = append(steps, &step{config: c.clone().crash(t.robot)})
		}
	}
	return steps
}

func (t task) isDelivery() bool { return t.stack.term.op == "deliver" }

func (c *config) crash(robot handle) *config {
	own := func(t task) bool { return t.robot == robot && !t.isDelivery() }
	c.left.Crash--
	c.crashed = slices.Sorted(slices.Values(append(slices.Clone(c.crashed), robot)))
	c.ready = slices.DeleteFunc(c.ready, own)
	for i := range c.promises {
		c.promises[i].callbacks = slices.DeleteFunc(slices.Clone(c.promises[i].callbacks), own)
	}
	maps.DeleteFunc(c.channels, func(r route, _ channel) bool { return r.to == robot })
	return c
}

// transmit is a send that may meet a fault.
func (s *step) transmit(t *term, text string, to handle) {
	fates := []func(){func() { s.deliver(t, text, to) }}
	if left := &s.left; left.afflict(s.robot) {
		if left.Lose > 0 {
			fates = append(fates, func() { left.Lose-- })
		}
		if left.Duplicate > 0 {
			fates = append(fates, func() { left.Duplicate--; s.deliver(t, text, to); s.deliver(t, text, to) })
		}
		if left.Delay > 0 {
			fates = append(fates, func() {
				left.Delay--
				late := &term{id: -2 - t.id, op: "deliver", call: t, operands: []*term{nil, nil}, live: make([][]string, 3)}
				s.ready = append(s.ready, task{s.robot, &frame{term: late, values: []value{text, to}}, none})
			})
		}
	}
	fates[s.oracle.ask(len(fates))]()
}

// choose gives nil, a runtime error, for an empty list.
func (s *step) choose(list value) value {
	var items []value
	for cell, ok := list.(*cons); ok; cell, ok = cell.tail.(*cons) {
		items = append(items, cell.head)
	}
	if len(items) == 0 {
		return nil
	}
	return items[s.oracle.ask(len(items))]
}
