package story

import (
	"slices"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// Distinct returns one of each set of findings that tell the same story, as
// those on one cycle do.
func Distinct(findings []semantics.Finding) []semantics.Finding {
	return distinct(findings, sameStory)
}

// Stories is Distinct for findings with their runs.
func Stories(findings []explore.Finding) []explore.Finding {
	return distinct(findings, func(a, b explore.Finding) bool { return sameStory(a.Finding, b.Finding) })
}

func distinct[T any](all []T, same func(a, b T) bool) (kept []T) {
	for _, item := range all {
		if !slices.ContainsFunc(kept, func(earlier T) bool { return same(earlier, item) }) {
			kept = append(kept, item)
		}
	}
	return kept
}

// sameStory reports whether two findings are one, or two positions on one cycle.
func sameStory(a, b semantics.Finding) bool {
	return a.Kind == b.Kind && a.Message == b.Message &&
		(a.Span == b.Span || len(a.Notes) > 0 && slices.Equal(a.Notes, b.Notes))
}

// CommonPrefix returns how long two runs, or their outputs, stay alike.
func CommonPrefix[T comparable](a, b []T) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}
