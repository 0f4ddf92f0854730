package rml_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/interp/rml"
	"rmlcheck/interp/rml/testdata/reference"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// interpret always takes step 0, as "rmlcheck run" does, for at most maxSteps steps.
func interpret(program *syntax.Program, maxSteps int) (reference.Ending, error) {
	system, err := rml.New(context.Background(), program, rml.Options{})
	if err != nil {
		return reference.Ending{}, err
	}
	var output strings.Builder
	var ending reference.Ending
	run := system.Start(context.Background(), semantics.RunOptions{Output: &output, Quiet: true})
	for ; run.Ready() > 0; maxSteps-- {
		switch step := run.Take(0); {
		case step.Cut != nil:
			return ending, step.Cut
		case maxSteps == 0:
			return ending, errors.New("the run does not end")
		case step.Failure != nil:
			ending.Failure = &reference.Finding{Kind: step.Failure.Kind, Line: step.Failure.Span.Line()}
		}
	}
	ending.Output = output.String()
	return ending, nil
}

// checkSearches holds both the reduced and the unreduced search to want.
func checkSearches(t *testing.T, program *syntax.Program, scheduler string, want summary) {
	t.Helper()
	for _, noReduce := range []bool{true, false} {
		result, err := searchProgram(program, scheduler, explore.Options{NoReduce: noReduce})
		require.NoError(t, err)
		require.Nil(t, result.Cut)
		require.NoError(t, want.check(engineSummary(result)), "NoReduce: %v", noReduce)
		require.NoError(t, checkWitnesses(program, result), "NoReduce: %v", noReduce)
	}
}

func TestLanguageConformance(t *testing.T) {
	t.Parallel()
	eachCase(t, "language", func(t *testing.T, path string, want languageCase) {
		program, err := syntax.Load(t.Context(), path, syntax.Options{})
		if refusal, ok := errors.AsType[*parse.Error](err); ok {
			require.Equal(t, want.Status, string(refusal.Kind)+"-error")
			if want.Line != 0 {
				require.Equal(t, want.Line, refusal.Span.Line())
			}
			return
		}
		require.NoError(t, err)
		ending, err := interpret(program, 10_000)
		require.NoError(t, err)
		require.Equal(t, want.Stdout, ending.Output)

		status, searched := "ok", summary{Count: "1", Texts: []string{want.Stdout}}
		if ending.Failure != nil {
			status, searched = "runtime-error", summary{Count: "0", Findings: []string{findingName(*ending.Failure)}}
		}
		require.Equal(t, want.Status, status)
		for _, scheduler := range everyScheduler() {
			checkSearches(t, program, scheduler, searched)
		}
	})
}

func TestSchedulingConformance(t *testing.T) {
	t.Parallel()
	eachCase(t, "scheduling", func(t *testing.T, path string, c schedulingCase) {
		program, err := syntax.Load(t.Context(), path, syntax.Options{})
		require.NoError(t, err)
		c.eachScheduler(t, func(t *testing.T, scheduler string, want summary) {
			checkSearches(t, program, scheduler, want)
		})
		if c.Run != nil {
			ending, err := interpret(program, 10_000)
			require.NoError(t, err)
			require.Equal(t, *c.Run, ending.Output)
		}
	})
}
