// Package store holds a set of states exactly, in few bytes each.
//
// Each slot has a dictionary that numbers the values seen in it, and as many bits
// of the key as those numbers need. When a slot needs another bit it gets the next
// unused one, which is 0 in all the keys made so far; so keys never have to be
// rewritten, and one that is longer than another only by zeros is the same key.
package store

import "sync"

// A Layout maps states to keys. It is safe for concurrent use, through Codecs.
type Layout struct {
	mutex sync.Mutex
	slots []dictionary
	// indexes find, for each slot, the code of a value. They are open-addressed.
	indexes [][]uint32
	owners  []owner // by bit of the key
}

// A dictionary is only ever appended to, so a copy of it stays valid.
type dictionary struct {
	values []uint32 // by code; code 0 is the value 0
	bits   []uint32 // where each bit of a code is in the key
}

// An owner is the slot, and the bit of its code, that a bit of the key holds.
type owner struct{ slot, mask uint32 }

// Values returns how many values each slot has taken, apart from 0.
func (l *Layout) Values() []int {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	counts := make([]int, len(l.slots))
	for i, d := range l.slots {
		counts[i] = len(d.values) - 1
	}
	return counts
}

// code returns the code of a value other than 0. The caller holds the mutex.
func (l *Layout) code(slot, value uint32) uint32 {
	for int(slot) >= len(l.slots) {
		l.slots, l.indexes = append(l.slots, dictionary{values: []uint32{0}}), append(l.indexes, nil)
	}
	d, index := &l.slots[slot], &l.indexes[slot]
	if 3*len(d.values) > 2*len(*index) {
		*index = make([]uint32, max(2*len(*index), 4))
		for code, known := range d.values {
			*d.entry(*index, known) = uint32(code)
		}
	}
	entry := d.entry(*index, value)
	if *entry == 0 {
		*entry, d.values = uint32(len(d.values)), append(d.values, value)
		if *entry>>len(d.bits) != 0 {
			d.bits = append(d.bits, uint32(len(l.owners)))
			l.owners = append(l.owners, owner{slot, *entry})
		}
	}
	return *entry
}

// entry returns where an index has the code of a value, or else has room for it.
func (d *dictionary) entry(index []uint32, value uint32) *uint32 {
	for at := uint64(value) * 0x9e3779b97f4a7c15 >> 32; ; at++ {
		if entry := &index[at&uint64(len(index)-1)]; *entry == 0 || d.values[*entry] == value {
			return entry
		}
	}
}

// A codeTable is an open-addressed map from a slot and a value to a code.
type codeTable struct {
	entries []codeEntry
	shift   uint8
	count   int
}

type codeEntry struct{ slot, value, code uint32 }

func (t *codeTable) home(slot, value uint32) int {
	return int((uint64(slot)<<32 | uint64(value)) * 0x9e3779b97f4a7c15 >> (t.shift & 63))
}

// get returns 0 if the pair is not there.
func (t *codeTable) get(slot, value uint32) uint32 {
	entries := t.entries
	for i := t.home(slot, value); uint(i) < uint(len(entries)); i = (i + 1) & (len(entries) - 1) {
		if e := &entries[i]; e.value == value && e.slot == slot || e.code == 0 {
			return e.code
		}
	}
	return 0
}

func (t *codeTable) put(slot, value, code uint32) {
	if 8*t.count >= 5*len(t.entries) {
		old := t.entries
		if old == nil {
			t.shift = 64 - 6
		}
		t.shift--
		t.entries, t.count = make([]codeEntry, 1<<(64-t.shift)), 0
		for _, e := range old {
			if e.code != 0 {
				t.put(e.slot, e.value, e.code)
			}
		}
	}
	i := t.home(slot, value)
	for t.entries[i].code != 0 {
		i = (i + 1) & (len(t.entries) - 1)
	}
	t.entries[i] = codeEntry{slot, value, code}
	t.count++
}
