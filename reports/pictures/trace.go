package pictures

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/internal/story"
	"rmlcheck/reports/pictures/internal/canvas"
	"rmlcheck/reports/pictures/internal/chart"
	"rmlcheck/semantics"
)

// The size of a chart.
const (
	// The rows of one run, of the opening of two, and of each after that.
	defaultRows, openingRows, branchRows = 32, 10, 16
	slideRows                            = 10
	// rangeRows is for steps that were asked for by number.
	rangeRows   = 400
	outputLines = 8
)

// Trace draws the run of a finding as a message sequence chart, or its two
// runs side by side. To draw any other run, give a Finding with no Kind.
// What matters least is folded, down to maxSteps rows; if that is 0, Trace chooses.
func Trace(program semantics.Info, f explore.Finding, maxSteps int) Picture {
	return Options{MaxNodes: maxSteps}.Trace(program, f)
}

// Trace is like the function of that name.
func (o Options) Trace(program semantics.Info, f explore.Finding) Picture {
	c := charter{Options: o, actorNames: actorNamesOfTraces(program.File, f.Trace, f.Other), Story: story.Of(f), finding: f}
	drawing := c.chart(program, o.MaxNodes)
	if o.Slide && o.MaxNodes == 0 && o.FirstStep+o.LastStep == 0 {
		drawing = c.slide(program)
	}
	framed := drawing.Draw().Framed(strings.Join(drawing.Title, " "), o.Slide)
	return Picture{DOT: framed.DOT(), Mermaid: drawing.Mermaid(), SVG: framed.SVG(), drawing: framed}
}

type charter struct {
	Options
	*actorNames
	*story.Story
	finding explore.Finding
}

// slide has as many rows as leave it legible, or as near to that as it can be.
func (c charter) slide(program semantics.Info) (best *chart.Chart) {
	zoom := 0.0
	for rows := slideRows; rows > 0 && zoom < canvas.LegibleZoom; rows-- {
		if drawing := c.chart(program, rows); drawing.Draw().Zoom() > 1.03*zoom {
			best, zoom = drawing, drawing.Draw().Zoom()
		}
	}
	return best
}

func (c charter) chart(program semantics.Info, most int) *chart.Chart {
	f, one := c.finding, c.Runs[0]
	drawing := &chart.Chart{Title: title(program, subject(f)), Cause: causeOf(c.Story, c.Slide), Slide: c.Slide}
	if !c.Slide {
		drawing.Notes = wrap(strings.Join(settings(program), ", "), noteWidth, 2)
	} else if f.Kind == "" && strings.Contains(f.Message, "incomplete") {
		drawing.Notes = []string{f.Message}
	}
	if f.Trace.Omitted {
		drawing.Notes = append(drawing.Notes, "Not drawn: "+describe.Omitted(f.Trace)+".")
	}
	if c.FirstStep+c.LastStep > 0 {
		most = cmp.Or(most, rangeRows)
	}
	if f.Other == nil {
		drawing.Runs = []chart.Run{c.run(one, 0, len(one.Steps), cmp.Or(most, defaultRows))}
		return drawing
	}
	drawing.Opening = c.run(one, 0, c.Shared, cmp.Or((most+2)/3, openingRows))
	drawing.Opening.Title = "Both runs start alike"
	for i, run := range c.Runs {
		drawing.Runs = append(drawing.Runs, c.run(run, c.Shared, len(run.Steps), cmp.Or(most, branchRows)))
		drawing.Runs[i].Title = []string{"One run", "Another run"}[i]
	}
	return drawing
}

// rows picks those to draw of some steps.
func (c charter) rows(run *story.Run, from, to, most int) []story.Row {
	rows := run.Telling(run.RowsOf(max(from, c.FirstStep-1), min(to, cmp.Or(c.LastStep, to))))
	rows = slices.DeleteFunc(rows, func(row story.Row) bool {
		kind := row.Kind()
		return c.Messages && !row.Wrong && !kind.IsFault() && kind != semantics.Send && kind != semantics.Recv && kind != semantics.Deliver ||
			row.Mark == "" && (c.atOnce(run, row) || c.Slide && kind == semantics.Wait && ended(run.Trace))
	})
	switch {
	case len(rows) <= most && (c.FirstStep+c.LastStep > 0 || c.Messages):
		return rows
	case c.Slide:
		return story.Best(rows, most)
	default:
		return story.Fold(rows, most)
	}
}

// atOnce reports whether a row is a receive that the arrow of its send shows.
func (c charter) atOnce(run *story.Run, row story.Row) bool {
	return row.Kind() == semantics.Recv && row.Source >= 0 && run.Rows[row.Source].Step == row.Step &&
		run.Rows[row.Source].Event.Peer.Name != "" && run.Rows[row.Source].Name != row.Name
}

// A lane is a thread of an actor.
type lane struct {
	actor  semantics.Actor
	thread string
}

// thread returns the one in whose lane another is drawn. On a slide an actor has
// one lane, unless its threads race.
func (c charter) thread(actor semantics.Actor, thread string) string {
	if c.Slide && !strings.Contains(c.Race, describe.Name(actor, c.Labels)+"/") {
		return ""
	}
	return thread
}

func laneOf(row story.Row) lane { return lane{row.Actor, row.Thread} }

// run charts some steps.
func (c charter) run(run *story.Run, from, to, most int) (drawn chart.Run) {
	rows, fates := c.rows(run, from, to, most), map[int][]story.Row{}
	for i := range rows {
		rows[i].Thread = c.thread(rows[i].Actor, rows[i].Thread)
	}
	for _, row := range run.Rows {
		if kind := row.Kind(); row.Source >= 0 && (kind == semantics.Recv || kind == semantics.Lose) {
			row.Thread = c.thread(row.Actor, row.Thread)
			fates[row.Source] = append(fates[row.Source], row)
		}
	}
	lanes := c.lanes(run, rows, fates, to == len(run.Steps))
	// after returns the place of the first row that is drawn from one on.
	after := func(index int) int {
		return sort.Search(len(rows), func(i int) bool { return rows[i].Index+max(rows[i].Folded, 1) > index })
	}
	for _, row := range rows {
		out := chart.Row{Step: row.Step + 1, Remark: row.Mark, Looping: row.Step >= len(run.Steps)-run.Schedule.Loop}
		if rule := run.Steps[row.Step].Rule; row.Event == nil && !row.Wrong && row.Folded == 0 && rule != "" {
			row.Phrase = "steps by " + short(rule, labelWidth)
		}
		if out.Gap, out.Text = row.Folded > 0, row.Phrase; !out.Gap {
			out.Mark = c.mark(stepLineOf(row), func(l lane) int { return slices.Index(lanes, l) }, targetOf(row, fates))
		}
		if out.From != out.To && row.Kind() == semantics.Send {
			out.Astray = astray(run, row, fates[row.Index])
			for _, fate := range fates[row.Index] {
				if out.Astray == "" && (fate.Step > row.Step || len(fates[row.Index]) > 1) {
					out.Arrivals = append(out.Arrivals, chart.Arrival{Lane: slices.Index(lanes, laneOf(fate)), Row: max(after(fate.Index), len(drawn.Rows)+1)})
				}
			}
		}
		drawn.Rows = append(drawn.Rows, out)
	}
	ends := map[semantics.Actor]int{}
	for _, row := range run.RowsOf(from, min(to, cmp.Or(c.LastStep, to))) {
		if row.Kind() == semantics.Finish || row.Kind() == semantics.Crash {
			ends[row.Actor] = sort.Search(len(rows), func(i int) bool { return rows[i].Index > row.Index })
		}
	}
	last := to == len(run.Steps) && (c.LastStep == 0 || c.LastStep >= to)
	for _, l := range lanes {
		out := chart.Lane{Name: describe.Threaded(c.name(l.actor), l.thread), Ends: ends[l.actor]}
		if first := slices.IndexFunc(run.Rows, func(row story.Row) bool { return laneOf(row) == l }); l.thread != "" {
			out.Starts = after(first)
		}
		if last {
			out.Final, out.Tone = c.final(l, run.Trace)
		}
		drawn.Lanes = append(drawn.Lanes, out)
	}
	if last {
		drawn.Below = c.below(run)
	}
	return drawn
}

// astray says why a message is not received, if it never is.
func astray(run *story.Run, send story.Row, fates []story.Row) string {
	holds := func(c semantics.Channel) bool { return c.From == send.Actor && c.To == send.Event.Peer }
	crashed := func(r semantics.Robot) bool { return r.Actor == send.Event.Peer && r.Crashed }
	switch {
	case len(fates) > 0 && fates[0].Kind() == semantics.Lose:
		return "lost"
	case len(fates) > 0:
		return ""
	case slices.ContainsFunc(run.Final.Robots, crashed), slices.ContainsFunc(run.Final.Channels, holds) && ended(run.Trace):
		return "never received"
	case slices.ContainsFunc(run.Final.Channels, holds) || slices.ContainsFunc(run.Final.Delayed, holds):
		return chart.OnItsWay
	default:
		return ""
	}
}

// targetOf returns the lane at the other end of a row's arrow, if it has one.
func targetOf(row story.Row, fates map[int][]story.Row) lane {
	if row.Event == nil {
		return lane{}
	}
	if all := fates[row.Index]; len(all) > 0 && all[0].Kind() == semantics.Recv && row.Event.Peer.Name != "" {
		return laneOf(all[0])
	}
	return lane{actor: row.Event.Peer}
}

// lanes lists those that some rows touch, and if they are the last, those that wait forever.
func (c charter) lanes(run *story.Run, rows []story.Row, fates map[int][]story.Row, last bool) (lanes []lane) {
	add := func(l lane) int {
		if !slices.Contains(lanes, l) {
			lanes = append(lanes, l)
		}
		return 0
	}
	for _, row := range rows {
		if row.Folded > 0 {
			continue
		}
		c.mark(stepLineOf(row), add, targetOf(row, fates))
		for _, fate := range fates[row.Index] {
			if row.Event.Peer.Name != "" {
				add(laneOf(fate))
			}
		}
	}
	order := map[string]int{}
	for i, robot := range run.Final.Robots {
		order[robot.Actor.Name] = i
		for _, task := range robot.Tasks {
			if last && task.Span == c.finding.Span && task.Waiting && len(lanes) < slideRows {
				add(lane{robot.Actor, c.thread(robot.Actor, task.Thread)})
			}
		}
	}
	slices.SortStableFunc(lanes, func(a, b lane) int {
		return cmp.Or(order[a.actor.Name]-order[b.actor.Name], len(a.thread)-len(b.thread), strings.Compare(a.thread, b.thread))
	})
	return lanes
}

func (c charter) below(run *story.Run) (lines []chart.Line) {
	if channels := c.channels(run.Final, storeRows); len(channels) > 0 && !c.Slide {
		lines = append(lines, chart.Line{Text: "Sent and not received", Heading: true})
		for _, row := range channels {
			lines = append(lines, chart.Line{Text: row.Text})
		}
	}
	differs, most := -1, outputLines
	if run.Differs >= 0 {
		differs = strings.Count(run.Output[:run.Differs], "\n")
	}
	if c.Slide {
		if most = 1; differs < 0 || run.Differs < len(run.Output) && !c.Messages {
			return nil // its print is drawn
		}
	}
	return append(lines, outputLinesOf(run.Output, differs, most)...)
}

func subject(f explore.Finding) string {
	if f.Kind == "" {
		return cmp.Or(f.Message, "one run")
	}
	return headline(f.Finding)
}

func stepLineOf(row story.Row) stepLine {
	d := stepLine{Line: row.Line, wrong: row.Wrong}
	if row.Event != nil {
		d.event = *row.Event
	}
	return d
}

// mark draws a line of a step. The target is at the other end, if it is an arrow.
func (c *actorNames) mark(d stepLine, number func(lane) int, target lane) chart.Mark {
	own := lane{d.Actor, d.Thread}
	mark := chart.Mark{From: number(own), Text: describe.Clip(d.Phrase, titleWidth), Place: describe.Place(d.Span, c.file), Tone: chart.Plain}
	switch kind, other := d.event.Kind, target != own && target.actor.Name != ""; {
	case d.wrong:
		mark.Text, mark.Tone = "✗ "+describe.Clip(d.Phrase, 2*titleWidth), chart.Wrong
	case kind == semantics.Send && other:
		mark.To, mark.Text = number(target), describe.Clip(describe.Quote(d.event.Text), labelWidth)
		return mark
	case kind == semantics.Recv && c.broadcasts && other:
		mark.From, mark.To, mark.Text = number(target), mark.From, short(d.event.Text, labelWidth)
		return mark
	case kind == semantics.Spawn && other:
		mark.To, mark.Text, mark.Tone = number(target), "spawn", chart.Spawn
		return mark
	case kind.IsFault():
		mark.Tone = chart.Wrong
	case kind == semantics.Wait:
		mark.Tone = chart.Waiting
	case kind == semantics.Print:
		mark.Tone = chart.Printed
	case kind == semantics.Finish || kind == "":
		mark.Tone = chart.Done
	}
	mark.To = mark.From
	return mark
}

// final says what a lane still waits for, if the run has ended.
func (c charter) final(l lane, trace *explore.Trace) (lines []string, tone chart.Tone) {
	at := slices.IndexFunc(trace.Final.Robots, func(r semantics.Robot) bool { return r.Actor == l.actor })
	if at < 0 || !ended(trace) {
		return nil, tone
	}
	robot := trace.Final.Robots[at]
	if robot.Result != "" && len(robot.Tasks) == 0 {
		return []string{describe.Clip(describe.Finished(robot), labelWidth)}, chart.Plain
	}
	tone = chart.Waiting
	for _, task := range robot.Tasks {
		if c.thread(l.actor, task.Thread) != l.thread || len(lines) >= 2*findingRows || c.Slide && (task.Idle || len(lines) > 0) {
			continue
		}
		text := c.task(task)
		if !task.Idle {
			text, tone = "✗ "+strings.Replace(text, "waits", "waits forever", 1), chart.Wrong
		}
		if before, whom, found := strings.Cut(text, " for "); found && c.Slide {
			lines = append(lines, before, "for "+whom)
		} else {
			lines = append(lines, text, describe.Place(task.Span, c.file))
		}
	}
	return lines, tone
}

// ended reports whether a run stops because nothing is left to do.
func ended(trace *explore.Trace) bool {
	if n := len(trace.Steps); n > 0 && (trace.Steps[n-1].Failure != nil || trace.Steps[n-1].Cut != nil) {
		return false
	}
	return !slices.ContainsFunc(trace.Final.Robots, isReady)
}

func isReady(robot semantics.Robot) bool {
	return slices.ContainsFunc(robot.Tasks, func(t semantics.Task) bool { return !t.Waiting })
}

// outputLinesOf shows the end of an output, or what is around the line differs.
func outputLinesOf(output string, differs, most int) []chart.Line {
	if output == "" && differs < 0 {
		return nil
	}
	lines := slices.Collect(strings.Lines(output))
	first := max(len(lines)-most, 0)
	if differs >= 0 {
		first = min(first, max(differs-most/2, 0))
	}
	shown := []chart.Line{{Text: "Output", Heading: true}}
	if first > 0 {
		shown = append(shown, chart.Line{Text: "… " + describe.Count(first, "line")})
	}
	last := min(first+most, len(lines))
	for i := first; i < last; i++ {
		shown = append(shown, chart.Line{Text: short(strings.TrimSuffix(lines[i], "\n"), titleWidth), Stressed: i == differs})
	}
	if last < len(lines) {
		shown = append(shown, chart.Line{Text: "… " + describe.Count(len(lines)-last, "line")})
	} else if differs == len(lines) {
		shown = append(shown, chart.Line{Text: "(nothing more)", Stressed: true})
	}
	return shown
}
