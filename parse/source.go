// Package parse holds what the front ends of all languages share: source
// files, positions in them, and located errors.
//
// [Files] reads a [Source] from the disk or from memory, whatever its encoding. A
// [Span] is a place in one, and an [Error] is a fault at a place; [Excerpt] gives the
// line and the caret under it. Each language's parser is in a folder of its own.
package parse

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// A Source is the text of one file, with LF line ends.
type Source struct {
	name  string
	text  string
	lines []int32 // the offset at which each line starts
}

// NewSource wraps text that is already decoded.
func NewSource(name, text string) *Source {
	lines := make([]int32, 1, strings.Count(text, "\n")+1)
	for i := range len(text) {
		if text[i] == '\n' {
			lines = append(lines, int32(i+1))
		}
	}
	return &Source{name: name, text: text, lines: lines}
}

// Name returns the path by which the file was reached.
func (s *Source) Name() string { return s.name }

// Text returns the whole text.
func (s *Source) Text() string { return s.text }

// Line returns line n, counted from 1, without its line end.
func (s *Source) Line(n int) string {
	if n < 1 || n > len(s.lines) {
		return ""
	}
	line, _, _ := strings.Cut(s.text[s.lines[n-1]:], "\n")
	return line
}

// Span returns the span of the bytes from start up to end.
func (s *Source) Span(start, end int) Span { return Span{Source: s, Start: start, End: end} }

// A Span is a range of bytes in a Source. The zero Span means "nowhere".
type Span struct {
	Source     *Source
	Start, End int
}

// IsZero reports whether the span points nowhere.
func (s Span) IsZero() bool { return s.Source == nil }

// File returns the name of the span's file.
func (s Span) File() string {
	if s.IsZero() {
		return ""
	}
	return s.Source.name
}

// Line returns the line on which the span starts, counted from 1.
func (s Span) Line() int {
	if s.IsZero() {
		return 0
	}
	line, _ := slices.BinarySearch(s.Source.lines, int32(s.Start+1))
	return line
}

// Column returns the character at which the span starts, counted from 1.
func (s Span) Column() int {
	if s.IsZero() {
		return 0
	}
	return utf8.RuneCountInString(s.Source.text[s.Source.lines[s.Line()-1]:s.Start]) + 1
}

// Text returns the text that the span covers.
func (s Span) Text() string {
	if s.IsZero() {
		return ""
	}
	return s.Source.text[s.Start:s.End]
}

// String returns FILE:LINE:COLUMN, or nothing for the zero Span.
func (s Span) String() string {
	if s.IsZero() {
		return ""
	}
	return fmt.Sprintf("%s:%d:%d", s.File(), s.Line(), s.Column())
}
