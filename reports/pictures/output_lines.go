package pictures

// The minimal automaton branches at the first byte that differs, so "request"
// and "response" would be drawn as "re" and then "quest" or "sponse". To have
// whole lines on the edges, the unfinished line at the end of an edge is carried
// over to the edges that follow it. The set of texts stays the same.

import (
	"maps"
	"slices"
	"strings"

	"rmlcheck/explore"
)

const (
	// lookAhead is how many states of the automaton are read for each that is drawn.
	lookAhead = 20
	// branchesPerLine bounds the branchings that are joined into one edge.
	branchesPerLine = 3
	// unread is the target of an edge into a state that was not read.
	unread = -1
)

// A carry is a state of the automaton and the text that is owed on leaving it.
type carry struct {
	state int
	text  string
}

type liner struct {
	states  map[int]explore.OutputState
	lined   bool // some edge holds a line end
	carries []carry
	numbers map[carry]int
}

// byLines returns the first states, up to limit, of an automaton for the same
// outputs whose edges are whole lines where they can be.
func byLines(outputs *explore.Outputs, limit int) []explore.OutputState {
	l := &liner{states: map[int]explore.OutputState{}, numbers: map[carry]int{}}
	for state := range outputs.Walk() {
		if len(l.states)/lookAhead >= limit {
			break
		}
		l.states[state.ID] = state
		l.lined = l.lined || slices.ContainsFunc(state.Edges, func(e explore.OutputEdge) bool { return strings.Contains(e.Text, "\n") })
	}
	l.number(carry{})
	var states []explore.OutputState
	for id := 0; id < len(l.carries) && id < limit; id++ {
		from := l.carries[id]
		states = append(states, explore.OutputState{ID: id, Final: l.states[from.state].Final, Edges: l.edges(from, branchesPerLine)})
	}
	return states
}

func (l *liner) number(c carry) int {
	if _, read := l.states[c.state]; !read {
		return unread
	}
	if _, known := l.numbers[c]; !known {
		l.numbers[c], l.carries = len(l.carries), append(l.carries, c)
	}
	return l.numbers[c]
}

func (l *liner) edges(from carry, branches int) []explore.OutputEdge {
	var edges []explore.OutputEdge
	for _, e := range l.states[from.state].Edges {
		text := from.text + e.Text
		cut := strings.LastIndexByte(text, '\n') + 1
		if target, read := l.states[e.To]; !l.lined || !read || target.Final || cut == 0 && branches == 0 {
			cut = len(text)
		}
		if cut == 0 {
			edges = append(edges, l.edges(carry{e.To, text}, branches-1)...)
		} else {
			edges = append(edges, explore.OutputEdge{Text: text[:cut], To: l.number(carry{e.To, text[cut:]})})
		}
	}
	return edges
}

// A lineState is an explore.OutputState whose edges may stand for many.
type lineState struct {
	ID    int
	Final bool
	Edges []lineEdge
}

// A lineEdge has its Text, or else some lines that are shuffled: they come in any order.
type lineEdge struct {
	explore.OutputEdge
	shuffled []string
}

// inAnyOrder puts one edge in place of each part of an automaton that spells every order
// of some lines. The states, whose IDs are their indexes, come out nearest first.
func inAnyOrder(states []explore.OutputState) (joined []lineState) {
	for queue, seen := []int{0}, map[int]bool{0: true}; len(queue) > 0 && len(states) > 0; queue = queue[1:] {
		state := lineState{ID: queue[0], Final: states[queue[0]].Final}
		if e, found := shuffleFrom(states, queue[0]); found {
			state.Edges = []lineEdge{e}
		} else {
			for _, e := range states[queue[0]].Edges {
				state.Edges = append(state.Edges, lineEdge{OutputEdge: e})
			}
		}
		for _, e := range state.Edges {
			if e.To != unread && e.To < len(states) && !seen[e.To] {
				queue, seen[e.To] = append(queue, e.To), true
			}
		}
		joined = append(joined, state)
	}
	return joined
}

// shuffleFrom follows all paths from a state until they meet again.
func shuffleFrom(states []explore.OutputState, from int) (_ lineEdge, found bool) {
	// spelled holds, for each state of the latest level, the lines on the way to it, in order of text.
	spelled, paths := map[int][]string{from: nil}, map[int]float64{from: 1}
	for depth := 1; depth <= len(states) && len(states[from].Edges) > 1; depth++ {
		next, ways := map[int][]string{}, map[int]float64{}
		for id, before := range spelled {
			if id == unread || id >= len(states) || id != from && states[id].Final || len(states[id].Edges) == 0 {
				return lineEdge{}, false
			}
			for _, e := range states[id].Edges {
				lines := slices.Sorted(slices.Values(append(slices.Clone(before), e.Text)))
				if known, met := next[e.To]; met && !slices.Equal(known, lines) {
					return lineEdge{}, false
				}
				next[e.To], ways[e.To] = lines, ways[e.To]+paths[id]
			}
		}
		if spelled, paths = next, ways; len(next) == 1 {
			to := slices.Collect(maps.Keys(next))[0]
			return lineEdge{explore.OutputEdge{To: to}, next[to]}, to != unread && ways[to] == orders(next[to])
		}
	}
	return lineEdge{}, false
}

// orders counts those of some sorted lines, of which several may be equal.
func orders(lines []string) float64 {
	count, equal := 1.0, 1.0
	for i := 1; i < len(lines); i++ {
		if equal++; lines[i] != lines[i-1] {
			equal = 1
		}
		count = count * float64(i+1) / equal
	}
	return count
}
