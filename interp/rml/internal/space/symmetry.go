package space

// RML can neither compare nor print handles, so renaming robots never changes
// what a program does. Each robot gets a signature, a hash of everything that it
// occurs in which is blind to the names of robots, and the robots of a family
// are sorted by it. Any renaming within a family is sound; a better signature
// only merges more states.

import (
	"cmp"
	"slices"

	"rmlcheck/interp/rml/internal/term"
)

type sorter struct {
	robots      []signed
	index       []int32 // by slot: where the robot is in robots before sorting
	occurrences []occurrence
	order       []int32
	fresh       []uint64
}

type signed struct {
	place     *term.Place
	signature uint64
	tied      bool
	position  int // in a roster, from 1
}

// An occurrence is that of a robot in a task or in another slot's content. Those
// in the same one are adjacent, and all but the first are marked as following.
type occurrence struct {
	robot   int32
	follows bool
	hash    uint64
}

// canonicalize renames the robots of the working state into sorted order.
func (s *Space) canonicalize() {
	if s.inOrder() {
		return
	}
	z := &s.sorter
	z.robots, z.order, z.index = z.robots[:0], z.order[:0], extend(z.index, len(s.places))
	for _, p := range s.robots {
		if p.Family != nil && s.state[p.Slot] != 0 {
			z.index[p.Slot] = int32(len(z.robots))
			z.order = append(z.order, int32(len(z.robots)))
			z.robots = append(z.robots, signed{place: p})
		}
	}
	linked := s.sign()
	s.signByRosters()
	if classes := z.sort(); linked && classes < len(z.robots) {
		z.breakTies(classes)
	}
	var members []*term.Place
	for _, i := range z.order {
		p := z.robots[i].place
		if len(members) == 0 || members[0].Family != p.Family {
			members = p.Family.Members()
		}
		s.move(p, members[0])
		members = members[1:]
	}
	s.followRobots()
	s.moveAll()
}

// sign computes the first signatures. It reports whether any two robots occur together.
func (s *Space) sign() (linked bool) {
	z := &s.sorter
	z.occurrences = z.occurrences[:0]
	var start int
	var base uint64
	note := func(robot *term.Place, role uint64) {
		if robot == nil || robot.Family == nil {
			return
		}
		o := occurrence{z.index[robot.Slot], len(z.occurrences) > start, term.Mix(base, role)}
		linked = linked || o.follows && z.occurrences[start].robot != o.robot
		z.robots[o.robot].signature += o.hash
		z.occurrences = append(z.occurrences, o)
	}
	for slot, id := range s.state {
		if id == 0 {
			continue
		}
		p, o := s.places[slot], s.object(id)
		if start, base = len(z.occurrences), p.SymmetricHash+o.Info.SymmetricHash; o == term.AnyNumber {
			base += term.Mix(uint64(s.table.Number(id)), 0)
		}
		note(p.Robot(), 1<<32)
		note(p.B, 2<<32)
		for _, use := range o.Info.Uses {
			leaf := s.places[use.Name.Slot()]
			note(leaf.Robot(), uint64(use.PositionHash))
			note(leaf.B, uint64(use.PositionHash)+1)
		}
	}
	return linked
}

// sort orders each family by signature, and returns how many classes of robots
// with equal signatures there are. The robots of a family are adjacent already.
func (z *sorter) sort() (classes int) {
	for start := 0; start < len(z.order); {
		end := start + 1
		for end < len(z.order) && z.robots[end].place.Family == z.robots[start].place.Family {
			end++
		}
		family := z.order[start:end]
		slices.SortFunc(family, func(a, b int32) int {
			return cmp.Or(z.robots[a].position-z.robots[b].position, cmp.Compare(z.robots[a].signature, z.robots[b].signature), cmp.Compare(a, b))
		})
		for i, at := range family {
			r := &z.robots[at]
			if r.tied = i > 0 && z.robots[family[i-1]].signature == r.signature; r.tied {
				z.robots[family[i-1]].tied = true
			} else {
				classes++
			}
		}
		start = end
	}
	return classes
}

// breakTies tells robots apart by their neighbours. Where that is not enough,
// as in a ring or among equal pairs, it singles one out and goes on from there.
func (z *sorter) breakTies(classes int) {
	for classes < len(z.robots) {
		z.refine()
		before := classes
		if classes = z.sort(); classes > before {
			continue
		}
		chosen := z.firstEntangled()
		if chosen < 0 {
			return
		}
		z.robots[chosen].signature++
		if classes = z.sort(); classes <= before {
			return
		}
	}
}

// eachGroup visits the occurrences of each task or slot that has several.
func (z *sorter) eachGroup(visit func([]occurrence)) {
	for rest := z.occurrences; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].follows {
			n++
		}
		if n > 1 {
			visit(rest[:n])
		}
		rest = rest[n:]
	}
}

// refine mixes into each signature those of the robots that occur with it.
func (z *sorter) refine() {
	z.fresh = extend(z.fresh, len(z.robots))
	clear(z.fresh)
	z.eachGroup(func(group []occurrence) {
		var total uint64
		for _, o := range group {
			total += term.Mix(z.robots[o.robot].signature, o.hash)
		}
		for _, o := range group {
			z.fresh[o.robot] += term.Mix(total, o.hash)
		}
	})
	for i := range z.robots {
		z.robots[i].signature = term.Mix(z.robots[i].signature, z.fresh[i])
	}
}

// firstEntangled returns the first tied robot that occurs with another, or -1.
func (z *sorter) firstEntangled() int32 {
	clear(z.fresh)
	z.eachGroup(func(group []occurrence) {
		for i, a := range group {
			for _, b := range group[:i] {
				if a.robot != b.robot && z.robots[a.robot].tied && z.robots[b.robot].tied {
					z.fresh[a.robot], z.fresh[b.robot] = 1, 1
				}
			}
		}
	})
	for _, i := range z.order {
		if z.fresh[i] != 0 {
			return i
		}
	}
	return -1
}
