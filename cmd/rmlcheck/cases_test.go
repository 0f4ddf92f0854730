package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// eachCase unpacks an archive, and runs test on each program that has a NAME.want in JSON.
func eachCase[Want any](t *testing.T, path string, test func(t *testing.T, program string, want Want)) {
	archive, err := txtar.ParseFile(path)
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	require.NoError(t, txtar.Write(archive, "."))
	for _, file := range archive.Files {
		text, err := os.ReadFile(strings.TrimSuffix(file.Name, filepath.Ext(file.Name)) + ".want")
		if err == nil && filepath.Ext(file.Name) != ".want" {
			var want Want
			require.NoError(t, json.Unmarshal(text, &want))
			t.Run(file.Name, func(t *testing.T) { test(t, file.Name, want) })
		}
	}
}

// A searchReport is the part of explore's JSON that cases speak of.
type searchReport struct {
	Complete bool
	Outputs  struct {
		Count string
		Texts []string
	}
	Results  [][]string
	Findings []struct {
		Kind, Schedule string
		Line           int
	}
}

// exploreCase searches with and without reduction, and replays every finding. A wanted
// finding is "KIND:LINE", or "KIND" for any line.
func exploreCase(t *testing.T, program string, flags, findings []string, check func(searchReport)) {
	for _, reduce := range []string{"full", "none"} {
		got := invoke(slices.Concat([]string{"explore", program, "--format=json", "--reduce", reduce}, flags)...)
		var report searchReport
		require.NoError(t, json.Unmarshal([]byte(got.stdout), &report), got.stderr)
		assert.True(t, report.Complete)
		var found []string
		for _, f := range report.Findings {
			if !slices.Contains(findings, f.Kind) {
				f.Kind += fmt.Sprint(":", f.Line)
			}
			if !slices.Contains(found, f.Kind) {
				found = append(found, f.Kind)
			}
			replay := invoke("run", program, "--schedule", f.Schedule)
			assert.LessOrEqual(t, replay.status, statusFindings, replay.stderr)
		}
		assert.ElementsMatch(t, findings, found, "--reduce "+reduce)
		check(report)
	}
}

// runCase checks a run against a status such as "ok" or "type-error".
func runCase(t *testing.T, program string, flags []string, wanted, stdout string, line int) {
	got := invoke(append([]string{"run", program}, flags...)...)
	assert.Equal(t, stdout, got.stdout)
	if wanted == "ok" {
		assert.Equal(t, statusOK, got.status, got.stderr)
		return
	}
	first := regexp.MustCompile(`:(\d+):\d+: (\w+) error`).FindStringSubmatch(got.stderr)
	require.NotNil(t, first, got.stderr)
	assert.Equal(t, wanted, first[2]+"-error", got.stderr)
	if line > 0 {
		assert.Equal(t, fmt.Sprint(line), first[1], got.stderr)
	}
}

func TestDialectCases(t *testing.T) {
	excerpt := regexp.MustCompile(`(?m)^ *\d* \|.*\n`)
	eachCase(t, "testdata/dialects.txtar", func(t *testing.T, program string, want struct {
		Status, Stdout, Note           string
		Line                           int
		Flags, Findings, Texts, Stderr []string
		NotStderr                      []string `json:"not_stderr"`
	},
	) {
		runCase(t, program, want.Flags, want.Status, want.Stdout, want.Line)
		checked := invoke(append([]string{"check", program}, want.Flags...)...).stderr
		if want.Note != "" {
			assert.Contains(t, checked, program+": note: read as RML of "+want.Note+"\n")
		} else {
			assert.NotContains(t, checked, "note: read as")
		}
		checked = strings.ReplaceAll(excerpt.ReplaceAllString(checked, ""), program, "")
		for _, pattern := range want.Stderr {
			assert.Regexp(t, pattern, checked)
		}
		for _, pattern := range want.NotStderr {
			assert.NotRegexp(t, pattern, checked)
		}
		if want.Findings != nil {
			exploreCase(t, program, want.Flags, want.Findings, func(r searchReport) { assert.ElementsMatch(t, want.Texts, r.Outputs.Texts) })
		}
		if want.Status == "ok" && strings.HasSuffix(program, ".rml") {
			derived := invoke(append([]string{"derive", program}, want.Flags...)...)
			assert.Equal(t, statusOK, derived.status, derived.stderr)
		}
	})
}
