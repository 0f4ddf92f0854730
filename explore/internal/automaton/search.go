package automaton

import (
	"context"
	"regexp"
	"slices"

	"rmlcheck/semantics"
)

// A reader is a deterministic machine that judges texts.
type reader struct {
	start   uint32
	next    func(state uint32, c byte) uint32
	accepts func(state uint32) bool
	// hopeless, if set, picks states from which nothing is accepted.
	hopeless func(state uint32) bool
}

// Outside returns the first text, by length and then bytes, that other lacks.
func (a *Automaton) Outside(ctx context.Context, other *Automaton) (text string, found bool, cut *semantics.Cut) {
	cut = try(func() {
		text, found = a.search(newBudget(ctx, MaxSize), reader{
			start:   other.start,
			next:    other.next,
			accepts: func(s State) bool { return !other.Final(s) },
		})
	})
	return text, found, cut
}

// Find returns the first text, by length and then bytes, for which
// re.MatchString gives matching.
func (a *Automaton) Find(ctx context.Context, re *regexp.Regexp, matching bool) (text string, found bool, err error) {
	program, err := compile(re)
	if err != nil {
		return "", false, err
	}
	if cut := try(func() {
		b := newBudget(ctx, MaxSize)
		m := newMatcher(b, program)
		text, found = a.search(b, reader{
			start:    m.start,
			next:     m.next,
			accepts:  func(state uint32) bool { return m.matchesAtEnd(state) == matching },
			hopeless: func(state uint32) bool { return state == matched && !matching },
		})
	}); cut != nil {
		return "", false, cut
	}
	return text, found, nil
}

// search is breadth first over pairs of states. The table of the pairs seen is
// the queue too, and the value of a pair is the place of the one before it.
func (a *Automaton) search(b *budget, r reader) (text string, found bool) {
	var pairs table
	first, _ := pairs.intern(b, []uint32{a.start, r.start})
	for place := first; int(place) < len(pairs.sequences); place = pairs.after(place) {
		s, state := pairs.at(place)[0], pairs.at(place)[1]
		if a.Final(s) && r.accepts(state) {
			return a.spell(b, r, pairs.sequences, place), true
		}
		if r.hopeless != nil && r.hopeless(state) {
			continue
		}
		for i := range a.Degree(s) {
			label, to := a.Edge(s, i)
			if next, fresh := pairs.intern(b, []uint32{to, r.next(state, label)}); fresh {
				pairs.setValue(next, place)
			}
		}
	}
	return "", false
}

// spell returns the text by which the search reached a pair.
func (a *Automaton) spell(b *budget, r reader, pairs sequences, place uint32) string {
	var text []byte
	for ; pairs.value(place) != 0; place = pairs.value(place) {
		from, pair := pairs.at(pairs.value(place)), pairs.at(place)
		for i := 0; ; i++ {
			if label, to := a.Edge(from[0], i); to == pair[0] && r.next(from[1], label) == pair[1] {
				text = push(b, text, label)
				break
			}
		}
	}
	slices.Reverse(text)
	return string(text)
}
