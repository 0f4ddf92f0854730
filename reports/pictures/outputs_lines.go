package pictures

// The minimal automaton branches at the first byte that differs, so "request"
// and "response" would be drawn as "re" and then "quest" or "sponse". To have
// whole lines on the edges, the unfinished line at the end of an edge is carried
// over to the edges that follow it. The set of texts stays the same.

import (
	"slices"
	"strings"

	"rmlcheck/explore"
)

const (
	// lookAhead is how many states of the automaton are read for each that is drawn.
	lookAhead = 50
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
