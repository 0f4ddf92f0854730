package store

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/semantics"
)

func trimmed(s semantics.State) semantics.State {
	for len(s) > 0 && s[len(s)-1] == 0 {
		s = s[:len(s)-1]
	}
	return append(semantics.State{}, s...)
}

// Two codecs walk at random through states that keep gaining slots and values,
// so keys outgrow their pages and the index is rebuilt many times.
func TestSetAgreesWithAMap(t *testing.T) {
	for _, shape := range []struct{ slots, values, steps int }{{3, 4, 500}, {12, 40, 60_000}, {900, 3, 6000}, {2, 1 << 30, 20_000}} {
		random := rand.New(rand.NewPCG(1, uint64(shape.slots)))
		layout, set := &Layout{}, NewSet(context.Background(), 2)
		codecs := []*Codec{layout.NewCodec(), layout.NewCodec()}
		states, numbers := []semantics.State{{}}, map[string]uint32{"[]": 0}
		first := codecs[0].Encode(nil, nil)
		require.Zero(t, set.Add(first, Hash(first)))

		for step := range shape.steps {
			codec, from := codecs[step%2], len(states)-1-random.IntN(min(len(states), 5000))
			state := codec.Decode(set.Key(nil, uint32(from)))
			require.Equal(t, states[from], trimmed(state))

			next := append(slices.Clone(states[from]), make(semantics.State, shape.slots-len(states[from]))...)
			for range 1 + shape.slots/100 + random.IntN(2) {
				next[random.IntN(1+step*shape.slots/shape.steps)] = uint32(random.IntN(shape.values))
			}
			var x semantics.Expansion
			x.Add(semantics.Successor{}, state, next)
			key := codec.Encode(nil, x.Changes)

			name := fmt.Sprint(trimmed(next))
			want, known := numbers[name]
			if !known {
				require.EqualValues(t, uint32(Absent), set.Find(key, Hash(key)))
				want = uint32(len(states))
				numbers[name], states = want, append(states, trimmed(next))
			}
			require.Equal(t, want, set.Add(key, Hash(key)))
		}
		require.Equal(t, len(states), set.Len())
	}
}

func TestKeysWithTheSameHashStayApart(t *testing.T) {
	set := NewSet(context.Background(), 1)
	for i := range uint64(100) {
		require.EqualValues(t, i, set.Add([]uint64{7, i}, 42))
	}
	require.EqualValues(t, 0, set.Find([]uint64{7}, 42))
	require.EqualValues(t, 99, set.Find([]uint64{7, 99, 0}, 42))
}

func TestHashIgnoresTrailingZeros(t *testing.T) {
	require.Equal(t, Hash([]uint64{5}), Hash([]uint64{5, 0, 0}))
	require.NotEqual(t, Hash([]uint64{5}), Hash([]uint64{0, 5}))
}

func TestARebuildIsGivenUpWhenTheContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	set, key := NewSet(ctx, 1), []uint64{0}
	for set.Add(key, Hash(key)) != Absent {
		key[0]++
	}
	require.EqualValues(t, key[0], set.Len())
	require.EqualValues(t, uint32(Absent), set.Add(key, Hash(key)))

	key[0]--
	require.EqualValues(t, uint32(Absent), set.Find(key, Hash(key)))
	set.Reindex(uint32(key[0]))
	require.EqualValues(t, key[0], set.Find(key, Hash(key)))
}
