package aeff_test

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/require"

	"rmlcheck/interp/aeff"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/aeff"
	"rmlcheck/semantics"
)

func FuzzAeff(f *testing.F)   { fuzz(f, ".aeff") }
func FuzzMillet(f *testing.F) { fuzz(f, ".mlt") }

// fuzz requires a located error, or a program that runs without a panic.
func fuzz(f *testing.F, extension string) {
	for _, path := range []string{"testdata/cases.txtar", "testdata/more.txtar", "../../parse/aeff/testdata/errors.txtar"} {
		archive, err := txtar.ParseFile(path)
		require.NoError(f, err)
		for _, file := range archive.Files {
			if filepath.Ext(file.Name) != ".want" {
				f.Add(string(file.Data))
			}
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		source := parse.NewSource("fuzz"+extension, text)
		program, err := syntax.Parse(t.Context(), source, syntax.Options{})
		if located, ok := errors.AsType[*parse.Error](err); ok {
			require.Same(t, source, located.Span.Source)
			require.Positive(t, located.Span.Column())
			parse.Excerpt(located.Span)
			return
		}
		require.NoError(t, err)
		for _, effect := range program.Effects() {
			require.NotEmpty(t, effect.String())
		}
		system, err := aeff.New(t.Context(), program, aeff.Options{})
		require.NoError(t, err)
		run := system.Start(t.Context(), semantics.RunOptions{Fuel: 2000})
		for steps := 0; run.Ready() > 0 && steps < 100; steps++ {
			if step := run.Take((steps * len(text)) % run.Ready()); step.Failure != nil {
				require.Same(t, source, step.Failure.Span.Source)
			}
			run.View()
		}
		run.Judge(nil)
	})
}
