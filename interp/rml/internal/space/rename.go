package space

import (
	"slices"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

// A renamer collects replacements of leaves and moves of places, and then
// applies them all at once to the working state.
type renamer struct {
	replacements []uint32 // by name: 0, erased, or the ID of what replaces the leaf
	replaced     []term.Name
	images       []*term.Place // by slot: where its content moves, or nil
	moved        []*term.Place
	arrivals     []semantics.Change
	unsorted     []*term.Place // the robots whose tasks were rewritten

	// results is a trie from an object's ID and the replacement of each of
	// its leaves to the ID of the result. Inner nodes have rootBit set.
	results   memo
	nodes     uint32
	followers memo // (slot, slot of A) or (slot, slot of B) to 1 + the slot with that robot
	rebuilder term.Rebuilder
}

const erased = ^uint32(0)

// replace asks for a leaf to become another object, or None for nil.
func (s *Space) replace(leaf, with *term.Object) {
	r, name := &s.renamer, leaf.Info.Uses[0].Name
	r.replacements = extend(r.replacements, 2*len(s.places))
	r.replacements[name], r.replaced = erased, append(r.replaced, name)
	if with != nil {
		r.replacements[name] = with.Info.ID
	}
}

// move asks for a place's content, and all mentions of it, to go to another.
func (s *Space) move(from, to *term.Place) {
	if from == to {
		return
	}
	r := &s.renamer
	r.images = extend(r.images, len(s.places))
	r.images[from.Slot], r.moved = to, append(r.moved, from)
	if from.Value != nil {
		s.replace(from.Value, to.Value)
	}
	if from.Target != nil {
		s.replace(from.Target, to.Target)
	}
}

// followRobots moves the refs, promises and channels of the robots that move.
func (s *Space) followRobots() {
	r := &s.renamer
	if len(r.moved) == 0 {
		return
	}
	for slot, p := range s.places {
		if p.A == nil || s.state[slot] == 0 {
			continue
		}
		to := p
		if image := r.images[p.A.Slot]; image != nil {
			to = s.withRobot(to, image, false)
		}
		if p.B != nil && r.images[p.B.Slot] != nil {
			to = s.withRobot(to, r.images[p.B.Slot], true)
		}
		s.move(p, to)
	}
}

// withRobot returns the place like p but for its robot A, or B if second is set.
func (s *Space) withRobot(p, robot *term.Place, second bool) *term.Place {
	key, address := pair(p.Slot, robot.Slot), p.Address
	if second {
		key, address.B = key|1<<63, robot
	} else {
		address.A = robot
	}
	if slot := s.renamer.followers.get(key); slot != 0 {
		return s.places[slot-1]
	}
	if p.Family == nil {
		p = s.table.Place(address)
	} else {
		p = s.table.Member(s.table.Family(address), int(p.Index))
	}
	s.learnPlaces()
	s.renamer.followers.put(key, uint64(p.Slot)+1)
	return p
}

// moveAll applies the moves.
func (s *Space) moveAll() {
	r := &s.renamer
	if len(r.moved) == 0 {
		return
	}
	s.rewriteAll()
	r.arrivals = r.arrivals[:0]
	for _, from := range r.moved {
		r.arrivals = append(r.arrivals, semantics.Change{Slot: r.images[from.Slot].Slot, Value: s.state[from.Slot]})
		s.set(from.Slot, 0)
		r.images[from.Slot] = nil
	}
	for _, arrival := range r.arrivals {
		s.set(arrival.Slot, arrival.Value)
	}
	r.moved = r.moved[:0]
}

// rewriteAll applies the replacements.
func (s *Space) rewriteAll() {
	r := &s.renamer
	r.replacements = extend(r.replacements, 2*len(s.places))
	if r.results.count >= maxMemo {
		r.results, r.nodes = memo{}, 0
	}
	for slot, id := range s.state {
		if id != 0 {
			if o := s.object(id); o.Info.Mortal && r.affects(o) {
				s.set(uint32(slot), s.rewrite(o))
				if robot := s.places[slot].Robot(); o.Kind == term.KindTask && robot != nil && !slices.Contains(r.unsorted, robot) {
					r.unsorted = append(r.unsorted, robot)
				}
			}
		}
	}
	for _, robot := range r.unsorted {
		s.sortTasks(robot)
	}
	r.unsorted = r.unsorted[:0]
	for _, name := range r.replaced {
		r.replacements[name] = 0
	}
	r.replaced = r.replaced[:0]
}

func (r *renamer) affects(o *term.Object) bool {
	return slices.ContainsFunc(o.Info.Uses, func(use term.Use) bool { return r.replacements[use.Name] != 0 })
}

func (s *Space) rewrite(o *term.Object) uint32 {
	r, node := &s.renamer, o.Info.ID
	for i, use := range o.Info.Uses {
		key := pair(node, r.replacements[use.Name])
		if node = uint32(r.results.get(key)); node != 0 {
			continue
		}
		if i < len(o.Info.Uses)-1 {
			r.nodes++
			node = rootBit | r.nodes
		} else {
			r.rebuilder.Forget()
			node = r.rebuilder.Rebuild(o).Info.ID
		}
		r.results.put(key, uint64(node))
	}
	return node
}

// standIn tells the rebuilder what an object becomes.
func (s *Space) standIn(o *term.Object) (*term.Object, bool) {
	if !s.renamer.affects(o) {
		return o, true
	}
	if o.Place() == nil {
		return o, false
	}
	if id := s.renamer.replacements[o.Info.Uses[0].Name]; id != erased {
		return s.object(id), true
	}
	return nil, true
}
