package semantics

import (
	"cmp"
	"slices"
	"sync/atomic"

	"rmlcheck/parse"
)

// A Coverer is a System that can tell which of its code has been reached.
type Coverer interface {
	// Cover returns a System that behaves the same, and a function that says what all
	// its runs and spaces have reached so far.
	Cover() (System, func() *Coverage)
}

// Coverage says which code was reached.
type Coverage struct {
	// Unreached are the outermost bodies and branches that were never entered, in order.
	Unreached []parse.Span
	// Lines are those that hold code, in order.
	Lines []CoveredLine
}

// A CoveredLine is reached if any code on it is.
type CoveredLine struct {
	File    string
	Line    int
	Reached bool
}

// A Region is a body or a branch, which a language's machine marks as it enters it.
type Region struct {
	Span parse.Span
	// Parent is the region around it, or nil.
	Parent *Region
	// Code are the places of its own code, apart from that of the regions within it.
	Code    []parse.Span
	Entered atomic.Bool
}

// CoverageOf sums up a program's regions. Those at one place count as one.
func CoverageOf(regions []*Region) *Coverage {
	type line struct {
		file   string
		number int
	}
	entered, lines, coverage := map[parse.Span]bool{}, map[line]bool{}, &Coverage{}
	for _, r := range regions {
		entered[r.Span] = entered[r.Span] || r.Entered.Load()
	}
	for _, r := range regions {
		if !entered[r.Span] && !r.Span.IsZero() && (r.Parent == nil || entered[r.Parent.Span]) {
			coverage.Unreached = append(coverage.Unreached, r.Span)
		}
		for _, span := range append(slices.Clip(r.Code), r.Span) {
			if at := (line{span.File(), span.Line()}); !span.IsZero() {
				lines[at] = lines[at] || entered[r.Span]
			}
		}
	}
	slices.SortFunc(coverage.Unreached, func(a, b parse.Span) int {
		return cmp.Or(cmp.Compare(a.File(), b.File()), a.Start-b.Start, a.End-b.End)
	})
	coverage.Unreached = slices.Compact(coverage.Unreached)
	for at, reached := range lines {
		coverage.Lines = append(coverage.Lines, CoveredLine{at.file, at.number, reached})
	}
	slices.SortFunc(coverage.Lines, func(a, b CoveredLine) int { return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line) })
	return coverage
}
