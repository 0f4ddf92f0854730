package pictures

import (
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf16"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A program of more than pageSourceBytes is shown by the lines around those
// that some task is at.
const (
	pageSourceBytes = 150_000
	pageSourceLines = 4000
	contextLines    = 3
)

type pageSource struct {
	Name    string   `json:"name"`
	Numbers []int    `json:"numbers"`
	Lines   []string `json:"lines"`
}

// A pageSpot is a part of a line, in the UTF-16 units of the line as shown.
type pageSpot struct {
	Source int `json:"source"`
	Line   int `json:"line"`
	From   int `json:"from"`
	To     int `json:"to"`
}

// A listing is the source of a program, and the lines of it that matter.
type listing struct {
	files []*parse.Source
	spots map[parse.Span]*pageSpot
}

func newListing(program semantics.Info) *listing {
	return &listing{files: slices.Clone(program.Sources), spots: map[parse.Span]*pageSpot{}}
}

func shownLine(line string) string { return short(strings.ReplaceAll(line, "\t", "    "), pageText) }

func (l *listing) spot(span parse.Span) *pageSpot {
	if spot, known := l.spots[span]; known || span.IsZero() {
		return spot
	}
	if !slices.Contains(l.files, span.Source) {
		l.files = append(l.files, span.Source)
	}
	text := span.Source.Text()
	before := text[strings.LastIndexByte(text[:span.Start], '\n')+1 : span.Start]
	marked, _, _ := strings.Cut(span.Text(), "\n")
	units := func(text string) int { return len(utf16.Encode([]rune(shownLine(text)))) }
	l.spots[span] = &pageSpot{slices.Index(l.files, span.Source), span.Line(), units(before), units(before + marked)}
	return l.spots[span]
}

func (l *listing) sources() []pageSource {
	bytes, lines := 0, 0
	for _, file := range l.files {
		bytes, lines = bytes+len(file.Text()), lines+strings.Count(file.Text(), "\n")
	}
	whole := bytes <= pageSourceBytes && lines <= pageSourceLines
	wanted := map[[2]int]bool{}
	for _, spot := range l.spots {
		for line := spot.Line - contextLines; line <= spot.Line+contextLines; line++ {
			wanted[[2]int{spot.Source, line}] = true
		}
	}
	sources := []pageSource{}
	for i, file := range l.files {
		source, number := pageSource{Name: short(filepath.Base(file.Name()), pageText), Numbers: []int{}, Lines: []string{}}, 0
		for line := range strings.Lines(file.Text()) {
			if number++; whole || wanted[[2]int{i, number}] {
				source.Numbers = append(source.Numbers, number)
				source.Lines = append(source.Lines, shownLine(strings.TrimSuffix(line, "\n")))
			}
		}
		sources = append(sources, source)
	}
	return sources
}
