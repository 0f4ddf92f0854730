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

// Serves reports whether the Recv at pc looks like a server's: it is in a recursive
// function, which comes to it with no test that could end the loop first.
func (p *Program) Serves(pc int32) bool {
	f := p.Sites[pc].Function
	for at := f.Entry; at < pc; at++ {
		if op := p.Code[at].Op; op == JumpIfNot || op == MatchConst || op == MatchCons {
			return false
		}
	}
	return f.recurses
}
