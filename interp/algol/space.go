package algol

// The state graph.
//
// The reduction: a transition that neither fetches, assigns nor awaits, and is not stuck,
// touches only its own side. It commutes with every other, stays possible until it is
// taken, and is the only one of its side. So a run that puts it off can take it at once
// instead, and come to the same end or failure; an edge takes all such transitions that
// follow its first. A stuck side is left standing, so that the others' errors are found
// too. While there is just one side, there is nobody to notice a fetch or an assignment.
// An edge stops after some unfoldings, so that a loop has states, and no side is starved.

import (
	"context"
	"slices"

	"rmlcheck/interp/internal/node"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/algol"
	"rmlcheck/semantics"
)

const (
	maxUnfoldings = 64
	// maxCells bounds the width of a state, and maxRemembered the edges that a fork remembers.
	maxCells, maxRemembered = 1 << 15, 1 << 18
)

// The slots of a state. After these, sides and cells take turns.
const (
	printedSlot = iota
	stuckSlot
	firstSlot
)

// local returns a side whose next transition no other can notice, or -1.
func (m *machine) local() int {
	for i := range m.sides {
		switch form := formOf(m.sides[i].focus); {
		case form == syntax.Await, (form == syntax.Fetch || form == syntax.Assign) && len(m.sides) > 1:
		case m.canStep(i) && m.stuckAt(i) == nil:
			return i
		}
	}
	return -1
}

// passing returns a side whose next transition only drops a frame that a search has never made, or -1.
func (m *machine) passing() int {
	for i := range m.sides {
		if m.sides[i].topForm() == inIdentity && m.isFinal(i) && m.stuck == nil {
			return i
		}
	}
	return -1
}

// edge goes on from the first transition of one, by a function that takes that of a side.
func (m *machine) edge(fuses bool, take func(i int)) {
	for unfoldings := 0; !m.isOver(); {
		i := m.passing()
		if i < 0 && fuses && unfoldings < maxUnfoldings {
			i = m.local()
		}
		if i < 0 {
			return
		}
		if form := formOf(m.sides[i].focus); form == syntax.Fix || form == syntax.Fetch || form == syntax.Get {
			unfoldings++
		}
		take(i)
	}
}

type space struct {
	machine
	*node.Labels
	mode    semantics.Mode
	freezer *node.Freezer
	printed bool

	// An edge that changes only one side and some cells depends only on that side and on
	// what it fetches. So those of a side, by its ID, form a decision tree.
	edges      map[uint32]*decision
	remembered int

	roots, before []term
	state         semantics.State
	actors        []uint32
}

// A decision asks for the content of a cell, or else says what an edge does.
type decision struct {
	cell int64
	next map[uint32]*decision // by the ID of the content

	side   term // nil if it waits
	writes []access
}

func (p *program) Open(ctx context.Context, mode semantics.Mode) (semantics.Space, error) {
	if len(mode.Invariants) > 0 {
		return nil, &parse.Error{
			Kind: parse.SpecError, Span: mode.Invariants[0],
			Message: "an invariant or a condition reads top-level refs, and Algol has none", Hint: "return what matters, and write a claim about the output",
		}
	}
	first := &space{machine: p.newMachine(ctx, mode.Fuel), Labels: &node.Labels{}, mode: mode, freezer: &node.Freezer{Table: node.NewTable()}}
	return first.Fork(), nil
}

func (s *space) Fork() semantics.Space {
	fork := &space{machine: s.newMachine(s.ctx, s.fuel), Labels: s.Labels, mode: s.mode, freezer: &node.Freezer{Table: s.freezer.Table}, edges: map[uint32]*decision{}}
	fork.store.Listed = true
	return fork
}

func (s *space) Initial() semantics.State {
	s.load(nil)
	s.sides = append(s.sides, side{focus: s.term})
	s.refocus(0)
	return slices.Clone(s.save())
}

// save returns the state of the machine, which is valid until the next call.
func (s *space) save() semantics.State {
	roots := append(s.roots[:0], s.stuck)
	for _, side := range s.sides {
		if side.frozen == nil {
			side.frozen = node.New(node.Tuple, 0, 0, side.focus, side.stack, side.puts)
		}
		roots = append(roots, side.frozen)
	}
	s.freezer.Freeze(roots, &s.store)
	state := append(s.state[:0], make(semantics.State, firstSlot+2*max(len(s.sides), len(s.store.Cells)))...)
	if state[stuckSlot] = roots[0].ID(); s.printed {
		state[printedSlot] = 1
	}
	for i, side := range roots[1:] {
		state[firstSlot+2*i] = side.ID()
	}
	for i, content := range s.store.Cells {
		state[firstSlot+2*i+1] = content.ID()
	}
	s.roots, s.state = roots, state
	return state
}

func (s *space) load(state semantics.State) {
	s.sides, s.store.Cells, s.accesses, s.actors = s.sides[:0], s.store.Cells[:0], s.accesses[:0], append(s.actors[:0], 0)
	s.stuck, s.failure, s.cut, s.work, s.printed = nil, nil, nil, 0, false
	if len(state) < firstSlot {
		return
	}
	s.printed, s.stuck = state[printedSlot] != 0, s.freezer.Node(state[stuckSlot])
	for slot := firstSlot; len(s.actors) > 0; slot += 2 {
		frozen, last := s.freezer.Node(state[slot]), len(s.actors)-1
		focus, actor := frozen.Items[0], s.actors[last]
		forks := formOf(focus) == syntax.Parallel && len(focus.Items) == 0
		s.sides = append(s.sides, side{focus: focus, stack: frozen.Items[1], puts: frozen.Items[2], forks: forks, actor: actor, frozen: frozen})
		if s.actors = s.actors[:last]; forks {
			s.actors = append(s.actors, childActor(actor, 1), childActor(actor, 0))
		}
	}
	for slot := firstSlot + 1; slot < len(state) && state[slot] != 0; slot += 2 {
		s.store.Cells = append(s.store.Cells, s.freezer.Node(state[slot]))
	}
}

func (s *space) Expand(state semantics.State, _ semantics.Scope, out *semantics.Expansion) {
	out.Reset()
	if s.load(state); s.printed {
		return
	}
	s.before = append(s.before[:0], s.store.Cells...)
	remembers := s.mode.Reduce && !s.dangles && len(s.sides) > 1 && s.local() < 0
	for i := range len(s.sides) {
		if !s.canStep(i) && !s.isIdle() {
			continue
		}
		successor := semantics.Successor{Move: uint32(len(out.Successors)), Actor: s.sides[i].actor, Site: uint32(s.siteOf(i))}
		to, ready := s.successor(i, remembers, &successor)
		if !ready {
			continue
		}
		if to == nil {
			to = state
		}
		out.Add(successor, state, to)
		s.load(state)
	}
}

// successor takes the edge of a side, unless that waits. It returns nil for a state if the edge has none.
func (s *space) successor(i int, remembers bool, successor *semantics.Successor) (_ semantics.State, ready bool) {
	id, sides, cells := s.sides[i].frozen.ID(), len(s.sides), len(s.store.Cells)
	if known := s.recall(id); remembers && known != nil {
		if known.side == nil {
			return nil, false
		}
		s.sides[i].frozen = known.side
		for _, write := range known.writes {
			*s.store.At(write.cell) = write.value
		}
		return s.save(), true
	}
	if s.accesses, s.logs = s.accesses[:0], 1; !s.isIdle() {
		if !s.isReady(i) {
			if remembers {
				s.remember(id, &decision{})
			}
			return nil, false
		}
		s.transition(i)
		s.edge(s.mode.Reduce, func(i int) { s.transition(i) })
	}
	if successor.Label, successor.Outcome = s.Number(s.label()); s.isOver() {
		return nil, true
	}
	remembers = remembers && len(s.sides) == sides && len(s.store.Cells) == cells && !s.isDone(i) && s.changedSides() == 1
	state := s.save()
	if remembers && len(s.store.Cells) == cells {
		known := &decision{side: s.roots[1+i]}
		for _, a := range s.accesses {
			if a.old != nil {
				known.writes = append(known.writes, access{cell: a.cell, value: *s.store.At(a.cell)})
			}
		}
		s.remember(id, known)
	}
	return state, true
}

func (s *space) changedSides() (n int) {
	for _, side := range s.sides {
		if side.frozen == nil {
			n++
		}
	}
	return n
}

// label says what the edge that was just taken shows.
func (s *space) label() semantics.Label {
	if len(s.store.Cells) > maxCells && !s.isOver() {
		s.stop(s.siteOf(0), semantics.LimitSize, "there are more than %d symbols and assignables", maxCells)
	}
	label := semantics.Label{Failure: s.failure, Cut: s.cut}
	if s.printed = !s.isOver() && s.isIdle(); s.printed {
		label.Output = s.result() + "\n"
		if event := s.printing(label.Output); s.mode.Watch != nil && s.mode.Watch(event) {
			label.Events = []semantics.Event{event}
		}
	}
	return label
}

func (s *space) recall(side uint32) *decision {
	d := s.edges[side]
	for d != nil && d.next != nil && d.cell < int64(len(s.before)) {
		d = d.next[s.before[d.cell].ID()]
	}
	if d != nil && d.next != nil {
		return nil
	}
	return d
}

// remember adds what the edge of a side does, given the cells that it has fetched.
func (s *space) remember(side uint32, leaf *decision) {
	if s.remembered++; s.remembered == maxRemembered {
		s.edges, s.remembered = map[uint32]*decision{}, 0
	}
	branches, key := s.edges, side
	var asked []int64
	for _, a := range s.accesses {
		if cell := a.cell.N; a.old == nil && cell < int64(len(s.before)) && !slices.Contains(asked, cell) {
			if branches[key] == nil {
				branches[key] = &decision{cell: cell, next: map[uint32]*decision{}}
			}
			if branches[key].cell != cell || branches[key].next == nil {
				return // it has declared a name, whose number depends on the other sides
			}
			branches, key, asked = branches[key].next, s.before[cell].ID(), append(asked, cell)
		}
	}
	branches[key] = leaf
}

func (s *space) Site(id uint32) parse.Span { return s.sites[id].Span }

func (s *space) Judge(state semantics.State) semantics.Ending {
	s.load(state)
	return s.ending(func(int32) bool { return true })
}

// Choices takes each edge again in a run, by the same rule, and notes its transitions.
func (s *space) Choices(moves []uint32) (choices, ends []int) {
	r := s.newRun(context.WithoutCancel(s.ctx), semantics.RunOptions{Fuel: s.fuel, Quiet: true})
	take := func(i int) {
		choices = append(choices, slices.Index(r.ready, i))
		r.Take(choices[len(choices)-1])
	}
	for _, move := range moves {
		if r.edge(false, take); int(move) < len(r.ready) {
			take(r.ready[move])
			r.edge(s.mode.Reduce, take)
		}
		ends = append(ends, len(choices))
	}
	return choices, ends
}
