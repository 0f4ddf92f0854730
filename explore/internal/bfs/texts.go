package bfs

// In most programs all the paths to a state print the same. While that holds, the
// search notes that text for each state. The outputs are then just the texts of the
// ends, and a second one shows as soon as its end does, with no pass over the graph.

import (
	"slices"

	"rmlcheck/explore/internal/graph"
)

const (
	// maxTrie bounds the bytes of the texts that are followed, shared prefixes once.
	maxTrie = 1 << 17
	// maxEnds bounds the distinct texts of ends, and maxEndBytes their sum.
	maxEnds, maxEndBytes = 1 << 12, 4 << 20

	textsPerPage = 1 << 12
)

// Texts follows what is printed on the way to each state.
type Texts struct {
	// Tangled is set once two paths to one state print different texts, or the texts
	// are too large to follow. Nothing more is noted then.
	Tangled bool
	// Crossing is the last edge of the second of those two paths.
	Crossing *graph.Arc
	// Ends are the first end with each text.
	Ends []TextEnd

	printed  map[uint32]string // by label
	trie     []trieNode        // a text is the number of a node; 0 is the empty one
	children map[trieNode]uint32
	after    map[[2]uint32]uint32 // a text and a label's
	of       []*[textsPerPage]uint32
	ended    graph.SparseSet
	endBytes int
}

// A TextEnd is an end and what is printed on the way to it.
type TextEnd struct {
	Text string
	At   graph.Node
}

type trieNode struct {
	parent uint32
	last   uint32 // a byte
}

func (t *Texts) following() bool { return t.printed != nil && !t.Tangled }

// learn is told of each label at its first edge.
func (t *Texts) learn(e graph.Edge, output string) {
	if output == "" || t.Tangled {
		return
	}
	if t.printed == nil {
		t.printed, t.trie, t.children, t.after = map[uint32]string{}, []trieNode{{}}, map[trieNode]uint32{}, map[[2]uint32]uint32{}
	}
	t.printed[e.Label] = output
}

func (t *Texts) number(n graph.Node) uint32 {
	if page := int(n / textsPerPage); page < len(t.of) && t.of[page] != nil {
		return t.of[page][n%textsPerPage]
	}
	return 0
}

// Of returns what is printed on the way to a state, unless the texts are Tangled.
func (t *Texts) Of(n graph.Node) string {
	var text []byte
	for at := t.number(n); at != 0; at = t.trie[at].parent {
		text = append(text, byte(t.trie[at].last))
	}
	slices.Reverse(text)
	return string(text)
}

// follow passes the text of n on along its edges, and reports whether that tangles them.
func (t *Texts) follow(n graph.Node, edges []graph.Edge, firstNew graph.Node) bool {
	before := t.number(n)
	for _, e := range edges {
		if e.To >= graph.Unknown {
			continue
		}
		text := before
		if e.Label != 0 {
			text = t.extend(before, e.Label)
		}
		if e.To == firstNew {
			t.set(e.To, text)
			firstNew++
		} else if !t.Tangled && t.number(e.To) != text {
			t.Tangled, t.Crossing = true, &graph.Arc{From: n, Edge: e}
		}
	}
	if t.Tangled {
		t.printed, t.trie, t.children, t.after, t.of = nil, nil, nil, nil, nil
	}
	return t.Tangled
}

func (t *Texts) set(n graph.Node, text uint32) {
	if text == 0 {
		return
	}
	page := int(n / textsPerPage)
	for page >= len(t.of) {
		t.of = append(t.of, nil)
	}
	if t.of[page] == nil {
		t.of[page] = new([textsPerPage]uint32)
	}
	t.of[page][n%textsPerPage] = text
}

func (t *Texts) extend(text, label uint32) uint32 {
	key := [2]uint32{text, label}
	if known, ok := t.after[key]; ok {
		return known
	}
	more := t.printed[label]
	if len(t.trie)+len(t.after)+len(more) > maxTrie {
		t.Tangled = true
		return 0
	}
	for _, c := range []byte(more) {
		node := trieNode{text, uint32(c)}
		if text = t.children[node]; text == 0 {
			text = uint32(len(t.trie))
			t.trie, t.children[node] = append(t.trie, node), text
		}
	}
	t.after[key] = text
	return text
}

// end notes an end, and reports whether its text is new.
func (t *Texts) end(n graph.Node) bool {
	if t.ended == nil {
		t.ended = graph.SparseSet{}
	}
	if t.Tangled || !t.ended.Add(t.number(n)) {
		return false
	}
	text := t.Of(n)
	t.Ends, t.endBytes = append(t.Ends, TextEnd{text, n}), t.endBytes+len(text)
	t.Tangled = len(t.Ends) > maxEnds || t.endBytes > maxEndBytes
	return true
}
