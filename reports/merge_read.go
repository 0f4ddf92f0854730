package reports

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

const (
	// maxReportSize is the largest report that is read, in bytes.
	maxReportSize = 128 << 20
	// maxShards is the most shards that one search can have.
	maxShards = 100_000
	// maxTally keeps sums of states from overflowing.
	maxTally = 1 << 46
)

var outputCount = regexp.MustCompile(`^(0|[1-9][0-9]*|infinite)$`)

// A Report is the JSON report of a search, read back or merged.
type Report struct {
	name   string
	json   *jsonReport
	result *explore.Result
}

// ReadReport reads what JSON wrote. Errors start with the name.
func ReadReport(name string, r io.Reader) (*Report, error) {
	// PowerShell's > saves output as UTF-16, with a byte-order mark.
	data, err := io.ReadAll(io.LimitReader(transform.NewReader(r, unicode.BOMOverride(encoding.Nop.NewDecoder())), maxReportSize+1))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(data) > maxReportSize {
		return nil, fmt.Errorf("%s: the report is larger than the limit of %d MiB", name, maxReportSize>>20)
	}
	if len(bytes.TrimSpace(data)) == 0 {
		return nil, fmt.Errorf("%s: the file is empty", name)
	}
	var report jsonReport
	err = json.Unmarshal(data, &report)
	lastRead := func(offset int64) parse.Span {
		at := max(int(offset)-1, 0)
		return parse.NewSource(name, string(data[:at])).Span(at, at)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("%s: this is not a JSON report (%w); write one with explore --format json", lastRead(syntax.Offset), err)
	}
	if report.Version > jsonVersion {
		return nil, fmt.Errorf("%s: the report has version %d, and this rmlcheck reads only version %d", name, report.Version, jsonVersion)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, fmt.Errorf("%s: this is not a report of rmlcheck explore: %s is an unexpected %s",
			lastRead(mismatch.Offset), cmp.Or(mismatch.Field, "it"), mismatch.Value)
	}
	if err == nil {
		err = report.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: this is not a report of rmlcheck explore: %w", name, err)
	}
	return newReport(name, &report)
}

func newReport(name string, report *jsonReport) (*Report, error) {
	result, err := report.restore()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &Report{name, report, result}, nil
}

// Result returns what the report says. Its Outputs are empty, and its sources
// hold only the lines that the report quotes.
func (r *Report) Result() *explore.Result { return r.result }

// JSON writes the report as the function JSON does.
func (r *Report) JSON(w io.Writer) error { return writeIndented(w, r.json) }

// Text writes the report as the function Text does.
func (r *Report) Text(w io.Writer, style Style) error {
	p := newPrinter(w, style)
	p.result(r.result, r.json.Outputs)
	return p.flush()
}

// validate refuses what merging or writing could misread, above all as a pass.
func (r *jsonReport) validate() error {
	inRange := func(n int64) bool { return 0 <= n && n < maxTally }
	switch {
	case r.Version != jsonVersion:
		return errors.New(`it has no "version"`)
	case r.Program.Digest == "" || r.Findings == nil:
		return errors.New(`it lacks "program" or "findings"`)
	case !outputCount.MatchString(r.Outputs.Count):
		return errors.New("its count of outputs is not a number")
	case !inRange(r.States) || !inRange(r.Transitions) || !inRange(r.Runs) || r.Stats.Seconds < 0 || r.Stats.Seconds > maxTally:
		return errors.New("a count is out of range")
	case r.Complete != (r.Limit == nil) || r.Verdict != r.verdict():
		return errors.New("its verdict does not follow from the rest")
	}
	for _, f := range r.Findings {
		if !slices.Contains(semantics.Kinds(), f.Kind) {
			return fmt.Errorf("it has a finding of the unknown kind %q", f.Kind)
		}
	}
	return r.Search.validate()
}

func (s jsonSearch) validate() error {
	_, seedErr := strconv.ParseUint(s.Seed, 10, 64)
	switch {
	case s.Strategy == explore.Exhaustive:
	case s.Strategy == explore.Bounded && s.Preemptions != nil:
	case s.Strategy == explore.Random && seedErr == nil:
	default:
		return errors.New("it does not say how it searched")
	}
	if s.Shards == nil {
		return nil
	}
	parts, count := s.Shards.Parts, s.Shards.Count
	if len(parts) == 0 || count > maxShards || slices.Min(parts) < 1 || slices.Max(parts) > count {
		return errors.New("its shard is out of range")
	}
	return nil
}

func (r *jsonReport) verdict() explore.Verdict {
	switch {
	case slices.ContainsFunc(r.Findings, func(f jsonFinding) bool { return !f.Kind.IsWarning() }):
		return explore.HasFindings
	case r.Complete:
		return explore.OK
	}
	return explore.Incomplete
}
