package automaton

// FromGraph gives each node the set of texts printed on the way from it to an
// end, by one depth-first search that finds the strongly connected components
// (Gabow's path-based form). It keeps one word for each node, and the edges of
// the nodes on the current path only.
//
// The nodes of a component that prints nothing share one set: the union of the
// edges that leave it. A component that prints and can be left for an end has an
// infinite set. Its nodes, and those before it, become nodes of a nondeterministic
// automaton, which infinite.go turns into a minimal one.

import (
	"context"
	"slices"

	"rmlcheck/semantics"
)

// A Graph has nodes numbered from 0, where every path starts.
type Graph interface {
	Len() int
	// Edges appends the edges out of n to buffer, and reports whether n is an
	// end. An end has no edges.
	Edges(n uint32, buffer []Edge) (edges []Edge, end bool)
	// Text returns what a label prints. Label 0 prints nothing.
	Text(label uint32) string
	// Prefix returns what some path from node 0 to n prints, and true, unless
	// that is longer than limit.
	Prefix(n uint32, limit int) (string, bool)
}

// An Edge leads to a node and prints the text of its label.
type Edge struct{ To, Label uint32 }

// A node's mark is 0 until it is visited, then its position on the stack of
// undecided nodes, from 1, and at last decidedBit and its set.
const decidedBit = 1 << 31

// maxSalvage bounds the states that are kept of a job that was cut.
const maxSalvage = 1 << 19

type visit struct{ position, edges uint32 }

// A component is the part of the stack of undecided nodes from a position on.
type component struct {
	position, terms uint32
	prints          bool
}

type walker struct {
	*builder
	graph      Graph
	labelTexts map[uint32]uint32
	marks      []uint32
	undecided  []uint32
	path       []visit
	components []component
	pending    []Edge // those of the nodes on the path that are not yet followed
	exits      []term // the edges that leave the components
	scratch    []Edge
	loose      nondeterministic

	// best is the largest small set so far, which is all that survives a cut.
	best struct {
		node, set uint32
		rows      int
	}
}

// FromGraph returns the texts of the paths from node 0 to an end. If a limit
// stops it, it returns some of them.
func FromGraph(ctx context.Context, g Graph) (*Automaton, *semantics.Cut) {
	return fromGraph(newBudget(ctx, MaxSize), g)
}

func fromGraph(b *budget, g Graph) (*Automaton, *semantics.Cut) {
	result := &Automaton{}
	if g.Len() == 0 {
		return result, nil
	}
	w := &walker{graph: g, labelTexts: map[uint32]uint32{}}
	cut := try(func() {
		w.builder = newBuilder(b)
		set := w.walk()
		w.marks, w.undecided, w.path, w.components, w.pending = nil, nil, nil, nil, nil
		var whole *Automaton
		if isLoose(set) {
			whole = minimise(b, w.loose.determinise(w.builder, set))
		} else {
			whole = w.finish(set)
		}
		b.need(whole.listingSize())
		result = whole
	})
	if cut != nil && w.best.set != None {
		result = w.salvage()
	}
	return result, cut
}

// walk returns the set of node 0.
func (w *walker) walk() uint32 {
	w.marks = allocate[uint32](w.budget, w.graph.Len())
	w.enter(0)
	for len(w.path) > 0 {
		w.work(1)
		top := w.path[len(w.path)-1]
		if last := len(w.pending) - 1; last >= int(top.edges) {
			// An edge to a new node stays pending, and is followed on the way back.
			if edge := w.pending[last]; w.marks[edge.To] == 0 {
				w.enter(edge.To)
			} else {
				w.pending = w.pending[:last]
				w.follow(edge)
			}
			continue
		}
		w.path = w.path[:len(w.path)-1]
		if w.components[len(w.components)-1].position == top.position {
			w.decide()
		}
	}
	return w.marks[0] &^ decidedBit
}

func (w *walker) enter(n uint32) {
	var end bool
	if w.scratch, end = w.graph.Edges(n, w.scratch[:0]); end {
		w.marks[n] = decidedBit | emptyText
		w.consider(n, emptyText)
		return
	}
	w.undecided = push(w.budget, w.undecided, n)
	position := uint32(len(w.undecided))
	w.marks[n] = position
	w.path = push(w.budget, w.path, visit{position, uint32(len(w.pending))})
	w.components = push(w.budget, w.components, component{position: position, terms: uint32(len(w.exits))})
	for _, edge := range slices.Backward(w.scratch) {
		if w.marks[edge.To] == 0 {
			w.pending = push(w.budget, w.pending, edge)
		} else {
			w.follow(edge)
		}
	}
}

func (w *walker) labelText(label uint32) uint32 {
	if label == 0 {
		return 0
	}
	text, known := w.labelTexts[label]
	if !known {
		text = w.textID(w.graph.Text(label))
		w.labelTexts[label] = text
	}
	return text
}

// follow records an edge from the end of the path to a visited node.
func (w *walker) follow(edge Edge) {
	mark, top := w.marks[edge.To], len(w.components)-1
	if mark&decidedBit == 0 {
		prints := w.labelText(edge.Label) != 0
		for ; w.components[top].position > mark; top-- {
			prints = prints || w.components[top].prints
		}
		w.components = w.components[:top+1]
		w.components[top].prints = w.components[top].prints || prints
		return
	}
	if set := mark &^ decidedBit; set != None {
		exit := term{text: w.labelText(edge.Label), set: set}
		if len(w.exits) == int(w.components[top].terms) || w.exits[len(w.exits)-1] != exit {
			w.exits = push(w.budget, w.exits, exit)
		}
	}
}

// decide pops the last component and gives its nodes their sets.
func (w *walker) decide() {
	c := w.components[len(w.components)-1]
	nodes, exits := w.undecided[c.position-1:], tidy(w.exits[c.terms:])
	if c.prints && len(exits) > 0 {
		w.loosen(nodes)
	} else {
		var set uint32
		if slices.ContainsFunc(exits, func(t term) bool { return isLoose(t.set) }) {
			set = w.loose.union(w.builder, exits)
		} else {
			set = w.union(exits)
			w.consider(nodes[0], set)
		}
		for _, n := range nodes {
			w.marks[n] = decidedBit | set
		}
	}
	w.components, w.undecided, w.exits = w.components[:len(w.components)-1], w.undecided[:c.position-1], w.exits[:c.terms]
}

// loosen copies a component into the nondeterministic automaton. This is the only
// time that edges are read twice.
func (w *walker) loosen(nodes []uint32) {
	first := w.loose.nextSet()
	for i, n := range nodes {
		w.marks[n] = decidedBit | (first + uint32(i))
	}
	var terms []term
	for _, n := range nodes {
		w.scratch, _ = w.graph.Edges(n, w.scratch[:0])
		terms = terms[:0]
		for _, edge := range w.scratch {
			if set := w.marks[edge.To] &^ decidedBit; set != None {
				terms = append(terms, term{text: w.labelText(edge.Label), set: set})
			}
		}
		w.loose.add(w.budget, tidy(terms))
	}
}

func (w *walker) consider(n uint32, set State) {
	if set > w.best.set && set <= maxSalvage && (w.plural(set) || !w.plural(w.best.set)) {
		w.best.node, w.best.set, w.best.rows = n, set, len(w.rows)
	}
}

// salvage returns the texts of the runs through the best node, in little memory.
func (w *walker) salvage() *Automaton {
	prefix, short := w.graph.Prefix(w.best.node, maxSalvage)
	if !short {
		return &Automaton{}
	}
	u := &builder{budget: newBudget(context.Background(), MaxSize)}
	u.heads, u.rows = slices.Clone(w.heads[:w.best.set+1]), slices.Clone(w.rows[:w.best.rows])
	return u.finish(prepend(u, prefix, w.best.set))
}
