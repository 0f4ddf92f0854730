package statemap

import (
	"context"
	"encoding/binary"
	"slices"
	"time"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// The budget of a neighborhood. Counts decide where it stops, so that a picture is
// the same on every run; the clock only guards against very slow steps.
const (
	maxNeighborhood = 40_000
	// maxSlots bounds the total length of the successor states that are built.
	maxSlots      = 12_000_000
	searchTimeout = 5 * time.Second
	// shortTimeout replaces searchTimeout if the search was interrupted or timed out.
	shortTimeout = 300 * time.Millisecond
)

// A node is a state, or the place where failing or cut steps lead.
type node struct {
	kind    Kind
	outlook Outlook
	// key encodes the state. It is only meaningful if located is set, which it
	// is not for the tail of a kept run that the search could not follow.
	key               string
	located, expanded bool
	// parent and move say how a located node was first reached.
	parent int
	move   uint32
	edges  []edge
	// findings are those of the search for which a kept run stops here in a loop.
	findings []semantics.Finding
}

func (n *node) isState() bool { return n.kind != Failure && n.kind != Limit }

func (n *node) isTerminal() bool { return n.kind == End || !n.isState() }

type edge struct {
	to         int
	move, site uint32
}

// A sink identifies a Failure node; the zero sink is the Limit node.
type sink struct {
	kind semantics.Kind
	span parse.Span
}

// A neighborhood is the unreduced graph around the witnesses of a result.
type neighborhood struct {
	system semantics.System
	result *explore.Result
	// lasting is never done: what a picture must show is replayed under it.
	// timed is done once the search has taken too long, and describing a
	// little later, so that there is time to describe what it found.
	lasting, timed, describing context.Context
	stop                       context.CancelFunc
	// space expands states under timed; guide converts paths under lasting.
	space, guide semantics.Space

	nodes    []*node
	index    map[string]int
	sinks    map[sink]int
	keptRuns []*keptRun

	expansion semantics.Expansion
	key       []byte
	slots     int
	replayed  int // steps taken so far to convert and describe paths
}

// openNeighborhood returns a neighborhood of just the initial state, whose optional work
// stops with ctx, at the limit on memory, or after the time allowed. The caller
// must call stop.
func openNeighborhood(ctx context.Context, system semantics.System, result *explore.Result, allowed time.Duration) (*neighborhood, error) {
	s := &neighborhood{
		system: system, result: result, lasting: context.WithoutCancel(ctx),
		index: map[string]int{}, sinks: map[sink]int{},
	}
	guarded, unguard := explore.GuardMemory(ctx, result.Options.MaxMemory)
	describing, stopDescribing := context.WithTimeout(guarded, allowed*3/2)
	timed, stopSearching := context.WithTimeout(describing, allowed)
	s.timed, s.describing, s.stop = timed, describing, func() { stopSearching(); stopDescribing(); unguard() }
	mode := semantics.Mode{Fuel: result.Options.Fuel, Commute: true}
	var err error
	if s.space, err = system.Open(s.timed, mode); err == nil {
		s.guide, err = system.Open(s.lasting, mode)
	}
	if err != nil {
		s.stop()
		return nil, err
	}
	s.intern(s.space.Initial(), -1, 0)
	return s, nil
}

// neighborhoodOf searches what lies around the witnesses. The caller must call stop.
func neighborhoodOf(ctx context.Context, system semantics.System, result *explore.Result) (*neighborhood, error) {
	allowed, limit := searchTimeout, maxNeighborhood
	if result.States > maxNeighborhood {
		limit /= 8 // it cannot be covered, so the neighborhood will do
	}
	if result.Cut != nil {
		switch result.Cut.Limit {
		case semantics.LimitTime, semantics.LimitInterrupt:
			allowed = shortTimeout
		case semantics.LimitStates, semantics.LimitMemory:
			limit = min(limit, int(result.States))
		}
	}
	s, err := openNeighborhood(ctx, system, result, allowed)
	if err != nil {
		return nil, err
	}
	s.followWitnesses()
	seeds := []int{0}
	for _, r := range s.keptRuns {
		seeds = append(seeds, r.nodes...)
	}
	s.cover(seeds, limit)
	return s, nil
}

func (s *neighborhood) add(n *node) int {
	s.nodes = append(s.nodes, n)
	return len(s.nodes) - 1
}

func (s *neighborhood) intern(state semantics.State, parent int, move uint32) int {
	for len(state) > 0 && state[len(state)-1] == 0 {
		state = state[:len(state)-1]
	}
	s.slots += len(state)
	s.key = s.key[:0]
	for _, slot := range state {
		s.key = binary.AppendUvarint(s.key, uint64(slot))
	}
	if id, known := s.index[string(s.key)]; known {
		return id
	}
	n := &node{key: string(s.key), located: true, parent: parent, move: move}
	s.index[n.key] = len(s.nodes)
	return s.add(n)
}

func (n *node) state() semantics.State {
	var state semantics.State
	for key := []byte(n.key); len(key) > 0; {
		slot, size := binary.Uvarint(key)
		state, key = append(state, uint32(slot)), key[size:]
	}
	return state
}

// sinkOf returns the node to which a step leads that fails, or else is cut.
func (s *neighborhood) sinkOf(failure *semantics.Finding) int {
	key, kind := sink{}, Limit
	if failure != nil {
		key, kind = sink{failure.Kind, failure.Span}, Failure
	}
	if _, known := s.sinks[key]; !known {
		s.sinks[key] = s.add(&node{kind: kind})
	}
	return s.sinks[key]
}

// expand finds the edges of a node, and reports whether they are known now.
func (s *neighborhood) expand(id int) bool {
	n := s.nodes[id]
	if n.expanded || !n.located || s.slots > maxSlots || s.timed.Err() != nil {
		return n.expanded
	}
	state := n.state()
	s.space.Expand(state, semantics.All, &s.expansion)
	if s.timed.Err() != nil {
		return false
	}
	for i, successor := range s.expansion.Successors {
		e := edge{move: successor.Move, site: successor.Site}
		if successor.Outcome == semantics.Continues {
			e.to = s.intern(s.expansion.Apply(state, i), id, e.move)
		} else {
			e.to = s.sinkOf(s.space.Label(successor.Label).Failure)
		}
		if n.edges = append(n.edges, e); s.slots > maxSlots {
			n.edges = nil
			return false
		}
	}
	if n.expanded = true; len(n.edges) == 0 {
		n.kind = End
	}
	return true
}

// cover expands about limit states, breadth first from the seeds. If that
// leaves some, it dives from the nearest. Then it judges all.
func (s *neighborhood) cover(seeds []int, limit int) {
	queue, queued := slices.Clone(seeds), map[int]bool{}
	for _, id := range seeds {
		queued[id] = true
	}
	next := 0
	for ; next < len(queue) && len(queued) <= limit; next++ {
		s.expand(queue[next])
		for _, e := range s.nodes[queue[next]].edges {
			if !queued[e.to] {
				queue, queued[e.to] = append(queue, e.to), true
			}
		}
	}
	if next < len(queue) {
		s.dive(queue, len(s.nodes)+limit)
	}
	s.judge()
}

// dive takes one run to its end from each start in turn, until there are more
// than limit nodes: one good end proves that a state can still end well.
func (s *neighborhood) dive(starts []int, limit int) {
	diver := map[int]int{} // the start from which each node was dived through
	for _, from := range starts {
		for id := from; len(s.nodes) <= limit; {
			if _, seen := diver[id]; seen || !s.expand(id) {
				break
			}
			diver[id] = from
			edges := s.nodes[id].edges
			onwards := slices.IndexFunc(edges, func(e edge) bool {
				by, seen := diver[e.to]
				return !seen || by != from
			})
			if onwards < 0 {
				break
			}
			id = edges[onwards].to
		}
	}
}

func (s *neighborhood) exhaustive() bool {
	return !slices.ContainsFunc(s.nodes, func(n *node) bool { return n.kind != Failure && !n.expanded })
}

// moves returns the path by which a located node was first reached.
func (s *neighborhood) moves(id int) []uint32 {
	var moves []uint32
	for n := s.nodes[id]; n.parent >= 0; n = s.nodes[n.parent] {
		moves = append(moves, n.move)
	}
	slices.Reverse(moves)
	return moves
}

func (s *neighborhood) choices(moves []uint32) []int {
	s.replayed += len(moves)
	choices, _ := s.guide.Choices(moves)
	return choices
}

func (s *neighborhood) start() semantics.Run {
	return s.system.Start(s.lasting, semantics.RunOptions{Fuel: s.result.Options.Fuel})
}

func (s *neighborhood) skips(kind semantics.Kind) bool {
	return slices.Contains(s.result.Options.Skip, kind)
}
