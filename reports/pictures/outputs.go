package pictures

import (
	"cmp"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/pictures/internal/figure"
)

const (
	defaultOutputNodes = 20
	// edgesPerOutput bounds the edges that are drawn out of one state.
	edgesPerOutput = 12
	// longestCount is the number of digits that a count is written out to.
	longestCount = 24
)

// Outputs draws the automaton of what the program prints, in at most maxNodes
// nodes; if that is 0, Outputs chooses.
func Outputs(result *explore.Result, maxNodes int) Picture {
	most := max(cmp.Or(maxNodes, defaultOutputNodes), 2)
	f := &figure.Figure{
		Title: title(result.Program, countOf(result)),
		Legend: []figure.Key{
			{Look: figure.FinalDot, Meaning: "the output can end here"},
			{Look: figure.Stack, Meaning: "folded: the output goes on"},
		},
	}
	states := byLines(result.Outputs, most+1)
	if len(states) > most {
		states = states[:most-1]
	}
	nodes := map[int]int{}
	for i, state := range states {
		node := figure.Node{Look: figure.Dot}
		if state.Final {
			node.Look = figure.FinalDot
		}
		if i == 0 {
			node.Heading = []string{"start"}
		}
		nodes[state.ID], f.Nodes = i, append(f.Nodes, node)
	}
	folded := false
	for from, state := range states {
		var beyond []figure.Row
		for i, e := range state.Edges {
			if to, drawn := nodes[e.To]; drawn && (i < edgesPerOutput || len(states) == most) {
				f.Edges = append(f.Edges, figure.Edge{From: from, To: to, Look: figure.Step, Rows: printedRows(e.Text)})
			} else {
				beyond = append(beyond, figure.Row{Text: short(visible(e.Text), labelWidth)})
			}
		}
		if len(beyond) > 0 {
			edge := figure.Edge{From: from, To: len(states), Look: figure.Summary, Rows: limited(beyond, stepRows)}
			for i := 1; i < len(edge.Rows) && !edge.Rows[i].Quiet; i++ {
				edge.Rows[i].Text = "or " + edge.Rows[i].Text
			}
			folded, f.Edges = true, append(f.Edges, edge)
		}
	}
	f.Notes = []string{"Each path from the start to a double circle spells one output; ↵ is a line end."}
	if folded {
		f.Nodes = append(f.Nodes, figure.Node{Look: figure.Stack, Heading: []string{"and so on"}})
		f.Notes = append(f.Notes, "Drawn: the "+describe.Count(len(states), "state")+" nearest to the start. The others are folded into a block.")
	}
	if len(f.Edges) == 0 {
		f.Notes = nil
		f.Nodes = []figure.Node{{Heading: []string{"no run was seen to end"}}}
		if result.Outputs.Contains("") {
			f.Nodes[0] = figure.Node{Look: figure.GoodEnd, Heading: []string{"prints nothing"}}
		}
	}
	f.Notes = append(f.Notes, incompleteness(result)...)
	return pictureOf(f)
}

func countOf(result *explore.Result) string {
	count, finite := result.Outputs.Count()
	if !finite {
		return "infinitely many outputs"
	}
	digits := count.String()
	text := describe.Group(digits) + " outputs"
	switch {
	case digits == "1":
		text = "1 output"
	case len(digits) > longestCount:
		text = "a number of outputs with " + describe.Count(len(digits), "digit")
	}
	if !result.Complete() {
		text += " so far"
	}
	return text
}

// visible shows the line ends of a text, and a text that is only blanks.
func visible(text string) string {
	if strings.Trim(text, " ") == "" {
		return strings.ReplaceAll(text, " ", "␣")
	}
	return strings.ReplaceAll(text, "\n", "↵")
}

func printedRows(text string) []figure.Row {
	var rows []figure.Row
	for line := range strings.Lines(text) {
		rows = append(rows, figure.Row{Text: short(visible(line), labelWidth)})
	}
	return limited(rows, outputLines+2)
}

// The minimal automaton branches at the first byte that differs, so "request"
// and "response" would be drawn as "re" and then "quest" or "sponse". To have
// whole lines on the edges, the unfinished line at the end of an edge is carried
// over to the edges that follow it. The set of texts stays the same.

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
