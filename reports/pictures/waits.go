package pictures

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/story"
	"rmlcheck/reports/pictures/internal/figure"
	"rmlcheck/semantics"
)

const defaultWaiters = 24

// Waits draws who waits for whom after the last step of a finding's run. To
// draw any other run, give a Finding with no Kind. It draws at most
// maxNodes robots, those on a cycle first; if that is 0, Waits chooses.
func Waits(program semantics.Info, f explore.Finding, maxNodes int) Picture {
	w := newWaitGraph(f.Trace.Final)
	c := castOfTraces(program.File, f.Trace)
	drawing := &figure.Figure{
		Title: title(program, subject(f)),
		Notes: []string{fmt.Sprintf("Who waits for whom after %s.", story.Count(len(f.Trace.Schedule.Choices), "step"))},
		Legend: []figure.Key{
			{Look: figure.BadEnd, Meaning: "on a cycle"},
			{Look: figure.Doomed, Meaning: "waits forever"},
			{Look: figure.BadStep, Meaning: "a wait on the cycle"},
			{Look: figure.Step, Meaning: "any other wait"},
			{Look: figure.Summary, Meaning: "an idle wait, which is intended"},
		},
	}
	shown, waiting := w.involved()
	if most := cmp.Or(maxNodes, defaultWaiters); len(shown) > most {
		drawing.Notes = append(drawing.Notes, fmt.Sprintf("Drawn: %d of %d that wait or are waited for.", most, len(shown)))
		shown = shown[:most]
	} else if others := len(w.robots) - len(shown); others > 0 {
		drawing.Notes = append(drawing.Notes, fmt.Sprintf("Not drawn: %d more, which no wait involves.", others))
	}
	if !waiting {
		drawing.Notes[0] = fmt.Sprintf("Nothing waits after %s.", story.Count(len(f.Trace.Schedule.Choices), "step"))
	}
	over := ended(f.Trace)
	forever := func(task semantics.Task) bool {
		noted := slices.ContainsFunc(f.Notes, func(n semantics.Note) bool { return n.Span == task.Span })
		return task.Waiting && !task.Idle && (over || task.Span == f.Span || noted)
	}
	for from, r := range shown {
		node := c.waiterNode(w.robots[r])
		for _, task := range w.robots[r].Tasks {
			if forever(task) && node.Look == figure.Plain {
				node.Look = figure.Doomed
			}
			target, known := w.target(task)
			if !known {
				continue
			}
			edge := figure.Edge{From: from, To: slices.Index(shown, target), Look: figure.Step,
				Rows: []figure.Row{{Text: "waits for " + short(cmp.Or(task.On, "it"), labelWidth)}}}
			if task.Idle {
				edge.Look, edge.Rows = figure.Summary, nil
			} else if forever(task) && w.component[r] == w.component[target] {
				edge.Look, node.Look = figure.BadStep, figure.BadEnd
			}
			if edge.To >= 0 && !slices.ContainsFunc(drawing.Edges, func(e figure.Edge) bool {
				return e.From == from && e.To == edge.To && e.Look == edge.Look
			}) {
				drawing.Edges = append(drawing.Edges, edge)
			}
		}
		drawing.Nodes = append(drawing.Nodes, node)
	}
	drawing.Sideways = len(shown) <= 3
	return pictureOf(drawing)
}

func (c *cast) waiterNode(robot semantics.Robot) figure.Node {
	node := figure.Node{Heading: []string{c.name(robot.Actor)}}
	if len(robot.Tasks) == 0 {
		node.Heading = append(node.Heading, story.Finished(robot))
	}
	for _, task := range robot.Tasks {
		text := c.task(task)
		if task.For.Name != "" && !task.Span.IsZero() { // an edge says for whom
			text, _, _ = strings.Cut(task.Span.Text(), "\n")
			text = story.Clip(parse.Printable(text), labelWidth)
		}
		node.Rows = append(node.Rows, figure.Row{Text: text, Aside: story.Place(task.Span, c.file)})
	}
	node.Rows = limited(slices.Compact(node.Rows), storeRows)
	return node
}
