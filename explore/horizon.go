package explore

const (
	horizonSize = 1 << 20
	// wayOut stands for an end, or a failing step of a fully expanded state.
	wayOut = Failed
)

// A horizon remembers, for each recent state, the latest state that it is known to
// reach. It clears most states with no edge to a later one of suspicion, at much
// less than the cost of expanding them again.
type horizon struct {
	reach []Node // a ring
	next  Node
}

// add notes the reach of a state, unless that was expanded before.
func (h *horizon) add(n, furthest Node) {
	switch {
	case n != h.next:
		return
	case n < horizonSize:
		h.reach = append(h.reach, furthest)
	default:
		h.reach[n%horizonSize] = furthest
	}
	h.next++
}

// beyond returns a state after n that from is known to reach, or else 0.
func (h *horizon) beyond(from, n Node) Node {
	at := from
	for at <= n {
		if at >= h.next || h.next-at > horizonSize || h.reach[at%horizonSize] <= at {
			return 0
		}
		at = h.reach[at%horizonSize]
	}
	if from > n {
		return 0 // the step leads to no state
	}
	h.reach[from%horizonSize] = at
	return at
}
