package statemap

import (
	"slices"

	"rmlcheck/semantics"
)

// judge gives every node its outlook, from the ends backwards.
func (s *neighborhood) judge() {
	before := make([][]int, len(s.nodes))
	s.eachLink(func(from, to int) { before[to] = append(before[to], from) })
	for id, n := range s.nodes {
		if len(n.findings) > 0 {
			s.markEndless(id)
		}
	}
	for _, r := range s.keptRuns {
		if n := s.nodes[r.last()]; n.kind == End && !n.located {
			n.outlook = s.outlookOfEnd(s.replay(r.choices).Judge(nil))
		}
	}
	for _, n := range s.nodes {
		switch {
		case n.kind == Failure, n.kind == Endless:
			n.outlook = MayGoWrong
		case n.kind == End && n.located:
			n.outlook = s.outlookOfEnd(s.space.Judge(n.state()))
		case n.kind != End && !n.expanded:
			n.outlook = Unexplored
		}
	}
	s.propagate(before)

	// A node that has no outlook yet reaches nothing but others like it.
	endless := s.outlookOfEndless()
	for _, n := range s.nodes {
		if n.outlook == 0 {
			n.kind, n.outlook = Endless, endless
		}
	}
	s.propagate(before)

	flawless := s.flawless()
	for _, n := range s.nodes {
		switch {
		case flawless:
			n.outlook = MayEndWell
		case n.outlook == MayEndWell|MayGoWrong|Unexplored:
			n.outlook &^= Unexplored
		}
	}
}

// eachLink visits the edges, and the steps of kept runs that were not located.
func (s *neighborhood) eachLink(visit func(from, to int)) {
	for id, n := range s.nodes {
		for _, e := range n.edges {
			visit(id, e.to)
		}
	}
	for _, r := range s.keptRuns {
		for i := len(r.moves); i+1 < len(r.nodes); i++ {
			visit(r.nodes[i], r.nodes[i+1])
		}
	}
}

// markEndless marks what follows a state from which, as the search proved, no
// run stops.
func (s *neighborhood) markEndless(from int) {
	for queue := []int{from}; len(queue) > 0; queue = queue[1:] {
		if n := s.nodes[queue[0]]; n.kind == Live {
			n.kind = Endless
			for _, e := range n.edges {
				queue = append(queue, e.to)
			}
		}
	}
}

func (s *neighborhood) propagate(before [][]int) {
	var queue []int
	for id, n := range s.nodes {
		if n.outlook != 0 {
			queue = append(queue, id)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		outlook := s.nodes[queue[0]].outlook
		for _, id := range before[queue[0]] {
			if n := s.nodes[id]; n.kind == Live && outlook&^n.outlook != 0 {
				n.outlook |= outlook
				queue = append(queue, id)
			}
		}
	}
}

func (s *neighborhood) outlookOfEnd(ending semantics.Ending) Outlook {
	for _, f := range ending.Findings {
		if !f.Kind.IsWarning() && !s.skips(f.Kind) {
			return MayGoWrong
		}
	}
	return MayEndWell
}

func (s *neighborhood) outlookOfEndless() Outlook {
	switch {
	case !s.skips(semantics.Nontermination):
		return MayGoWrong
	case s.result.Complete() && !slices.ContainsFunc(s.nodes, func(n *node) bool { return len(n.findings) > 0 }):
		return 0
	}
	return Unexplored // something may wait forever beside the loop
}

// flawless reports whether the search proved that every run can end, and well.
func (s *neighborhood) flawless() bool {
	for _, f := range s.result.Findings {
		if !f.Kind.IsWarning() && f.Other == nil {
			return false
		}
	}
	return s.result.Complete() &&
		!s.skips(semantics.Nontermination) && !s.skips(semantics.RuntimeError) && !s.skips(semantics.Assertion)
}
