package space

import (
	"cmp"
	"fmt"
	"slices"

	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/semantics"
)

const maxGrowthNotes = 3

// A growth is a part of the state, and how large or varied it has become.
type growth struct {
	size int
	note semantics.Note
}

// Growth implements semantics.Grower.
func (s *Space) Growth(late semantics.State, values []int) []semantics.Note {
	// A reduction takes steps ahead of the search, which then never sees their cut.
	if cut := s.interrupted.Load(); cut != nil {
		return cut.Notes
	}
	s.load(late)
	values = extend(slices.Clone(values), len(s.places))
	var all []growth
	for slot, p := range s.places {
		if o := s.at(uint32(slot)); o != nil {
			all = append(all, s.variety(p, o, values[slot]))
		}
	}
	all = append(all, s.crowds()...)
	slices.SortStableFunc(all, func(a, b growth) int {
		return cmp.Or(cmp.Compare(b.size, a.size), cmp.Compare(a.note.Text, b.note.Text))
	})
	var notes []semantics.Note
	for _, g := range all {
		told := slices.ContainsFunc(notes, func(n semantics.Note) bool { return n.Span == g.note.Span })
		if g.size > 1 && 3*g.size >= all[0].size && len(notes) < maxGrowthNotes && !told {
			notes = append(notes, g.note)
		}
	}
	return notes
}

func (s *Space) growthAt(size int, pc int32, format string, args ...any) growth {
	return growth{size, semantics.Note{Span: s.Site(uint32(pc)), Text: fmt.Sprintf(format, args...)}}
}

// variety describes a slot that has taken so many values.
func (s *Space) variety(p *term.Place, o *term.Object, values int) growth {
	switch {
	case p.Kind == term.RefPlace:
		content := o.Items[0]
		if o == term.AnyNumber {
			content.N = s.table.Number(s.state[p.Slot])
		}
		name := cmp.Or(s.machine.Program.Sites[p.Site].Binding, "made here")
		return s.growthAt(values, p.Site, "the ref %s has held %d different values, lately %s", name, values, term.Show(content, nil))
	case o.Kind == term.KindMessage:
		n := chainLength(o)
		return s.growthAt(min(values, 4*n), o.Code, "the mailbox from %s to %s has grown to %d messages, sent here", robotName(p.A), robotName(p.B), n)
	case o.Kind == term.KindReceive && o.Last().O != nil:
		return s.growthAt(values, o.Code, "%s has %d receives pending here", robotName(p.B), chainLength(o))
	case o.Kind == term.KindReceive:
		return s.growthAt(values, o.Code, "%s has waited here with %d different sets of variables and callbacks", robotName(p.B), values)
	case o.Kind == term.KindWaiters && len(o.Items) > 1:
		return s.growthAt(values, o.Items[0].O.Code, "%d callbacks wait here on one promise", len(o.Items))
	case o.Kind != term.KindTask || p.Kind == term.WatchPlace:
		return growth{}
	}
	p = p.Robot()
	tasks, frame := s.tasksOf(p), o.Items[0].O
	switch depth := chainLength(frame); {
	case 2*len(tasks) > values && len(tasks) > 1:
		return s.growthAt(max(values, len(tasks)), frame.Code, "%s has %d tasks ready here", robotName(p), len(tasks))
	case 8*depth > values && depth > 1:
		return s.growthAt(values, frame.Code, "%s is %d calls deep here", robotName(p), depth)
	default:
		return s.growthAt(values, frame.Code, "the variables of %s have had %d different values; it was last here", robotName(p), values)
	}
}

// crowds describes how many robots, refs and promises there are of each origin.
func (s *Space) crowds() []growth {
	type origin struct {
		kind term.PlaceKind
		site int32
		role string
	}
	counts, robotSites := map[origin]int{}, map[string]int32{}
	for slot, p := range s.places {
		o := s.at(uint32(slot))
		switch {
		case o == nil:
		case p.Kind == term.ChannelPlace:
			robotSites[p.B.Role] = o.Code
		case p.Kind == term.RobotPlace && o != term.NoTasks:
			robotSites[p.Role] = o.Items[0].O.Code
			fallthrough
		case p.Family != nil && p.Kind != term.CrashPlace:
			counts[origin{p.Kind, p.Site, p.Role}]++
		}
	}
	var all []growth
	for o, n := range counts {
		switch o.kind {
		case term.RobotPlace:
			all = append(all, s.growthAt(4*(n-1), robotSites[o.role], "%d robots like this one are alive at once", n))
		case term.RefPlace:
			all = append(all, s.growthAt(4*(n-1), o.site, "%d refs made here are alive at once", n))
		default:
			all = append(all, s.growthAt(4*(n-1), o.site, "%d promises made here are pending at once", n))
		}
	}
	return all
}

// chainLength counts the entries of a queue, or the frames of a task.
func chainLength(o *term.Object) (n int) {
	for ; o != nil; o = o.Last().O {
		n++
	}
	return n
}

func robotName(p *term.Place) string { return cmp.Or(p.Role, p.Path, "a robot") }
