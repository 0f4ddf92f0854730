package reports

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

const (
	// listedOutputs is the most texts that a report lists.
	listedOutputs = 100
	// maxSourceLine is the longest line of source, in bytes, that a report quotes.
	maxSourceLine = 1000
)

// JSON writes the result of a search as docs/report.schema.json describes.
// Apart from "stats", a complete search always gives the same bytes.
func JSON(w io.Writer, result *explore.Result) error {
	return writeStreamed(w, jsonReportOf(result), "findings", len(result.Findings), func(i int) any { return jsonFindingOf(result.Findings[i]) })
}

// jsonReportOf leaves out the findings.
func jsonReportOf(result *explore.Result) *jsonReport {
	info := result.Program
	report := &jsonReport{
		Version:     jsonVersion,
		Verdict:     result.Verdict(),
		Complete:    result.Complete(),
		States:      result.States,
		Transitions: result.Transitions,
		Runs:        result.Runs,
		Outputs:     jsonOutputsOf(result.Outputs),
		Findings:    []jsonFinding{},
		Program: jsonProgram{
			File:       jsonText(info.File),
			Language:   jsonText(info.Language),
			Digest:     jsonText(info.Digest),
			Scheduler:  jsonText(info.Settings.Scheduler),
			Set:        convert[jsonText](info.Settings.Set),
			Interrupts: convert[jsonText](info.Settings.Interrupts),
			Settings:   convert[jsonText](info.Settings.Extra),
			Idle:       convert[jsonText](info.Idle),
		},
		Coverage: jsonCoverageOf(result.Coverage, result.Complete()),
		Search:   jsonSearchOf(result.Options),
		Stats:    jsonStats{Seconds: float64(result.Elapsed.Microseconds()) / 1e6, PeakMemory: result.PeakMemory},
	}
	if result.Results != nil || info.Results != semantics.NoResults {
		report.Results = [][]jsonText{}
		for _, end := range result.Results {
			report.Results = append(report.Results, convert[jsonText](end))
		}
	}
	if result.Witness != nil {
		report.Witness = new(jsonRunOf(result.Witness))
	}
	if cut := result.Cut; cut != nil {
		report.Limit = &jsonLimit{Kind: jsonText(cut.Limit), Message: jsonText(cut.Message), Notes: jsonNotesOf(cut.Notes)}
	}
	return report
}

func jsonOutputsOf(outputs *explore.Outputs) jsonOutputs {
	texts := convert[jsonText](outputs.First(listedOutputs))
	slices.Sort(texts)
	count, finite := outputs.Count()
	if !finite {
		return jsonOutputs{Count: infinite, Texts: texts}
	}
	return jsonOutputs{Count: count.String(), Texts: texts}
}

func jsonSearchOf(options explore.Options) jsonSearch {
	search := jsonSearch{Strategy: options.Strategy, Skip: append([]semantics.Kind{}, options.Skip...)}
	slices.Sort(search.Skip)
	search.Skip = slices.Compact(search.Skip)
	switch options.Strategy {
	case explore.Bounded:
		search.Preemptions = &options.Preemptions
	case explore.Random:
		search.Runs, search.Seed = options.Runs, strconv.FormatUint(options.Seed, 10)
	default:
		search.Strategy, search.Reduce = explore.Exhaustive, "full"
		if options.NoReduce {
			search.Reduce = "none"
		}
	}
	if shard := options.Shard; shard.Count > 0 {
		search.Shards = &jsonShards{Parts: []int{shard.Index}, Count: shard.Count}
	}
	return search
}

func jsonFindingOf(f explore.Finding) jsonFinding {
	finding := jsonFinding{
		Kind:        f.Kind,
		jsonExcerpt: jsonExcerptOf(f.Span),
		Message:     jsonText(f.Message),
		Warning:     f.Kind.IsWarning(),
		Notes:       jsonNotesOf(f.Notes),
		Hint:        jsonText(f.Hint),
		jsonRun:     jsonRunOf(f.Trace),
	}
	for _, fault := range describe.Faults(f.Trace, f.Other) {
		finding.Faults = append(finding.Faults, jsonText(fault.Kind))
	}
	if f.Other != nil {
		other := jsonRunOf(f.Other)
		finding.OtherSchedule, finding.OtherOutput = other.Schedule, &other.Output
		finding.OtherResults, finding.OtherTrace = other.Results, other.Trace
		finding.Omitted = finding.Omitted || other.Omitted
		if f.Kind == semantics.DivergentOutput {
			finding.Parting, finding.OtherParting = &f.Parting, &f.OtherParting
		}
	}
	return finding
}

func jsonRunOf(trace *explore.Trace) jsonRun {
	run := jsonRun{Trace: []jsonStep{}}
	if trace == nil {
		return run
	}
	run.Schedule, run.Loop, run.Omitted = trace.Schedule.String(), trace.Schedule.Loop, trace.Omitted
	run.Output, run.Results = jsonText(trace.Output), convert[jsonText](trace.Results)
	positions := jsonPositions{}
	for _, s := range trace.Steps {
		step := jsonStep{
			Robot: jsonText(s.Actor.Name), Role: jsonText(s.Actor.Role), Task: jsonText(s.Thread), Rule: jsonText(s.Rule),
			jsonPosition: positions.of(s.Span), Events: make([]jsonEvent, len(s.Events)),
		}
		for i, e := range s.Events {
			step.Events[i] = jsonEvent{
				Kind: jsonText(e.Kind), Robot: jsonText(e.Actor.Name), Role: jsonText(e.Actor.Role), Task: jsonText(e.Thread),
				Peer: jsonText(e.Peer.Name), PeerRole: jsonText(e.Peer.Role),
				Cell: jsonText(e.Cell), Text: jsonText(e.Text), jsonPosition: positions.of(e.Span),
			}
		}
		if s.Failure != nil {
			step.Failure = &jsonNote{jsonExcerptOf(s.Failure.Span), jsonText(s.Failure.Message)}
		}
		run.Trace = append(run.Trace, step)
	}
	return run
}

func jsonNotesOf(notes []semantics.Note) []jsonNote {
	converted := make([]jsonNote, len(notes))
	for i, note := range notes {
		converted[i] = jsonNote{jsonExcerptOf(note.Span), jsonText(note.Text)}
	}
	return converted
}

// jsonPositions remembers positions, as counting a column reads its line.
type jsonPositions map[parse.Span]jsonPosition

func (known jsonPositions) of(span parse.Span) jsonPosition {
	position, ok := known[span]
	if !ok {
		position = jsonPositionOf(span)
		known[span] = position
	}
	return position
}

func jsonPositionOf(span parse.Span) jsonPosition {
	return jsonPosition{File: jsonText(span.File()), Line: span.Line(), Column: span.Column()}
}

func jsonExcerptOf(span parse.Span) jsonExcerpt {
	excerpt := jsonExcerpt{jsonPosition: jsonPositionOf(span)}
	if span.IsZero() {
		return excerpt
	}
	end := span.Source.Span(span.End, span.End)
	excerpt.EndLine, excerpt.EndColumn = end.Line(), end.Column()
	if line := span.Source.Line(span.Line()); len(line) <= maxSourceLine {
		excerpt.Source = jsonText(line)
	}
	return excerpt
}

// convert changes the type of strings. Its result is never nil.
func convert[To, From ~string](from []From) []To {
	to := make([]To, len(from))
	for i, text := range from {
		to[i] = To(text)
	}
	return to
}

func writeIndented(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// writeStreamed is writeIndented for a value whose list under a key is empty, and is
// to be given so many items. It holds one at a time: many findings may share a long run.
func writeStreamed(w io.Writer, value any, key string, count int, item func(int) any) error {
	var frame, text bytes.Buffer
	if err := writeIndented(&frame, value); err != nil {
		return err
	}
	// Within a string, the quotes would be escaped.
	before, after, _ := bytes.Cut(frame.Bytes(), []byte(`  "`+key+`": []`))
	indent := string(before[bytes.LastIndexByte(before, '\n')+1:]) + "  "
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, `%s  "%s": [`, before, key)
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent(indent+"  ", "  ")
	for i := range count {
		if text.Reset(); i > 0 {
			out.WriteByte(',')
		}
		if err := encoder.Encode(item(i)); err != nil {
			return err
		}
		out.WriteString("\n  " + indent)
		if _, err := out.Write(bytes.TrimSpace(text.Bytes())); err != nil {
			return err
		}
	}
	if count > 0 {
		out.WriteString("\n" + indent)
	}
	fmt.Fprintf(out, "]%s", after)
	return out.Flush()
}

type jsonClaims struct {
	Version  int             `json:"version"`
	Verdict  explore.Verdict `json:"verdict"`
	Claims   []jsonClaim     `json:"claims"`
	Coverage *jsonCoverage   `json:"coverage,omitempty"`
}

type jsonClaim struct {
	File          jsonText     `json:"file"`
	Line          int          `json:"line"`
	Name          jsonText     `json:"name"`
	Program       jsonText     `json:"program"`
	Status        specs.Status `json:"status"`
	Message       jsonText     `json:"message"`
	Schedule      string       `json:"schedule,omitempty"`
	OtherSchedule string       `json:"other_schedule,omitempty"`
	Loop          int          `json:"loop,omitempty"`
	Trace         []jsonStep   `json:"trace,omitempty"`
	Warnings      []jsonText   `json:"warnings,omitempty"`
}

// ClaimsJSON writes the outcome of a test as docs/claims.schema.json describes.
func ClaimsJSON(w io.Writer, report *specs.Report) error {
	out := jsonClaims{Version: jsonVersion, Verdict: report.Verdict(), Claims: []jsonClaim{}}
	if out.Coverage = jsonCoverageOf(coverageOfTest(report)); report.Status() == specs.Error && out.Verdict != explore.HasFindings {
		out.Verdict = "error"
	}
	var suites []*specs.Suite
	for _, suite := range report.Suites {
		suites = append(suites, slices.Repeat([]*specs.Suite{suite}, len(suite.Claims))...)
	}
	claims := allClaims(report)
	return writeStreamed(w, out, "claims", len(claims), func(i int) any { return jsonClaimOf(suites[i], claims[i]) })
}

func jsonClaimOf(suite *specs.Suite, c *specs.Claim) jsonClaim {
	claim := jsonClaim{
		File: jsonText(suite.File), Line: c.Span.Line(), Name: jsonText(c.Name),
		Program: jsonText(suite.Program), Status: c.Status, Message: jsonText(c.Message),
	}
	if c.Trace != nil {
		claim.Schedule, claim.Loop = c.Trace.Schedule.String(), c.Trace.Schedule.Loop
	}
	if c.Trace != nil && c.Status == specs.Fail {
		claim.Trace = jsonRunOf(c.Trace).Trace
	}
	if len(c.Findings) > 0 && c.Findings[0].Other != nil {
		claim.OtherSchedule = c.Findings[0].Other.Schedule.String()
	}
	for _, warning := range c.Warnings {
		claim.Warnings = append(claim.Warnings, jsonText(warning.Text))
	}
	return claim
}
