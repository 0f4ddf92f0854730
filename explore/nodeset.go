package explore

// A nodeSet has a bit for each node. The zero set is empty.
type nodeSet []uint64

func (s nodeSet) has(n Node) bool { return int(n/64) < len(s) && s[n/64]>>(n%64)&1 != 0 }

func (s *nodeSet) add(n Node) {
	for int(n/64) >= len(*s) {
		*s = append(*s, 0)
	}
	(*s)[n/64] |= 1 << (n % 64)
}

func (s nodeSet) remove(n Node) {
	if s.has(n) {
		s[n/64] &^= 1 << (n % 64)
	}
}

// A stateSet is a sparse set of numbers, compact where they are close together.
type stateSet map[uint64]uint64

func (s stateSet) has(n uint32) bool { return s[uint64(n>>6)]>>(n&63)&1 != 0 }

// add reports whether n is new.
func (s stateSet) add(n uint32) bool { return s.addPair(0, n) }

func (s stateSet) addPair(tag, n uint32) bool {
	key, bit := uint64(tag)<<32|uint64(n>>6), uint64(1)<<(n&63)
	old := s[key]
	if old&bit != 0 {
		return false
	}
	s[key] = old | bit
	return true
}
