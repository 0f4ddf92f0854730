package pictures

import (
	"fmt"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/pictures/internal/figure"
	"rmlcheck/semantics"
)

// The most rows of each sort in a node, and on an edge.
const (
	robotRows   = 6
	storeRows   = 4
	stepRows    = 4
	findingRows = 3
	// A node with more than fewCells refs leaves out those that never change.
	fewCells = 3
)

// States draws the state graph that statemap.Fold made of a result.
func States(result *explore.Result, m *statemap.Map) Picture {
	c := actorNamesOfMap(result.Program.File, m)
	f := &figure.Figure{
		Title: title(result.Program, verdict(result)),
		Notes: append(wrap(coverage(result, m), noteWidth, 4), incompleteness(result)...),
		Legend: []figure.Key{
			{Look: figure.Safe, Meaning: describe.Outlook(statemap.MayEndWell)},
			{Look: figure.Doomed, Meaning: describe.Outlook(statemap.MayGoWrong)},
			{Look: figure.Unknown, Meaning: "not explored"},
			{Look: figure.GoodEnd, Meaning: "a good end"},
			{Look: figure.BadEnd, Meaning: "goes wrong"},
			{Look: figure.BadStep, Meaning: "a way to go wrong"},
			{Look: figure.FirstRun, Meaning: "one of two runs that differ"},
			{Look: figure.SecondRun, Meaning: "the run that it differs from"},
			{Look: figure.Summary, Meaning: "some steps lead there"},
		},
	}
	looks := witnessLooks(result, m)
	tinted := slices.ContainsFunc(m.States, func(s statemap.State) bool { return s.Outlook != statemap.MayEndWell })
	constant, hidden := constantCells(m), false
	for from, state := range m.States {
		if all := state.View.Cells; len(all) > fewCells {
			state.View.Cells = slices.DeleteFunc(slices.Clone(all), func(cell semantics.Cell) bool { return constant[cell.Name] })
			hidden = hidden || len(state.View.Cells) < len(all)
		}
		node := c.stateNode(state, m.Exhaustive)
		if node.Look == figure.Safe && !tinted {
			node.Look = figure.Plain
		}
		if from == 0 {
			node.Heading = append([]string{"start"}, node.Heading...)
		}
		f.Nodes = append(f.Nodes, node)
		for i, e := range state.Edges {
			edge := figure.Edge{From: from, To: e.To, Look: figure.Step, Rows: c.edgeRows(e)}
			if look, marked := looks[[2]int{from, i}]; marked {
				edge.Look = look
			} else if len(e.Steps) == 0 {
				edge.Look = figure.Summary
			}
			f.Edges = append(f.Edges, edge)
		}
	}
	var omitted []string
	if slices.ContainsFunc(m.States, func(s statemap.State) bool { return s.Partial && len(s.Edges) > 0 }) {
		omitted = append(omitted, "some steps into folded states")
	}
	if hidden {
		omitted = append(omitted, "refs that have one value throughout")
	}
	if len(omitted) > 0 {
		f.Notes = append(f.Notes, "Not drawn: "+strings.Join(omitted, "; ")+".")
	}
	return pictureOf(f)
}

// constantCells tells which refs are in several states, with one value in all.
func constantCells(m *statemap.Map) map[string]bool {
	first, constant := map[string]string{}, map[string]bool{}
	for _, state := range m.States {
		for _, cell := range state.View.Cells {
			if value, seen := first[cell.Name]; !seen {
				first[cell.Name] = cell.Value
			} else if so, judged := constant[cell.Name]; so || !judged {
				constant[cell.Name] = value == cell.Value
			}
		}
	}
	return constant
}

// witnessLooks returns the looks of the edges on witnesses, by state and index.
func witnessLooks(result *explore.Result, m *statemap.Map) map[[2]int]figure.Look {
	looks := map[[2]int]figure.Look{}
	mark := func(trace *explore.Trace, look figure.Look) {
		at := 0
		for _, i := range m.Witnesses[trace] {
			if _, marked := looks[[2]int{at, i}]; !marked {
				looks[[2]int{at, i}] = look
			}
			at = m.States[at].Edges[i].To
		}
	}
	for _, f := range result.Findings {
		if f.Other == nil && !f.Kind.IsWarning() {
			mark(f.Trace, figure.BadStep)
		}
	}
	for _, f := range result.Findings {
		if before, second := len(looks), figure.FirstRun; f.Other != nil {
			if mark(f.Trace, figure.FirstRun); len(looks) > before {
				second = figure.SecondRun
			}
			mark(f.Other, second)
			break // a second pair could not be told from the first
		}
	}
	return looks
}

func (c *actorNames) edgeRows(e statemap.Edge) []figure.Row {
	rows := c.rows(e.Steps, stepRows)
	if len(e.Steps) > 1 {
		rows = append([]figure.Row{{Text: describe.Count(len(e.Steps), "step") + ":", Quiet: true}}, rows...)
	}
	if e.Others > 0 {
		rows = append(rows, figure.Row{Text: "or " + describe.Count(e.Others, "other step"), Quiet: true})
	}
	return rows
}

func (c *actorNames) stateNode(state statemap.State, exhaustive bool) figure.Node {
	node := figure.Node{
		Rows: slices.Concat(c.robots(state.View, robotRows), c.channels(state.View, storeRows), cells(state.View, storeRows)),
	}
	switch {
	case state.Kind == statemap.Region:
		return regionNode(state, exhaustive)
	case state.Kind == statemap.Limit:
		node.Look, node.Heading = figure.Unknown, []string{"? stopped at a limit"}
	case state.Kind == statemap.End && state.Outlook == statemap.MayEndWell:
		node.Look, node.Heading = figure.GoodEnd, append([]string{"✓ end"}, kinds(state, "warning: ")...)
	case state.Kind == statemap.Failure && len(state.Findings) > 0:
		failure := state.Findings[0]
		node.Look, node.Heading = figure.BadEnd, slices.Concat(kinds(state, "✗ "), wrap(failure.Message, labelWidth*2/3, 3))
		node.Heading = append(node.Heading, describe.Place(failure.Span, c.file))
	case len(state.Findings) > 0:
		node.Look, node.Heading = figure.BadEnd, kinds(state, "✗ ")
	case state.Kind == statemap.Failure:
		node.Look, node.Heading = figure.BadEnd, []string{"✗ fails"}
	case state.Outlook == statemap.MayGoWrong:
		node.Look = figure.Doomed
		if state.Kind == statemap.Endless {
			node.Heading = []string{"never ends"}
		}
	case state.Outlook == statemap.MayEndWell:
		node.Look = figure.Safe
	case state.Outlook&statemap.Unexplored != 0 && state.Partial && len(state.Edges) == 0:
		node.Look = figure.Unknown
	}
	return node
}

// kinds lists the kinds of a state's findings.
func kinds(state statemap.State, sign string) []string {
	var lines []string
	for _, f := range state.Findings {
		line := sign + string(f.Kind)
		if f.Kind.IsWarning() {
			line = "warning: " + string(f.Kind)
		}
		if !slices.Contains(lines, line) && len(lines) < findingRows {
			lines = append(lines, line)
		}
	}
	return lines
}

func regionNode(state statemap.State, exhaustive bool) figure.Node {
	size := describe.Count(state.Size, "more state")
	if state.Size == 0 {
		size = "other steps"
	} else if !exhaustive {
		size = "many more states"
		if state.Outlook != statemap.Unexplored {
			size = "more states"
		}
	}
	node := figure.Node{Look: figure.Stack, Heading: []string{size, describe.Outlook(state.Outlook)}}
	switch state.Outlook {
	case statemap.MayEndWell:
		node.Look = figure.SafeStack
	case statemap.MayGoWrong:
		node.Look = figure.DoomedStack
	case statemap.Unexplored:
		node.Heading[1] = "not all explored for this picture"
	}
	return node
}

// coverage says how much of the graph a folded map shows.
func coverage(result *explore.Result, m *statemap.Map) string {
	drawn, gathered, chained := 0, 0, false
	for _, state := range m.States {
		if gathered += state.Size; state.Kind == statemap.Live || state.Kind == statemap.Endless || state.Kind == statemap.End {
			drawn++
		}
		chained = chained || slices.ContainsFunc(state.Edges, func(e statemap.Edge) bool { return len(e.Steps) > 1 })
	}
	suffix := "."
	if parts := settings(result.Program); len(parts) > 0 {
		suffix = " (" + strings.Join(parts, ", ") + ")."
	}
	switch {
	case m.Exhaustive && drawn == m.Surveyed:
		return "Every interleaving: " + describe.Count(drawn, "state") + suffix
	case !m.Exhaustive:
		size := int64(m.Surveyed)
		if result.Runs == 0 {
			size = max(size, result.States)
		}
		text := fmt.Sprintf("Drawn: %d of at least %s%s", drawn, describe.Count(size, "state"), suffix)
		if chained || gathered > 0 {
			text += " The others are folded into blocks and into arrows of several steps."
		}
		return text
	}
	var folds []string
	if passed := m.Surveyed - drawn - gathered; passed > 0 {
		folds = append(folds, describe.Count(passed, "state")+" into arrows of several steps")
	}
	if gathered > 0 {
		folds = append(folds, describe.Count(gathered, "state")+" into blocks")
	}
	return fmt.Sprintf("Drawn: %d of %s%s Folded: %s.", drawn, describe.Count(m.Surveyed, "state"), suffix, strings.Join(folds, ", "))
}
