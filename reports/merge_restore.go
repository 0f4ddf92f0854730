package reports

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf8"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A merged report is written by the same code as any other, which wants an
// explore.Result whose spans point into sources. The program may be on another
// machine, so each source is rebuilt from the report: the lines that it quotes,
// at their own line numbers, and blanks wherever else a position points.

// maxRebuilt bounds the lines and columns that the positions of a report imply.
const maxRebuilt = 1 << 23

// A restorer converts a report. It gathers the spans, to fill them in at the end.
type restorer struct {
	wanted []wantedSpan
	err    error
	traces map[*jsonStep]*explore.Trace // by their first steps, as findings share them
}

type wantedSpan struct {
	span *parse.Span
	at   jsonExcerpt
}

func (r *jsonReport) restore() (*explore.Result, error) {
	re := restorer{traces: map[*jsonStep]*explore.Trace{}}
	program, search := r.Program, r.Search
	result := &explore.Result{
		Program: semantics.Info{
			File: string(program.File), Language: string(program.Language), Digest: string(program.Digest),
			Idle: convert[string](program.Idle),
			Settings: semantics.Settings{
				Scheduler: string(program.Scheduler), Set: convert[string](program.Set), Interrupts: convert[string](program.Interrupts),
				Extra: convert[string](program.Settings),
			},
		},
		Options: explore.Options{Strategy: search.Strategy, Runs: search.Runs, Skip: search.Skip, NoReduce: search.Reduce == "none"},
		States:  r.States, Transitions: r.Transitions, Runs: r.Runs,
		Outputs:  &explore.Outputs{},
		Findings: make([]explore.Finding, len(r.Findings)),
	}
	result.Options.Seed, _ = strconv.ParseUint(search.Seed, 10, 64) // only a random search has one
	if search.Preemptions != nil {
		result.Options.Preemptions = *search.Preemptions
	}
	if search.Shards != nil && len(search.Shards.Parts) == 1 {
		result.Options.Shard = explore.Shard{Index: search.Shards.Parts[0], Count: search.Shards.Count}
	}
	if r.Results != nil {
		result.Program.Results = semantics.ResultsListed
	}
	for _, end := range r.Results {
		result.Results = append(result.Results, convert[string](end))
	}
	for i, finding := range r.Findings {
		re.finding(&result.Findings[i], finding)
	}
	if r.Coverage != nil {
		result.Coverage = &semantics.Coverage{Unreached: make([]parse.Span, len(r.Coverage.Unreached))}
		for i, place := range r.Coverage.Unreached {
			re.want(&result.Coverage.Unreached[i], place)
		}
	}
	if r.Witness != nil {
		result.Witness = re.trace(*r.Witness)
	}
	if limit := r.Limit; limit != nil {
		result.Cut = &semantics.Cut{Limit: semantics.Limit(limit.Kind), Message: string(limit.Message), Notes: re.notes(limit.Notes)}
	}
	if re.err != nil {
		return nil, re.err
	}
	return result, re.fillSpans()
}

func (re *restorer) finding(f *explore.Finding, from jsonFinding) {
	f.Kind, f.Message, f.Hint, f.Notes = from.Kind, string(from.Message), string(from.Hint), re.notes(from.Notes)
	re.want(&f.Span, from.jsonExcerpt)
	f.Trace = re.trace(from.jsonRun)
	if from.OtherOutput == nil {
		return
	}
	f.Other = re.trace(jsonRun{Schedule: from.OtherSchedule, Output: *from.OtherOutput, Results: from.OtherResults, Trace: from.OtherTrace, Omitted: from.Omitted})
	if from.Parting != nil && from.OtherParting != nil {
		f.Parting = max(0, min(*from.Parting, len(f.Trace.Steps)))
		f.OtherParting = max(0, min(*from.OtherParting, len(f.Other.Steps)))
	}
}

func (re *restorer) trace(run jsonRun) (trace *explore.Trace) {
	if len(run.Trace) > 0 {
		if known := re.traces[&run.Trace[0]]; known != nil {
			return known
		}
		defer func() { re.traces[&run.Trace[0]] = trace }()
	}
	trace = &explore.Trace{Output: string(run.Output), Results: convert[string](run.Results), Steps: make([]semantics.Step, len(run.Trace))}
	if re.err != nil {
		return trace
	}
	trace.Schedule, re.err = semantics.ParseSchedule(run.Schedule)
	if trace.Omitted = run.Omitted && len(run.Trace) == 0; len(trace.Schedule.Choices) > len(run.Trace) && !trace.Omitted {
		re.err = errors.New("a schedule has more steps than its trace")
	}
	for i, from := range run.Trace {
		step := &trace.Steps[i]
		step.Actor, step.Thread, step.Rule = actorOf(from.Robot, from.Role), string(from.Task), string(from.Rule)
		re.want(&step.Span, jsonExcerpt{jsonPosition: from.jsonPosition})
		step.Events = make([]semantics.Event, len(from.Events))
		for j, e := range from.Events {
			step.Events[j] = semantics.Event{
				Kind: semantics.EventKind(e.Kind), Actor: actorOf(e.Robot, e.Role), Peer: actorOf(e.Peer, e.PeerRole),
				Thread: string(e.Task), Cell: string(e.Cell), Text: string(e.Text),
			}
			re.want(&step.Events[j].Span, jsonExcerpt{jsonPosition: e.jsonPosition})
		}
		if from.Failure != nil {
			step.Failure = &semantics.Finding{Kind: semantics.RuntimeError, Message: string(from.Failure.Message)}
			re.want(&step.Failure.Span, from.Failure.jsonExcerpt)
		}
	}
	return trace
}

func actorOf(name, role jsonText) semantics.Actor {
	return semantics.Actor{Name: string(name), Role: string(role)}
}

func (re *restorer) notes(from []jsonNote) []semantics.Note {
	notes := make([]semantics.Note, len(from))
	for i, note := range from {
		notes[i].Text = string(note.Message)
		re.want(&notes[i].Span, note.jsonExcerpt)
	}
	return notes
}

func (re *restorer) want(span *parse.Span, at jsonExcerpt) {
	if at.Line > 0 && at.Column > 0 {
		re.wanted = append(re.wanted, wantedSpan{span, at})
	}
}

// A sparseFile is what a report tells of one source.
type sparseFile struct {
	lines  map[int]*sparseLine
	last   int
	source *parse.Source
}

type sparseLine struct {
	text    string
	columns int   // the highest that is pointed at
	offsets []int // of each column, in the source
}

func (re *restorer) fillSpans() error {
	files := map[jsonText]*sparseFile{}
	size := 0
	for _, wanted := range re.wanted {
		at := wanted.at
		if files[at.File] == nil {
			files[at.File] = &sparseFile{lines: map[int]*sparseLine{}}
		}
		file := files[at.File]
		if file.lines[at.Line] == nil {
			file.lines[at.Line] = &sparseLine{}
		}
		line := file.lines[at.Line]
		size += min(max(at.Line-file.last, 0), maxRebuilt) + min(max(at.Column-line.columns, 0), maxRebuilt)
		if size >= maxRebuilt {
			return errors.New("its positions lie too far into the source")
		}
		file.last, line.columns = max(file.last, at.Line), max(line.columns, at.Column)
		if at.Source != "" && len(at.Source) <= maxSourceLine {
			line.text, _, _ = strings.Cut(string(at.Source), "\n")
		}
	}
	for name, file := range files {
		file.rebuild(string(name))
	}
	for _, wanted := range re.wanted {
		at, file := wanted.at, files[wanted.at.File]
		offsets := file.lines[at.Line].offsets
		end := len(offsets)
		if at.EndLine <= at.Line {
			end = min(max(at.EndColumn, at.Column), end)
		}
		*wanted.span = file.source.Span(offsets[at.Column-1], offsets[end-1])
	}
	return nil
}

func (f *sparseFile) rebuild(name string) {
	var text strings.Builder
	for n := 1; n <= f.last; n++ {
		if line := f.lines[n]; line != nil {
			padded := line.text + strings.Repeat(" ", max(0, line.columns-1-utf8.RuneCountInString(line.text))) + "\n"
			for offset := range padded {
				line.offsets = append(line.offsets, text.Len()+offset)
			}
			text.WriteString(padded)
		} else {
			text.WriteByte('\n')
		}
	}
	f.source = parse.NewSource(name, text.String())
}
