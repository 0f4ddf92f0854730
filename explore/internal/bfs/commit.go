package bfs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rmlcheck/explore/internal/graph"
	"rmlcheck/explore/internal/limit"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// alwaysKept is how many edges are kept whatever the search is for.
const alwaysKept = 1 << 15

// Stats are what the committed states have shown.
type Stats struct {
	Transitions int64
	Depth       int // the levels of the search that are done
	Ends        int64
	Cut         *semantics.Cut
	Sites       []Site // in the order in which they were seen
	Results     []Result
	Texts       Texts
	// Violations holds the first state in which each invariant is false.
	Violations map[int]graph.Node

	levelEnd   graph.Node // the last state of the present level
	keys       map[Key]bool
	labels     graph.SparseSet // those that have been looked at
	resultKeys map[string]bool
	news       bool // something above has changed since Enough was asked
	edges      []graph.Edge
}

func newStats() Stats {
	return Stats{Violations: map[int]graph.Node{}, keys: map[Key]bool{}, labels: graph.SparseSet{}, resultKeys: map[string]bool{}}
}

// A Key identifies a finding.
type Key struct {
	Kind semantics.Kind
	Span parse.Span
}

// KeyOf returns the key of a finding.
func KeyOf(f semantics.Finding) Key { return Key{f.Kind, f.Span} }

// Compare orders keys as reports do: by kind, then by position.
func (a Key) Compare(b Key) int {
	kinds := semantics.Kinds()
	return cmp.Or(cmp.Compare(slices.Index(kinds, a.Kind), slices.Index(kinds, b.Kind)),
		cmp.Compare(a.Span.File(), b.Span.File()), cmp.Compare(a.Span.Start, b.Span.Start), cmp.Compare(a.Span.End, b.Span.End))
}

// SortedKeys returns the keys of the findings at one end. They may share the first
// one's run, so their order must be fixed.
func SortedKeys(findings []semantics.Finding) (keys []Key) {
	for _, f := range findings {
		keys = append(keys, KeyOf(f))
	}
	slices.SortFunc(keys, Key.Compare)
	return keys
}

// A Route is a run: the path by which the search reached a state, and steps after it.
type Route struct {
	At    graph.Node
	Steps []graph.Edge // only their Move counts
}

// Path returns all the edges of the route.
func (r Route) Path(g *graph.Graph) []graph.Edge { return append(g.Path(r.At), r.Steps...) }

// A Site is where a finding was first seen.
type Site struct {
	Key
	Route
	Loop    []graph.Edge // the endless loop that starts there
	Lasting []parse.Span // the waits there that never end, though others go on
}

// A Result is one of the distinct results, and the first run that ends with it.
type Result struct {
	Values []string
	Route
}

// Saw reports whether a finding has a site.
func (s *Stats) Saw(key Key) bool { return s.keys[key] }

func (s *Stats) addSite(site Site) {
	if !s.keys[site.Key] {
		s.keys[site.Key], s.Sites, s.news = true, append(s.Sites, site), true
	}
}

// commit numbers the new states of a batch, and takes note of what it shows.
func (s *Search) commit(b *graph.Batch) {
	g, done := s.Graph, 0
	if b.Scope == semantics.All && len(b.States) > 0 {
		s.edges = g.Edges(b.First, s.edges[:0])
		s.Transitions -= int64(len(s.edges))
	}
	for goOn := true; goOn && done < len(b.States); done++ {
		firstNew := graph.Node(g.Len())
		if room := g.Add(b, done, s.MaxStates); room == graph.Full {
			s.stop(cmp.Or(semantics.CutOf(s.ctx), &semantics.Cut{Limit: semantics.LimitSize, Message: fmt.Sprintf("the store is full at %d states", g.Len())}))
			break
		} else if room == graph.OverLimit && (s.Cut == nil || s.Cut.Limit != semantics.LimitStates) {
			s.Cut, s.news = limit.States(s.MaxStates), true
		}
		state, n := &b.States[done], b.First+graph.Node(done)
		if state.Labelled || state.Notable != nil || s.Texts.following() {
			s.note(b, done, firstNew)
		}
		if s.Strict && state.GoesBack && state.Partial {
			s.ignored = append(s.ignored, n)
		}
		goOn = (n < s.levelEnd || s.descend()) && (!s.news || !s.pauses())
	}
	s.Transitions += int64(b.EdgesBefore(done))
	if kept := g.KeptEdges(); kept < alwaysKept || kept < s.EdgeRoom && (s.KeepEdges || s.Texts.Tangled) {
		g.Reserve(b, done)
	}
	s.Meter.States.Store(int64(g.Len()))
	s.Meter.Transitions.Store(s.Transitions)
	s.Meter.Queue.Store(int64(g.Len()) - int64(g.Frontier()))
	if int(b.End-b.First) > len(b.States) && s.ctx.Err() != nil {
		s.stop(semantics.CutOf(s.ctx))
	}
	s.pauses()
}

// pauses asks Enough.
func (s *Search) pauses() bool {
	s.news = false
	enough := s.Enough != nil && s.Enough()
	if enough {
		s.halted.Store(true)
	}
	return enough
}

// descend goes on to the next level, unless that is too deep.
func (s *Search) descend() bool {
	s.Depth, s.levelEnd = s.Depth+1, graph.Node(s.Graph.Len()-1)
	if s.Depth == s.MaxDepth {
		s.stop(&semantics.Cut{Limit: semantics.LimitStates, Message: fmt.Sprintf("runs grew longer than %d steps", s.Depth)})
	}
	return s.Depth != s.MaxDepth
}

// stop ends the search. A cut that says where a step was running is kept.
func (s *Search) stop(cut *semantics.Cut) {
	if s.Cut == nil || s.Cut.Limit != cut.Limit {
		s.Cut = cut
	}
	s.stopped = true
	s.halted.Store(true)
}

// note looks closely at state i of a batch, whose new targets start at firstNew.
func (s *Search) note(b *graph.Batch, i int, firstNew graph.Node) {
	state, n := &b.States[i], b.First+graph.Node(i)
	s.edges = b.Edges(i, s.edges[:0])
	for _, e := range s.edges {
		if e.Label != 0 && s.labels.Add(e.Label) {
			s.noteLabel(n, e)
		}
	}
	if s.Texts.following() && s.Texts.follow(n, s.edges, firstNew) {
		s.news = true
	}
	if state.Notable == nil {
		return
	}
	for _, invariant := range state.Notable.Violated {
		if _, seen := s.Violations[invariant]; !seen {
			s.Violations[invariant] = n
		}
	}
	if ending := state.Notable.Ending; ending != nil {
		s.Ends++
		s.news = s.Texts.end(n) || s.Ends == 1 || s.news
		s.noteEnd(n, ending)
	}
}

func (s *Search) noteLabel(n graph.Node, e graph.Edge) {
	label := s.Graph.Label(e.Label)
	s.Texts.learn(e, label.Output)
	if f := label.Failure; f != nil {
		s.addSite(Site{Key: KeyOf(*f), Route: Route{n, []graph.Edge{e}}})
	}
	if label.Cut != nil && (s.Cut == nil || s.Cut.Limit == semantics.LimitSampling || s.ctx.Err() != nil) {
		s.Cut, s.news = label.Cut, true
	}
}

func (s *Stats) noteEnd(n graph.Node, ending *semantics.Ending) {
	if slices.ContainsFunc(ending.Findings, func(f semantics.Finding) bool { return !s.Saw(KeyOf(f)) }) {
		for _, key := range SortedKeys(ending.Findings) {
			s.addSite(Site{Key: key, Route: Route{At: n}})
		}
	}
	if values := ending.Results; values != nil {
		if key := strings.Join(values, "\x00"); !s.resultKeys[key] {
			s.resultKeys[key], s.Results, s.news = true, append(s.Results, Result{values, Route{At: n}}), true
		}
	}
}
