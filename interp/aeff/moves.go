package aeff

import (
	"cmp"
	"slices"
)

// A rule is a kind of step. Ready steps are listed in this order, which is part
// of the schedule format.
type rule uint8

const (
	ruleSpawn     rule = iota // 8
	ruleLeave                 // 3
	ruleBroadcast             // 9, then 10 to 13
	ruleHandle                // 6
	ruleEvaluate              // 1 and 2
	ruleInterrupt             // an interrupt from outside, then 10 to 12
)

func (r rule) String() string {
	return [...]string{"spawn (8)", "commute (3)", "broadcast (9)", "handle (6)", "evaluate (1)", "interrupt (10)"}[r]
}

// The activities of a process, each of which a fair run lets go on.
const (
	computing = iota
	sending
	handling
	activities
)

func (r rule) activity() int {
	switch r {
	case ruleEvaluate:
		return computing
	case ruleHandle:
		return handling
	}
	return sending
}

// newProcess lists the moves of a process in normal form.
func newProcess(t *term, in *program) *process {
	p := &process{term: t}
	wrappers, thread := p.wrappers(), p.thread()
	binders := int64(0)
	eachBinder(wrappers, p.suspended(), func(*term) { binders++ })
	p.unbound = binders < p.n
	var held mask // by the handlers so far
	for i, w := range wrappers {
		if outgoing(w) {
			p.unsent++
		}
		if w.kind == kSpawn {
			p.spawns++
		}
		switch {
		case i == 0 && w.kind == kSpawn:
			// A child that handles nothing cannot miss an interrupt.
			p.moves = append(p.moves, localMove{rule: ruleSpawn, safe: w.may&mayHandle == 0})
		case i > 0 && outgoing(w) && wrappers[i-1].kind == kInstalled:
			p.moves = append(p.moves, localMove{rule: ruleLeave, wrapper: i - 1})
		case i > 0 && triggers(wrappers[i-1], w):
			safe := isInert(w) && held&holdsRef == 0 && !in.inspectsPromises
			p.moves = append(p.moves, localMove{rule: ruleHandle, wrapper: i - 1, safe: safe})
		}
		if w.kind == kInstalled {
			held |= w.may
		}
	}
	if runnable(thread) {
		p.moves = append(p.moves, localMove{rule: ruleEvaluate, safe: true})
	}
	// The innermost move has nothing inside it that can step.
	if n := len(p.moves); n > 0 && p.moves[n-1].rule == ruleHandle {
		last := &p.moves[n-1]
		last.safe = last.safe || !blocked(thread) || binds(wrappers[last.wrapper:], thread.kids[1])
	}
	return p
}

func binds(wrappers []*term, promise *term) bool {
	return slices.ContainsFunc(wrappers, func(w *term) bool { return w.kind == kInstalled && w.kids[2].n == promise.n })
}

// site returns the code at which a move starts.
func (p *process) site(move localMove) *code {
	switch move.rule {
	case ruleEvaluate:
		return threadSite(p.thread())
	case ruleSpawn:
		return p.wrappers()[0].code
	}
	return p.wrappers()[move.wrapper+1].code
}

// threadSite returns where a thread will go on, or where it has stopped.
func threadSite(thread *term) *code {
	var c *code
	switch k := thread.kids[0]; {
	case thread.kind == kStuck:
		return thread.code
	case thread.kind == kAwait:
		c = thread.code
	case thread.kind == kCall:
		if c = thread.kids[1].code; len(c.arms) == 1 {
			c = c.arms[0].body
		}
	case k.kind == kFrame:
		c = k.code.next
	}
	if c != nil && c.op == opLet {
		c = c.args[0]
	}
	return siteIn(c, thread.kids[0])
}

// A move is a step of a configuration.
type move struct {
	rule rule
	// node is the process that steps, or the node whose first signal moves.
	node int32
	// index picks one of the process's moves, the ∥ that the signal passes,
	// or an interrupt from outside.
	index int32
}

// moves lists the ready steps: by rule, then from the root down and from left to
// right, then from a process's outermost wrapper in. Of the threads that can
// evaluate, the one that has waited longest is first, so that always taking the
// first step starves none.
func (m *machine) moves(c *config, moves []move) []move {
	moves = moves[:0]
	for i := range int32(len(c.nodes)) {
		if p := c.nodes[i].process; p != nil {
			for index, local := range p.moves {
				moves = append(moves, move{local.rule, i, int32(index)})
			}
			continue
		}
		for _, child := range c.children(i) {
			if c.nodes[child].queue != nil {
				moves = append(moves, move{ruleBroadcast, child, i})
			}
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int {
		if a.rule == ruleEvaluate && b.rule == ruleEvaluate {
			return cmp.Compare(c.nodes[a.node].lastRan, c.nodes[b.node].lastRan)
		}
		return cmp.Compare(a.rule, b.rule)
	})
	for i := range int32(len(m.interrupts)) {
		if !c.arrived(i) {
			moves = append(moves, move{ruleInterrupt, 0, i})
		}
	}
	return moves
}

// origin returns whose step a move is, and where it starts.
func (m *machine) origin(c *config, mv move) (who *term, site *code) {
	switch n := &c.nodes[mv.node]; mv.rule {
	case ruleInterrupt:
		return outside, nil
	case ruleBroadcast:
		return sender(n.queue.kids[0]), n.queue.kids[0].code
	default:
		return n.who, n.process.site(n.process.moves[mv.index])
	}
}
