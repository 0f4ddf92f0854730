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
		Kind, Schedule, Message string
		Line                    int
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

// errorKind returns the kind of the error that check reports, as in "type-error", or "ok".
func errorKind(program string, flags []string) (kind, stderr string) {
	got := invoke(append([]string{"check", program}, flags...)...)
	if first := regexp.MustCompile(`:\d+:\d+: (\w+) error`).FindStringSubmatch(got.stderr); first != nil {
		return first[1] + "-error", got.stderr
	}
	return "ok", got.stderr
}

func TestFrankCases(t *testing.T) {
	eachCase(t, "testdata/frank.txtar", func(t *testing.T, program string, want struct {
		Status, Count          string
		Stdout                 *string
		Exit                   status
		Flags, Findings, Texts []string
		Results                [][]string
	},
	) {
		kind, stderr := errorKind(program, want.Flags)
		require.Equal(t, want.Status, kind, stderr)
		if want.Stdout != nil {
			got := invoke(append([]string{"run", program}, want.Flags...)...)
			assert.Equal(t, *want.Stdout, got.stdout)
			assert.Equal(t, want.Exit, got.status, got.stderr)
		}
		if want.Findings != nil {
			exploreCase(t, program, want.Flags, want.Findings, func(r searchReport) {
				assert.Equal(t, want.Count, r.Outputs.Count)
				assert.Equal(t, want.Results, r.Results)
				if want.Texts != nil {
					assert.Equal(t, want.Texts, r.Outputs.Texts)
				}
			})
		}
	})
}

func TestAlgolCases(t *testing.T) {
	type transition struct{ Rules, Sigma, Mu []string }
	eachCase(t, "testdata/algol.txtar", func(t *testing.T, program string, want struct {
		Status, Rule, Type, Axioms string
		RunError                   string `json:"run_error"`
		Line                       int
		Stdout                     *string
		Flags, Findings, Errors    []string
		Results                    [][]string
		Steps                      []transition
	},
	) {
		with := func(args ...string) outcome { return invoke(slices.Concat(args, []string{program}, want.Flags)...) }
		kind, stderr := errorKind(program, want.Flags)
		if require.Equal(t, want.Status, kind, stderr); kind != "ok" {
			first, _, _ := strings.Cut(stderr, "\n")
			assert.True(t, want.Rule == "" || strings.HasSuffix(first, "("+want.Rule+")"), first)
			assert.True(t, want.Line == 0 || strings.HasPrefix(first, fmt.Sprint(program, ":", want.Line, ":")), first)
			return
		}
		assert.Equal(t, want.Type+"\n", with("check", "--type").stdout)
		exploreCase(t, program, want.Flags, want.Findings, func(r searchReport) {
			assert.Equal(t, want.Results, r.Results)
			var errors []string
			for _, f := range r.Findings {
				if start, _, _ := strings.Cut(f.Message, ":"); f.Kind == "runtime-error" {
					errors = append(errors, start)
				}
			}
			assert.Equal(t, want.Errors, errors)
		})
		if want.Stdout == nil {
			return
		}
		got := with("run")
		assert.Equal(t, *want.Stdout, got.stdout)
		assert.Contains(t, got.stderr, want.RunError)
		var derivation struct{ Steps []transition }
		require.NoError(t, json.Unmarshal([]byte(with("derive", "--format=json").stdout), &derivation))
		var axioms []string
		for _, step := range derivation.Steps {
			axioms = append(axioms, step.Rules[len(step.Rules)-1])
		}
		assert.True(t, want.Axioms == "" || want.Axioms == strings.Join(axioms, " "), axioms)
		if want.Steps != nil {
			assert.Equal(t, want.Steps, derivation.Steps)
		}
	})
}
