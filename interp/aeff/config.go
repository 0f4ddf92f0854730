package aeff

// A configuration is the tree of ∥, in preorder. Each node has a queue: the
// signals ↑op(V, _) around it. Interrupts go straight down to the processes by
// rules 10 to 12, and rule 13 empties the root's queue, so between steps the tree
// holds nothing else.

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rmlcheck/semantics"
)

type config struct {
	nodes []node
	// outside has a bit for each of the first interrupts from outside that has
	// arrived; later lists the others. In Millet, it counts the finished runs.
	outside uint32
	later   []int32
	clock   int64
	tags    int32
}

type node struct {
	queue   *term    // a tuple of signals, oldest first; nil if there are none
	process *process // nil for ∥
	who     *term    // nil in a search that needs no names
	spawned int32
	size    int32 // of its subtree
	// tag follows the node as the tree changes. Like lastRan, it is not
	// part of a state.
	tag     int32
	lastRan int64
}

func (c *config) children(i int32) [2]int32 { return [2]int32{i + 1, i + 1 + c.nodes[i+1].size} }

func (c *config) subtree(i int32) []node { return c.nodes[i : i+c.nodes[i].size] }

// sibling returns the processes that hear a broadcast.
func (c *config) sibling(mv move) []node {
	both := c.children(mv.index)
	return c.subtree(both[0] + both[1] - mv.node)
}

func (c *config) measure() {
	for i := int32(len(c.nodes)) - 1; i >= 0; i-- {
		if c.nodes[i].size = 1; c.nodes[i].process == nil {
			both := c.children(i)
			c.nodes[i].size += c.nodes[both[0]].size + c.nodes[both[1]].size
		}
	}
}

func (c *config) tagged(n node) node {
	n.tag, n.lastRan = c.tags, c.clock
	c.tags++
	return n
}

func (c *config) copyFrom(other *config) {
	nodes := append(c.nodes[:0], other.nodes...)
	*c = *other
	c.nodes = nodes
}

func (c *config) arrived(i int32) bool {
	return c.outside>>i&1 != 0 || slices.Contains(c.later, i)
}

// A machine takes steps, for one goroutine.
type machine struct {
	*program
	ctx        context.Context
	fuel       int64
	registers  []*term
	interrupts []*term
	named      bool // processes and signals know who they are
	narrates   bool // steps have events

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

func (m *machine) keep(t *term) *term {
	if m.table == nil {
		return t
	}
	return m.table.intern(t)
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
		idle, _ := m.seal(&draft{thread: newTerm(kReturn, nil, 0, unit, unit), suspended: unit})
		c.nodes = []node{{process: idle, who: m.actor(nil, 1)}}
	}
	c.measure()
	return c
}

func (m *machine) launch(run int) node {
	return node{process: m.start(m.runs[run].build(nil)), who: m.actor(m.runs[run], int32(run+1)), size: 1}
}

func (m *machine) actor(origin *code, ordinal int32, parent ...*term) *term {
	if !m.named {
		return nil
	}
	return m.keep(newTerm(kActor, origin, int64(ordinal), parent...))
}

// outside is the actor that sends the interrupts from outside.
var outside = newTerm(kActor, nil, 0)

func actorOf(who *term) semantics.Actor {
	if who == nil {
		return semantics.Actor{}
	}
	if who.n == 0 {
		return semantics.Actor{Name: "outside"}
	}
	parts := []string{rootName}
	for _, ordinal := range lineage(who) {
		parts = append(parts, strconv.FormatInt(ordinal, 10))
	}
	actor := semantics.Actor{Name: strings.Join(parts, ".")}
	if who.code != nil {
		actor.Role = who.code.text
	}
	return actor
}

func lineage(who *term) []int64 {
	path := []int64{who.n}
	for len(who.kids) > 0 {
		who = who.kids[0]
		path = append(path, who.n)
	}
	slices.Reverse(path)
	return path
}

func sender(signal *term) *term {
	if len(signal.kids) < 2 {
		return nil
	}
	return signal.kids[1]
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
		out.cut = cutAt(before.wrappers()[0].code, semantics.LimitSize, fmt.Sprintf("there are more than %d processes", maxProcesses))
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
	from.queue = remember(m.popped, from.queue, func() *term {
		if len(from.queue.kids) == 1 {
			return nil
		}
		return m.keep(newTuple(from.queue.kids[1:]...))
	})
	if m.narrates {
		out.tell(sender(signal), note{kind: semantics.Other, at: signal.code, text: describeBroadcast(signal, c.sibling(mv))})
	}
	m.deliver(c.sibling(mv), signal, out)
	m.enqueue(&c.nodes[mv.index], signal, out)
}

func describeBroadcast(signal *term, nodes []node) string {
	const listed = 3
	var names []string
	for _, n := range nodes {
		if n.process != nil && len(names) < listed {
			names = append(names, actorOf(n.who).Name)
		}
	}
	if more := len(nodes)/2 + 1 - listed; more > 0 {
		names = append(names, fmt.Sprintf("%d more", more))
	}
	return "delivers " + showSignal(signal) + " to " + strings.Join(names, ", ")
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

// sign records a signal's sender, if names are kept.
func (m *machine) sign(signal, who *term) *term {
	if !m.named {
		return signal
	}
	return remember(m.signed, [2]*term{signal, who}, func() *term {
		return m.keep(newTerm(kSignal, signal.code, 0, signal.kids[0], who))
	})
}
