package store

import (
	"math/bits"

	"rmlcheck/semantics"
)

// maxCached is the size at which a Codec forgets the codes that it has looked up.
const maxCached = 1 << 16

// A Codec stands at one state, moves to others by their keys, and makes the keys
// of their successors. Both cost only as much as the states differ. It serves one
// goroutine, and starts at the state whose slots are all 0.
type Codec struct {
	_      [64]byte
	layout *Layout
	// What it has learned of the layout.
	slots  []dictionary
	owners []owner
	cache  codeTable

	key   []uint64
	codes []uint32 // by slot
	state semantics.State
	dirty []uint32
	_     [64]byte
}

// NewCodec returns a codec for the layout.
//
// What it writes at every state gets whole cache lines: a small allocation would
// share its line with things that other cores read.
func (l *Layout) NewCodec() *Codec {
	const room = 64
	return &Codec{
		layout: l, key: make([]uint64, 1, room), codes: make([]uint32, 0, room),
		state: make(semantics.State, 0, room), dirty: make([]uint32, 0, room),
	}
}

// Decode moves to the state with a key. The result is valid until the next call.
func (c *Codec) Decode(key []uint64) semantics.State {
	for len(c.key) < len(key) {
		c.key = append(c.key, 0)
	}
	c.dirty = c.dirty[:0]
	for i := range c.key {
		var word uint64
		if i < len(key) {
			word = key[i]
		}
		for diff := word ^ c.key[i]; diff != 0; diff &= diff - 1 {
			bit := 64*i + bits.TrailingZeros64(diff)
			if bit >= len(c.owners) {
				c.learn(0, 0)
			}
			o := c.owners[bit]
			c.codes[o.slot] ^= o.mask
			c.dirty = append(c.dirty, o.slot)
		}
		c.key[i] = word
	}
	for _, slot := range c.dirty {
		code := c.codes[slot]
		if int(code) >= len(c.slots[slot].values) {
			c.learn(slot, 0)
		}
		c.state[slot] = c.slots[slot].values[code]
	}
	return c.state
}

// learn catches up with the layout's bits and one slot's dictionary, and returns
// the code of a value in that slot.
func (c *Codec) learn(slot, value uint32) (code uint32) {
	l := c.layout
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if value != 0 {
		code = l.code(slot, value)
		if c.cache.count >= maxCached {
			clear(c.cache.entries)
			c.cache.count = 0
		}
		c.cache.put(slot, value, code)
	}
	for len(c.slots) < len(l.slots) {
		c.slots, c.codes, c.state = append(c.slots, dictionary{}), append(c.codes, 0), append(c.state, 0)
	}
	for 64*len(c.key) < len(l.owners) {
		c.key = append(c.key, 0)
	}
	c.slots[slot], c.owners = l.slots[slot], l.owners
	return code
}

// Encode appends the key of the present state after some changes.
func (c *Codec) Encode(keys []uint64, changes []semantics.Change) []uint64 {
	start := len(keys)
	keys = append(keys, c.key...)
	for _, change := range changes {
		var code uint32
		if change.Value != 0 {
			if code = c.cache.get(change.Slot, change.Value); code == 0 {
				code = c.learn(change.Slot, change.Value)
				for len(keys) < start+len(c.key) {
					keys = append(keys, 0)
				}
			}
		} else if int(change.Slot) >= len(c.codes) {
			continue
		}
		key, places := keys[start:], c.slots[change.Slot].bits
		for diff := code ^ c.codes[change.Slot]; diff != 0; diff &= diff - 1 {
			bit := places[bits.TrailingZeros32(diff)]
			key[bit/64] ^= 1 << (bit % 64)
		}
	}
	return keys
}

// Hash hashes a key. Trailing zeros make no difference.
func Hash(key []uint64) uint64 {
	var sum uint64
	factor := uint64(0x9e3779b97f4a7c15)
	for _, word := range key {
		high, low := bits.Mul64(word, factor)
		sum += high ^ low
		factor = factor*0xd1342543de82ef95 + 0x2545f4914f6cdd1e
	}
	high, low := bits.Mul64(sum^0x8ebc6af09c88c6e3, 0xbf58476d1ce4e5b9)
	return high ^ low
}
