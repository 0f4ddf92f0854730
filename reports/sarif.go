package reports

import (
	"io"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

const (
	sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
	// A code flow leaves out the middle of a longer run, and the rest of a longer step.
	flowSteps       = 500
	flowLinesOfStep = 20
)

// SARIF writes the result of a search as SARIF 2.1.0, with each trace as a code flow.
func SARIF(w io.Writer, result *explore.Result) error { return writeSARIF(w, noticesOfSearch(result)) }

// ClaimsSARIF writes the claims that do not hold as SARIF 2.1.0, with each trace as a code flow.
func ClaimsSARIF(w io.Writer, report *specs.Report) error {
	return writeSARIF(w, noticesOfTest(report))
}

func writeSARIF(w io.Writer, notices []notice) error {
	run := sarifRun{
		Tool:        sarifTool{sarifDriver{Name: "rmlcheck", Rules: []sarifRule{}}},
		Invocations: []sarifInvocation{{Successful: true}},
		ColumnKind:  "unicodeCodePoints",
		Results:     []sarifResult{},
	}
	rules := &run.Tool.Driver.Rules
	for _, n := range notices {
		index := slices.IndexFunc(*rules, func(r sarifRule) bool { return r.ID == n.rule })
		if index < 0 {
			index, *rules = len(*rules), append(*rules, sarifRule{n.rule, sarifMessage{describeRule(n.rule)}})
		}
		if n.rule == ruleIncomplete || n.rule == ruleBadInput {
			run.Invocations[0].Successful = false
		}
		run.Results = append(run.Results, sarifResultOf(n, index))
	}
	return writeIndented(w, sarifLog{Schema: sarifSchema, Version: "2.1.0", Runs: []sarifRun{run}})
}

func describeRule(rule string) string {
	if description, ok := map[string]string{
		string(semantics.Deadlock):          "Robots or promises wait for each other.",
		string(semantics.StuckReceive):      "A receive waits for a message that never comes.",
		string(semantics.RuntimeError):      "A step hits a runtime error.",
		string(semantics.Assertion):         "An assertion is false.",
		string(semantics.Nontermination):    "A run reaches a state from which it can never end.",
		string(semantics.DivergentOutput):   "The output depends on the schedule.",
		string(semantics.DivergentResult):   "The results depend on the schedule.",
		string(semantics.UnreceivedMessage): "A message is never received.",
		ruleFalseClaim:                      "A claim does not hold.",
		ruleIncomplete:                      "A limit left schedules untried.",
		ruleBadInput:                        "A program or a claim is ill-formed.",
		ruleSuspicious:                      "This is legal, but probably a mistake.",
	}[rule]; ok {
		return description
	}
	return rule
}

func sarifResultOf(n notice, rule int) sarifResult {
	result := sarifResult{RuleID: n.rule, RuleIndex: rule, Level: n.level(), Message: *sarifMessageOf(n.message)}
	if n.path() != "" {
		result.Locations = []sarifLocation{{Physical: sarifPlaceOf(n.path(), n.span)}}
	}
	for _, note := range n.related {
		if !note.Span.IsZero() {
			result.Related = append(result.Related, sarifLocation{
				ID: len(result.Related) + 1, Physical: sarifPlaceOf(note.Span.File(), note.Span), Message: sarifMessageOf(note.Text),
			})
		}
	}
	for i, run := range n.runs {
		replay := sarifMessageOf("replay: " + describe.ReplayCommand(n.program, run.schedule))
		if result.Message.Text += "\n" + replay.Text; i == 0 {
			result.Properties = &sarifProperties{run.schedule.String()}
		}
		if steps := sarifStepsOf(run.shown); len(steps) > 0 {
			result.CodeFlows = append(result.CodeFlows, sarifCodeFlow{replay, []sarifThreadFlow{{steps}}})
		}
	}
	return result
}

// sarifStepsOf tells a run as one thread, as some readers show only the first.
func sarifStepsOf(trace *explore.Trace) (steps []sarifStep) {
	labels := describe.Names(trace)
	for i, step := range trace.Steps {
		if i >= flowSteps/2 && i < len(trace.Steps)-flowSteps/2 {
			continue
		}
		lines := describe.Lines(step, labels)
		for _, line := range lines[:min(len(lines), flowLinesOfStep)] {
			text := describe.Name(line.Actor, labels) + " " + line.Phrase
			if i >= len(trace.Steps)-trace.Schedule.Loop {
				text += " (in the endless loop)"
			}
			location := sarifLocation{Message: sarifMessageOf(text)}
			if !line.Span.IsZero() {
				location.Physical = sarifPlaceOf(line.Span.File(), line.Span)
			}
			steps = append(steps, sarifStep{location, len(steps) + 1})
		}
	}
	return steps
}

var (
	sarifPlaceholder = regexp.MustCompile(`\{\d+\}`)
	sarifLinkEscaper = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`)
)

// sarifMessageOf escapes what SARIF would read as a placeholder or a link.
func sarifMessageOf(text string) *sarifMessage {
	text = sarifPlaceholder.ReplaceAllString(parse.Printable(text), "{$0}")
	if strings.Contains(text, "](") {
		text = sarifLinkEscaper.Replace(text)
	}
	return &sarifMessage{text}
}

// sarifPlaceOf returns a span's place, or the start of the file if the span is zero.
func sarifPlaceOf(path string, span parse.Span) *sarifPlace {
	uri := url.URL{Path: filepath.ToSlash(filepath.Clean(path))}
	if filepath.IsAbs(path) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	place := &sarifPlace{sarifArtifact{uri.String()}, sarifRegion{StartLine: 1}}
	if !span.IsZero() {
		end := span.Source.Span(span.End, span.End)
		place.Region = sarifRegion{span.Line(), span.Column(), end.Line(), end.Column()}
	}
	return place
}

// The part of SARIF 2.1.0 that rmlcheck writes.

type sarifLog struct {
	Schema  string     `json:"$schema"`
	Version string     `json:"version"`
	Runs    []sarifRun `json:"runs"`
}

type sarifRun struct {
	Tool        sarifTool         `json:"tool"`
	Invocations []sarifInvocation `json:"invocations"`
	ColumnKind  string            `json:"columnKind"`
	Results     []sarifResult     `json:"results"`
}

type sarifTool struct {
	Driver sarifDriver `json:"driver"`
}

type sarifDriver struct {
	Name  string      `json:"name"`
	Rules []sarifRule `json:"rules"`
}

type sarifRule struct {
	ID          string       `json:"id"`
	Description sarifMessage `json:"shortDescription"`
}

type sarifInvocation struct {
	Successful bool `json:"executionSuccessful"`
}

type sarifResult struct {
	RuleID     string           `json:"ruleId"`
	RuleIndex  int              `json:"ruleIndex"`
	Level      string           `json:"level"`
	Message    sarifMessage     `json:"message"`
	Locations  []sarifLocation  `json:"locations,omitempty"`
	Related    []sarifLocation  `json:"relatedLocations,omitempty"`
	CodeFlows  []sarifCodeFlow  `json:"codeFlows,omitempty"`
	Properties *sarifProperties `json:"properties,omitempty"`
}

type sarifProperties struct {
	Schedule string `json:"schedule"`
}

type sarifMessage struct {
	Text string `json:"text"`
}

type sarifLocation struct {
	ID       int           `json:"id,omitempty"`
	Physical *sarifPlace   `json:"physicalLocation,omitempty"`
	Message  *sarifMessage `json:"message,omitempty"`
}

type sarifPlace struct {
	Artifact sarifArtifact `json:"artifactLocation"`
	Region   sarifRegion   `json:"region"`
}

type sarifArtifact struct {
	URI string `json:"uri"`
}

type sarifRegion struct {
	StartLine   int `json:"startLine"`
	StartColumn int `json:"startColumn,omitempty"`
	EndLine     int `json:"endLine,omitempty"`
	EndColumn   int `json:"endColumn,omitempty"`
}

type sarifCodeFlow struct {
	Message *sarifMessage     `json:"message"`
	Threads []sarifThreadFlow `json:"threadFlows"`
}

type sarifThreadFlow struct {
	Steps []sarifStep `json:"locations"`
}

type sarifStep struct {
	Location sarifLocation `json:"location"`
	Order    int           `json:"executionOrder"`
}
