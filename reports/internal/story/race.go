package story

// A race is told in one of two ways. Two threads may read one value from a ref, and
// then both write it. Or two things that conflict come in one order in this run, and in
// the other order in a run that ends well, or otherwise.

import (
	"fmt"
	"slices"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
)

// longestValue is how much of a value a sentence quotes.
const longestValue = 60

func (s *Story) findRace(f explore.Finding) {
	point, one := f.NoReturn, s.Runs[0]
	if point != nil && point.Alike {
		return
	}
	turn := -1
	if point != nil && point.Steps > 0 && point.Steps <= len(one.Steps) {
		if turn = point.Steps - 1; one.Steps[turn].Outcome != "" {
			return // a choice or a fault decides, and no order
		}
	}
	for _, checked := range []bool{false, true} {
		for _, r := range s.Runs {
			if rows := r.lostUpdate(checked, turn); rows != nil {
				s.tellLostUpdate(r, rows)
				return
			}
		}
	}
	if turn >= 0 {
		good := runOf(point.Escape, s.Labels)
		if first, second, found := reversal(one, good, turn); found && one.Rows[first.here].Step == turn && (second.here >= 0 || one.Rows[len(one.Rows)-1].Wrong) {
			s.Race = tellOrder(one, good, first, second) + "; in the other order the run can end well"
		}
	} else if f.Other != nil {
		if first, second, found := reversal(one, s.Runs[1], s.Shared); found {
			s.Race = "in one run " + tellOrder(one, s.Runs[1], first, second) + "; in the other it is the other way round"
			s.Runs[1].mark(first.there, markRace)
			s.Runs[1].mark(second.there, markRace)
		}
	}
}

func (s *Story) tellLostUpdate(r *Run, rows []int) {
	a, b := &r.Rows[rows[0]], &r.Rows[rows[1]]
	s.Race = fmt.Sprintf("both %s and %s read %s from `%s` before either wrote it", a.Name, b.Name,
		describe.Clip(parse.Printable(a.Event.Text), longestValue), parse.Printable(a.Event.Cell))
	for _, index := range rows {
		for _, each := range s.Runs {
			if each == r || r.Rows[index].Step < s.Shared {
				each.mark(index, markRace)
			}
		}
	}
	// The other run shows what the later of the two reads there.
	for _, each := range s.Runs {
		for _, row := range each.RowsOf(s.Shared, len(each.Steps)) {
			if each != r && row.Name == b.Name && row.Span == b.Span && row.Kind() == semantics.Read {
				each.near(row.Index, 0)
				break
			}
		}
	}
}

// lostUpdate returns the rows of two reads of one value and of the two writes after them.
// If checked is set, a thread may have read the ref again just before its write. The
// finding must depend on one of the rows, and the step turn, unless it is -1, lie among them.
func (r *Run) lostUpdate(checked bool, turn int) []int {
	// A read knows how many writes the ref had had.
	type read struct{ row, writes int }
	type write struct{ row, after int } // after is its thread's read of what it replaced, or -1
	reads, writes := map[[2]string][]read{}, map[string][]write{}
	for i, row := range r.Rows {
		if row.Kind() != semantics.Read && row.Kind() != semantics.Write {
			continue
		}
		key, earlier := [2]string{row.Name, row.Event.Cell}, writes[row.Event.Cell]
		own := reads[key]
		if row.Kind() == semantics.Read {
			if n := len(own); n == 0 || own[n-1].writes != len(earlier) {
				reads[key] = append(own[max(n-1, 0):], read{i, len(earlier)})
			}
			continue
		}
		made := write{i, -1}
		for k, seen := range own {
			if seen.writes == len(earlier) {
				made.after = seen.row
				continue
			}
			rival := earlier[seen.writes]
			rows := []int{min(rival.after, seen.row), max(rival.after, seen.row), rival.row, i}
			if rival.after >= 0 && (checked || k == len(own)-1) && r.bearsOnFinding(rows, turn) {
				return rows
			}
		}
		writes[row.Event.Cell] = append(earlier, made)
		delete(reads, key)
	}
	return nil
}

func (r *Run) bearsOnFinding(rows []int, turn int) bool {
	if turn >= 0 {
		return r.Rows[rows[0]].Step <= turn && turn <= r.Rows[rows[len(rows)-1]].Step
	}
	return slices.ContainsFunc(rows, func(index int) bool { return r.Rows[index].distance < unrelated })
}

// A deed is a row as it can be known in another run.
type deed struct {
	name, object string
	kind         semantics.EventKind
	span         parse.Span
	count        int
}

// deeds returns those of the rows from a step on that can conflict, and their indexes.
func (r *Run) deeds(from int) (all []deed, indexes map[deed]int) {
	counts, indexes := map[deed]int{}, map[deed]int{}
	for _, row := range r.RowsOf(from, len(r.Steps)) {
		d := deed{name: row.Name, kind: row.Kind(), span: row.Span}
		switch d.kind {
		case semantics.Read, semantics.Write:
			d.object = "ref " + row.Event.Cell
		case semantics.Send:
			d.object = row.Actor.Name + " to " + row.Event.Peer.Name
		default:
			continue
		}
		counts[d]++
		d.count = counts[d]
		all, indexes[d] = append(all, d), row.Index
	}
	return all, indexes
}

// A twin is one deed's row in each of two runs, or -1.
type twin struct{ here, there int }

// reversal finds two deeds that conflict, of which the first comes first here, and last
// there. Of all such pairs it takes the one whose first comes soonest.
func reversal(here, there *Run, from int) (first, second twin, found bool) {
	_, rows := here.deeds(from)
	deeds, otherRows := there.deeds(from)
	latest, changed := map[string]deed{}, map[string]deed{}
	for _, d := range deeds {
		rival, known := changed[d.object]
		if d.kind != semantics.Read {
			if read, isRead := latest[d.object]; isRead && read.name != d.name {
				rival, known = read, true
			}
			changed[d.object] = d
		}
		latest[d.object] = d
		at, rivalAt := indexOf(rows, d), indexOf(rows, rival)
		if known && rival.name != d.name && at >= 0 && (rivalAt < 0 || rivalAt > at) && (!found || at < first.here) &&
			(here.Differs < 0 || here.Rows[at].distance < unrelated || rivalAt >= 0 && here.Rows[rivalAt].distance < unrelated) {
			first, second, found = twin{at, otherRows[d]}, twin{rivalAt, otherRows[rival]}, true
		}
	}
	return first, second, found
}

// tellOrder marks two deeds in a run, and says that one comes before the other.
func tellOrder(here, there *Run, first, second twin) string {
	a, b := here.Rows[first.here], there.Rows[second.there]
	if here.mark(first.here, markRace); second.here >= 0 {
		here.mark(second.here, markRace)
		b = here.Rows[second.here]
	} else if b.Kind() == semantics.Read {
		b.Phrase = "reads it"
	}
	return fmt.Sprintf("%s %s before %s %s", a.Name, a.Phrase, b.Name, b.Phrase)
}
