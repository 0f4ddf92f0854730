package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"
)

func readDoc(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join(moduleRoot, "docs", name))
	require.NoError(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestCommandsPageIsComplete(t *testing.T) {
	page := readDoc(t, "commands.md")
	a := &app{}
	for _, command := range a.rootCommand().Commands() {
		if !command.Hidden {
			assert.Contains(t, page, "`"+command.Name())
		}
	}
	a.exploreCommand().Flags().VisitAll(func(flag *pflag.Flag) {
		assert.True(t, strings.Contains(page, "`--"+flag.Name), "--%s is not described", flag.Name)
	})
}

func TestProblemMatchers(t *testing.T) {
	var file struct {
		ProblemMatcher []struct {
			Pattern []struct {
				Regexp     string
				File, Line int
			}
		}
	}
	require.NoError(t, json.Unmarshal([]byte(readDoc(t, "problem-matcher.json")), &file))
	// places returns the FILE:LINE of all that a matcher finds.
	places := func(matcher int, text string) (found []string) {
		patterns, lines := file.ProblemMatcher[matcher].Pattern, strings.Split(text, "\n")
		for start := range len(lines) - len(patterns) {
			for i, pattern := range patterns {
				match := regexp.MustCompile(pattern.Regexp).FindStringSubmatch(lines[start+i])
				if match == nil {
					break
				}
				if pattern.File > 0 {
					found = append(found, match[pattern.File]+":"+match[pattern.Line])
				}
			}
		}
		return found
	}
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("my bad.rml", []byte("\nlet x : int = true\n"), 0o666))
	require.NoError(t, os.WriteFile("two.rml", []byte("let () = send \"x\" to self\nlet _ = spawn (fun (h : handle) ->\n  recv h) with self\n"), 0o666))
	assert.Equal(t, []string{"my bad.rml:2"}, places(0, invoke("check", "my bad.rml").stderr))
	assert.Equal(t, []string{"two.rml:3", "two.rml:1"}, places(1, invoke("explore", "two.rml").stdout))
	require.NoError(t, os.WriteFile("two.spec", []byte("\nno findings\n"), 0o666))
	assert.Equal(t, []string{"two.spec:2"}, places(2, invoke("test", "two.spec").stdout))
}

// TestShardingSetUps runs each set-up in the manual, on a program with a bug and on one without.
func TestShardingSetUps(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs sh")
	}
	_, section, _ := strings.Cut(readDoc(t, "strategies.md"), "\n## Shards\n")
	blocks := regexp.MustCompile("(?s)```\\w+\n(.*?)```").FindAllStringSubmatch(section, -1)
	require.Len(t, blocks, 4)
	const program = "let r : int ref = ref 0\nlet add (n : int) : unit = r := !r + n\n" +
		"let _ = spawn add with 1\nlet _ = spawn add with 2\nlet () = assert (!r <> %d)\n"
	for _, setup := range []struct {
		name    string
		scripts []string
		clean   []int // the last script's status when there is no bug
	}{
		{"loop", []string{blocks[0][1]}, []int{3}},
		{"matrix", matrixScripts(t, blocks[1][1]), []int{0}},
		{"job", append(jobScripts(t, blocks[2][1]), `kubectl() { if [ "$1" = create ]; then echo job-7; fi; }`+"\n"+blocks[3][1]), []int{0, 3}},
	} {
		for forbidden, want := range map[int][]int{2: {1}, 4: setup.clean} {
			t.Run(fmt.Sprint(setup.name, forbidden), func(t *testing.T) {
				folder := t.TempDir()
				require.NoError(t, os.WriteFile(filepath.Join(folder, "big.rml"), fmt.Appendf(nil, program, forbidden), 0o666))
				require.NoError(t, os.Mkdir(filepath.Join(folder, "job-6"), 0o777))
				require.NoError(t, os.WriteFile(filepath.Join(folder, "job-6", "shard-1.json"), []byte("stale"), 0o666))
				for i, script := range setup.scripts {
					command := exec.Command("sh", "-ec", script)
					command.Dir = folder
					output, err := command.CombinedOutput()
					code, err := exitCode(err)
					require.NoError(t, err)
					if i < len(setup.scripts)-1 {
						require.Zero(t, code, string(output))
					} else {
						assert.Contains(t, want, code, string(output))
						assert.NotContains(t, string(output), "missing")
					}
				}
			})
		}
	}
}

// matrixScripts lists what GitHub Actions would run for a workflow.
func matrixScripts(t *testing.T, text string) (scripts []string) {
	var workflow struct {
		Jobs map[string]struct {
			Strategy struct{ Matrix struct{ Shard []string } }
			Steps    []struct{ Run string }
		}
	}
	require.NoError(t, yaml.Unmarshal([]byte(text), &workflow))
	search, merge := workflow.Jobs["search"], workflow.Jobs["merge"]
	for _, shard := range search.Strategy.Matrix.Shard {
		for _, step := range search.Steps {
			scripts = append(scripts, strings.NewReplacer("${{ matrix.shard }}", shard, "${{ github.run_number }}", "7").Replace(step.Run))
		}
	}
	return append(scripts, merge.Steps[len(merge.Steps)-1].Run)
}

// jobScripts lists what Kubernetes would run for an indexed job.
func jobScripts(t *testing.T, text string) (scripts []string) {
	var job struct {
		Spec struct {
			Completions int
			Template    struct {
				Spec struct{ Containers []struct{ Command []string } }
			}
		}
	}
	require.NoError(t, yaml.Unmarshal([]byte(text), &job))
	for index := range job.Spec.Completions {
		scripts = append(scripts, "JOB_UID=job-7 JOB_COMPLETION_INDEX="+strconv.Itoa(index)+"\n"+job.Spec.Template.Spec.Containers[0].Command[2])
	}
	return scripts
}
