package reference

import (
	"cmp"
	"fmt"
	"maps"
	"math/big"
	"slices"
)

// A cursor is a point in the graph: some bytes are still to be printed, and
// then the run is at a node.
type cursor struct {
	rest string
	node *node
}

// A suffixes is a state of the deterministic automaton: the texts that can follow.
type suffixes struct {
	final bool
	next  map[byte]*suffixes
}

type determiniser struct {
	canEnd map[*node]bool
	known  map[string]*suffixes
}

func (d *determiniser) state(starts []cursor) *suffixes {
	cursors := slices.SortedFunc(maps.Keys(reach(starts, func(c cursor) (next []cursor) {
		for _, e := range c.node.edges {
			if c.rest == "" && d.canEnd[e.node] {
				next = append(next, e)
			}
		}
		return next
	})), func(a, b cursor) int { return cmp.Or(a.node.number-b.node.number, cmp.Compare(a.rest, b.rest)) })
	var key []byte
	final, moves := false, map[byte][]cursor{}
	for _, c := range cursors {
		if c.rest != "" {
			key = fmt.Appendf(key, "%d %d %s", c.node.number, len(c.rest), c.rest)
			moves[c.rest[0]] = append(moves[c.rest[0]], cursor{c.rest[1:], c.node})
		} else if c.node.isEnd() {
			final = true
		}
	}
	key = fmt.Append(key, final)
	if s := d.known[string(key)]; s != nil {
		return s
	}
	s := &suffixes{final, map[byte]*suffixes{}}
	d.known[string(key)] = s
	for b, moved := range moves {
		s.next[b] = d.state(moved)
	}
	return s
}

// count returns nil for infinitely many. A state that is being counted is nil in known.
func (s *suffixes) count(known map[*suffixes]*big.Int) *big.Int {
	if n, ok := known[s]; ok {
		return n
	}
	known[s] = nil
	total := new(big.Int)
	if s.final {
		total.SetInt64(1)
	}
	for _, next := range s.next {
		n := next.count(known)
		if n == nil {
			return nil
		}
		total.Add(total, n)
	}
	known[s] = total
	return total
}

// first returns up to limit texts, by length and then by bytes. It extends only
// the least prefixes that reach each state, as no others can be among them.
func (s *suffixes) first(limit int) []string {
	type prefix struct {
		text  string
		state *suffixes
	}
	var texts []string
	visits := map[*suffixes]int{}
	for queue := []prefix{{"", s}}; len(queue) > 0 && len(texts) < limit; queue = queue[1:] {
		p := queue[0]
		if visits[p.state]++; visits[p.state] > limit {
			continue
		}
		if p.state.final {
			texts = append(texts, p.text)
		}
		for _, b := range slices.Sorted(maps.Keys(p.state.next)) {
			queue = append(queue, prefix{p.text + string([]byte{b}), p.state.next[b]})
		}
	}
	return texts
}

// outputs counts and lists what the runs that end have printed.
func (x *explorer) outputs() (count string, texts []string) {
	ends := slices.DeleteFunc(slices.Clone(x.nodes), func(n *node) bool { return !n.isEnd() })
	d := determiniser{reach(ends, (*node).predecessors), map[string]*suffixes{}}
	start := d.state([]cursor{{"", x.nodes[0]}})
	count = "infinite"
	if n := start.count(map[*suffixes]*big.Int{}); n != nil {
		count = n.String()
	}
	return count, slices.Sorted(slices.Values(start.first(MaxTexts)))
}
