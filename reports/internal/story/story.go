// Package story works out which steps of a finding's runs matter, so that every format
// marks the same ones, and folds the same others away.
//
// Each row of a run depends on the one before it in its thread, a read on the write that
// it sees, and a receive on its send. A row matters more the fewer such links lie between
// it and a row that shows the finding, the race or the point of no return.
package story

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
)

// A Story is a finding's one run, or its two.
type Story struct {
	// Labels are the names of the actors.
	Labels map[string]string
	// Race and Fate are sentences, or empty.
	Race, Fate string
	Runs       []*Run
	// Shared is how many steps two runs start with alike.
	Shared int
}

// A Run is a trace as rows.
type Run struct {
	*explore.Trace
	Rows []Row
	// Differs is the offset at which its output parts from that of the other run, or -1.
	Differs int
}

// A Row is one thing that happens in a step, or stands for many.
type Row struct {
	describe.Line
	// Name is that of its actor and thread.
	Name string
	// Index is its place among the rows of the run, and Step that of its step.
	Index, Step int
	// Event is nil if the step fails here, is cut, or has none.
	Event *semantics.Event
	Wrong bool
	// Mark says what part it has in the story. A row that has one is never folded.
	Mark string
	// Source is the index of the send of a message, or of the write that a read sees; else -1.
	Source int
	// Folded, if not 0, is how many rows it stands for, and Repeats says that they are
	// rounds of a loop. Its Phrase then says so.
	Folded  int
	Repeats bool

	previous int // in its thread, or -1
	distance int // from the rows that show the finding
	aside    bool
}

// unrelated is the distance of a row on which none of those depends.
const unrelated = math.MaxInt / 2

// The marks.
const (
	markRace     = "the race"
	markNoReturn = "no way back"
	markOutputs  = "the outputs differ here"
)

// Kind returns that of its event, if it has one.
func (r *Row) Kind() semantics.EventKind {
	if r.Event == nil {
		return ""
	}
	return r.Event.Kind
}

// Of tells a finding, which must have a Trace. To tell any other run, give it no Kind.
func Of(f explore.Finding) *Story {
	s := &Story{Labels: describe.Names(f.Trace, f.Other)}
	if s.Runs = []*Run{runOf(f.Trace, s.Labels)}; f.Other == nil {
		s.Runs[0].seed(f.Finding)
	} else {
		s.Runs = append(s.Runs, runOf(f.Other, s.Labels))
		s.fork(f)
	}
	for _, run := range s.Runs {
		run.spread()
	}
	if !f.Kind.IsWarning() {
		s.findRace(f)
		s.tellFate(f)
	}
	for _, run := range s.Runs {
		run.spread()
		run.focus(f.Message)
	}
	return s
}

// focus sets aside the refs that neither the race, nor the finding's message, nor the step
// that prints what differs is about, if they are about any.
func (r *Run) focus(message string) {
	named, printing := map[string]bool{}, -1
	if r.Differs >= 0 && r.printOf(r.Differs) >= 0 {
		printing = r.Rows[r.printOf(r.Differs)].Step
	}
	for _, row := range r.Rows {
		if row.Kind() == semantics.Read || row.Kind() == semantics.Write {
			name, _, _ := strings.Cut(row.Event.Cell, "#")
			if row.Mark != "" || row.distance <= 2 && strings.Contains(message, "`!"+name+"`") || row.Step == printing {
				named[row.Event.Cell] = true
			}
		}
	}
	for i := 0; i < len(r.Rows) && len(named) > 0; i++ {
		if row := &r.Rows[i]; row.Event != nil && row.Event.Cell != "" && !named[row.Event.Cell] {
			row.aside = true
		}
	}
}

// Sentences returns those that there are.
func (s *Story) Sentences() []string {
	return slices.DeleteFunc([]string{s.Race, s.Fate}, func(sentence string) bool { return sentence == "" })
}

func runOf(trace *explore.Trace, labels map[string]string) *Run {
	r := &Run{Trace: trace, Differs: -1}
	links := newLinker()
	for i, step := range trace.Steps {
		for j, line := range describe.Lines(step, labels) {
			row := Row{Line: line, Name: describe.Threaded(describe.Name(line.Actor, labels), line.Thread), Index: len(r.Rows), Step: i, distance: unrelated}
			if j < len(step.Events) {
				row.Event = &step.Events[j]
			} else {
				row.Wrong = step.Failure != nil || step.Cut != nil
			}
			links.link(&row)
			r.Rows = append(r.Rows, row)
		}
	}
	return r
}

// first returns the index of the first row of a step, or of the next that there is.
func (r *Run) first(step int) int {
	at, _ := slices.BinarySearchFunc(r.Rows, step, func(row Row, step int) int { return row.Step - step })
	return at
}

// RowsOf returns those of the steps from one up to another.
func (r *Run) RowsOf(from, to int) []Row { return r.Rows[r.first(from):r.first(max(from, to))] }

func (r *Run) near(index, distance int) {
	if index >= 0 {
		r.Rows[index].distance = min(r.Rows[index].distance, distance)
	}
}

func (r *Run) mark(index int, mark string) {
	if row := &r.Rows[index]; row.Mark == "" || row.Mark == mark {
		row.Mark = mark
	} else {
		row.Mark += "; " + mark
	}
	r.keep(index)
}

// keep makes a row one that is never folded. Next to it come the messages that its thread
// last got and sent, and the one that it goes on to send in the same step.
func (r *Run) keep(index int) {
	const reach = 12
	r.near(index, 0)
	wanted := map[semantics.EventKind]bool{semantics.Recv: true, semantics.Send: r.Rows[index].Kind() == semantics.Wait}
	for at, n := r.Rows[index].previous, 0; at >= 0 && n < reach; at, n = r.Rows[at].previous, n+1 {
		if kind := r.Rows[at].Kind(); wanted[kind] && r.Rows[at].Actor == r.Rows[index].Actor {
			r.near(at, 1)
			wanted[kind] = false
		}
	}
	for at := index + 1; at < len(r.Rows) && r.Rows[at].Step == r.Rows[index].Step; at++ {
		if r.Rows[at].Kind() == semantics.Send {
			r.near(at, 1)
			break
		}
	}
}

// mostSeeds bounds the rows that are kept for being at a finding's places.
const mostSeeds = 8

// seed finds the rows that show a finding.
func (r *Run) seed(f semantics.Finding) {
	places, awaited := map[parse.Span]bool{f.Span: true}, map[string]bool{}
	for _, note := range f.Notes {
		places[note.Span] = true
	}
	for _, robot := range r.Final.Robots {
		for _, task := range robot.Tasks {
			if task.Idle {
				delete(places, task.Span)
			}
			awaited[task.For.Name] = awaited[task.For.Name] || places[task.Span]
		}
	}
	type visit struct {
		name string
		span parse.Span
	}
	seen, written, known := map[visit]bool{}, map[string]bool{}, slices.Contains(semantics.Kinds(), f.Kind)
	for i := len(r.Rows) - 1; i >= 0; i-- {
		row := &r.Rows[i]
		switch at := (visit{row.Name, row.Span}); {
		case row.Wrong || row.Kind().IsFault():
			r.near(i, 0)
		case known && places[row.Span] && !seen[at] && r.Steps[len(r.Steps)-1].Failure == nil:
			if seen[at] = true; len(seen) <= mostSeeds {
				r.keep(i)
			}
			r.near(i, 1)
		case row.Step >= len(r.Steps)-r.Schedule.Loop, row.Kind() == semantics.Choose:
			r.near(i, 2)
		case !known && row.Step == len(r.Steps)-1:
			r.near(i, 1)
		case !known && row.Kind() == semantics.Write && !written[row.Event.Cell]:
			r.near(i, 3)
			written[row.Event.Cell] = true
		case !known: // a claim may watch anything
			r.near(i, 10+min(2*i, len(r.Rows)-i))
		}
		if awaited[row.Actor.Name] {
			if row.Kind() == semantics.Finish {
				r.near(i, 1)
			}
			r.near(i, 3)
			awaited[row.Actor.Name] = dullness(row) > 1
		}
	}
	if loop := r.Schedule.Loop; loop > 0 && loop <= len(r.Steps) {
		r.near(r.first(len(r.Steps)-loop), 0)
	}
	if !slices.ContainsFunc(r.Rows, func(row Row) bool { return row.distance <= 1 }) {
		r.near(len(r.Rows)-1, 1)
	}
}

// fork finds where two runs part, and where their outputs do.
func (s *Story) fork(f explore.Finding) {
	a, b := s.Runs[0], s.Runs[1]
	s.Shared = min(describe.CommonPrefix(a.Schedule.Choices, b.Schedule.Choices), len(a.Steps), len(b.Steps))
	for _, r := range s.Runs {
		if f.Kind != semantics.DivergentOutput {
			r.seed(semantics.Finding{})
		} else if r.Differs = describe.CommonPrefix([]byte(a.Output), []byte(b.Output)); r.printOf(r.Differs) >= 0 {
			at := r.printOf(r.Differs)
			r.mark(at, markOutputs)
			s.Shared = min(s.Shared, r.Rows[at].Step)
		} else {
			r.near(len(r.Rows)-1, 0)
		}
	}
	for _, r := range s.Runs {
		r.near(r.telling(s.Shared), 0)
	}
}

// printOf returns the index of the row that prints a byte of the output, or -1.
func (r *Run) printOf(offset int) int {
	return slices.IndexFunc(r.Rows, func(row Row) bool {
		if row.Kind() == semantics.Print {
			offset -= len(row.Event.Text)
		}
		return offset < 0
	})
}

// telling returns the index of the row that says most of a step, or -1 if there is no such step.
func (r *Run) telling(step int) int {
	rows := r.RowsOf(step, step+1)
	if len(rows) == 0 {
		return -1
	}
	worth := func(row Row) int {
		if row.Mark != "" || row.Wrong || row.Kind().IsFault() || row.Kind() == semantics.Choose {
			return -2
		}
		if row.Kind() == semantics.Send {
			return -1
		}
		return dullness(&row)
	}
	return slices.MinFunc(rows, func(a, b Row) int { return worth(a) - worth(b) }).Index
}

// spread gives each row its distance. A value is a closer link than a place in a thread.
func (r *Run) spread() {
	for step := len(r.Steps) - 1; step >= 0; step-- {
		rows, nearest := r.RowsOf(step, step+1), unrelated
		for i := range rows {
			nearest = min(nearest, rows[i].distance)
		}
		for i := len(rows) - 1; i >= 0 && nearest < unrelated; i-- {
			row := &rows[i]
			r.near(row.Index, nearest+2)
			if r.near(row.Source, row.distance+1); row.Kind() == semantics.Recv && !row.kept() {
				r.near(row.Source, row.distance)
			}
			if i > 0 && rows[i-1].Name == row.Name {
				r.near(row.Index-1, row.distance+1) // it may have used what that one got
			}
			r.near(row.previous, row.distance+4)
		}
	}
}

func (s *Story) tellFate(f explore.Finding) {
	r, point := s.Runs[0], f.NoReturn
	switch {
	case point == nil:
	case point.Steps > 0 && point.Steps <= len(r.Steps):
		if row := r.Rows[r.telling(point.Steps-1)]; r.Steps[row.Step].Failure == nil {
			r.mark(row.Index, markNoReturn)
			s.Fate = fmt.Sprintf("once %s %s (step %d), no schedule ends well", row.Name, row.Phrase, point.Steps)
		}
	case !slices.ContainsFunc(r.Rows, func(row Row) bool { return row.Name != r.Rows[0].Name }):
	case point.Alike:
		s.Fate = "every schedule goes wrong in this way, so it is no race"
	default:
		s.Fate = "no schedule ends well"
	}
}
