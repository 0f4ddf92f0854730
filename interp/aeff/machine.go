package aeff

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"rmlcheck/semantics"
)

// A machine takes steps, for one goroutine.
type machine struct {
	*program
	ctx        context.Context
	fuel       int64
	registers  []*term
	interrupts []*term
	named      bool // processes and signals know who they are
	narrates   bool // steps have events
	changing   mutableProcess

	// In a search, terms are interned and small operations are remembered.
	table    *table
	received map[receipt]*process
	pushed   map[[2]*term]*term
	popped   map[*term]*term
	signed   map[[2]*term]*term
}

type receipt struct {
	process *process
	signal  *term
}

// remember looks a key up in a cache, which may be nil, or computes its value.
func remember[K comparable, V any](cache map[K]V, key K, compute func() V) V {
	value, ok := cache[key]
	if !ok {
		if value = compute(); cache != nil {
			cache[key] = value
		}
	}
	return value
}

func (m *machine) keep(t *term) *term { return m.keepWithin(context.Background(), t) }

func (m *machine) keepWithin(ctx context.Context, t *term) *term {
	if m.table == nil {
		return t
	}
	return m.table.intern(ctx, t)
}

// An outcome is what an observer sees of one or more steps.
type outcome struct {
	printed []*term
	events  []semantics.Event
	last    *effect // of the last local move
	failure *semantics.Finding
	cut     *semantics.Cut
}

func (o *outcome) ended() bool { return o.failure != nil || o.cut != nil }

func (m *machine) initial() *config {
	c := &config{}
	count := len(m.runs)
	if m.millet {
		count = min(count, 1)
	}
	for i := range count {
		if i < count-1 {
			c.nodes = append(c.nodes, c.tagged(node{}))
		}
		c.nodes = append(c.nodes, c.tagged(m.launch(i)))
	}
	if count == 0 {
		idle, _ := m.normalize(context.Background(), &mutableProcess{thread: newTerm(kReturn, nil, 0, unit, unit), suspended: unit})
		c.nodes = []node{{process: idle, who: m.actor(nil, 1)}}
	}
	c.measure()
	return c
}

func (m *machine) launch(run int) node {
	return node{process: m.start(m.runs[run].build(nil)), who: m.actor(m.runs[run], int32(run+1)), size: 1}
}

// take changes c by one step, unless that fails or is cut, and adds to out.
func (m *machine) take(c *config, mv move, out *outcome) {
	c.clock++
	switch mv.rule {
	case ruleBroadcast:
		m.broadcast(c, mv, out)
	case ruleInterrupt:
		signal := m.sign(m.keep(m.interrupts[mv.index]), outside)
		if c.outside |= 1 << mv.index; mv.index >= maxInterrupts {
			c.later = append(c.later, mv.index)
		}
		if m.narrates {
			out.tell(outside, note{kind: semantics.Send, text: showSignal(signal)})
		}
		m.deliver(c.nodes, signal, out)
	default:
		m.local(c, mv, out)
	}
	if root := &c.nodes[0]; root.queue != nil {
		m.print(root.queue.kids, out)
		root.queue = nil
	}
	if m.millet && !out.ended() && returned(c.nodes[0].process.thread()) && int(c.outside)+1 < len(m.runs) {
		c.outside++
		c.nodes[0] = m.launch(int(c.outside))
	}
}

func (o *outcome) tell(who *term, n note) {
	o.events = append(o.events, semantics.Event{
		Kind: n.kind, Actor: actorOf(who), Peer: actorOf(n.peer), Cell: n.cell, Text: n.text, Span: n.at.where(),
	})
}

// print is rule 13.
func (m *machine) print(signals []*term, out *outcome) {
	out.printed = append(out.printed, signals...)
	if m.narrates {
		for _, signal := range signals {
			out.tell(sender(signal), note{kind: semantics.Print, at: signal.code, text: printed(signal)})
		}
	}
}

func (m *machine) local(c *config, mv move, out *outcome) {
	n := &c.nodes[mv.node]
	before := n.process
	result := m.perform(before, before.moves[mv.index])
	out.last, out.failure, out.cut = result, result.failure, result.cut
	if m.narrates {
		for _, event := range result.notes {
			out.tell(n.who, event)
		}
	}
	if result.child != nil && len(c.nodes)/2+1 >= maxProcesses {
		out.cut = tooManyProcesses(before)
	}
	if out.ended() {
		return
	}
	if mv.rule == ruleEvaluate {
		n.lastRan = c.clock
	}
	if result.child != nil {
		n = m.spawn(c, mv.node, result.child, out)
	}
	n.process = result.next
	for _, signal := range result.signals {
		m.enqueue(n, m.sign(signal, n.who), out)
	}
	if m.narrates && !m.millet && len(n.process.wrappers()) == 0 && returned(n.process.thread()) {
		out.tell(n.who, note{kind: semantics.Finish})
	}
}

// tooManyProcesses cuts the spawn that p is about to make.
func tooManyProcesses(p *process) *semantics.Cut {
	return &semantics.Cut{
		Limit: semantics.LimitSize, Message: fmt.Sprintf("a spawn keeps starting processes: there would be more than %d", maxProcesses),
		Notes: []semantics.Note{{Span: p.wrappers()[0].code.where(), Text: "this spawn runs again and again"}},
	}
}

// spawn is rule 8. The signals around the parent stay around both. It returns
// the parent's new place.
func (m *machine) spawn(c *config, i int32, child *process, out *outcome) *node {
	parent := &c.nodes[i]
	origin, queue := parent.process.wrappers()[0].code, parent.queue
	parent.queue = nil
	parent.spawned++
	who := m.actor(origin, parent.spawned, parent.who)
	if m.narrates {
		out.tell(parent.who, note{kind: semantics.Spawn, at: origin, peer: who})
	}
	c.nodes = slices.Insert(c.nodes, int(i), c.tagged(node{queue: queue}), c.tagged(node{process: child, who: who}))
	c.measure()
	return &c.nodes[i+2]
}

// broadcast is rule 9.
func (m *machine) broadcast(c *config, mv move, out *outcome) {
	from := &c.nodes[mv.node]
	signal := from.queue.kids[0]
	m.dequeue(from)
	if m.narrates && m.table == nil { // no claim watches it
		out.tell(sender(signal), note{kind: semantics.Other, at: signal.code, text: describeBroadcast(signal, c.sibling(mv), c.labels())})
	}
	m.deliver(c.sibling(mv), signal, out)
	m.enqueue(&c.nodes[mv.index], signal, out)
}

func describeBroadcast(signal *term, nodes []node, labels map[string]string) string {
	const listed = 3
	var names []string
	for _, n := range nodes {
		if n.process != nil && len(names) < listed {
			names = append(names, labels[actorOf(n.who).Name])
		}
	}
	if more := len(nodes)/2 + 1 - listed; more > 0 {
		names = append(names, fmt.Sprintf("%d more", more))
	}
	return fmt.Sprintf("delivers %q to %s", briefSignal(signal), strings.Join(names, ", "))
}

// deliver is rules 10 to 12.
func (m *machine) deliver(nodes []node, signal *term, out *outcome) {
	for i := range nodes {
		if n := &nodes[i]; n.process != nil {
			if n.process = m.receive(n.process, signal); len(n.process.wrappers()) > maxPending {
				out.cut = tooMany(signal.code)
			}
		}
	}
}

func (m *machine) dequeue(n *node) {
	if len(n.queue.kids) == 1 {
		n.queue = nil
		return
	}
	n.queue = remember(m.popped, n.queue, func() *term { return m.keep(newTuple(n.queue.kids[1:]...)) })
}

func (m *machine) enqueue(n *node, signal *term, out *outcome) {
	n.queue = remember(m.pushed, [2]*term{n.queue, signal}, func() *term {
		return m.keep(newTuple(append(slices.Clip(n.signals()), signal)...))
	})
	if len(n.queue.kids) > maxPending {
		out.cut = tooMany(signal.code)
	}
}

func (n *node) signals() []*term {
	if n.queue == nil {
		return nil
	}
	return n.queue.kids
}
