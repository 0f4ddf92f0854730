package space

// Two configurations that differ only in garbage are one state, so a step that
// may have dropped the last mention of a place is followed by a collection.

import (
	"slices"

	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
)

type collector struct {
	alive, mentioned []bool // by slot
	todo             []*term.Place
}

// droppedBy returns the freeable leaves that a step took out of a root (a task,
// a channel or a pending promise) and did not put back into one.
func (s *Space) droppedBy(robot *term.Place, task *term.Object, effect *machine.Effect) []term.Name {
	var dropped []term.Name
	s.eachLeaf(machine.Put{Place: robot, Object: task}, func(name term.Name) { dropped = append(dropped, name) })
	for _, put := range effect.Loaded {
		s.eachLeaf(put, func(name term.Name) { dropped = append(dropped, name) })
	}
	if len(dropped) == 0 {
		return nil
	}
	slices.Sort(dropped)
	dropped = slices.Compact(dropped)
	kept := make([]bool, len(dropped))
	for _, put := range slices.Concat(effect.Tasks, effect.Writes) {
		s.eachLeaf(put, func(name term.Name) {
			if at, found := slices.BinarySearch(dropped, name); found {
				kept[at] = true
			}
		})
	}
	var lost []term.Name
	for i, name := range dropped {
		if !kept[i] {
			lost = append(lost, name)
		}
	}
	return lost
}

// eachLeaf visits the freeable leaves that a root keeps alive.
func (s *Space) eachLeaf(root machine.Put, visit func(term.Name)) {
	if !isRoot(root.Place, root.Object) {
		return
	}
	for _, p := range [...]*term.Place{root.Place, root.Place.A, root.Place.B} {
		if p != nil && p.Kind == term.RobotPlace && p.Family != nil {
			visit(p.Value.Info.Uses[0].Name)
		}
	}
	for _, use := range root.Object.Info.Uses {
		if s.places[use.Name.Slot()].Family != nil {
			visit(use.Name)
		}
	}
}

// isRoot reports whether what a place holds matters even if nothing mentions it.
func isRoot(p *term.Place, o *term.Object) bool {
	return o != nil && o != term.NoTasks && o != term.NoWaiters &&
		p.Kind != term.RefPlace && p.Kind != term.CrashPlace && o.Kind != term.KindResolved
}

// overwrittenBy returns the refs that a step wrote whose type can hold a leaf.
func (s *Space) overwrittenBy(effect *machine.Effect) []uint32 {
	var slots []uint32
	for _, put := range effect.Writes {
		if put.Place.Kind != term.RefPlace {
			continue
		}
		if content := put.Object.Items[0]; !s.machine.Program.Sound || content.O != nil && !content.Is(term.KindBool) && !content.Is(term.KindString) {
			slots = append(slots, put.Place.Slot)
		}
	}
	return slots
}

// losesMention reports whether a step is about to overwrite a freeable leaf.
func (s *Space) losesMention(p *plan) bool {
	for _, slot := range p.overwrote {
		if old := s.at(slot); old != nil && old.Info.Mortal {
			return true
		}
	}
	return false
}

// tidy finishes a step that has just been applied.
func (s *Space) tidy(p *plan, garbage bool) {
	if len(p.replaced) > 0 {
		for _, put := range p.replaced {
			s.set(put.Place.Slot, 0)
			s.replace(put.Place.Value, put.Object)
		}
		s.rewriteAll()
		garbage = true
	}
	if garbage || !s.stillRooted(p.dropped) {
		s.collectAll()
	}
}

// collectAll drops all garbage.
func (s *Space) collectAll() {
	for s.collect() {
		s.rewriteAll()
	}
	s.compact()
}

// stillRooted is the quick check that each leaf is in some root.
func (s *Space) stillRooted(names []term.Name) bool {
	from := 0
	for _, name := range names {
		for ; ; from++ {
			if from == len(s.holders) {
				return false
			}
			slot := s.holders[from]
			if o := s.at(slot); o != nil && o.Info.Holds(name) && o.Kind != term.KindResolved {
				break
			}
		}
	}
	return true
}

// collect frees the places that nothing reaches. If a pending promise is no
// longer mentioned as a value, it asks for that promise's callbacks to be put
// in place of its target, and returns true: it must then be run again.
func (s *Space) collect() bool {
	s.mark()
	c := &s.collector
	var inlined *term.Place
	for _, p := range s.mortals {
		o := s.at(p.Slot)
		switch {
		case o == nil:
		case p.Kind == term.CrashPlace && c.alive[p.A.Slot]:
		case o.Kind == term.KindWaiters && !c.mentioned[p.Slot] && (o == term.NoWaiters || s.resolvedByOther(p)):
			if inlined == nil || p.Hash < inlined.Hash {
				inlined = p
			}
		case !c.alive[p.Slot]:
			s.set(p.Slot, 0)
		}
	}
	if inlined == nil {
		return false
	}
	waiters := s.at(inlined.Slot)
	if waiters == term.NoWaiters {
		waiters = nil
	}
	s.set(inlined.Slot, 0)
	s.replace(inlined.Target, waiters)
	return true
}

func (s *Space) resolvedByOther(promise *term.Place) bool {
	return slices.ContainsFunc(s.holders, func(slot uint32) bool {
		o := s.at(slot)
		return o != nil && slot != promise.Slot && o.Info.Resolves(promise)
	})
}

// mark finds the places that the roots reach.
func (s *Space) mark() {
	c := &s.collector
	c.alive, c.mentioned = extend(c.alive, len(s.places)), extend(c.mentioned, len(s.places))
	clear(c.alive)
	clear(c.mentioned)
	reach := func(p *term.Place) {
		if p != nil && !c.alive[p.Slot] {
			c.alive[p.Slot], c.todo = true, append(c.todo, p)
		}
	}
	for slot, id := range s.state {
		if id != 0 && isRoot(s.places[slot], s.object(id)) {
			reach(s.places[slot])
		}
	}
	for len(c.todo) > 0 {
		p := c.todo[len(c.todo)-1]
		c.todo = c.todo[:len(c.todo)-1]
		reach(p.A)
		reach(p.B)
		if o := s.at(p.Slot); o != nil && o.Info.Mortal {
			for _, use := range o.Info.Uses {
				if slot := use.Name.Slot(); !use.Name.IsTarget() {
					c.mentioned[slot] = true
					reach(s.places[slot])
				}
			}
		}
	}
}

// compact closes the gaps in each family of refs or promises. They stay in order
// of age, so their numbers do not tell what has been freed.
func (s *Space) compact() {
	for _, first := range s.mortals {
		if first.Index != 0 || first.Kind == term.RobotPlace {
			continue
		}
		members, next := first.Family.Members(), 0
		for _, p := range members {
			if int(p.Slot) < len(s.state) && s.state[p.Slot] != 0 {
				s.move(p, members[next])
				next++
			}
		}
	}
	s.moveAll()
}
