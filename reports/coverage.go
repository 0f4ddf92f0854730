package reports

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

// shownUnreached is the most places of unreached code that a text shows.
const shownUnreached = 20

// coverage lists the code that was not reached.
func (p *printer) coverage(coverage *semantics.Coverage, complete bool) {
	if coverage == nil {
		return
	}
	label, count := p.paint(ansiBold, "coverage:"), describe.Count(len(coverage.Unreached), "place")
	switch {
	case len(coverage.Unreached) == 0:
		p.linef("%s every function, branch and await is reached", label)
	case complete:
		p.linef("%s no schedule reaches %s", label, count)
	default:
		p.linef("%s %s not reached so far", label, count)
	}
	for _, span := range coverage.Unreached[:min(len(coverage.Unreached), shownUnreached)] {
		p.note(semantics.Note{Span: span}, ansiYellow)
	}
	if more := len(coverage.Unreached) - shownUnreached; more > 0 {
		p.linef("  and %d more, which --format json lists", more)
	}
}

type jsonCoverage struct {
	Unreached []jsonExcerpt `json:"unreached"`
	Complete  bool          `json:"complete"`
}

func jsonCoverageOf(coverage *semantics.Coverage, complete bool) *jsonCoverage {
	if coverage == nil {
		return nil
	}
	converted := &jsonCoverage{Unreached: []jsonExcerpt{}, Complete: complete}
	for _, span := range coverage.Unreached {
		converted.Unreached = append(converted.Unreached, jsonExcerptOf(span))
	}
	return converted
}

// coverageOfTest joins that of the suites: code is reached if any of them reaches it.
func coverageOfTest(report *specs.Report) (joined *semantics.Coverage, complete bool) {
	var all []*semantics.Coverage
	complete = true
	for _, suite := range report.Suites {
		if suite.Coverage != nil {
			all, complete = append(all, suite.Coverage), complete && suite.CoverageCut == nil
		}
	}
	if len(all) == 0 {
		return nil, false
	}
	type place struct {
		file string
		at   int
	}
	joined = &semantics.Coverage{}
	lines, listed := map[place]int{}, map[place]bool{}
	for _, coverage := range all {
		for _, line := range coverage.Lines {
			at, known := lines[place{line.File, line.Line}]
			if !known {
				at, joined.Lines = len(joined.Lines), append(joined.Lines, line)
				lines[place{line.File, line.Line}] = at
			}
			joined.Lines[at].Reached = joined.Lines[at].Reached || line.Reached
		}
		for _, span := range coverage.Unreached {
			if key := (place{span.File(), span.Start}); !listed[key] && !slices.ContainsFunc(all, func(other *semantics.Coverage) bool { return reaches(other, span) }) {
				listed[key], joined.Unreached = true, append(joined.Unreached, span)
			}
		}
	}
	return joined, complete
}

// reaches reports whether a coverage is of a span's file, and has the span reached.
func reaches(coverage *semantics.Coverage, span parse.Span) bool {
	return slices.ContainsFunc(coverage.Lines, func(line semantics.CoveredLine) bool { return line.File == span.File() }) &&
		!slices.ContainsFunc(coverage.Unreached, func(outer parse.Span) bool {
			return outer.File() == span.File() && outer.Start <= span.Start && span.End <= outer.End
		})
}

// joinCoverage keeps the places that every shard lists, or that lie within one that it lists.
func joinCoverage(reports []*Report, complete bool) *jsonCoverage {
	if slices.ContainsFunc(reports, func(r *Report) bool { return r.json.Coverage == nil }) {
		return nil
	}
	joined := &jsonCoverage{Unreached: []jsonExcerpt{}, Complete: complete}
	for _, report := range reports {
		for _, place := range report.json.Coverage.Unreached {
			holds := func(outer jsonExcerpt) bool {
				return outer.File == place.File && slices.Compare([]int{outer.Line, outer.Column}, []int{place.Line, place.Column}) <= 0 &&
					slices.Compare([]int{place.EndLine, place.EndColumn}, []int{outer.EndLine, outer.EndColumn}) <= 0
			}
			reached := slices.ContainsFunc(reports, func(r *Report) bool { return !slices.ContainsFunc(r.json.Coverage.Unreached, holds) })
			if !reached && !slices.Contains(joined.Unreached, place) {
				joined.Unreached = append(joined.Unreached, place)
			}
		}
	}
	return joined
}

// LCOV writes the line coverage of a search that was asked for it.
func LCOV(w io.Writer, result *explore.Result) error { return writeLCOV(w, result.Coverage) }

// ClaimsLCOV writes the line coverage of a test that was asked for it.
func ClaimsLCOV(w io.Writer, report *specs.Report) error {
	coverage, _ := coverageOfTest(report)
	return writeLCOV(w, cmp.Or(coverage, &semantics.Coverage{}))
}

func writeLCOV(w io.Writer, coverage *semantics.Coverage) error {
	if coverage == nil {
		return errors.New("the search kept no coverage")
	}
	lines := slices.SortedStableFunc(slices.Values(coverage.Lines), func(a, b semantics.CoveredLine) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line)
	})
	out, found, hit := bufio.NewWriter(w), 0, 0
	for i, line := range lines {
		if found == 0 {
			fmt.Fprintf(out, "TN:\nSF:%s\n", parse.Printable(line.File))
		}
		count := 0
		if found++; line.Reached {
			count, hit = 1, hit+1
		}
		fmt.Fprintf(out, "DA:%d,%d\n", line.Line, count)
		if i+1 == len(lines) || lines[i+1].File != line.File {
			fmt.Fprintf(out, "LF:%d\nLH:%d\nend_of_record\n", found, hit)
			found, hit = 0, 0
		}
	}
	return out.Flush()
}
