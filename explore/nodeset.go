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
