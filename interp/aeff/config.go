package aeff

// A configuration is the tree of ∥, in preorder. Each node has a queue: the
// signals ↑op(V, _) around it. Interrupts go straight down to the processes by
// rules 10 to 12, and rule 13 empties the root's queue, so between steps the tree
// holds nothing else.

import "slices"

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

func (c *config) parent(i int32) int32 {
	above := i - 1
	for above+c.nodes[above].size <= i {
		above--
	}
	return above
}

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
