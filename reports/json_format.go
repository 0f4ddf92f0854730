package reports

// The JSON report of a search, which docs/report.schema.json describes. Within
// one version, fields are only ever added.

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

const (
	jsonVersion = 1
	// infinite is the count of an infinite set of outputs.
	infinite = "infinite"
)

type jsonReport struct {
	Version     int             `json:"version"`
	Verdict     explore.Verdict `json:"verdict"`
	Complete    bool            `json:"complete"`
	States      int64           `json:"states"`
	Transitions int64           `json:"transitions"`
	Runs        int64           `json:"runs,omitempty"`
	Outputs     jsonOutputs     `json:"outputs"`
	Results     [][]jsonText    `json:"results,omitzero"`
	Findings    []jsonFinding   `json:"findings"`
	Coverage    *jsonCoverage   `json:"coverage,omitempty"`
	Limit       *jsonLimit      `json:"limit,omitempty"`
	Program     jsonProgram     `json:"program"`
	Search      jsonSearch      `json:"search"`
	// Witness is a run that ends, by which merging shows that shards disagree.
	Witness *jsonRun  `json:"witness,omitempty"`
	Stats   jsonStats `json:"stats"`
}

type jsonOutputs struct {
	Count string     `json:"count"`
	Texts []jsonText `json:"texts"`
	// AtLeast is set if the count is a lower bound on what the shards saw.
	AtLeast bool `json:"at_least,omitempty"`
}

type jsonProgram struct {
	File       jsonText   `json:"file"`
	Language   jsonText   `json:"language"`
	Digest     jsonText   `json:"digest"`
	Scheduler  jsonText   `json:"scheduler,omitempty"`
	Set        []jsonText `json:"set"`
	Interrupts []jsonText `json:"interrupts,omitempty"`
	Settings   []jsonText `json:"settings,omitempty"`
	Idle       []jsonText `json:"idle,omitempty"`
}

type jsonSearch struct {
	Strategy    explore.Strategy `json:"strategy"`
	Reduce      string           `json:"reduce,omitempty"`
	Preemptions *int             `json:"preemptions,omitempty"`
	Runs        int              `json:"runs,omitempty"`
	Seed        string           `json:"seed,omitempty"` // 64 bits do not fit every reader's numbers
	Skip        []semantics.Kind `json:"skip"`
	Shards      *jsonShards      `json:"shards,omitempty"`
}

type jsonShards struct {
	Parts []int `json:"parts"`
	Count int   `json:"count"`
}

type jsonLimit struct {
	Kind    jsonText   `json:"kind"`
	Message jsonText   `json:"message"`
	Notes   []jsonNote `json:"notes,omitempty"`
}

type jsonStats struct {
	Seconds    float64 `json:"seconds"`
	PeakMemory int64   `json:"peak_memory"`
}

type jsonFinding struct {
	Kind semantics.Kind `json:"kind"`
	jsonExcerpt
	Message jsonText   `json:"message"`
	Warning bool       `json:"warning,omitempty"`
	Notes   []jsonNote `json:"notes,omitempty"`
	Hint    jsonText   `json:"hint,omitempty"`
	// Faults are the kinds of those in its runs, in order.
	Faults []jsonText `json:"faults,omitempty"`
	jsonRun
	Parting       *int       `json:"parting,omitempty"`
	OtherSchedule string     `json:"other_schedule,omitempty"`
	OtherOutput   *jsonText  `json:"other_output,omitempty"`
	OtherResults  []jsonText `json:"other_results,omitempty"`
	OtherTrace    []jsonStep `json:"other_trace,omitzero"`
	OtherParting  *int       `json:"other_parting,omitempty"`
}

type jsonRun struct {
	Schedule string     `json:"schedule"`
	Loop     int        `json:"loop,omitempty"`
	Output   jsonText   `json:"output"`
	Results  []jsonText `json:"results,omitempty"`
	Trace    []jsonStep `json:"trace"`
	Omitted  bool       `json:"omitted,omitempty"`
}

type jsonStep struct {
	Robot jsonText `json:"robot"`
	Role  jsonText `json:"role,omitempty"`
	Task  jsonText `json:"task,omitempty"`
	Rule  jsonText `json:"rule,omitempty"`
	jsonPosition
	Events  []jsonEvent `json:"events"`
	Failure *jsonNote   `json:"failure,omitempty"`
}

type jsonEvent struct {
	Kind     jsonText `json:"kind"`
	Robot    jsonText `json:"robot"`
	Role     jsonText `json:"role,omitempty"`
	Task     jsonText `json:"task,omitempty"`
	Peer     jsonText `json:"peer,omitempty"`
	PeerRole jsonText `json:"peer_role,omitempty"`
	Cell     jsonText `json:"cell,omitempty"`
	Text     jsonText `json:"text,omitempty"`
	jsonPosition
}

type jsonNote struct {
	jsonExcerpt
	Message jsonText `json:"message"`
}

type jsonPosition struct {
	File   jsonText `json:"file"`
	Line   int      `json:"line"`
	Column int      `json:"column"`
}

// A jsonExcerpt is a span, with the line that it starts on.
type jsonExcerpt struct {
	jsonPosition
	EndLine   int      `json:"end_line,omitempty"`
	EndColumn int      `json:"end_column,omitempty"`
	Source    jsonText `json:"source,omitempty"`
}

// A jsonText is any bytes, as a JSON string that loses none of them. A byte
// that is not part of valid UTF-8 is written as U+FFFD and two hex digits; so
// are the three bytes of a U+FFFD in the text itself.
type jsonText string

const byteMark = string(utf8.RuneError)

func (t jsonText) MarshalJSON() ([]byte, error) {
	out := append(make([]byte, 0, len(t)+2), '"')
	for text := string(t); text != ""; {
		r, size := utf8.DecodeRuneInString(text)
		switch char := text[:size]; {
		case r == utf8.RuneError:
			for i := range size {
				out = fmt.Appendf(out, `\ufffd%02x`, char[i])
			}
		case r == '"' || r == '\\':
			out = append(out, '\\', char[0])
		case r == '\n':
			out = append(out, `\n`...)
		case parse.Printable(char) != char: // keep it from a terminal that shows the report
			for _, unit := range utf16.AppendRune(nil, r) {
				out = fmt.Appendf(out, `\u%04x`, unit)
			}
		default:
			out = append(out, char...)
		}
		text = text[size:]
	}
	return append(out, '"'), nil
}

func (t *jsonText) UnmarshalJSON(data []byte) error {
	var text string
	if err := json.Unmarshal(data, &text); err != nil {
		return err
	}
	parts := strings.Split(text, byteMark)
	out := []byte(parts[0])
	for _, part := range parts[1:] {
		if raw, err := hex.DecodeString(part[:min(2, len(part))]); err == nil && len(raw) == 1 {
			out = append(append(out, raw...), part[2:]...)
		} else {
			out = append(append(out, byteMark...), part...)
		}
	}
	*t = jsonText(out)
	return nil
}
