package space

// A memo is an open-addressed map from nonzero keys to nonzero values. The zero
// memo is empty.
type memo struct {
	entries []memoEntry
	shift   uint8
	count   int
}

type memoEntry struct{ key, value uint64 }

// maxMemo is the size at which a memo is worth forgetting.
const maxMemo = 1 << 21

func pair(high, low uint32) uint64 { return uint64(high)<<32 | uint64(low) }

func (m *memo) home(key uint64) int { return int(key * 0x9e3779b97f4a7c15 >> (m.shift & 63)) }

// get returns the value of a key, or 0.
func (m *memo) get(key uint64) uint64 {
	entries := m.entries
	for i := m.home(key); uint(i) < uint(len(entries)); i = (i + 1) & (len(entries) - 1) {
		if e := entries[i]; e.key == key || e.key == 0 {
			return e.value
		}
	}
	return 0
}

// put adds a key that is not there.
func (m *memo) put(key, value uint64) {
	if 3*m.count >= len(m.entries) {
		old := m.entries
		if old == nil {
			m.shift = 64 - 7
		}
		m.shift--
		m.entries, m.count = make([]memoEntry, 1<<(64-m.shift)), 0
		for _, e := range old {
			if e.key != 0 {
				m.put(e.key, e.value)
			}
		}
	}
	i := m.home(key)
	for m.entries[i].key != 0 {
		i = (i + 1) & (len(m.entries) - 1)
	}
	m.entries[i] = memoEntry{key, value}
	m.count++
}

// emptied returns an empty memo, in the same room if that is small.
func (m *memo) emptied() memo {
	if len(m.entries) > 1<<16 {
		return memo{}
	}
	clear(m.entries)
	return memo{entries: m.entries, shift: m.shift}
}
