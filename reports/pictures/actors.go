package pictures

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/pictures/internal/figure"
	"rmlcheck/semantics"
)

// An actorNames names the actors of one picture. It goes by Actor, as one name can
// have different roles in different runs.
type actorNames struct {
	file  string
	names map[semantics.Actor]string
	// broadcasts is set if sends name no receiver, so that an arrow can only
	// be drawn once a message is received.
	broadcasts bool
}

func actorNamesOf(file string, views []semantics.View, steps []semantics.Step) *actorNames {
	c := &actorNames{file: file, names: map[semantics.Actor]string{}}
	roles := map[string][]semantics.Actor{}
	add := func(actor semantics.Actor) {
		if _, seen := c.names[actor]; !seen && actor.Name != "" {
			c.names[actor], roles[actor.Role] = "", append(roles[actor.Role], actor)
		}
	}
	for _, view := range views {
		for _, robot := range view.Robots {
			add(robot.Actor)
		}
	}
	for _, step := range steps {
		add(step.Actor)
		for _, event := range step.Events {
			add(event.Actor)
			add(event.Peer)
			c.broadcasts = c.broadcasts || event.Kind == semantics.Send && event.Peer.Name == ""
		}
	}
	for _, actors := range roles {
		labels := semantics.Labels(actors)
		for _, actor := range actors {
			c.names[actor] = shortName(labels[actor.Name])
		}
	}
	return c
}

// shortName cuts the middle out of a long name, as its number tells it apart.
func shortName(name string) string {
	if letters := []rune(name); len(letters) > nameWidth {
		name = string(letters[:nameWidth/2]) + "…" + string(letters[len(letters)-nameWidth/2+1:])
	}
	return short(name, 4*nameWidth)
}

func actorNamesOfMap(file string, m *statemap.Map) *actorNames {
	var views []semantics.View
	var steps []semantics.Step
	for _, state := range m.States {
		views = append(views, state.View)
		for _, e := range state.Edges {
			steps = append(steps, e.Steps...)
		}
	}
	return actorNamesOf(file, views, steps)
}

func actorNamesOfTraces(file string, traces ...*explore.Trace) *actorNames {
	var views []semantics.View
	var steps []semantics.Step
	for _, trace := range traces {
		if trace != nil {
			views, steps = append(views, trace.Final), append(steps, trace.Steps...)
		}
	}
	return actorNamesOf(file, views, steps)
}

func (c *actorNames) name(actor semantics.Actor) string {
	if name, known := c.names[actor]; known {
		return name
	}
	return shortName(actor.Name)
}

func (c *actorNames) task(task semantics.Task) string { return describe.Task(task, c.name(task.For)) }

// A stepLine is one line of the description of a step. Its Kind is empty if it is no event.
type stepLine struct {
	describe.Line
	event semantics.Event
	wrong bool
}

// stepLines tells a step, leaving out the receives that its own sends complete.
func (c *actorNames) stepLines(step semantics.Step) []stepLine {
	labels := map[string]string{}
	for _, event := range step.Events {
		labels[event.Peer.Name] = c.name(event.Peer)
	}
	var stepLines []stepLine
	for i, line := range describe.Lines(step, labels) {
		d := stepLine{Line: line, wrong: i == len(step.Events) && (step.Failure != nil || step.Cut != nil)}
		if i < len(step.Events) {
			d.event = step.Events[i]
		} else if !d.wrong && step.Rule != "" {
			d.Phrase = "steps by " + short(step.Rule, labelWidth)
		}
		if d.event.Kind != semantics.Recv || d.Actor == step.Actor || c.broadcasts {
			stepLines = append(stepLines, d)
		}
	}
	if len(stepLines) == 0 {
		stepLines = append(stepLines, stepLine{Line: describe.Line{Actor: step.Actor, Thread: step.Thread, Phrase: "computes", Span: step.Span}})
	}
	return stepLines
}

// ditto is the name in a row about the same actor as the one above it.
const ditto = " "

// rows tells steps in at most so many rows, the least telling left out first.
func (c *actorNames) rows(steps []semantics.Step, most int) []figure.Row {
	var stepLines []stepLine
	for _, step := range steps {
		stepLines = append(stepLines, c.stepLines(step)...)
	}
	for _, dull := range []semantics.EventKind{semantics.Finish, "", semantics.Wait, semantics.Spawn, semantics.Recv, semantics.Read} {
		rest := slices.DeleteFunc(slices.Clone(stepLines), func(d stepLine) bool { return d.event.Kind == dull && !d.wrong })
		if len(rest) > 0 && (len(stepLines) > most || dull == semantics.Finish) {
			stepLines = rest
		}
	}
	var rows []figure.Row
	for i, d := range stepLines {
		if head := (most - 1) / 2; len(stepLines) > most && i >= head && i <= len(stepLines)-most+head {
			if i == head {
				rows = append(rows, figure.Row{Text: fmt.Sprintf("… %d more", len(stepLines)-most+1), Quiet: true})
			}
			continue
		}
		if d.wrong {
			d.Phrase, _, _ = strings.Cut(d.Phrase, ":") // its target says why
		}
		row := figure.Row{Name: describe.Threaded(c.name(d.Actor), d.Thread), Text: describe.Clip(d.Phrase, labelWidth)}
		if len(rows) > 0 && !rows[len(rows)-1].Quiet && stepLines[i-1].Actor == d.Actor && stepLines[i-1].Thread == d.Thread {
			row.Name = ditto
		}
		rows = append(rows, row)
	}
	return rows
}

// robots describes each task of each robot. If that takes more than most
// rows, robots of one role that do the same share one.
func (c *actorNames) robots(view semantics.View, most int) []figure.Row {
	var rows, shared []figure.Row
	counts, places := map[figure.Row]int{}, map[figure.Row]int{}
	add := func(actor semantics.Actor, thread string, row figure.Row) {
		key := row
		if key.Name, row.Name = actor.Role, c.name(actor); key.Name == "" {
			key.Name = row.Name
		}
		if row.Name = describe.Threaded(row.Name, thread); len(rows) > 0 && rows[len(rows)-1] == row {
			return
		}
		rows = append(rows, row)
		if counts[key]++; counts[key] == 1 {
			places[key], shared = len(shared), append(shared, row)
		} else {
			shared[places[key]].Name = fmt.Sprintf("%d × %s", counts[key], shortName(key.Name))
		}
	}
	for _, robot := range view.Robots {
		if len(robot.Tasks) == 0 {
			add(robot.Actor, "", figure.Row{Text: describe.Clip(describe.Finished(robot), labelWidth), Quiet: robot.Result == ""})
		}
		for _, task := range robot.Tasks {
			add(robot.Actor, task.Thread, figure.Row{Text: c.task(task), Aside: describe.Place(task.Span, c.file)})
		}
	}
	if len(rows) > most {
		rows = shared
	}
	return limited(rows, most)
}

func (c *actorNames) channels(view semantics.View, most int) []figure.Row {
	var rows []figure.Row
	for _, channel := range view.Channels {
		rows = append(rows, figure.Row{
			Text: c.name(channel.From) + " → " + cmp.Or(c.name(channel.To), "all") + ": " + describe.Clip(describe.Messages(channel), labelWidth),
		})
	}
	return limited(rows, most)
}

func cells(view semantics.View, most int) []figure.Row {
	var rows []figure.Row
	for _, cell := range view.Cells {
		rows = append(rows, figure.Row{Text: shortName(cell.Name) + " = " + short(cell.Value, labelWidth)})
	}
	return limited(rows, most)
}

func limited(rows []figure.Row, most int) []figure.Row {
	if len(rows) <= most {
		return rows
	}
	return append(rows[:most-1:most-1], figure.Row{Text: fmt.Sprintf("… and %d more", len(rows)-most+1), Quiet: true})
}
