package pictures

import (
	"cmp"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/internal/story"
	"rmlcheck/reports/pictures/internal/canvas"
	"rmlcheck/reports/pictures/internal/figure"
	"rmlcheck/semantics"
)

const (
	defaultOutputNodes = 20
	// edgesPerOutput bounds the edges that are drawn out of one state.
	edgesPerOutput = 12
	// longestCount is the number of digits that a count is written out to.
	longestCount = 24
	// linedStates are read, to find the lines that come in any order.
	linedStates = 600
	// leastZoom makes text 12 pixels high on a full screen.
	leastZoom = 0.85
)

// Outputs draws the automaton of what the program prints, in at most maxNodes
// nodes; if that is 0, Outputs chooses.
func Outputs(result *explore.Result, maxNodes int) Picture {
	return Options{MaxNodes: maxNodes}.Outputs(result)
}

// Outputs is like the function of that name.
func (o Options) Outputs(result *explore.Result) Picture {
	most, all := max(cmp.Or(o.MaxNodes, defaultOutputNodes), 2), inAnyOrder(byLines(result.Outputs, max(o.MaxNodes+1, linedStates)))
	var cause []string
	if at := slices.IndexFunc(result.Findings, func(f explore.Finding) bool { return f.Kind == semantics.DivergentOutput && f.Other != nil }); at >= 0 {
		cause = causeOf(story.Of(result.Findings[at]), o.Slide)
	}
	draw := func(most, edges int) *figure.Figure {
		f := outputs(result, all, most, edges)
		if f.Slide, f.Cause = o.Slide, cause; o.Slide {
			f.Notes = nil
		}
		return f
	}
	f := draw(most, edgesPerOutput)
	// A slide has as many nodes as leave it legible; so has any picture that would be a strip.
	zoom := map[bool]float64{false: leastZoom, true: canvas.LegibleZoom}[o.Slide]
	for o.MaxNodes == 0 && most > 3 && f.Draw().Zoom() < zoom {
		most = most * 3 / 4
		f = draw(most, most)
	}
	return o.pictureOf(f, incompleteness(result)...)
}

// outputs draws at most so many of the states, and so many edges out of each.
func outputs(result *explore.Result, states []lineState, most, edges int) *figure.Figure {
	f := &figure.Figure{
		Title: title(result.Program, countOf(result)),
		Legend: []figure.Key{
			{Look: figure.FinalDot, Meaning: "the output can end here"},
			{Look: figure.Stack, Meaning: "folded: the output goes on"},
		},
	}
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
			if to, drawn := nodes[e.To]; drawn && i < edges {
				f.Edges = append(f.Edges, figure.Edge{From: from, To: to, Look: figure.Step, Rows: e.rows()})
			} else {
				beyond = append(beyond, figure.Row{Text: short(visible(e.Text+strings.Join(e.shuffled, "")), labelWidth)})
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
	return f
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

func (e lineEdge) rows() (rows []figure.Row) {
	if e.shuffled != nil {
		rows = []figure.Row{{Text: "in any order:", Quiet: true}}
	}
	for _, line := range append(slices.Collect(strings.Lines(e.Text)), e.shuffled...) {
		rows = append(rows, figure.Row{Text: short(visible(line), labelWidth)})
	}
	return limited(rows, outputLines+2)
}
