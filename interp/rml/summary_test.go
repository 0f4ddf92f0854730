package rml_test

import (
	"fmt"
	"slices"
	"strings"

	"rmlcheck/interp/rml/testdata/reference"
	"rmlcheck/semantics"
)

// A summary is what all explorers must agree on.
type summary struct {
	// Findings are "kind:line", or "kind" where the position is free.
	Findings []string
	Count    string
	Texts    []string // nil if they are not known
}

func findingName(f reference.Finding) string {
	if f.Line == 0 {
		return string(f.Kind)
	}
	return fmt.Sprint(f.Kind, ":", f.Line)
}

func referenceSummary(r *reference.Result) summary {
	s := summary{Count: r.Count, Texts: r.Texts}
	for f := range r.Findings {
		s.Findings = append(s.Findings, findingName(f))
	}
	return s
}

// check returns an error if got is not as s expects.
func (s summary) check(got summary) error {
	comparable := func(findings []string) []string {
		var names []string
		for _, name := range findings {
			if kind, _, _ := strings.Cut(name, ":"); slices.Contains(s.Findings, kind) {
				name = kind
			}
			names = append(names, name)
		}
		slices.Sort(names)
		return slices.Compact(names)
	}
	switch want, found := comparable(s.Findings), comparable(got.Findings); {
	case !slices.Equal(want, found):
		return fmt.Errorf("findings are %v, want %v", found, want)
	case s.Count != got.Count:
		return fmt.Errorf("%s outputs, want %s", got.Count, s.Count)
	case s.Texts != nil && !slices.Equal(s.Texts, got.Texts):
		return fmt.Errorf("outputs are %q, want %q", got.Texts, s.Texts)
	default:
		return nil
	}
}

// hasFreePosition reports whether the place of such a finding depends on which run shows it.
func hasFreePosition(kind semantics.Kind) bool {
	return kind == semantics.Nontermination || kind == semantics.DivergentOutput
}
