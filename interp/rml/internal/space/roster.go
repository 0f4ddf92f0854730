package space

// A roster is a task or a value that mentions many robots of a family, such as the
// list of a protocol's peers, or of the promises of their answers. It tells them apart
// for as long as it lasts, so sorting them by their signatures would merge nothing, and
// would rewrite the roster in ever new orders. They are kept in its order instead.

import (
	"slices"

	"rmlcheck/interp/rml/internal/term"
)

// leastRoster is how many robots make a roster, unless they are all of their family.
const leastRoster = 3

type rosters struct {
	index memo // from an object and the family's first slot, to 1 + a position in all
	all   []roster
	// anchor is the slot that last held all the robots of a family in order.
	anchor uint32
	named  []bool // by index in a family: see countRobots
}

// A roster lists robots in the order in which the innermost part of an object first mentions them.
type roster struct {
	robots []*term.Place
	sorted bool // they are the first of their family, in its order
}

// inOrder reports whether each family has one robot at most, or a sorted roster of all.
func (s *Space) inOrder() bool {
	for _, second := range s.symmetricRobots {
		if second.Index != 1 {
			continue
		}
		if span := s.span(second.Family); span > 1 && !s.hasSortedRoster(second.Family, span) {
			return false
		}
	}
	return true
}

// span returns one more than the index of the last member of a family that is there.
func (s *Space) span(family *term.Family) int {
	members := family.Members()
	n := len(members)
	for n > 0 && (int(members[n-1].Slot) >= len(s.state) || s.state[members[n-1].Slot] == 0) {
		n--
	}
	return n
}

func (s *Space) hasSortedRoster(family *term.Family, robots int) bool {
	sorted := func(o *term.Object) bool {
		if o == nil || int(o.Info.Robots) < robots {
			return false
		}
		r := s.rosterOf(o, family)
		return r.sorted && len(r.robots) == robots
	}
	if sorted(s.at(s.rosters.anchor)) {
		return true
	}
	for slot, id := range s.state {
		if id > term.NoWaitersID && sorted(s.object(id)) {
			s.rosters.anchor = uint32(slot)
			return true
		}
	}
	return false
}

func (s *Space) rosterOf(o *term.Object, family *term.Family) roster {
	known := &s.rosters
	key := pair(o.Info.ID, family.Members()[0].Slot)
	if at := known.index.get(key); at != 0 {
		return known.all[at-1]
	}
	r, met := roster{sorted: true}, map[*term.Object]bool{}
	for todo := []*term.Object{s.innermost(o, family)}; len(todo) > 0; {
		next := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; next == nil || met[next] {
			continue
		}
		if p := next.Place(); p != nil && next.Kind != term.KindTarget && p.Named() != nil && p.Named().Family == family && !slices.Contains(r.robots, p.Named()) {
			r.sorted, r.robots = r.sorted && int(p.Named().Index) == len(r.robots), append(r.robots, p.Named())
		}
		if met[next] = true; next.Info.Robots > 0 {
			for _, item := range slices.Backward(next.Items) {
				todo = append(todo, item.O)
			}
		}
	}
	if len(known.all) >= maxCached {
		*known = rosters{}
	}
	known.all = append(known.all, r)
	known.index.put(key, uint64(len(known.all)))
	return r
}

// innermost returns the first part of an object that mentions the same robots of a family,
// and has no such part itself. So a task that holds one peer beside the list of all has the
// list's order, whichever peer that is.
func (s *Space) innermost(o *term.Object, family *term.Family) *term.Object {
	robots := s.countRobots(o, family)
	for robots >= leastRoster {
		at := slices.IndexFunc(o.Items, func(part term.Value) bool {
			return part.O != nil && int(part.O.Info.Robots) >= robots && s.countRobots(part.O, family) == robots
		})
		if at < 0 {
			break
		}
		o = o.Items[at].O
	}
	return o
}

// countRobots counts the robots of a family that an object mentions.
func (s *Space) countRobots(o *term.Object, family *term.Family) (count int) {
	named := extend(s.rosters.named[:0], len(family.Members()))
	clear(named)
	for _, use := range o.Info.Uses {
		if robot := use.Name.Member(s.places); robot != nil && robot.Family == family && !named[robot.Index] {
			named[robot.Index] = true
			count++
		}
	}
	s.rosters.named = named
	return count
}

// signByRosters gives positions to the robots of each family's longest roster. Those
// that it does not list come first, as a list is used up from its head.
func (s *Space) signByRosters() {
	z := &s.sorter
	for end := 0; end < len(z.robots); {
		start, family := end, z.robots[end].place.Family
		for end++; end < len(z.robots) && z.robots[end].place.Family == family; {
			end++
		}
		if end-start == 1 {
			continue
		}
		for position, robot := range s.longestRoster(family, min(leastRoster, end-start)) {
			r := &z.robots[z.index[robot.Slot]]
			r.signature, r.position = uint64(position), position+1
		}
	}
}

// longestRoster returns nothing if two are alike, as the choice would depend on names.
func (s *Space) longestRoster(family *term.Family, least int) (best []*term.Place) {
	var rank uint64
	tied := false
	for slot, id := range s.state {
		if id <= term.NoWaitersID {
			continue
		}
		o := s.object(id)
		if int(o.Info.Robots) < least {
			continue
		}
		robots, own := s.rosterOf(o, family).robots, s.places[slot].SymmetricHash+o.Info.SymmetricHash
		switch {
		case len(robots) < least:
		case len(robots) > len(best) || own < rank:
			best, rank, tied, least = robots, own, false, len(robots)
		case own == rank:
			tied = true
		}
	}
	if tied {
		return nil
	}
	return best
}
