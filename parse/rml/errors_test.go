package rml

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "rewrite the expected errors in testdata")

const errorsFile = "testdata/errors.txt"

// An errorCase is a paragraph of errorsFile: a program, then its error on lines that start with ">".
type errorCase struct{ program, want string }

func errorCases(tb testing.TB) []errorCase {
	tb.Helper()
	data, err := os.ReadFile(errorsFile)
	require.NoError(tb, err)
	var cases []errorCase
	for paragraph := range strings.SplitSeq(strings.TrimSpace(string(data)), "\n\n") {
		program, want, _ := strings.Cut(paragraph, "\n> ")
		cases = append(cases, errorCase{program, want})
	}
	return cases
}

func TestErrorMessages(t *testing.T) {
	var paragraphs []string
	for _, c := range errorCases(t) {
		_, err := parseText(c.program + "\n")
		require.Error(t, err, c.program)
		e := located(t, err)
		got := strings.TrimPrefix(e.Error(), "t.rml:")
		if e.Hint != "" {
			got += "\n> " + e.Hint
		}
		paragraphs = append(paragraphs, fmt.Sprintf("%s\n> %s\n", c.program, got))
		if !*update {
			assert.Equal(t, c.want, got, c.program)
		}
	}
	if *update {
		require.NoError(t, os.WriteFile(errorsFile, []byte(strings.Join(paragraphs, "\n")), 0o644))
	}
}
