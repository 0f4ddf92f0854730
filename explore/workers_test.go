package explore_test

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/reports"
)

// These searches are wide enough to keep several workers busy, each of which
// interns values and adds slots in an order of its own.
func TestWideSearchesReportTheSameBytesForAnyWorkers(t *testing.T) {
	stats := regexp.MustCompile(`(?s)"stats": \{.*?\}`)
	for _, c := range []struct {
		model, scheduler, set string
		right, wrong          string
		noReduce              bool
	}{
		{"counter", "", "n=4 rounds=3", "!total >= 2", "!total > 2", false},
		{"filter", "preemptive", "n=3", "level) = me then", "level) <> me then", false},
		{"lockserver", "", "n=5", "append (!queue) c", "[c]", false},
		{"lockserver", "preemptive", "n=2", "held := true;", "held := false;", true},
		{"philosophers", "", "n=3", `send "give" to second;`, "", true},
		{"chatter", "", "n=5 lines=4", "", "", true},
	} {
		t.Run(c.model, func(t *testing.T) {
			source, err := os.ReadFile(filepath.Join("..", "bench", "models", c.model+".rml"))
			require.NoError(t, err)
			system := compileRML(t, strings.Replace(string(source), c.right, c.wrong, 1), c.scheduler, strings.Fields(c.set)...)
			var want string
			for _, workers := range []int{1, 2, 7} {
				result, err := explore.Explore(t.Context(), system, explore.Options{Workers: workers, NoReduce: c.noReduce})
				require.NoError(t, err)
				require.True(t, result.Complete())
				require.Greater(t, result.States, int64(2000))
				require.NotEmpty(t, result.Findings)
				var report bytes.Buffer
				require.NoError(t, reports.JSON(&report, result))
				if workers == 1 {
					want = stats.ReplaceAllString(report.String(), "")
					requireReplays(t, system, result)
				}
				require.Equal(t, want, stats.ReplaceAllString(report.String(), ""), "%d workers", workers)
			}
		})
	}
}

const endlessCounter = `let c : int ref = ref 0
let rec count (_ : unit) : unit promise = c := !c + 1; return () >>= count
let _ = spawn count with ()
`

func TestAnEndlessCounterIsNamedAndHidesNothing(t *testing.T) {
	result, err := explore.Explore(t.Context(), compileRML(t, endlessCounter+"let _ = recv self", ""), explore.Options{MaxStates: 500})
	require.NoError(t, err)
	require.Equal(t, []string{"deadlock test.rml:4:9"}, findingNames(result))
	requireReplays(t, compileRML(t, endlessCounter+"let _ = recv self", ""), result)
	require.Contains(t, result.Cut.Notes[0].Text, "the ref c")

	// The reduction follows the counter alone, since it conflicts with nothing.
	late := `let rec late (n : int) : unit promise = assert (n < 3); await _ = return () in late (n + 1)
let _ = spawn late with 0`
	result, err = explore.Explore(t.Context(), compileRML(t, endlessCounter+late, ""), explore.Options{MaxStates: 500})
	require.NoError(t, err)
	require.Equal(t, []string{"assertion test.rml:4:41"}, findingNames(result))
}

func TestFindingsAtOneEndGetTheSameTracesEveryTime(t *testing.T) {
	system := compileRML(t, `let cell : handle ref = ref self
let work (_ : unit) : unit promise = send "b" to !cell; await _ = recv (!cell) in return ()
let other : handle = spawn work with ()
let _ = recv self
let () = cell := other`, "")
	var want []explore.Finding
	for i := range 50 {
		result, err := explore.Explore(t.Context(), system, explore.Options{})
		require.NoError(t, err)
		if i == 0 {
			want = result.Findings
			require.Greater(t, len(want), 2)
		}
		require.Equal(t, want, result.Findings)
	}
}
