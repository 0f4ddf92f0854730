// Package node is the stuff of which Frank's and Algol's configurations are made:
// immutable trees, a store of cells, and a table that interns both as a search's states.
package node

// A Kind is the form of a Node. Each language numbers its own from Own.
type Kind uint8

// The kinds that this package knows.
const (
	// Cell is the name of a cell in a [Store]. Its N tells it from the others.
	Cell Kind = iota
	// Tuple only groups its Items.
	Tuple
	Own
)

// A Node is never changed once it is made. Its Items may be nil.
type Node struct {
	Kind Kind
	Code int32
	id   uint32 // 0 until it is interned
	hash uint32
	N    int64
	// cells has a bit for each cell that it names; the last stands for all the rest.
	cells uint64
	Items []*Node
}

// New returns a node with a copy of the items.
func New(kind Kind, code int32, n int64, items ...*Node) *Node {
	var made *Node
	switch count := len(items); {
	case count == 0:
		return &Node{Kind: kind, Code: code, N: n}
	case count <= 3:
		both := new(struct {
			Node
			room [3]*Node
		})
		made = &both.Node
		made.Items = both.room[:count]
	default:
		made = &Node{Items: make([]*Node, count)}
	}
	made.Kind, made.Code, made.N = kind, code, n
	for i, item := range items {
		if made.Items[i] = item; item != nil {
			made.cells |= item.cells
		}
	}
	return made
}

// ID returns the number that a Table has given the node, or 0.
func (n *Node) ID() uint32 {
	if n == nil {
		return 0
	}
	return n.id
}

// NamesCells reports whether there is any Cell in the node.
func (n *Node) NamesCells() bool { return n != nil && n.cells != 0 }

const lastBit = 63

func bit(cell int64) uint64 { return 1 << min(cell, lastBit) }

// A Store holds what the cells contain. In a run each Cell has its content as its one
// item, which alone can change, so that Go's collector frees it. In a search the contents
// are a part of the state, and are Listed.
type Store struct {
	Listed bool
	Cells  []*Node
	made   int64
}

// New returns a fresh cell.
func (s *Store) New(code int32, content *Node) *Node {
	if s.Listed {
		s.Cells = append(s.Cells, content)
		return newCell(code, int64(len(s.Cells)-1))
	}
	s.made++
	cell := New(Cell, code, s.made, content)
	cell.cells = bit(lastBit)
	return cell
}

func newCell(code int32, index int64) *Node {
	return &Node{Kind: Cell, Code: code, N: index, cells: bit(index)}
}

// At returns where the content of a cell is kept.
func (s *Store) At(cell *Node) **Node {
	if s.Listed {
		return &s.Cells[cell.N]
	}
	return &cell.Items[0]
}

// Reach lists the cells that some roots name, directly or, if deep, through other cells.
func (s *Store) Reach(deep bool, roots ...*Node) (cells []*Node) {
	seen, found := map[*Node]bool{}, map[int64]bool{}
	for todo := append([]*Node(nil), roots...); len(todo) > 0; {
		n := todo[len(todo)-1]
		switch todo = todo[:len(todo)-1]; {
		case !n.NamesCells() || seen[n]:
		case n.Kind != Cell:
			seen[n], todo = true, append(todo, n.Items...)
		case !found[n.N]:
			if found[n.N], cells = true, append(cells, n); deep {
				todo = append(todo, *s.At(n))
			}
		}
	}
	return cells
}
