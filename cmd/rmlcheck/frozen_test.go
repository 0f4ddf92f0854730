package main

// These tests hold later releases to what earlier ones promised: each line of a
// file in testdata/frozen must still be true, and testdata/v1 must still be read.

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var freeze = flag.Bool("freeze", false, "record what the next release promises in testdata/frozen")

// checkFrozen fails for each line of a frozen file that, once put in today's
// words by reword, is not present. Only a file that holds is frozen anew.
func checkFrozen(t *testing.T, name string, present []string, reword func(string) string) {
	t.Helper()
	file := filepath.Join("testdata", "frozen", name)
	promised, err := os.ReadFile(file)
	require.NoError(t, err)
	require.NotEmpty(t, promised)
	for _, line := range brokenPromises(strings.Split(strings.TrimSpace(string(promised)), "\n"), present, reword) {
		t.Errorf("%s promises what is gone or changed: %s", file, line)
	}
	if *freeze && !t.Failed() {
		slices.Sort(present)
		require.NoError(t, os.WriteFile(file, []byte(strings.Join(slices.Compact(present), "\n")+"\n"), 0o666))
	}
}

func brokenPromises(promised, present []string, reword func(string) string) (broken []string) {
	for _, line := range promised {
		if line = strings.TrimSpace(line); !slices.Contains(present, reword(line)) {
			broken = append(broken, line)
		}
	}
	return broken
}

func verbatim(line string) string { return line }

func TestFrozenFlags(t *testing.T) {
	var lines []string
	root := (&app{}).rootCommand()
	for _, command := range append(root.Commands(), root) {
		lines = append(lines, command.CommandPath())
		command.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			name := command.CommandPath() + " --" + flag.Name
			lines = append(lines, name)
			if flag.Shorthand != "" {
				lines = append(lines, command.CommandPath()+" -"+flag.Shorthand)
			}
			if value, ok := flag.Value.(interface{ completions() []string }); ok {
				for _, word := range value.completions() {
					lines = append(lines, name+" "+word)
				}
			}
		})
	}
	checkFrozen(t, "flags.txt", lines, verbatim)
}

func TestFrozenJSON(t *testing.T) {
	var lines []string
	for _, commandLine := range []string{
		"explore faults.rml --set n=2",
		"explore faults.rml --max-states 2",
		"explore faults.rml --strategy random --runs 20 --shard 1/2",
		"explore faults.rml --strategy bounded",
		"explore ../frozen/grows.rml --max-states 2000",
		"explore race.aeff",
		"test faults.spec",
	} {
		args := strings.Fields(commandLine + " --format json")
		args[1] = filepath.Join("testdata", "v1", args[1])
		var report any
		got := invoke(args...)
		require.NoError(t, json.Unmarshal([]byte(got.stdout), &report), got.stderr)
		lines = append(lines, jsonFields(args[0]+" ", report)...)
	}
	checkFrozen(t, "json.txt", lines, verbatim)
}

// jsonFields lists the path and the type of everything in a JSON value.
func jsonFields(at string, value any) (lines []string) {
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			lines = append(lines, jsonFields(at+"."+name, field)...)
		}
	case []any:
		for _, item := range value {
			lines = append(lines, jsonFields(at+"[]", item)...)
		}
	case float64:
		lines = []string{at + " number"}
	default:
		lines = []string{fmt.Sprintf("%s %T", at, value)}
	}
	return lines
}

func TestVersion1StillReads(t *testing.T) {
	t.Chdir(filepath.Join("testdata", "v1"))

	replayed := invoke("run", "faults.rml", "--schedule", "@schedule.txt")
	assert.Equal(t, statusFindings, replayed.status)
	assert.Regexp(t, `^faults.rml:\d+:\d+: runtime error: `, replayed.stderr)

	tested := invoke("test", "faults.spec", "--format", "json")
	assert.Equal(t, statusFindings, tested.status, tested.stderr)
	assert.Equal(t, 1, strings.Count(tested.stdout, `"fail"`))

	merged := invoke("merge", "shard-1.json", "shard-2.json")
	assert.Equal(t, statusFindings, merged.status)
	assert.Empty(t, merged.stderr)
	assert.Contains(t, merged.stdout, "runtime-error: ")
}
