package code

import (
	"slices"
	"strings"
	"unicode"

	"rmlcheck/parse"
)

// UnusedMarkers returns the idle markers among the comments that excuse no receive.
func (p *Program) UnusedMarkers(comments []parse.Span) []parse.Span {
	markers := slices.DeleteFunc(slices.Clone(comments), func(c parse.Span) bool { return !isIdleMarker(c.Text()) })
	if len(markers) == 0 {
		return nil
	}
	used := map[sourceLine]bool{}
	for _, site := range p.Sites {
		if site.Idle {
			used[sourceLine{site.Span.Source, site.Span.Line()}] = true
		}
	}
	return slices.DeleteFunc(markers, func(c parse.Span) bool { return used[sourceLine{c.Source, c.Line()}] })
}

// isIdleMarker reports whether a comment is the word "idle" alone, or followed
// by a remark. "idle NAME" is a line of a spec.
func isIdleMarker(comment string) bool {
	comment, _, _ = strings.Cut(comment, "#")
	words := strings.Fields(comment)
	isSetting := len(words) == 2 && (words[1][0] == '_' || unicode.IsLetter(rune(words[1][0])))
	return len(words) > 0 && words[0] == "idle" && !isSetting
}
