package pictures

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/pictures/internal/chart"
	"rmlcheck/semantics"
)

// The size of a chart.
const (
	defaultSteps = 48 // shared by two runs side by side
	marksPerStep = 12
	// Actors that are in no step shown get a lane only if there are this few.
	idleLanes   = 12
	outputLines = 8
)

// Trace draws the run of a finding as a message sequence chart, or its two
// runs side by side. To draw any other run, give a Finding with no Kind.
// Steps beyond maxSteps are left out of the middle; if it is 0, Trace chooses.
func Trace(program semantics.Info, f explore.Finding, maxSteps int) Picture {
	c := actorNamesOfTraces(program.File, f.Trace, f.Other)
	drawing := &chart.Chart{Title: title(program, subject(f)), Notes: wrap(strings.Join(settings(program), ", "), noteWidth, 2)}
	if f.Trace.Omitted {
		drawing.Notes = append(drawing.Notes, "Not drawn: "+describe.Omitted(f.Trace)+".")
	}
	if f.Other == nil {
		drawing.Runs = []chart.Run{c.chartRun(f.Trace, -1, -1, cmp.Or(maxSteps, defaultSteps))}
	} else {
		differs, maxSteps := -1, cmp.Or(maxSteps, defaultSteps/2)
		if f.Trace.Output != f.Other.Output {
			differs = sharedLines(f.Trace.Output, f.Other.Output)
			drawing.Notes = append(drawing.Notes, "The highlights mark where the outputs part.")
		} else {
			f.Parting, f.OtherParting = -1, -1
		}
		drawing.Runs = []chart.Run{c.chartRun(f.Trace, f.Parting, differs, maxSteps), c.chartRun(f.Other, f.OtherParting, differs, maxSteps)}
		drawing.Runs[0].Title, drawing.Runs[1].Title = "One run", "Another run"
	}
	return Picture{DOT: drawing.DOT(), Mermaid: drawing.Mermaid(), SVG: drawing.SVG()}
}

func subject(f explore.Finding) string {
	if f.Kind == "" {
		return cmp.Or(f.Message, "one run")
	}
	return headline(f.Finding)
}

func sharedLines(a, b string) int {
	return strings.Count(a[:describe.CommonPrefix([]byte(a), []byte(b))], "\n")
}

// A stage gives each actor a lane as it appears.
type stage struct {
	*actorNames
	actors []semantics.Actor
}

func (s *stage) lane(actor semantics.Actor) int {
	lane := slices.Index(s.actors, actor)
	if lane < 0 {
		lane, s.actors = len(s.actors), append(s.actors, actor)
	}
	return lane
}

// chartRun charts a trace. The step parting and the line differs of the output
// are stressed, unless they are negative.
func (c *actorNames) chartRun(trace *explore.Trace, parting, differs, maxSteps int) chart.Run {
	s := &stage{actorNames: c}
	if len(trace.Final.Robots) <= idleLanes {
		for _, robot := range trace.Final.Robots {
			s.lane(robot.Actor)
		}
	}
	var run chart.Run
	loop, next := len(trace.Steps)-trace.Schedule.Loop, 0
	for _, i := range shownSteps(len(trace.Steps), parting, maxSteps) {
		if i > next {
			run.Steps = append(run.Steps, chart.Step{Label: describe.Count(i-next, "step") + " left out", Looping: i > loop})
		}
		run.Steps = append(run.Steps, chart.Step{
			Label: strconv.Itoa(i + 1), Marks: s.marks(trace.Steps[i]), Stressed: i == parting, Looping: i >= loop,
		})
		next = i + 1
	}
	for _, actor := range s.actors {
		run.Lanes = append(run.Lanes, c.finalLane(actor, trace))
	}
	if channels := c.channels(trace.Final, storeRows); len(channels) > 0 {
		run.Below = append(run.Below, chart.Line{Text: "Sent and not received", Heading: true})
		for _, row := range channels {
			run.Below = append(run.Below, chart.Line{Text: row.Text})
		}
	}
	run.Below = append(run.Below, outputLinesOf(trace.Output, differs)...)
	return run
}

// shownSteps picks up to most steps: the last, the first, and those up to parting.
func shownSteps(count, parting, most int) []int {
	head, tail, lead := most/3, most-most/3, 0
	if parting >= head && parting < count-tail {
		tail, lead = tail/2, tail-tail/2
	}
	var shown []int
	for i := range count {
		if i < head || i >= count-tail || i > parting-lead && i <= parting {
			shown = append(shown, i)
		}
	}
	return shown
}

func (s *stage) marks(step semantics.Step) []chart.Mark {
	var marks []chart.Mark
	stepLines := s.stepLines(step)
	for i, d := range stepLines {
		if len(stepLines) > marksPerStep && i >= marksPerStep-2 && i < len(stepLines)-1 {
			if lane := s.lane(step.Actor); i == marksPerStep-2 {
				marks = append(marks, chart.Mark{From: lane, To: lane, Text: fmt.Sprintf("… %d more", len(stepLines)-marksPerStep+1), Tone: chart.Done})
			}
			continue
		}
		lane := s.lane(d.Actor)
		mark := chart.Mark{From: lane, To: lane, Text: describe.Clip(d.Phrase, labelWidth), Place: describe.Place(d.Span, s.file), Tone: chart.Plain}
		switch kind := d.event.Kind; {
		case d.wrong:
			mark.Text, mark.Tone = "✗ "+describe.Clip(d.Phrase, titleWidth), chart.Wrong
		case kind == semantics.Send && d.event.Peer != d.Actor && d.event.Peer.Name != "":
			mark.To, mark.Text = s.lane(d.event.Peer), describe.Clip(describe.Quote(d.event.Text), labelWidth)
		case kind == semantics.Recv && s.broadcasts && d.event.Peer != d.Actor && d.event.Peer.Name != "":
			mark.From, mark.Text = s.lane(d.event.Peer), short(d.event.Text, labelWidth)
		case kind == semantics.Spawn && d.event.Peer.Name != "":
			mark.To, mark.Text, mark.Tone = s.lane(d.event.Peer), "spawn", chart.Spawn
		case kind == semantics.Wait:
			mark.Tone = chart.Waiting
		case kind == semantics.Print:
			mark.Tone = chart.Printed
		case kind == semantics.Finish || kind == "":
			mark.Tone = chart.Done
		}
		marks = append(marks, mark)
	}
	return marks
}

// finalLane says what an actor still waits for, if the run has ended.
func (c *actorNames) finalLane(actor semantics.Actor, trace *explore.Trace) chart.Lane {
	lane := chart.Lane{Name: c.name(actor), Tone: chart.Waiting}
	at := slices.IndexFunc(trace.Final.Robots, func(r semantics.Robot) bool { return r.Actor == actor })
	if at < 0 || !ended(trace) {
		return lane
	}
	robot := trace.Final.Robots[at]
	if robot.Result != "" && len(robot.Tasks) == 0 {
		lane.Final, lane.Tone = []string{describe.Clip(describe.Finished(robot), labelWidth)}, chart.Plain
	}
	for _, task := range robot.Tasks[:min(len(robot.Tasks), findingRows)] {
		text := c.task(task)
		if !task.Idle {
			text, lane.Tone = "✗ "+strings.Replace(text, "waits", "waits forever", 1), chart.Wrong
		}
		lane.Final = append(lane.Final, text, describe.Place(task.Span, c.file))
	}
	return lane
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
func outputLinesOf(output string, differs int) []chart.Line {
	if output == "" && differs < 0 {
		return nil
	}
	lines := slices.Collect(strings.Lines(output))
	first := max(len(lines)-outputLines, 0)
	if differs >= 0 {
		first = min(first, max(differs-outputLines/2, 0))
	}
	shown := []chart.Line{{Text: "Output", Heading: true}}
	if first > 0 {
		shown = append(shown, chart.Line{Text: "… " + describe.Count(first, "line")})
	}
	last := min(first+outputLines, len(lines))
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
