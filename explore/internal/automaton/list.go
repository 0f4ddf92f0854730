package automaton

// Texts are listed by their detours. The first text takes, at each state, the
// least byte that leads soonest to a final state. Every other text follows one
// that is already listed for a while and then takes another edge, so each step
// needs only the best few of those detours, however many texts there are.

import (
	"cmp"
	"slices"
	"strings"
)

// A detour stands for the texts that start with the first bytes of a listed text,
// and then with another byte. No detour starts with another one.
type detour struct {
	length int // of the first of those texts
	shared int
	label  byte
	to     State
	text   string
}

func compareDetours(a, b detour) int {
	if a.length != b.length {
		return cmp.Compare(a.length, b.length)
	}
	common := min(a.shared, b.shared)
	return cmp.Or(strings.Compare(a.text[:common], b.text[:common]), cmp.Compare(a.at(common), b.at(common)))
}

// compareSiblings is compareDetours, in constant time, for those of one text.
func compareSiblings(a, b detour) int {
	common := min(a.shared, b.shared)
	return cmp.Or(cmp.Compare(a.length, b.length), cmp.Compare(a.at(common), b.at(common)))
}

func (d detour) at(i int) byte {
	if i == d.shared {
		return d.label
	}
	return d.text[i]
}

// First returns the first n texts by length, then by bytes.
func (a *Automaton) First(n int) []string {
	if n <= 0 || a.start == None {
		return nil
	}
	texts := []string{a.complete("", a.start)}
	detours := a.detours(texts[0], 0, a.start, n-1)
	for len(texts) < n && len(detours) > 0 {
		d := detours[0]
		text := a.take(d)
		texts = append(texts, text)
		wanted := n - len(texts)
		detours = detours[1:]
		for _, next := range a.detours(text, d.shared+1, d.to, wanted) {
			at, _ := slices.BinarySearchFunc(detours, next, compareDetours)
			if at >= wanted {
				break
			}
			detours = slices.Insert(detours, at, next)
		}
		detours = detours[:min(len(detours), wanted)]
	}
	return texts
}

func (a *Automaton) take(d detour) string {
	return a.complete(d.text[:d.shared]+string([]byte{d.label}), d.to)
}

// complete appends the first text of s to prefix.
func (a *Automaton) complete(prefix string, s State) string {
	var text strings.Builder
	text.Grow(len(prefix) + int(a.distance[s]))
	text.WriteString(prefix)
	for a.distance[s] > 0 {
		for i := 0; ; i++ {
			if label, to := a.Edge(s, i); a.distance[to] < a.distance[s] {
				text.WriteByte(label)
				s = to
				break
			}
		}
	}
	return text.String()
}

// detours returns, in order, the best n ways to leave text from byte from on,
// which it reads in state s.
func (a *Automaton) detours(text string, from int, s State, n int) []detour {
	if n == 0 {
		return nil
	}
	var best []detour
	prune := func() {
		slices.SortFunc(best, compareSiblings)
		best = best[:min(len(best), n)]
	}
	for at := from; at <= len(text); at++ {
		here := s
		for i := range a.Degree(here) {
			if label, to := a.Edge(here, i); at < len(text) && label == text[at] {
				s = to
			} else {
				best = append(best, detour{at + 1 + int(a.distance[to]), at, label, to, text})
			}
		}
		if len(best)/2 > n {
			prune()
		}
	}
	prune()
	return best
}

// Fork returns two texts that part as early as any do, if the set is Plural. They
// are the first text, and the first that parts from it there.
func (a *Automaton) Fork() (first, second string) {
	first = a.complete("", a.start)
	s, at := a.start, 0
	for ; a.Degree(s) == 1 && !a.Final(s); at++ {
		_, s = a.Edge(s, 0)
	}
	var ways []detour
	for i := range a.Degree(s) {
		if label, to := a.Edge(s, i); at == len(first) || label != first[at] {
			ways = append(ways, detour{at + 1 + int(a.distance[to]), at, label, to, first})
		}
	}
	return first, a.take(slices.MinFunc(ways, compareSiblings))
}

// listed is how many texts a report lists, and listedCopies how many times over it
// may hold them while it is written.
const listed, listedCopies = 100, 3

// listingSize is about the memory that a report needs for the first texts.
func (a *Automaton) listingSize() int64 {
	n := int64(listed)
	if !a.infinite && a.count.IsInt64() {
		n = min(n, a.count.Int64())
	}
	return n * int64(a.Shortest()) * listedCopies
}
