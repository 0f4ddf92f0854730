package automaton

import (
	"context"
	"slices"

	"rmlcheck/semantics"
)

// Outside returns the first text, by length and then bytes, that other lacks.
//
// It searches pairs of states breadth first. The table of the pairs seen is the
// queue too, and the value of a pair is the place of the one before it.
func (a *Automaton) Outside(ctx context.Context, other *Automaton) (text string, found bool, cut *semantics.Cut) {
	cut = try(func() {
		b := newBudget(ctx, MaxSize)
		var pairs table
		first, _ := pairs.intern(b, []uint32{a.start, other.start})
		for place := first; int(place) < len(pairs.sequences); place = pairs.after(place) {
			ours, theirs := pairs.at(place)[0], pairs.at(place)[1]
			if a.Final(ours) && !other.Final(theirs) {
				text, found = a.spell(b, other, pairs.sequences, place), true
				return
			}
			for i := range a.Degree(ours) {
				label, to := a.Edge(ours, i)
				if next, fresh := pairs.intern(b, []uint32{to, other.next(theirs, label)}); fresh {
					pairs.setValue(next, place)
				}
			}
		}
	})
	return text, found, cut
}

// spell returns the text by which Outside reached a pair.
func (a *Automaton) spell(b *budget, other *Automaton, pairs sequences, place uint32) string {
	var text []byte
	for ; pairs.value(place) != 0; place = pairs.value(place) {
		from, pair := pairs.at(pairs.value(place)), pairs.at(place)
		for i := 0; ; i++ {
			if label, to := a.Edge(from[0], i); to == pair[0] && other.next(from[1], label) == pair[1] {
				text = push(b, text, label)
				break
			}
		}
	}
	slices.Reverse(text)
	return string(text)
}
