package reports

import (
	"cmp"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/specs"
)

const (
	sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
	// GitHub keeps so many locations of a result. A code flow leaves out the middle of a longer run.
	sarifLocations = 1000
	sarifRelated   = 100
)

// SARIF writes the result of a search as SARIF 2.1.0, with each trace as a code flow.
func SARIF(w io.Writer, result *explore.Result) error { return writeSARIF(w, noticesOfSearch(result)) }

// ClaimsSARIF writes the claims that do not hold as SARIF 2.1.0, with each trace as a code flow.
func ClaimsSARIF(w io.Writer, report *specs.Report) error {
	return writeSARIF(w, noticesOfTest(report))
}

// ErrorSARIF writes why a program could not be loaded, as SARIF 2.1.0.
func ErrorSARIF(w io.Writer, file string, err error) error {
	return writeSARIF(w, noticesOfError(file, err))
}

// writeSARIF always says that the execution was successful: GitHub takes anything else
// for a failed upload, and shows none of the results.
func writeSARIF(w io.Writer, notices []notice) error {
	run := sarifRun{
		Tool:        sarifTool{sarifDriver{Name: "rmlcheck", Version: version, Rules: []sarifRule{}}},
		Invocations: []sarifInvocation{{Successful: true}},
		ColumnKind:  "unicodeCodePoints",
		Results:     []sarifResult{},
	}
	rules := &run.Tool.Driver.Rules
	indexOf := func(n notice) int { return slices.IndexFunc(*rules, func(r sarifRule) bool { return r.ID == n.rule }) }
	for _, n := range notices {
		if indexOf(n) < 0 {
			*rules = append(*rules, sarifRuleOf(n.rule))
		}
	}
	log := sarifLog{Schema: sarifSchema, Version: "2.1.0", Runs: []sarifRun{run}}
	return writeStreamed(w, log, "results", len(notices), func(i int) any { return sarifResultOf(notices[i], indexOf(notices[i])) })
}

func sarifRuleOf(name string) sarifRule {
	topic := Topic{name, name, name, name}
	if at := slices.IndexFunc(Topics(), func(t Topic) bool { return t.Name == name }); at >= 0 {
		topic = Topics()[at]
	}
	return sarifRule{name, sarifMessage{topic.Summary}, sarifMessage{topic.Meaning}, sarifMessage{topic.Advice}}
}

func sarifResultOf(n notice, rule int) sarifResult {
	result := sarifResult{RuleID: n.rule, RuleIndex: rule, Level: n.level(), Message: *sarifMessageOf(n.message)}
	home := sarifPlaceOf(cmp.Or(n.path(), "."), n.span)
	result.Locations = []sarifLocation{{Physical: home}}
	for _, note := range n.related {
		if !note.Span.IsZero() && len(result.Related) < sarifRelated {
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
		if steps := sarifStepsOf(run.shown, home, (sarifLocations-1-len(result.Related))/len(n.runs)); len(steps) > 0 {
			result.CodeFlows = append(result.CodeFlows, sarifCodeFlow{replay, []sarifThreadFlow{{steps}}})
		}
	}
	return result
}

// sarifStepsOf tells a run as one thread, as some readers show only the first, in so many
// lines at most. One with no place of its own is put at home.
func sarifStepsOf(trace *explore.Trace, home *sarifPlace, most int) (steps []sarifStep) {
	labels := describe.Names(trace)
	var lines []describe.Line
	for i, step := range trace.Steps {
		for _, line := range describe.Lines(step, labels) {
			if i >= len(trace.Steps)-trace.Schedule.Loop {
				line.Phrase += " (in the endless loop)"
			}
			lines = append(lines, line)
		}
	}
	if surplus := len(lines) - most + 1; len(lines) > most {
		gap := describe.Line{Phrase: "(" + describe.Count(surplus, "line") + " left out)"}
		lines = slices.Replace(lines, most/2, most/2+surplus, gap)
	}
	for _, line := range lines {
		location := sarifLocation{Physical: home, Message: sarifMessageOf(strings.TrimSpace(describe.Name(line.Actor, labels) + " " + line.Phrase))}
		if !line.Span.IsZero() {
			location.Physical = sarifPlaceOf(line.Span.File(), line.Span)
		}
		steps = append(steps, sarifStep{location, len(steps) + 1})
	}
	return steps
}

var (
	sarifBraceDoubler = strings.NewReplacer("{", "{{", "}", "}}")
	sarifLinkEscaper  = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`)
)

// sarifMessageOf escapes what SARIF would read as a placeholder or a link.
func sarifMessageOf(text string) *sarifMessage {
	text = sarifBraceDoubler.Replace(parse.Printable(text))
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
	Name    string      `json:"name"`
	Version string      `json:"version"`
	Rules   []sarifRule `json:"rules"`
}

type sarifRule struct {
	ID          string       `json:"id"`
	Description sarifMessage `json:"shortDescription"`
	Full        sarifMessage `json:"fullDescription"`
	Help        sarifMessage `json:"help"`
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
	Physical *sarifPlace   `json:"physicalLocation"`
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
