package rml_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/interp/rml"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
)

func TestLongChainsRunAcrossManyStacks(t *testing.T) {
	const n = 5000
	for want, text := range map[string]string{
		"5000\n": "let () = let x : int = 0 in " + strings.Repeat("let x : int = x + 1 in ", n) + "println x",
		"5001\n": "let () = println (1" + strings.Repeat(" + 1", n) + ")",
		"123":    "let () = print 1; (print 2; ())" + strings.Repeat("; ()", n) + "; print 3",
	} {
		program, err := parseText(text)
		require.NoError(t, err)
		ending, err := interpret(program, 1)
		require.NoError(t, err)
		assert.Equal(t, want, ending.Output)
	}
	_, err := parseText("let x : int = " + strings.Repeat("- ", n) + "\ntrue")
	assert.ErrorContains(t, err, "program.rml:2:1: type error")
}

func TestQuadraticallyManyCapturesAreRefused(t *testing.T) {
	var awaits, uses strings.Builder
	for i := range 7000 {
		fmt.Fprintf(&awaits, "await x%d = return 1 in\n", i)
		fmt.Fprintf(&uses, "x%d; ", i)
	}
	program, err := parseText("let _ = " + awaits.String() + "return [" + uses.String() + "0]")
	require.NoError(t, err)
	_, err = rml.New(t.Context(), program, rml.Options{})
	assert.Regexp(t, `^program.rml:\d+:1: syntax error: too many variables are in use at once`, err)
}

func TestLoadingEndsWithItsContext(t *testing.T) {
	const text = "\nlet () = println 1"
	cause := errors.New("no room")
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(cause)
	_, err := syntax.Parse(ctx, parse.NewSource("program.rml", text), syntax.Options{})
	require.ErrorIs(t, err, cause)
	assert.EqualError(t, err, "program.rml:2:1: syntax error: loading stopped here: no room")

	program, err := parseText(text)
	require.NoError(t, err)
	_, err = rml.New(ctx, program, rml.Options{})
	assert.ErrorIs(t, err, cause)
}
