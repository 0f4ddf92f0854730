package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"rmlcheck/explore/internal/bfs"
	"rmlcheck/semantics"
)

// maxLoopNotes is how many of the actors in an endless loop are pointed at.
const maxLoopNotes = 4

func describeLoop(site bfs.Site, trace *Trace) semantics.Finding {
	var actors []semantics.Actor
	for _, robot := range trace.Final.Robots {
		actors = append(actors, robot.Actor)
	}
	labels := semantics.Labels(actors)
	// The step at the finding's place is told first.
	steps := slices.Clone(trace.Steps[max(len(trace.Steps)-trace.Schedule.Loop, 0):])
	if i := slices.IndexFunc(steps, func(s semantics.Step) bool { return s.Span == site.Span }); i > 0 {
		steps = slices.Concat(steps[i:], steps[:i])
	}
	f := semantics.Finding{Kind: site.Kind, Span: site.Span}
	var names []string
	for _, step := range steps {
		if name := cmp.Or(labels[step.Actor.Name], step.Actor.Name); !slices.Contains(names, name) && len(names) < maxLoopNotes {
			names = append(names, name)
			f.Notes = append(f.Notes, semantics.Note{Span: step.Span, Text: name + " comes back here again and again"})
		}
	}
	f.Message = "the program can enter a loop from which no schedule leads to an end"
	if len(f.Notes) > 0 {
		f.Notes[0].Span = site.Span
	}
	f.Hint = "if it is meant to run forever, pass --skip nontermination"
	return f
}

// DescribeResults returns the finding that two runs with different results show.
// Its place is the first step at which they part.
func DescribeResults(one, other *Trace) Finding {
	a, b := one.Schedule.Choices, other.Schedule.Choices
	parting := 0
	for parting < min(len(a), len(b))-1 && a[parting] == b[parting] {
		parting++
	}
	f := Finding{Trace: one, Other: other, Parting: parting, OtherParting: parting}
	f.Kind = semantics.DivergentResult
	f.Message = fmt.Sprintf("the result depends on the schedule: one run ends with %s; another with %s",
		strings.Join(one.Results, ", "), strings.Join(other.Results, ", "))
	if parting < len(one.Steps) {
		f.Span = one.Steps[parting].Span
		f.Notes = []semantics.Note{{Span: f.Span, Text: "the runs part here: the other takes another step first"}}
	}
	return f
}

// DescribeDivergence returns the finding that two runs to an end show, or nil if
// they print the same or are Omitted. Its Trace is one that prints where they part.
func DescribeDivergence(one, other *Trace) *Finding {
	if one == nil || other == nil || one.Omitted || other.Omitted || one.Output == other.Output {
		return nil
	}
	common := 0
	for common < min(len(one.Output), len(other.Output)) && one.Output[common] == other.Output[common] {
		common++
	}
	if common == len(one.Output) {
		one, other = other, one
	}
	a, b := printOf(one, common), printOf(other, common)
	var actors []semantics.Actor
	for _, step := range slices.Concat(one.Steps, other.Steps) {
		actors = append(actors, step.Actor)
	}
	labels := semantics.Labels(actors)
	does := func(p partingPrint) string { return labels[p.Actor.Name] + " prints " + excerpt(p.Text, p.offset) }

	f := &Finding{Trace: one, Other: other, Parting: a.step, OtherParting: b.step}
	f.Kind, f.Span = semantics.DivergentOutput, a.Span
	f.Message = "the output depends on the schedule"
	f.Hint = "if the order matters, make the later print wait for a message that is sent after the earlier one"
	switch {
	case b.step == len(other.Steps):
		f.Notes = []semantics.Note{{Span: a.Span, Text: "in one run " + does(a) + "; another ends without it"}}
		f.Hint = ""
	case a.Span == b.Span:
		f.Notes = []semantics.Note{{Span: a.Span, Text: "in one run " + does(a) + "; in another, " + does(b)}}
	default:
		f.Notes = []semantics.Note{
			{Span: a.Span, Text: "in one run " + does(a)},
			{Span: b.Span, Text: "in another, " + does(b) + " instead"},
		}
	}
	if a.Actor == b.Actor && a.Span == b.Span {
		f.Hint = "what is printed here depends on which of two earlier steps came first"
	}
	return f
}

// A partingPrint is the print of one byte of a run's output.
type partingPrint struct {
	semantics.Event
	step   int // the number of steps, if the output is shorter
	offset int // of the byte in the event's text
}

func printOf(t *Trace, offset int) partingPrint {
	for i, step := range t.Steps {
		for _, event := range step.Events {
			if event.Kind != semantics.Print {
				continue
			}
			if offset < len(event.Text) {
				return partingPrint{event, i, offset}
			}
			offset -= len(event.Text)
		}
	}
	return partingPrint{step: len(t.Steps)}
}

// excerpt quotes the part of a printed text around an offset.
func excerpt(text string, offset int) string {
	const before, after = 24, 24
	if len(text) > 1 && offset < len(text)-1 {
		text = strings.TrimSuffix(text, "\n")
	}
	start, end := max(offset-before, 0), min(offset+after, len(text))
	for start > 0 && start > offset-before-utf8.UTFMax && !utf8.RuneStart(text[start]) {
		start--
	}
	for end < len(text) && end < offset+after+utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end++
	}
	quoted := strconv.Quote(text[start:end])
	// A string that was printed in quotes needs no second pair.
	if len(text) >= 2 && quoted == `"\"`+text[1:len(text)-1]+`\""` {
		return text
	}
	return dots(start > 0) + quoted + dots(end < len(text))
}

func dots(elided bool) string {
	if elided {
		return "..."
	}
	return ""
}
