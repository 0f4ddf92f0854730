package term

// Most refs hold ints, and many hold ever new ones. Such a content has an ID but no
// Object, so that it costs a few bytes at most: a small int is part of its ID, and
// any other is kept in a plain list.

import "sync"

const (
	// NumberBit is set in the ID of an int, and in no other.
	NumberBit = 1 << 31
	listedBit = 1 << 30
	// smallBias is added to a small int.
	smallBias = 1 << 29
)

type numbers struct {
	mutex  sync.Mutex
	values []int64
	index  []uint32 // open-addressed: 1 + a position in values
}

// NumberID returns the ID of a ref's content that is an int.
func (t *Table) NumberID(n int64) uint32 {
	if uint64(n+smallBias) < listedBit {
		return NumberBit | uint32(n+smallBias)
	}
	all := &t.numbers
	all.mutex.Lock()
	defer all.mutex.Unlock()
	if 4*len(all.values) >= 3*len(all.index) {
		all.index = make([]uint32, max(2*len(all.index), 64))
		for i, value := range all.values {
			*all.find(value) = uint32(i + 1)
		}
	}
	entry := all.find(n)
	if *entry == 0 {
		all.values = append(all.values, n)
		*entry = uint32(len(all.values))
	}
	return NumberBit | listedBit | (*entry - 1)
}

func (all *numbers) find(n int64) *uint32 {
	for at := Mix(uint64(n), 0); ; at++ {
		if entry := &all.index[at&uint64(len(all.index)-1)]; *entry == 0 || all.values[*entry-1] == n {
			return entry
		}
	}
}

// Number is the inverse of NumberID.
func (t *Table) Number(id uint32) int64 {
	if id&listedBit == 0 {
		return int64(id&^NumberBit) - smallBias
	}
	t.numbers.mutex.Lock()
	defer t.numbers.mutex.Unlock()
	return t.numbers.values[id&^(NumberBit|listedBit)]
}
