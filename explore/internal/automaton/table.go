package automaton

import "slices"

// sequences holds lists of words end to end, each as
//
//	value, length, word, word, ...
//
// The place of a list is the index of its first word, so it is never 0.
type sequences []uint32

const headerLen = 2

func (s sequences) at(place uint32) []uint32 { return s[place : place+s[place-1]] }

func (s sequences) value(place uint32) uint32 { return s[place-headerLen] }

func (s sequences) setValue(place, value uint32) { s[place-headerLen] = value }

// after returns the place of the next list, which may be beyond the last.
func (s sequences) after(place uint32) uint32 { return place + s[place-1] + headerLen }

// A table holds each list once. It has no pointers for the collector to scan.
type table struct {
	sequences
	slots []uint32 // places, by hash, with linear probing
	count int
}

func hash(words []uint32) uint32 {
	h := uint64(len(words))
	for _, w := range words {
		h = (h ^ uint64(w)) * 0x9e3779b97f4a7c15
		h ^= h >> 32
	}
	return uint32(h)
}

// slot returns where the place of the list is, or belongs.
func (t *table) slot(words []uint32) *uint32 {
	mask := uint32(len(t.slots) - 1)
	for i := hash(words) & mask; ; i = (i + 1) & mask {
		if place := t.slots[i]; place == 0 || slices.Equal(t.at(place), words) {
			return &t.slots[i]
		}
	}
}

// find returns the value of the list, or 0 if it is not in the table.
func (t *table) find(words []uint32) uint32 {
	if t.count > 0 {
		if place := *t.slot(words); place != 0 {
			return t.value(place)
		}
	}
	return 0
}

// intern returns the place of the list. A new list has the value 0.
func (t *table) intern(b *budget, words []uint32) (place uint32, fresh bool) {
	b.work(1 + len(words)/8)
	if 2*t.count >= len(t.slots) {
		t.rehash(b)
	}
	slot := t.slot(words)
	if *slot != 0 {
		return *slot, false
	}
	b.store(headerLen + len(words) + 2)
	t.sequences = push(b, t.sequences, 0, uint32(len(words)))
	place = uint32(len(t.sequences))
	t.sequences = push(b, t.sequences, words...)
	*slot = place
	t.count++
	return place, true
}

func (t *table) rehash(b *budget) {
	slots := allocate[uint32](b, max(2*len(t.slots), 64))
	mask := uint32(len(slots) - 1)
	for place := uint32(headerLen); int(place) <= len(t.sequences); place = t.after(place) {
		b.work(1)
		i := hash(t.at(place)) & mask
		for slots[i] != 0 {
			i = (i + 1) & mask
		}
		slots[i] = place
	}
	t.slots = slots
}
