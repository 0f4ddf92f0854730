package explore

import (
	"fmt"
	"slices"
	"strings"

	"rmlcheck/explore/internal/store"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A tally is what the committed states have shown.
type tally struct {
	transitions int64
	depth       int  // the levels of the search that are done
	levelEnd    Node // the last state of the present one
	cut         *semantics.Cut
	sightings   []sighting // in the order in which they were seen
	sighted     map[findingKey]bool
	labels      map[uint32]bool // those that have been looked at
	prints      bool
	ends        int64
	results     []result // the distinct ones
	resultKeys  map[string]bool
	neglected   []Node // states that must be expanded in full
}

type findingKey struct {
	kind semantics.Kind
	span parse.Span
}

// A sighting is where a finding was first seen.
type sighting struct {
	findingKey
	at      Node
	failing *Edge  // the step that fails there
	loop    []Edge // the endless loop that starts there
	lasting []parse.Span
}

type result struct {
	values []string
	at     Node
}

// commit numbers the new states of a batch, and takes note of what it shows.
func (s *search) commit(b *batch) {
	g := s.graph
	var start uint32
	extras := b.extras
	for i, state := range b.states {
		n, edges := b.first+Node(i), b.edges[start:state.edgesEnd]
		if !s.commitEdges(b, n, edges, state.partial) {
			return
		}
		if state.extra {
			s.noteExtra(n, extras[0], len(edges) == 0)
			extras = extras[1:]
		}
		start, g.expanded = state.edgesEnd, max(g.expanded, n+1)
		if s.enough != nil && s.enough(s) {
			s.stop(nil)
			return
		}
		if n >= s.levelEnd && !s.descend() {
			return
		}
	}
	s.meter.read(s)
	if int(b.end-b.first) > len(b.states) {
		s.stop(semantics.CutOf(s.ctx))
	}
}

// descend goes on to the next level, unless that is too deep.
func (s *search) descend() bool {
	s.depth, s.levelEnd = s.depth+1, Node(s.graph.Len()-1)
	if s.depth == s.maxDepth {
		s.stop(&semantics.Cut{Limit: semantics.LimitStates, Message: fmt.Sprintf("runs grew longer than %d steps", s.depth)})
	}
	return s.depth != s.maxDepth
}

// commitEdges returns false if there was no memory for the targets.
func (s *search) commitEdges(b *batch, n Node, edges []candidate, partial bool) bool {
	g, again := s.graph, b.scope == semantics.All
	var goesBack, leaves bool
	furthest := n
	for i := range edges {
		c := &edges[i]
		if c.To == unnumbered && !s.number(b, c, n) {
			return false
		}
		if c.Label != 0 && !s.labels[c.Label] {
			s.noteLabel(n, c.Edge)
		}
		if c.To >= Unknown {
			leaves = true
		} else {
			goesBack, furthest = goesBack || c.To <= n, max(furthest, c.To)
		}
	}
	s.transitions += int64(len(edges))
	if again {
		s.transitions -= int64(len(g.Edges(n, nil)))
		g.partial.remove(n)
		g.suspects.remove(n)
	}
	if partial {
		g.partial.add(n)
	}
	if len(edges) == 0 || leaves && !partial {
		furthest = wayOut
	}
	for i := 0; furthest == n && i < len(edges); i++ {
		furthest = max(n, s.horizon.beyond(edges[i].To, n))
	}
	if s.horizon.add(n, furthest); furthest == n {
		g.suspects.add(n)
	}
	if goesBack && partial && s.strict {
		s.neglected = append(s.neglected, n)
	}
	g.kept.add(n, edges, again, s.prints)
	return true
}

// number finds or adds the target of an edge.
func (s *search) number(b *batch, c *candidate, from Node) bool {
	g := s.graph
	count := g.set.Len()
	if int64(count) == s.maxStates {
		if c.To = Node(g.set.Find(b.key(c), c.hash)); uint32(c.To) == store.Absent {
			c.To = Unknown
			if s.cut == nil || s.cut.Limit != semantics.LimitStates {
				s.cut = statesCut(s.maxStates)
			}
		}
		return true
	}
	number := g.set.Add(b.key(c), c.hash)
	if number == store.Absent {
		cut := semantics.CutOf(s.ctx)
		if cut == nil {
			cut = &semantics.Cut{Limit: semantics.LimitSize, Message: fmt.Sprintf("the store is full at %d states", count)}
		}
		s.stop(cut)
		return false
	}
	if c.To = Node(number); int(number) == count {
		g.ancestry.add(c.To, from, g.expanded)
	}
	return true
}

// stop ends the search. A cut that says where a step was running is kept.
func (s *search) stop(cut *semantics.Cut) {
	if cut != nil && (s.cut == nil || s.cut.Limit != cut.Limit) {
		s.cut = cut
	}
	s.stopped.Store(true)
}

func (s *search) noteLabel(n Node, e Edge) {
	if s.labels == nil {
		s.labels = map[uint32]bool{}
	}
	s.labels[e.Label] = true
	label := s.graph.Label(e.Label)
	s.prints = s.prints || label.Output != ""
	if f := label.Failure; f != nil {
		s.sight(sighting{findingKey: findingKey{f.Kind, f.Span}, at: n, failing: &e})
	}
	if label.Cut != nil && (s.cut == nil || s.cut.Limit == semantics.LimitSampling || s.ctx.Err() != nil) {
		s.cut = label.Cut
	}
}

func (s *search) noteExtra(n Node, more extra, isEnd bool) {
	for _, invariant := range more.violated {
		if _, seen := s.graph.violations[invariant]; !seen {
			s.graph.violations[invariant] = n
		}
	}
	if !isEnd {
		return
	}
	s.ends++
	// Findings at one end may share the first one's run, so their order must be fixed.
	slices.SortFunc(more.ending.Findings, func(a, b semantics.Finding) int {
		return compareKeys(findingKey{a.Kind, a.Span}, findingKey{b.Kind, b.Span})
	})
	for _, f := range more.ending.Findings {
		s.sight(sighting{findingKey: findingKey{f.Kind, f.Span}, at: n})
	}
	if values := more.ending.Results; values != nil {
		if s.resultKeys == nil {
			s.resultKeys = map[string]bool{}
		}
		if key := strings.Join(values, "\x00"); !s.resultKeys[key] {
			s.resultKeys[key], s.results = true, append(s.results, result{slices.Clone(values), n})
		}
	}
}

func (t *tally) sight(seen sighting) {
	if t.sighted == nil {
		t.sighted = map[findingKey]bool{}
	}
	if !t.sighted[seen.findingKey] {
		t.sighted[seen.findingKey], t.sightings = true, append(t.sightings, seen)
	}
}
