package frank

// The state graph. A state has a slot for each of the top frames and of the first refs,
// so that threads and refs cost as much as they vary, and not as much as their
// combinations. Every choice matters, so there is no reduction: an edge is a step.

import (
	"context"
	"slices"

	"rmlcheck/interp/internal/node"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// The slots of a state.
const (
	readSlot    = iota // how much input has been read
	outcomeSlot        // on its way to the top frame
	deepSlot           // the bottom of the stack: a list of tuples of slotFrames frames
	frameSlots
	cellSlots = frameSlots + slotFrames

	slotFrames = 12
	// slotCells refs have slots of their own. The next holds a tuple of all the others.
	slotCells = 64
)

type space struct {
	machine
	*node.Labels
	system  *system
	watch   func(semantics.Event) bool
	freezer *node.Freezer

	roots []value
	state semantics.State
}

func (s *system) Open(ctx context.Context, mode semantics.Mode) (semantics.Space, error) {
	if len(mode.Invariants) > 0 {
		return nil, &parse.Error{
			Kind: parse.SpecError, Span: mode.Invariants[0],
			Message: "an invariant or a condition reads top-level refs, and Frank has none", Hint: "print, and write a claim about that",
		}
	}
	first := &space{machine: s.newMachine(ctx, mode.Fuel), Labels: &node.Labels{}, system: s, watch: mode.Watch, freezer: &node.Freezer{Table: node.NewTable()}}
	return first.Fork(), nil
}

func (s *space) Fork() semantics.Space {
	fork := &space{machine: s.system.newMachine(s.ctx, s.fuel), Labels: s.Labels, system: s.system, watch: s.watch, freezer: &node.Freezer{Table: s.freezer.Table}}
	fork.store.Listed = true
	return fork
}

func (s *space) Initial() semantics.State {
	s.load(nil)
	s.start()
	return slices.Clone(s.save())
}

// save returns the state of the machine, which is valid until the next call.
func (s *space) save() semantics.State {
	roots := append(s.roots[:0], s.outcome, nil)
	for i := range s.frames {
		if len(roots) == 2+slotFrames {
			roots = append(roots[:1], node.New(node.Tuple, 0, 0, roots[1:]...))
		}
		roots = append(roots, s.pack(&s.frames[i]))
	}
	s.freezer.Freeze(roots, &s.store)
	state := append(s.state[:0], uint32(s.read))
	for _, root := range roots {
		state = append(state, root.ID())
	}
	state = append(state, make(semantics.State, cellSlots-len(state))...)
	cells := s.store.Cells
	for _, content := range cells[:min(len(cells), slotCells)] {
		state = append(state, content.ID())
	}
	if len(cells) > slotCells {
		rest := []value{node.New(node.Tuple, 0, 0, cells[slotCells:]...)}
		s.freezer.Freeze(rest, &node.Store{})
		state = append(state, rest[0].ID())
	}
	s.roots, s.state = roots, state
	return state
}

func (s *space) load(state semantics.State) {
	at := func(slot int) value {
		if slot < len(state) {
			return s.freezer.Node(state[slot])
		}
		return nil
	}
	s.truncate(0)
	s.read, s.outcome, s.store.Cells = 0, at(outcomeSlot), s.store.Cells[:0]
	if len(state) > 0 {
		s.read = int(state[readSlot])
	}
	var deep []value
	for tuple := at(deepSlot); tuple != nil; tuple = tuple.Items[0] {
		deep = append(deep, tuple)
	}
	for _, tuple := range slices.Backward(deep) {
		s.reinstate(tuple.Items[1:])
	}
	for slot := frameSlots; slot < cellSlots && at(slot) != nil; slot++ {
		s.reinstate([]value{at(slot)})
	}
	for slot := cellSlots; slot < cellSlots+slotCells && at(slot) != nil; slot++ {
		s.store.Cells = append(s.store.Cells, at(slot))
	}
	if rest := at(cellSlots + slotCells); rest != nil {
		s.store.Cells = append(s.store.Cells, rest.Items...)
	}
}

func (s *space) Expand(state semantics.State, _ semantics.Scope, out *semantics.Expansion) {
	out.Reset()
	s.load(state)
	for choice := range s.choices() {
		successor := semantics.Successor{Move: uint32(choice)}
		if choice > 0 {
			s.load(state)
			successor.Actor = semantics.Preemption
		}
		successor.Site = uint32(s.top().code.index)
		s.step(choice)
		label := semantics.Label{Output: s.output, Failure: s.failure, Cut: s.cut}
		if printed := (semantics.Event{Kind: semantics.Print, Actor: robot(), Text: s.output, Span: s.at.span}); s.output != "" && s.watch != nil && s.watch(printed) {
			label.Events = []semantics.Event{printed}
		}
		if successor.Label, successor.Outcome = s.Number(label); successor.Outcome == semantics.Continues {
			out.Add(successor, state, s.save())
		} else {
			out.Add(successor, state, state)
		}
	}
}

func (s *space) Site(id uint32) parse.Span { return s.code[id].span }

func (s *space) Judge(state semantics.State) semantics.Ending {
	s.load(state)
	return s.ending()
}

func (s *space) Choices(moves []uint32) (choices, ends []int) {
	for i, move := range moves {
		choices, ends = append(choices, int(move)), append(ends, i+1)
	}
	return choices, ends
}
