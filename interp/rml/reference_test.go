package rml_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/interp/rml/testdata/generate"
	"rmlcheck/interp/rml/testdata/reference"
	syntax "rmlcheck/parse/rml"
)

const ampleFuel = 100_000_000

func TestReferenceOnSchedulingCases(t *testing.T) {
	t.Parallel()
	eachCase(t, "scheduling", func(t *testing.T, path string, c schedulingCase) {
		program, err := syntax.Load(t.Context(), path, syntax.Options{})
		require.NoError(t, err)
		c.eachScheduler(t, func(t *testing.T, scheduler string, want summary) {
			got := reference.Explore(program, scheduler, 1_000_000, ampleFuel)
			require.NotNil(t, got)
			require.NoError(t, want.check(referenceSummary(got)))
		})
		if c.Run != nil {
			require.Equal(t, *c.Run, reference.Run(program, 10_000, ampleFuel).Output)
		}
	})
}

func TestReferenceOnLanguageCases(t *testing.T) {
	t.Parallel()
	eachCase(t, "language", func(t *testing.T, path string, want languageCase) {
		program, err := syntax.Load(t.Context(), path, syntax.Options{})
		if want.Status != "ok" && want.Status != "runtime-error" {
			require.Error(t, err)
			return
		}
		require.NoError(t, err)
		got := reference.Run(program, 10_000, ampleFuel)
		require.Equal(t, want.Stdout, got.Output)
		require.Equal(t, want.Status == "runtime-error", got.Failure != nil)
	})
}

func TestGeneratedProgramsAreWellTyped(t *testing.T) {
	t.Parallel()
	for _, flavour := range []func(uint64) string{generate.Concurrent, generate.Tiny, generate.Sequential} {
		for seed := range uint64(500) {
			source := flavour(seed)
			_, err := parseText(source)
			require.NoError(t, err, source)
			require.Equal(t, source, flavour(seed), "one seed gives one program")
		}
	}
}
