package pictures

import (
	"fmt"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/internal/story"
	"rmlcheck/reports/pictures/internal/canvas"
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
func States(result *explore.Result, m *statemap.Map) Picture { return Options{}.States(result, m) }

// States is like the function of that name. MaxNodes is for statemap.Fold.
func (o Options) States(result *explore.Result, m *statemap.Map) Picture {
	c := actorNamesOfMap(result.Program.File, m)
	f := o.states(c, result, m, stepRows)
	for rows := stepRows - 1; o.Slide && rows > 0 && f.Draw().Zoom() < canvas.LegibleZoom; rows-- {
		f = o.states(c, result, m, rows)
	}
	if o.Slide && len(result.Findings) > 0 && f.Draw().Zoom() < canvas.LegibleZoom {
		f.Keep(func(n figure.Node) bool { return n.Look != figure.Stack && n.Look != figure.SafeStack })
	}
	return o.pictureOf(f, incompleteness(result)...)
}

// states has at most so many rows on an edge, apart from those that show a finding.
func (o Options) states(c *actorNames, result *explore.Result, m *statemap.Map, rows int) *figure.Figure {
	f := &figure.Figure{
		Title: title(result.Program, verdict(result)),
		Notes: wrap(coverage(result, m), noteWidth, 4),
		Slide: o.Slide,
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
	looks, told := witnessLooks(result, m), o.tellWitnesses(f, result, m, rows)
	tinted := slices.ContainsFunc(m.States, func(s statemap.State) bool { return s.Outlook != statemap.MayEndWell })
	constant, hidden := constantCells(m), false
	for from, state := range m.States {
		if all := state.View.Cells; len(all) > fewCells || o.Slide {
			state.View.Cells = slices.DeleteFunc(slices.Clone(all), func(cell semantics.Cell) bool { return constant[cell.Name] })
			hidden = hidden || len(state.View.Cells) < len(all)
		}
		node := c.stateNode(state, m.Exhaustive)
		if o.Slide {
			node = c.briefNode(node, state, rows)
		}
		if node.Look == figure.Safe && !tinted {
			node.Look = figure.Plain
		}
		if from == 0 {
			node.Heading = append([]string{"start"}, node.Heading...)
		}
		f.Nodes = append(f.Nodes, node)
		for i, e := range state.Edges {
			edge := figure.Edge{From: from, To: e.To, Look: figure.Step, Rows: told[[2]int{from, i}]}
			if len(edge.Rows) == 0 {
				edge.Rows = c.rows(e.Steps, stepRows)
			}
			if o.Slide && told[[2]int{from, i}] == nil {
				edge.Rows = limited(c.rows(e.Steps, 2*stepRows), max(rows, 2))
			}
			edge.Rows = o.withCounts(edge.Rows, e)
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
	if o.Slide {
		f.Notes = nil
		// Of the blocks, one that shows how else it could go is enough.
		escapes := slices.ContainsFunc(f.Edges, func(e figure.Edge) bool { return e.Look == figure.Step && f.Nodes[e.To].Look == figure.SafeStack })
		f.Keep(func(n figure.Node) bool {
			return len(looks) == 0 || n.Look != figure.DoomedStack && (n.Look != figure.Stack || !escapes)
		})
	}
	return f
}

// tellWitnesses returns the rows of the edges on the findings' runs, by state and index.
// It gives the figure the cause of the first finding.
func (o Options) tellWitnesses(drawing *figure.Figure, result *explore.Result, m *statemap.Map, most int) map[[2]int][]figure.Row {
	told, findings := map[[2]int][]figure.Row{}, Drawable(result)
	for n, f := range findings[:min(len(findings), storeRows)] {
		s := story.Of(f)
		if n == 0 {
			drawing.Cause = causeOf(s, o.Slide)
		}
		for _, run := range s.Runs {
			at, from := 0, 0
			for _, i := range m.Witnesses[run.Trace] {
				e := m.States[at].Edges[i]
				rows := run.RowsOf(from, from+len(e.Steps))
				if key := [2]int{at, i}; told[key] == nil && (len(e.Steps) > 1 || slices.ContainsFunc(rows, func(row story.Row) bool { return row.Mark != "" })) {
					told[key] = rowsOf(story.Best(run.Telling(rows), most))
				}
				at, from = e.To, from+len(e.Steps)
			}
		}
	}
	return told
}

func rowsOf(told []story.Row) (rows []figure.Row) {
	for i, row := range told {
		if row.Wrong {
			row.Phrase, _, _ = strings.Cut(row.Phrase, ":") // its target says why
		}
		rows = append(rows, figure.Row{Name: short(row.Name, 2*nameWidth), Text: describe.Clip(row.Phrase, labelWidth), Aside: row.Mark, Stressed: row.Mark != ""})
		if i > 0 && told[i-1].Name == row.Name {
			rows[i].Name = ditto
		}
	}
	return rows
}

// briefNode keeps of a state the refs that change, or else the waits that go wrong.
func (c *actorNames) briefNode(node figure.Node, state statemap.State, most int) figure.Node {
	node.Rows = cells(state.View, max(most, fewCells))
	for _, robot := range state.View.Robots {
		if state.Kind == statemap.End && robot.Result != "" && len(node.Rows) < storeRows {
			node.Rows = append(node.Rows, figure.Row{Name: c.name(robot.Actor), Text: describe.Clip(describe.Finished(robot), labelWidth)})
		}
	}
	if state.Kind != statemap.End || len(state.Findings) == 0 {
		return node
	}
	node.Rows = nil
	for _, robot := range state.View.Robots {
		if at := slices.IndexFunc(robot.Tasks, func(task semantics.Task) bool { return !task.Idle }); at >= 0 {
			node.Rows = append(node.Rows, figure.Row{Name: c.name(robot.Actor), Text: c.task(robot.Tasks[at])})
		}
	}
	node.Rows = limited(node.Rows, findingRows)
	return node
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

// withCounts says how many steps an edge stands for.
func (o Options) withCounts(rows []figure.Row, e statemap.Edge) []figure.Row {
	if o.Slide {
		return rows
	}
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
		message := strings.TrimPrefix(failure.Message, "this assertion is false: ")
		if part, values, _ := strings.Cut(message, ", where "); message != failure.Message {
			message = strings.TrimSuffix(part+" is false: "+values, ": ")
		}
		node.Look, node.Heading = figure.BadEnd, slices.Concat(kinds(state, "✗ "), wrap(message, labelWidth*2/3, 4))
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
