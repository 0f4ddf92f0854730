package store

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
	if 3*t.count >= len(t.entries) {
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
