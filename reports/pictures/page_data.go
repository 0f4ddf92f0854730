package pictures

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/explore/statemap"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/internal/story"
	"rmlcheck/reports/pictures/internal/chart"
	"rmlcheck/reports/pictures/internal/figure"
	"rmlcheck/semantics"
)

// The most that the page shows of one state, step or finding.
const (
	pageRows     = 40
	pageText     = 400
	pageOutput   = 2000
	pageFindings = 200
	marksPerStep = 12
)

// A pool numbers distinct values.
type pool[T any] struct {
	values  []T
	numbers map[string]int
}

func (p *pool[T]) number(value T) int {
	key, _ := json.Marshal(value) // the page's types always marshal
	if p.numbers == nil {
		p.numbers = map[string]int{}
	}
	if _, known := p.numbers[string(key)]; !known {
		p.numbers[string(key)], p.values = len(p.values), append(p.values, value)
	}
	return p.numbers[string(key)]
}

func (p *pool[T]) all() []T { return append([]T{}, p.values...) }

type pageWriter struct {
	*actorNames
	lanes   []lane
	listing *listing
	steps   pool[pageStep]
	tasks   pool[pageTask]
	texts   pool[string]
}

func newPageReport(result *explore.Result, m *statemap.Map) *pageReport {
	p := &pageWriter{actorNames: actorNamesOfMap(result.Program.File, m), listing: newListing(result.Program)}
	report := &pageReport{Actors: []string{}, Findings: []pageFinding{}}
	for _, state := range m.States {
		report.States = append(report.States, p.state(state))
	}
	drawable := Drawable(result)
	for _, f := range drawable[:min(len(drawable), pageFindings)] {
		report.Findings = append(report.Findings, p.finding(f, m))
	}
	for _, l := range p.lanes {
		report.Actors = append(report.Actors, describe.Threaded(p.name(l.actor), l.thread))
	}
	if result.Coverage != nil {
		for _, span := range result.Coverage.Unreached {
			p.listing.shade(span)
		}
	}
	report.Sources, report.Steps, report.Tasks, report.Texts = p.listing.sources(), p.steps.all(), p.tasks.all(), p.texts.all()
	return report
}

func (p *pageWriter) finding(f explore.Finding, m *statemap.Map) pageFinding {
	finding := pageFinding{Kind: f.Kind, Warning: f.Kind.IsWarning(), Message: short(f.Message, pageText), Notes: []string{}}
	for _, note := range f.Notes[:min(len(f.Notes), storeRows*2)] {
		finding.Notes = append(finding.Notes, strings.TrimPrefix(describe.Place(note.Span, p.file)+": ", ": ")+short(note.Text, pageText))
	}
	if len(f.Notes) == 0 && !f.Span.IsZero() {
		finding.Notes = append(finding.Notes, "at "+describe.Place(f.Span, p.file))
	}
	if f.Hint != "" {
		finding.Notes = append(finding.Notes, "hint: "+short(strings.ReplaceAll(f.Hint, "\n", " "), pageText))
	}
	told := story.Of(f)
	finding.Cause = append([]string{}, told.Sentences()...)
	for _, each := range told.Runs {
		trace := each.Trace
		if trace.Omitted {
			finding.Notes = append(finding.Notes, describe.Omitted(trace)+"; the text report has its schedule")
			continue
		}
		run := pageRun{Path: append([]int{}, m.Witnesses[trace]...), Loop: trace.Schedule.Loop, Replay: describe.ReplayCommand(p.file, trace.Schedule)}
		run.Remarks = map[int]string{}
		for _, row := range each.Rows {
			if known := run.Remarks[row.Step]; row.Mark != "" && !strings.Contains(known, row.Mark) {
				run.Remarks[row.Step] = strings.TrimPrefix(known+"; "+row.Mark, "; ")
			}
		}
		if len(run.Replay) > 5*pageOutput {
			run.Replay = "the schedule is too long for this page; the text report has it"
		}
		if f.Other != nil {
			run.Output = printedText(strings.Join(append([]string{trace.Output}, trace.Results...), "\n"))
		}
		finding.Runs = append(finding.Runs, run)
	}
	return finding
}

func (p *pageWriter) state(state statemap.State) pageState {
	out := pageState{
		Tone: toneOf(state.Outlook), Outlook: p.texts.number(describe.Outlook(state.Outlook)), Status: p.texts.number(statusOf(state)),
		Tasks: []int{}, Edges: []pageEdge{}, Partial: state.Partial,
		Channels: p.lines(p.channels(state.View, pageRows)), Cells: p.lines(cells(state.View, pageRows)),
	}
	var tasks []pageTask
	for _, robot := range state.View.Robots {
		if len(robot.Tasks) == 0 {
			tasks = append(tasks, pageTask{Name: p.name(robot.Actor), Text: describe.Finished(robot), Tone: chart.Done})
		}
		for _, task := range robot.Tasks[:min(len(robot.Tasks), pageRows)] {
			tone := chart.Plain
			if task.Waiting {
				tone = chart.Waiting
			}
			tasks = append(tasks, pageTask{
				describe.Threaded(p.name(robot.Actor), task.Thread), p.task(task), describe.Place(task.Span, p.file), tone, p.listing.spot(task.Span), short(task.Locals, pageText),
			})
		}
		if len(tasks) > pageRows {
			tasks = append(tasks[:pageRows], pageTask{Text: "… and more", Tone: chart.Done})
			break
		}
	}
	if state.Kind == statemap.Failure && len(state.Findings) > 0 {
		f := state.Findings[0]
		tasks = append(tasks, pageTask{"✗", string(f.Kind), describe.Place(f.Span, p.file), chart.Wrong, p.listing.spot(f.Span), ""})
	}
	for _, task := range tasks {
		out.Tasks = append(out.Tasks, p.tasks.number(task))
	}
	for _, e := range state.Edges {
		out.Edges = append(out.Edges, pageEdge{e.To, p.steps.number(p.step(e.Steps))})
	}
	return out
}

func (p *pageWriter) lines(rows []figure.Row) []int {
	numbers := []int{}
	for _, row := range rows {
		numbers = append(numbers, p.texts.number(row.Text))
	}
	return numbers
}

func (p *pageWriter) step(steps []semantics.Step) pageStep {
	var output strings.Builder
	for _, step := range steps {
		for _, event := range step.Events {
			if event.Kind == semantics.Print && output.Len() <= 4*pageOutput {
				output.WriteString(describe.Clip(event.Text, pageOutput+1))
			}
		}
	}
	first := steps[0]
	step := pageStep{Actor: p.number(lane{first.Actor, first.Thread}), Count: len(steps), Marks: []pageMark{}, Output: printedText(output.String())}
	if len(steps) > 1 {
		step.Text = "and others take " + describe.Count(len(steps), "step") + " that this page leaves out"
		return step
	}
	var phrases []string
	for i, row := range p.rows(steps, stepRows) {
		if row.Name != "" && row.Name != ditto && (i > 0 || row.Name != describe.Threaded(p.name(first.Actor), first.Thread)) {
			row.Text = row.Name + " " + row.Text
		}
		phrases = append(phrases, row.Text)
	}
	step.Text, step.Place = strings.Join(phrases, ", "), describe.Place(first.Span, p.file)
	step.Marks = p.marks(first)
	return step
}

func (p *pageWriter) number(l lane) int {
	if !slices.Contains(p.lanes, l) {
		p.lanes = append(p.lanes, l)
	}
	return slices.Index(p.lanes, l)
}

func (p *pageWriter) marks(step semantics.Step) []pageMark {
	marks, lines := []pageMark{}, p.stepLines(step)
	for i, d := range lines {
		if len(lines) > marksPerStep && i >= marksPerStep-2 && i < len(lines)-1 {
			if own := p.number(lane{step.Actor, step.Thread}); i == marksPerStep-2 {
				marks = append(marks, pageMark{From: own, To: own, Text: fmt.Sprintf("… %d more", len(lines)-marksPerStep+1), Tone: chart.Done})
			}
			continue
		}
		e, target, out := d.event, lane{actor: d.event.Peer}, pageMark{}
		switch at := slices.IndexFunc(step.Events, func(r semantics.Event) bool {
			return r.Kind == semantics.Recv && r.Actor == e.Peer && r.Peer == d.Actor && r.Text == e.Text
		}); {
		case e.Kind == semantics.Send && at >= 0:
			target.thread = step.Events[at].Thread
		case e.Kind == semantics.Send && !p.broadcasts:
			target = lane{} // its arrow is drawn to where it is received
			out.Sends = 1 + p.texts.number(d.Actor.Name+" "+e.Peer.Name+" "+short(e.Text, labelWidth))
		case e.Kind == semantics.Lose:
			out.Loses = 1 + p.texts.number(d.Actor.Name+" "+e.Peer.Name+" "+short(e.Text, labelWidth))
		case e.Kind == semantics.Recv && !p.broadcasts:
			out.Receives = 1 + p.texts.number(e.Peer.Name+" "+d.Actor.Name+" "+short(e.Text, labelWidth))
		}
		mark := p.mark(d, p.number, target)
		out.From, out.To, out.Text, out.Tone = mark.From, mark.To, mark.Text, mark.Tone
		marks = append(marks, out)
	}
	return marks
}

// printedText is output made printable, with its line ends.
func printedText(text string) string {
	lines := strings.Split(describe.Clip(text, pageOutput), "\n")
	for i, line := range lines {
		lines[i] = short(line, pageOutput)
	}
	return strings.Join(lines, "\n")
}

func toneOf(outlook statemap.Outlook) string {
	switch outlook {
	case statemap.MayEndWell:
		return "good"
	case statemap.MayGoWrong:
		return "bad"
	case statemap.MayEndWell | statemap.MayGoWrong:
		return "mixed"
	}
	return "unknown"
}

// statusOf says what has become of a run, or nothing if it goes on.
func statusOf(state statemap.State) string {
	var lines []string
	switch state.Kind {
	case statemap.End:
		lines = []string{"The run has ended."}
	case statemap.Failure:
		lines = []string{"The run has failed."}
	case statemap.Endless:
		lines = []string{"No run from here ever ends."}
	case statemap.Limit:
		lines = []string{"A limit stopped the step, so what follows is unknown."}
	}
	for _, f := range describe.Distinct(state.Findings[:min(len(state.Findings), pageRows)]) {
		lines = append(lines, short(headline(f), pageText))
	}
	return strings.Join(lines, "\n")
}

func pageNotes(result *explore.Result, m *statemap.Map) []string {
	held := 0
	for _, state := range m.States {
		if state.Kind != statemap.Failure && state.Kind != statemap.Limit {
			held++
		}
	}
	note := "This page holds every interleaving: " + describe.Count(held, "state") + "."
	if slices.ContainsFunc(m.States, func(s statemap.State) bool { return s.Partial }) {
		around := "the start"
		if len(m.Witnesses) > 0 {
			around = "the runs of the findings"
		}
		note = fmt.Sprintf("The state graph is too large for a page. This one holds %s and the neighbourhood: %s.", around, describe.Count(held, "state"))
	}
	facts := settings(result.Program)
	if result.Outputs != nil { // or else it stands for false claims, and not for a search
		facts = append(facts, countOf(result))
	}
	notes := append([]string{short(strings.Join(facts, " · "), pageText), note}, incompleteness(result)...)
	if more := len(Drawable(result)) - pageFindings; more > 0 {
		notes = append(notes, "It leaves out "+describe.Count(more, "finding")+", which the text report has.")
	}
	return notes
}
