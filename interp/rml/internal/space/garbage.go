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
	held             []bool // by name: see droppedBy
	taken            []term.Name
	todo             []*term.Place
}

// droppedBy returns the freeable leaves that a step took out of a root (a task,
// a channel or a pending promise) and did not put back into one.
func (s *Space) droppedBy(robot *term.Place, task *term.Object, effect *machine.Effect) []term.Name {
	c := &s.collector
	c.held, c.taken = extend(c.held, 2*len(s.places)), c.taken[:0]
	take := func(name term.Name) {
		if !c.held[name] {
			c.held[name], c.taken = true, append(c.taken, name)
		}
	}
	s.eachLeaf(machine.Put{Place: robot, Object: task}, take)
	for _, put := range effect.Loaded {
		s.eachLeaf(put, take)
	}
	for _, put := range effect.Replaced {
		eachRobot(put.Place, take)
	}
	for _, puts := range [...][]machine.Put{effect.Tasks, effect.Writes} {
		for _, put := range puts {
			s.eachLeaf(put, func(name term.Name) { c.held[name] = false })
		}
	}
	var lost []term.Name
	for _, name := range c.taken {
		if c.held[name] {
			c.held[name], lost = false, append(lost, name)
		}
	}
	return lost
}

// eachRobot visits the freeable robots that a place belongs to.
func eachRobot(place *term.Place, visit func(term.Name)) {
	for _, p := range [...]*term.Place{place, place.A, place.B} {
		if p != nil && p.Kind == term.RobotPlace && p.Family != nil {
			visit(p.Value.Info.Uses[0].Name)
		}
	}
}

// eachLeaf visits the freeable leaves that a root keeps alive.
func (s *Space) eachLeaf(root machine.Put, visit func(term.Name)) {
	if !isRoot(root.Place, root.Object) {
		return
	}
	eachRobot(root.Place, visit)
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
func (s *Space) losesMention(p *cachedStep) bool {
	for _, slot := range p.overwrote {
		if old := s.at(slot); old != nil && old.Info.Mortal {
			return true
		}
	}
	return false
}

// tidy finishes a step that has just been applied.
func (s *Space) tidy(p *cachedStep, garbage bool) {
	if len(p.replaced) > 0 {
		for _, put := range p.replaced {
			s.set(put.Place.Slot, 0)
			s.replace(put.Place.Value, put.Object)
			// What the value holds may now be held by nothing, and the family may have a gap.
			garbage = garbage || put.Object.Info.Mortal || s.span(put.Place.Family) > int(put.Place.Index)
		}
		s.rewriteAll()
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
	if !s.mode.FairTasks {
		s.compact()
	}
}

// stillRooted is the quick check that each leaf is in some root.
func (s *Space) stillRooted(names []term.Name) bool {
	at := 0
	for _, name := range names {
		leaf := s.places[name.Slot()]
		if s.state[leaf.Slot] == 0 || leaf.Kind == term.RobotPlace && s.state[leaf.Slot] > noTasks {
			continue
		}
		for left := len(s.agentSlots); ; at, left = at+1, left-1 {
			if left == 0 {
				return false
			}
			if at == len(s.agentSlots) {
				at = 0
			}
			if id := s.state[s.agentSlots[at].slot]; id > term.NoWaitersID {
				o, p := s.object(id), s.places[s.agentSlots[at].slot]
				if o.Kind != term.KindResolved && (p.A == leaf || p.B == leaf || o.Info.Holds(name)) {
					break
				}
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
	for _, p := range s.collectable {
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
	return slices.ContainsFunc(s.agentSlots, func(h agentSlot) bool {
		o := s.at(h.slot)
		return o != nil && h.slot != promise.Slot && o.Info.Resolves(promise)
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
	for _, first := range s.collectable {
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
