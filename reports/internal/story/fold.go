package story

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
)

const (
	// Up to fewRows rows are shown as they are, if there is room.
	fewRows = 20
	// A repeat is folded if it has at most repeatPeriod rows, and comes leastRepeats times in a row.
	repeatPeriod, leastRepeats = 12, 4
	// longestRound is how much of a round of it is quoted.
	longestRound = 110
)

// dullness is how much less a row tells than one that is as near to the finding.
func dullness(row *Row) int {
	switch kind := row.Kind(); {
	case row.Wrong || row.Repeats:
		return 0
	case kind == "" || kind == semantics.Finish || kind == semantics.Wait:
		return 6
	case kind == semantics.Spawn || row.aside:
		return 5
	case kind == semantics.Send || kind == semantics.Recv:
		return 1
	default:
		return 0
	}
}

// kept reports whether a row is never folded.
func (r *Row) kept() bool { return r.distance == 0 }

// Telling leaves out the steps in which nothing happens that a reader could see; and of
// a long run, the waits and the finishes that are far from the finding.
func (r *Run) Telling(rows []Row) []Row {
	return slices.DeleteFunc(slices.Clone(rows), func(row Row) bool {
		dull := row.Event == nil && !row.Wrong ||
			len(r.Rows) > fewRows && row.distance > 1 && (row.Kind() == semantics.Wait || row.Kind() == semantics.Finish)
		return dull && !row.kept() && r.Steps[row.Step].Rule == "" && row.Step < len(r.Steps)-r.Schedule.Loop
	})
}

// Fold shortens rows to at most so many, or to as few more as it takes to keep those
// that show the finding. Repeats go first, then the rows on which the finding does not
// depend, then those that are furthest from it.
func Fold(rows []Row, most int) []Row {
	if len(rows) <= min(most, fewRows) {
		return rows
	}
	rows = foldRepeats(rows)
	order, kept := ranked(rows)
	for count := max(min(most, len(order)), kept); ; count-- {
		shown := slices.Sorted(slices.Values(order[:count]))
		if count <= kept || count+gaps(shown, len(rows)) <= most {
			return withGaps(rows, shown)
		}
	}
}

// Best is Fold for a place with no room to say what is left out.
func Best(rows []Row, most int) (best []Row) {
	order, kept := ranked(rows)
	order = slices.DeleteFunc(order, func(i int) bool { return rows[i].Event == nil && !rows[i].kept() })
	for _, i := range slices.Sorted(slices.Values(order[:max(min(most, len(order)), kept)])) {
		best = append(best, rows[i])
	}
	return best
}

// ranked lists the rows on which the finding depends, the most telling first, and counts
// those that must be kept.
func ranked(rows []Row) (order []int, kept int) {
	for i := range rows {
		if rows[i].distance < unrelated {
			order = append(order, i)
		}
		if rows[i].kept() {
			kept++
		}
	}
	rank := func(i int) int {
		if rows[i].kept() {
			return 0
		}
		return rows[i].distance + dullness(&rows[i])
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(rank(a)-rank(b), b-a) })
	return order, kept
}

func gaps(shown []int, rows int) (count int) {
	next := 0
	for _, i := range append(shown, rows) {
		if i > next {
			count++
		}
		next = i + 1
	}
	return count
}

// withGaps puts one row in place of each run of those that are not shown.
func withGaps(rows []Row, shown []int) (folded []Row) {
	next := 0
	for _, i := range append(shown, len(rows)) {
		if i == next+1 { // to leave out a single row would save nothing
			folded = append(folded, rows[next])
		} else if i > next {
			gap := Row{Index: rows[next].Index, Step: rows[next].Step, Source: -1}
			for _, row := range rows[next:i] {
				gap.Folded += max(row.Folded, 1)
			}
			gap.Phrase = describe.Count(gap.Folded, "line") + " left out"
			folded = append(folded, gap)
		}
		if next = i + 1; i < len(rows) {
			folded = append(folded, rows[i])
		}
	}
	return folded
}

// foldRepeats puts one row in place of each repeat. If its values change, its last round stays.
func foldRepeats(rows []Row) (folded []Row) {
	alike := func(a, b *Row) bool {
		return a.Name == b.Name && a.Span == b.Span && a.Kind() == b.Kind() && (a.Event != nil || a.Phrase == b.Phrase) &&
			(a.Event == nil || a.Event.Peer == b.Event.Peer) && !a.kept() && !b.kept()
	}
	for i := 0; i < len(rows); {
		period, rounds := 1, 1
		for n := 1; n <= repeatPeriod && rounds == 1; n++ {
			end := i + n
			for end < len(rows) && alike(&rows[end-n], &rows[end]) {
				end++
			}
			if (end-i)/n >= leastRepeats {
				period, rounds = n, (end-i)/n
			}
		}
		if rounds == 1 {
			folded, i = append(folded, rows[i]), i+1
			continue
		}
		repeat := repeatOf(rows[i:i+period*rounds], period)
		folded, i = append(folded, repeat), i+repeat.Folded
		if repeat.Folded < period*rounds {
			folded, i = append(folded, rows[i:i+period]...), i+period
		}
	}
	return folded
}

func repeatOf(rows []Row, period int) Row {
	repeat, remark := Row{Index: rows[0].Index, Step: rows[0].Step, Source: -1, Repeats: true, Folded: len(rows), distance: unrelated}, ""
	for i := range rows {
		repeat.distance = min(repeat.distance, rows[i].distance)
		if rows[i].Phrase != rows[i%period].Phrase {
			repeat.Folded, remark = len(rows)-period, ", and so on with other values"
		}
	}
	var phrases []string
	for i, row := range rows[:period] {
		if i == 0 || row.Name != rows[i-1].Name {
			row.Phrase = row.Name + " " + row.Phrase
		}
		phrases = append(phrases, row.Phrase)
	}
	repeat.Phrase = fmt.Sprintf("%s: %s%s", describe.Count(repeat.Folded/period, "time"), describe.Clip(strings.Join(phrases, ", "), longestRound), remark)
	return repeat
}
