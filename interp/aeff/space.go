package aeff

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A space codes a configuration as config.outside, and then for each node its
// process (0 for ∥), its queue and, if names are kept, its actor and the number
// of its children.
type space struct {
	*machine
	mode semantics.Mode
	// scratch takes short steps with no table.
	scratch *machine
	// steady turns off the swapping of twins, and served hears of ended waits.
	steady bool
	served func(wait uint32)
	// taking, if set, hears of each step before it is taken.
	taking func(c *config, mv move)

	terms     []*term
	processes []*process
	labels    []semantics.Label
	labelIDs  map[string]uint32
	actorIDs  map[*term]uint32
	passages  map[[3]*term]passage // by payload, handler and state
	runaways  map[*process]*semantics.Cut

	// Buffers.
	from, to, trial config
	ready           []move
	out             outcome
	state           semantics.State
	key             []byte
	visited         []visit
	seen            []uint64
	least           uint32 // site, of the steps of the edge so far
}

func (p *program) Open(ctx context.Context, mode semantics.Mode) (semantics.Space, error) {
	if len(mode.Invariants) > 0 {
		return nil, &parse.Error{
			Kind: parse.SpecError, Span: mode.Invariants[0],
			Message: "an invariant or a condition reads top-level refs, and here every top-level definition is a value", Hint: "send a signal, and write a claim about that",
		}
	}
	if len(p.injected) > maxInterrupts {
		return nil, fmt.Errorf("a search takes at most %d interrupts from outside", maxInterrupts)
	}
	return p.newSpace(ctx, mode, newTable()), nil
}

func (p *program) newSpace(ctx context.Context, mode semantics.Mode, shared *table) *space {
	m := p.newMachine(ctx, mode.Fuel)
	scratch := *m
	scratch.fuel = min(m.fuel, uncachedFuel)
	m.table, m.narrates = shared, mode.Watch != nil
	m.named = m.narrates || mode.Fair || !mode.Reduce
	m.received, m.popped = map[receipt]*process{}, map[*term]*term{}
	m.pushed, m.signed = map[[2]*term]*term{}, map[[2]*term]*term{}
	return &space{
		machine: m, mode: mode, scratch: &scratch,
		labelIDs: map[string]uint32{}, actorIDs: map[*term]uint32{},
		passages: map[[3]*term]passage{}, runaways: map[*process]*semantics.Cut{},
	}
}

func (s *space) Fork() semantics.Space { return s.newSpace(s.ctx, s.mode, s.table) }

func (s *space) Initial() semantics.State {
	c := s.initial()
	s.orderTwins(c)
	return s.encode(c, nil)
}

func (s *space) encode(c *config, state semantics.State) semantics.State {
	state = append(state[:0], c.outside)
	for i := range c.nodes {
		n := &c.nodes[i]
		var process, queue, who uint32
		if n.process != nil {
			process = n.process.number
		}
		if n.queue != nil {
			queue = n.queue.id
		}
		if state = append(state, process, queue); s.named {
			if n.who != nil {
				who = n.who.id
			}
			state = append(state, who, uint32(n.spawned))
		}
	}
	return state
}

func (s *space) decode(state semantics.State, c *config) {
	next := func() (value uint32) {
		if len(state) > 0 {
			value, state = state[0], state[1:]
		}
		return value
	}
	*c = config{nodes: c.nodes[:0], outside: next()}
	for open := 1; open > 0; open-- {
		n := node{process: item(s.table, &s.table.processes, &s.processes, next()), queue: s.term(next())}
		if s.named {
			n.who, n.spawned = s.term(next()), int32(next())
		}
		if n.process == nil {
			open += 2
		}
		c.nodes = append(c.nodes, n)
	}
	c.measure()
}

func (s *space) term(id uint32) *term { return item(s.table, &s.table.terms, &s.terms, id) }

func (s *space) Expand(state semantics.State, scope semantics.Scope, out *semantics.Expansion) {
	out.Reset()
	s.decode(state, &s.from)
	moves, flat := s.edges(&s.from)
	if cut := s.out.cut; cut != nil {
		out.Add(semantics.Successor{Label: s.labelID(&outcome{cut: cut}), Outcome: semantics.Stops}, state, state)
		return
	}
	first, end := 0, len(moves)
	if scope == semantics.Ample && s.mode.Reduce && s.mode.Fair && end > 1 {
		if i := slices.IndexFunc(moves, func(mv move) bool { return s.safe(&s.from, mv, &outcome{}) }); i >= 0 {
			first, end, out.Partial = i, i+1, true
		}
	}
	for i := first; i < end; i++ {
		mv := moves[i]
		successor := semantics.Successor{Move: uint32(i), Actor: s.actorID(&s.from, mv)}
		s.to.copyFrom(&s.from)
		successor.Site = s.edge(&s.to, mv, flat)
		successor.Label = s.labelID(&s.out)
		switch {
		case s.out.failure != nil:
			successor.Outcome = semantics.Fails
			out.Add(successor, state, state)
		case s.out.cut != nil:
			successor.Outcome = semantics.Stops
			out.Add(successor, state, state)
		default:
			s.state = s.encode(&s.to, s.state)
			out.Add(successor, state, s.state)
		}
	}
}

func (s *space) actorID(c *config, mv move) uint32 {
	if !s.named {
		return 0
	}
	who, _ := s.origin(c, mv)
	return remember(s.actorIDs, who, func() uint32 { return s.table.actor(who) })*activities + uint32(mv.rule.activity())
}

func (s *space) watched(event semantics.Event) bool {
	switch event.Kind {
	case semantics.Print, semantics.Send, semantics.Recv, semantics.Spawn:
		return s.mode.Watch(event)
	}
	return false
}

func (s *space) labelID(out *outcome) uint32 {
	out.events = slices.DeleteFunc(out.events, func(e semantics.Event) bool { return !s.watched(e) })
	if len(out.printed) == 0 && len(out.events) == 0 && !out.ended() {
		return 0
	}
	key := binary.AppendUvarint(s.key[:0], uint64(len(out.printed)))
	for _, signal := range out.printed {
		key = binary.AppendUvarint(key, uint64(signal.id))
	}
	for _, e := range out.events {
		key = fmt.Appendf(key, "%s %v %v %d %q", e.Kind, e.Actor, e.Peer, e.Span.Start, e.Text)
	}
	if f := out.failure; f != nil {
		key = fmt.Appendf(key, "fails %d %d", f.Span.Start, f.Span.End)
	}
	if cut := out.cut; cut != nil {
		key = fmt.Appendf(key, "stops %v %v", cut.Message, cut.Notes)
	}
	s.key = key
	if id, ok := s.labelIDs[string(key)]; ok {
		return id
	}
	var output []byte
	for _, signal := range out.printed {
		output = append(output, printed(signal)...)
	}
	id := s.table.label(string(key), semantics.Label{Output: string(output), Events: slices.Clone(out.events), Failure: out.failure, Cut: out.cut})
	s.labelIDs[string(key)] = id
	return id
}

func (s *space) Label(id uint32) semantics.Label {
	return item(s.table, &s.table.labels, &s.labels, id)
}

func (s *space) Site(id uint32) parse.Span { return s.sites[id] }

func (s *space) Judge(state semantics.State) semantics.Ending {
	s.decode(state, &s.from)
	return s.judge(&s.from, nil)
}

// Choices follows the path twice over: as the search saw it, and as a Run does,
// whose twins are not swapped and whose threads take turns. Tags link the two.
func (s *space) Choices(moves []uint32) (choices, ends []int) {
	searched, actual := s.initial(), s.initial()
	s.orderTwins(searched)
	var ready []move
	s.taking = func(c *config, mv move) {
		ready = s.moves(actual, ready)
		i := slices.IndexFunc(ready, func(other move) bool {
			sameNode := mv.rule == ruleInterrupt || actual.nodes[other.node].tag == c.nodes[mv.node].tag
			return other.rule == mv.rule && sameNode && (mv.rule == ruleBroadcast || other.index == mv.index)
		})
		choices = append(choices, i)
		s.take(actual, ready[i], &outcome{})
	}
	defer func() { s.taking = nil }()
	stopped := false
	for _, i := range moves {
		if !stopped {
			for j := range searched.nodes {
				searched.nodes[j].lastRan = 0
			}
			if edges, flat := s.edges(searched); !s.out.ended() {
				s.edge(searched, edges[i], flat)
			}
			stopped = s.out.ended()
		}
		ends = append(ends, len(choices))
	}
	return choices, ends
}
