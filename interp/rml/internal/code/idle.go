package code

import (
	"slices"

	"rmlcheck/parse"
)

// UnusedMarkers returns the idle markers among the comments that excuse no receive.
func (p *Program) UnusedMarkers(comments []parse.Span) []parse.Span {
	markers := slices.DeleteFunc(slices.Clone(comments), func(c parse.Span) bool { return !parse.IsIdleMarker(c) })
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
