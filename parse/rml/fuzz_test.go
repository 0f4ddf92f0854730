package rml

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
)

// requireReadable fails unless err points into the text and is safe to show.
func requireReadable(t *testing.T, err error) {
	t.Helper()
	e := located(t, err)
	require.False(t, e.Span.IsZero())
	require.LessOrEqual(t, e.Span.Start, e.Span.End)
	require.LessOrEqual(t, e.Span.End, len(e.Span.Source.Text()))
	require.Equal(t, parse.Printable(e.Hint), e.Hint)
	require.NotContains(t, e.Message, "%!")
	parse.Excerpt(e.Span)
}

// oneTokenALine lays text out afresh.
func oneTokenALine(text string) string {
	var out strings.Builder
	l := newLexer(parse.NewSource("t.rml", text).Span(0, len(text)))
	for t := l.next(); t.kind != tokenEnd; t = l.next() {
		out.WriteString(t.text + "\n")
	}
	return out.String()
}

func FuzzParse(f *testing.F) {
	for _, files := range languageCases(f) {
		for name, text := range files {
			if strings.HasSuffix(name, ".rml") {
				f.Add(text)
			}
		}
	}
	for _, c := range errorCases(f) {
		f.Add(c.program)
	}
	root := f.TempDir()
	f.Fuzz(func(t *testing.T, text string) {
		top, err := NewTopLevel(root)
		require.NoError(t, err)
		phrase, _, _ := CutPhrase(text)
		if _, err := top.Check(t.Context(), parse.NewSource("input", phrase)); err != nil {
			requireReadable(t, err)
		}
		program, err := Parse(t.Context(), parse.NewSource("t.rml", text), Options{Root: root})
		if err != nil {
			requireReadable(t, err)
			return
		}
		for _, b := range program.Defs {
			walk(b.Value, func(e Expr) {
				_, children := parts(e)
				for _, child := range children {
					require.GreaterOrEqual(t, child.Extent().Start, e.Extent().Start)
					require.LessOrEqual(t, child.Extent().End, e.Extent().End)
				}
			})
		}
		require.Equal(t, program.Digest, mustParse(t, oneTokenALine(text)).Digest)
	})
}
