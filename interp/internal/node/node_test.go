package node

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func number(n int) *Node { return New(Own, 0, int64(n)) }

func TestGarbageMakesNoOtherState(t *testing.T) {
	f := &Freezer{Table: NewTable()}
	for _, kept := range []int{1, 5, 100} {
		state := func(garbage int) (ids []uint32) {
			store := &Store{Listed: true}
			var chain *Node
			for i := range kept {
				for range garbage {
					cycle := store.New(0, nil)
					*store.At(cycle) = cycle
				}
				chain = store.New(0, New(Tuple, 0, 0, number(i), chain))
			}
			roots := []*Node{chain}
			f.Freeze(roots, store)
			for _, n := range append(roots, store.Cells...) {
				ids = append(ids, n.ID())
			}
			return ids
		}
		require.Len(t, state(0), kept+1)
		assert.Equal(t, state(0), state(3))
	}
}

func TestDeepAndSharedNodesFreeze(t *testing.T) {
	f := &Freezer{Table: NewTable()}
	build := func() []*Node {
		tree := number(1)
		for range 200_000 {
			tree = New(Tuple, 0, 0, tree, tree)
		}
		roots := []*Node{tree}
		f.Freeze(roots, &Store{Listed: true})
		return roots
	}
	first := build()[0]
	assert.Same(t, first, build()[0])
	assert.Same(t, first, f.Node(first.ID()))
}
