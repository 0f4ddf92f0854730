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
	// locatable is the size of the largest report in which a fault is given its line.
	locatable = 4 << 20
	// maxShards is the most shards that one search can have.
	maxShards = 100_000
	// maxCount keeps sums of states from overflowing.
	maxCount = 1 << 46
)

var outputCount = regexp.MustCompile(`^(0|[1-9][0-9]*|infinite)$`)

// A Report is the JSON report of a search, read back or merged.
type Report struct {
	name   string
	json   *jsonReport
	result *explore.Result
}

// ReadReport reads what JSON wrote, within the default memory. Errors start with the name.
func ReadReport(name string, r io.Reader) (*Report, error) {
	return ReadReportWithin(name, r, explore.DefaultMemory())
}

// ReadReportWithin is ReadReport for a report that may take so many bytes of memory.
// Its findings may be far larger than that if they share their runs.
func ReadReportWithin(name string, r io.Reader, maxMemory int64) (*Report, error) {
	// PowerShell's > saves output as UTF-16, with a byte-order mark.
	in := &weigher{r: transform.NewReader(r, unicode.BOMOverride(encoding.Nop.NewDecoder())), most: maxMemory}
	var report jsonReport
	err := in.decode(&report)
	switch {
	case in.weight > in.most:
		return nil, fmt.Errorf("%s: this is not a report that fits in %d MiB of memory; if it is a report, raise --max-memory", name, maxMemory>>20)
	case in.failure != nil:
		return nil, fmt.Errorf("%s: %w", name, in.failure)
	case err != nil && len(in.head) < locatable && len(bytes.TrimSpace(in.head)) == 0:
		return nil, fmt.Errorf("%s: the file is empty", name)
	case err != nil:
		_, _ = io.CopyN(io.Discard, in, locatable) // to see whether it is all in the head
		report = jsonReport{}
		if whole := json.Unmarshal(in.head, &report); len(in.head) < locatable && whole != nil {
			err = whole
		} else {
			return nil, fmt.Errorf("%s: this is not a report of rmlcheck explore: %w", name, err)
		}
	}
	lastRead := func(offset int64) parse.Span {
		at := max(int(offset)-1, 0)
		return parse.NewSource(name, string(in.head[:at])).Span(at, at)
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

// A weigher reads JSON, and stops before what has been decoded would outgrow its room.
type weigher struct {
	r            io.Reader
	head         []byte
	weight, most int64
	failure      error
}

func (w *weigher) Read(p []byte) (int, error) {
	if w.weight > w.most {
		return 0, io.ErrUnexpectedEOF
	}
	// The decoder holds the text twice over. An object becomes a struct, and then another.
	const perByte, perObject, perItem = 2, 320, 16
	n, err := w.r.Read(p[:min(len(p), 1<<16)])
	w.weight += int64(perByte*n + perObject*bytes.Count(p[:n], []byte("{")) + perItem*bytes.Count(p[:n], []byte(",")))
	if w.head = append(w.head, p[:min(n, locatable-len(w.head))]...); !errors.Is(err, io.EOF) {
		w.failure = err
	}
	return n, err
}

// decode reads the findings one at a time, and the rest as it comes.
func (w *weigher) decode(report *jsonReport) error {
	decoder := json.NewDecoder(w)
	if err := expect(decoder, '{'); err != nil {
		return err
	}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		if key == "findings" {
			err = w.decodeFindings(decoder, report)
		} else {
			var value json.RawMessage
			if err = decoder.Decode(&value); err == nil {
				name, _ := json.Marshal(key) // it is a string
				err = json.Unmarshal(slices.Concat([]byte("{"), name, []byte(":"), value, []byte("}")), report)
			}
		}
		if err != nil {
			return err
		}
	}
	if err := expect(decoder, '}'); err != nil {
		return err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return errors.New("something follows its end")
	}
	return nil
}

func (w *weigher) decodeFindings(decoder *json.Decoder, report *jsonReport) error {
	const perFinding = 2048
	if err := expect(decoder, '['); err != nil {
		return err
	}
	runs := map[string]jsonRun{}
	for report.Findings = []jsonFinding{}; decoder.More(); {
		before := w.weight
		var f jsonFinding
		if err := decoder.Decode(&f); err != nil {
			return err
		}
		if known, shared := runs[f.Schedule]; shared && len(known.Trace) == len(f.Trace) && f.OtherTrace == nil {
			f.jsonRun, w.weight = known, before+int64(len(f.Message)+len(f.Hint)+len(f.Source)+perFinding*len(f.Notes))
		}
		if w.weight += perFinding; w.weight > w.most {
			return io.ErrUnexpectedEOF
		}
		runs[f.Schedule], report.Findings = f.jsonRun, append(report.Findings, f)
	}
	return expect(decoder, ']')
}

func expect(decoder *json.Decoder, delimiter json.Delim) error {
	token, err := decoder.Token()
	if err == nil && token != delimiter {
		return fmt.Errorf("it lacks a %s", delimiter)
	}
	return err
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
func (r *Report) JSON(w io.Writer) error {
	frame := *r.json
	frame.Findings = []jsonFinding{}
	return writeStreamed(w, frame, "findings", len(r.json.Findings), func(i int) any { return r.json.Findings[i] })
}

// Text writes the report as the function Text does.
func (r *Report) Text(w io.Writer, style Style) error {
	p := newPrinter(w, style)
	p.result(r.result, r.json.Outputs)
	return p.flush()
}

// validate refuses what merging or writing could misread, above all as a pass.
func (r *jsonReport) validate() error {
	inRange := func(n int64) bool { return 0 <= n && n < maxCount }
	switch {
	case r.Version != jsonVersion:
		return errors.New(`it has no "version"`)
	case r.Program.Digest == "" || r.Findings == nil:
		return errors.New(`it lacks "program" or "findings"`)
	case !outputCount.MatchString(r.Outputs.Count):
		return errors.New("its count of outputs is not a number")
	case !inRange(r.States) || !inRange(r.Transitions) || !inRange(r.Runs) || r.Stats.Seconds < 0 || r.Stats.Seconds > maxCount:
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
