package explore_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/interp/rml"
	"rmlcheck/interp/rml/testdata/generate"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

var samplingStrategies = []explore.Strategy{explore.Bounded, explore.Random}

func compileRML(t *testing.T, source, scheduler string, set ...string) semantics.System {
	t.Helper()
	program, err := syntax.Parse(t.Context(), parse.NewSource("test.rml", source), syntax.Options{Set: set})
	require.NoError(t, err)
	system, err := rml.New(t.Context(), program, rml.Options{Scheduler: scheduler})
	require.NoError(t, err)
	return system
}

func TestPlantedBugsAreFoundInModelsTooLargeToFinish(t *testing.T) {
	for _, c := range []struct {
		model, size, scheduler string
		right, wrong           string
		want                   semantics.Kind
		// deep is set if all robots must contend, which takes more than two preemptions.
		deep bool
	}{
		{"counter", "n=20", "", "!total >= 2", "!total = n * rounds", semantics.Assertion, false},
		{"counter", "n=12", "", "!total >= 2", "!total > rounds", semantics.Assertion, false},
		{"filter", "n=8", "preemptive", "< level then", "<= level then", semantics.Assertion, true},
		{"filter", "n=8", "preemptive", "if level = n then", "if level = n - 1 then", semantics.Assertion, true},
		{"filter", "n=8", "preemptive", "level) = me then", "level) <> me then", semantics.Assertion, false},
		{"lockserver", "n=20", "", "held := true;", "held := false;", semantics.Assertion, false},
		{"lockserver", "n=20", "", "queue := rest;", "queue := rest; held := false;", semantics.Assertion, false},
		{"lockserver", "n=20", "", "append (!queue) c", "[c]", semantics.Deadlock, false},
		{"philosophers", "n=20", "", "if i = n - 1 then 0 else i)) in\n  let second : handle = !(nth forks (if i = n - 1 then i else i + 1",
			"i)) in\n  let second : handle = !(nth forks ((i + 1) % n", semantics.Deadlock, false},
		{"philosophers", "n=20", "", `send "give" to second;`, "", semantics.Deadlock, false},
		{"election", "n=40", "", "seen > id", "seen <> id", semantics.Assertion, false},
		{"chatter", "n=12", "", "println (me, line);", "assert (me + line < n + lines - 1);", semantics.Assertion, false},
	} {
		source, err := os.ReadFile(filepath.Join("..", "bench", "models", c.model+".rml"))
		require.NoError(t, err)
		require.Contains(t, string(source), c.right)
		system := compileRML(t, strings.Replace(string(source), c.right, c.wrong, 1), c.scheduler, c.size)
		for _, strategy := range samplingStrategies {
			if c.deep && strategy == explore.Bounded || testing.Short() && c.model != "lockserver" {
				continue
			}
			t.Run(c.model+"/"+string(strategy), func(t *testing.T) {
				result, err := explore.Explore(t.Context(), system, explore.Options{
					Strategy: strategy, Preemptions: 2, Runs: 10_000, Seed: 1, First: true, MaxStates: 4_000_000,
				})
				require.NoError(t, err)
				require.True(t, slices.ContainsFunc(result.Findings, func(f explore.Finding) bool { return f.Kind == c.want }),
					"%d findings, cut by %v", len(result.Findings), result.Cut)
				requireReplays(t, system, result)
			})
		}
	}
}

// requireReplays checks that the schedule of each finding leads to it.
func requireReplays(t *testing.T, system semantics.System, result *explore.Result) {
	t.Helper()
	for _, f := range result.Findings {
		trace, err := explore.Replay(t.Context(), system, f.Trace.Schedule, 0)
		require.NoError(t, err)
		require.Len(t, trace.Steps, len(f.Trace.Steps))
		switch {
		case f.Other != nil:
			other, err := explore.Replay(t.Context(), system, f.Other.Schedule, 0)
			require.NoError(t, err)
			require.False(t, trace.Output == other.Output && slices.Equal(trace.Results, other.Results))
		case trace.Schedule.Loop == 0 && !trace.Schedule.Stops:
			run := system.Start(t.Context(), semantics.RunOptions{})
			var shown []semantics.Finding
			for _, choice := range trace.Schedule.Choices {
				if failure := run.Take(choice).Failure; failure != nil {
					shown = append(shown, *failure)
				}
			}
			require.Zero(t, run.Ready())
			if shown == nil {
				shown = run.Judge(nil).Findings
			}
			require.Contains(t, shown, f.Finding)
		}
	}
}

// findingNames lists the kinds and, where they are fixed, the places of the findings.
func findingNames(result *explore.Result) []string {
	names := []string{}
	for _, f := range result.Findings {
		name := string(f.Kind)
		if f.Other == nil && f.Kind != semantics.Nontermination {
			name += " " + f.Span.String()
		}
		names = append(names, name)
	}
	return slices.Compact(names)
}

func requireWithin(t *testing.T, part, whole *explore.Outputs) {
	t.Helper()
	text, found, err := part.Outside(t.Context(), whole)
	require.NoError(t, err)
	require.False(t, found, "%q is not among the outputs", text)
}

// eachGenerated calls check on generated programs that can be searched in full.
func eachGenerated(t *testing.T, programs int, check func(t *testing.T, system semantics.System, whole *explore.Result)) {
	t.Helper()
	if testing.Short() {
		programs /= 5
	}
	checked := 0
	for seed := range programs {
		source, scheduler := generate.Concurrent(uint64(seed)), []string{"cooperative", "preemptive", "atomic"}[seed%3]
		system := compileRML(t, source, scheduler)
		whole, err := explore.Explore(t.Context(), system, explore.Options{NoReduce: true, MaxStates: 2000, Fuel: 10_000})
		require.NoError(t, err)
		if whole.Complete() {
			checked++
			if !t.Run(scheduler, func(t *testing.T) { check(t, system, whole) }) {
				t.Fatalf("seed %d:\n%s", seed, source)
			}
		}
	}
	require.Greater(t, checked, programs/2)
}

func TestSamplingSeesOnlyWhatCanHappen(t *testing.T) {
	eachGenerated(t, 150, func(t *testing.T, system semantics.System, whole *explore.Result) {
		for _, options := range []explore.Options{
			{Strategy: explore.Random, Runs: 30, MaxStates: 20_000},
			{Strategy: explore.Bounded, MaxStates: 20_000},
			{Strategy: explore.Bounded, Preemptions: 2, MaxStates: 20_000},
			{Strategy: explore.Bounded, Preemptions: 100, MaxStates: 5000},
		} {
			part, err := explore.Explore(t.Context(), system, options)
			require.NoError(t, err)
			require.Subset(t, findingNames(whole), findingNames(part))
			requireWithin(t, part.Outputs, whole.Outputs)
			requireReplays(t, system, part)
			if part.Complete() {
				require.Equal(t, findingNames(whole), findingNames(part))
				requireWithin(t, whole.Outputs, part.Outputs)
			}
		}
	})
}

// listBounded calls visit with the output of every run that ends within a bound on
// preemptions. It returns false if the runs are too many or too long to list.
func listBounded(t *testing.T, system semantics.System, bound int, visit func(output string)) bool {
	t.Helper()
	budget := 3000
	var extend func(choices []int, left int) bool
	extend = func(choices []int, left int) bool {
		var output strings.Builder
		run := system.Start(t.Context(), semantics.RunOptions{Quiet: true, Output: &output})
		last := semantics.Step{Task: -1}
		for _, choice := range choices {
			last = run.Take(choice)
		}
		if run.Ready() == 0 && last.Failure == nil {
			visit(output.String())
		}
		running := -1
		for i := range run.Ready() {
			if step := run.Peek(i); step.Task == last.Task && step.Actor == last.Actor {
				running = i
			}
		}
		for i := range run.Ready() {
			after := left
			if running >= 0 && i != running {
				after--
			}
			if budget--; budget < 0 || len(choices) > 60 || after >= 0 && !extend(append(choices, i), after) {
				return false
			}
		}
		return true
	}
	return extend(nil, bound)
}

func TestBoundedMissesNoScheduleWithinItsBound(t *testing.T) {
	listed := 0
	eachGenerated(t, 100, func(t *testing.T, system semantics.System, _ *explore.Result) {
		for bound := range 2 {
			result, err := explore.Explore(t.Context(), system, explore.Options{Strategy: explore.Bounded, Preemptions: bound, MaxStates: 50_000})
			require.NoError(t, err)
			if listBounded(t, system, bound, func(output string) { require.True(t, result.Outputs.Contains(output), output) }) {
				listed++
			}
		}
	})
	require.Greater(t, listed, 10)
}

func TestShardsTogetherSeeWhatTheWholeDoes(t *testing.T) {
	eachGenerated(t, 50, func(t *testing.T, system semantics.System, _ *explore.Result) {
		for _, strategy := range samplingStrategies {
			options := explore.Options{Strategy: strategy, Preemptions: 2, Runs: 20, Seed: 5}
			whole, err := explore.Explore(t.Context(), system, options)
			require.NoError(t, err)
			var names []string
			var runs int64
			missed := whole.Outputs.First(200)
			for i := range 3 {
				options.Shard = explore.Shard{Index: i + 1, Count: 3}
				part, err := explore.Explore(t.Context(), system, options)
				require.NoError(t, err)
				requireWithin(t, part.Outputs, whole.Outputs)
				require.Subset(t, findingNames(whole), findingNames(part))
				names, runs = append(names, findingNames(part)...), runs+part.Runs
				missed = slices.DeleteFunc(missed, part.Outputs.Contains)
			}
			require.Empty(t, missed)
			// Only merging can see that two shards print different texts.
			require.Subset(t, append(names, string(semantics.DivergentOutput)), findingNames(whole))
			if strategy == explore.Random && !whole.Complete() {
				require.Equal(t, whole.Runs, runs)
			}
		}
	})
}
