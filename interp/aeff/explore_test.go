package aeff_test

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/interp/aeff"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/aeff"
	"rmlcheck/semantics"
)

type expectation struct {
	Status, Stdout  string
	Findings, Texts []string
	Results         [][]string
}

func TestCases(t *testing.T) {
	for _, path := range []string{"testdata/cases.txtar", "testdata/more.txtar"} {
		archive, err := txtar.ParseFile(path)
		require.NoError(t, err)
		for pair := range slices.Chunk(archive.Files, 2) {
			var want expectation
			require.NoError(t, json.Unmarshal(pair[1].Data, &want))
			t.Run(pair[0].Name, func(t *testing.T) { checkCase(t, pair[0].Name, string(pair[0].Data), want) })
		}
	}
}

func checkCase(t *testing.T, name, text string, want expectation) {
	if want.Status != "ok" {
		_, err := syntax.Parse(t.Context(), parse.NewSource(name, text), syntax.Options{})
		var located *parse.Error
		require.ErrorAs(t, err, &located)
		assert.Equal(t, want.Status, string(located.Kind)+"-error")
		return
	}
	_, system := compile(t, name, text)
	if filepath.Ext(name) == ".mlt" {
		output, last, _ := finish(t.Context(), system, 0)
		assert.Equal(t, want.Stdout, output)
		result := search(t, system, explore.Options{})
		assert.Equal(t, last.Failure == nil, result.Outputs.Contains(output))
		return
	}
	for _, noReduce := range []bool{false, true} {
		result := search(t, system, explore.Options{NoReduce: noReduce})
		require.True(t, result.Complete())
		var kinds []string
		for _, f := range result.Findings {
			kinds = append(kinds, string(f.Kind))
		}
		assert.ElementsMatch(t, want.Findings, slices.Compact(kinds))
		assert.ElementsMatch(t, want.Texts, result.Outputs.First(100))
		assert.Equal(t, fmt.Sprintf("%q", want.Results), fmt.Sprintf("%q", result.Results))
	}
}

// search explores a program, and requires that each finding's schedule show it.
func search(t *testing.T, system semantics.System, options explore.Options) *explore.Result {
	result, err := explore.Explore(t.Context(), system, options)
	require.NoError(t, err)
	for _, f := range result.Findings {
		trace, err := explore.Replay(t.Context(), system, f.Trace.Schedule, 0)
		require.NoError(t, err)
		require.Equal(t, f.Trace.Output, trace.Output)
		switch f.Kind {
		case semantics.StuckReceive:
			require.True(t, slices.ContainsFunc(trace.Final.Robots, func(r semantics.Robot) bool {
				return slices.ContainsFunc(r.Tasks, func(task semantics.Task) bool { return task.Waiting && task.Span == f.Span })
			}) || trace.Schedule.Loop > 0)
		case semantics.RuntimeError:
			last := trace.Steps[len(trace.Steps)-1]
			require.True(t, last.Failure != nil && last.Failure.Span == f.Span || slices.Contains(trace.Results, "match-failure") || trace.Schedule.Loop > 0)
		case semantics.DivergentOutput:
			require.NotEqual(t, trace.Output, f.Other.Output)
		case semantics.DivergentResult:
			require.NotEqual(t, trace.Results, f.Other.Results)
		case semantics.Nontermination:
			require.Positive(t, trace.Schedule.Loop)
		}
	}
	return result
}

// summary is what a reduction must keep.
func summary(result *explore.Result) []string {
	count, finite := result.Outputs.Count()
	lines := []string{fmt.Sprint(count, finite, result.Outputs.First(20), result.Results)}
	for _, f := range result.Findings {
		if line := string(f.Kind); f.Kind == semantics.StuckReceive || f.Kind == semantics.RuntimeError {
			lines = append(lines, line+f.Span.String())
		} else if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}

func TestReductionKeepsFindings(t *testing.T) {
	// Each ending makes some runs endless.
	endings := []string{
		"",
		"run let rec spin () = spin () in if (await (promise (a x -> <<x>>))) = 1 then spin () else ()",
		"run let c = ref 0 in promise (a x -> c := x; <<x>>); let rec spin () = if !c = 0 then spin () else () in spin ()",
		"let rec spin () = spin () run promise (a x when x = 1 -> await (promise (c y -> <<y>>)); <<x>>); spin ()",
	}
	turn := 0
	eachProgram(t, 120, 2, func(text string, _ *syntax.Program, _ semantics.System) bool {
		turn++
		text += endings[turn%len(endings)]
		_, system := compile(t, "endless.aeff", text)
		want := search(t, system, explore.Options{NoReduce: true, MaxStates: 5000, Workers: 1})
		if want.Complete() {
			require.Equal(t, summary(want), summary(search(t, system, explore.Options{Workers: 1})), text)
		}
		return want.Complete()
	})
}

func TestWorkersDoNotChangeTheResult(t *testing.T) {
	_, system := compile(t, "many.aeff", "operation a : int\n"+
		"run iter (fun n -> spawn (send a n)) (range 1 6); await (promise (a x when x > 4 -> <<x>>))")
	describe := func(workers int) string {
		result := search(t, system, explore.Options{Workers: workers})
		text := fmt.Sprint(result.States, result.Transitions, strings.Join(summary(result), "\n"))
		for _, f := range result.Findings {
			text += f.Trace.Schedule.String() + f.Other.Schedule.String()
		}
		return text
	}
	assert.Equal(t, describe(1), describe(4))
}

func TestParallelMapHasAStateForEachSubset(t *testing.T) {
	program, err := syntax.Load(t.Context(), "../../examples/aeff/parallel-map.aeff", syntax.Options{Set: []string{"n=7"}})
	require.NoError(t, err)
	system, err := aeff.New(t.Context(), program, aeff.Options{})
	require.NoError(t, err)
	result := search(t, system, explore.Options{})
	count, _ := result.Outputs.Count()
	assert.EqualValues(t, 7*6*5*4*3*2, count.Int64())
	assert.LessOrEqual(t, result.States, int64(1<<7+1))
	assert.Len(t, result.Results, 1)
}

func TestGrowthNamesThePile(t *testing.T) {
	_, system := compile(t, "flood.aeff", "operation a : unit\nlet rec flood () = send a (); flood ()\nrun flood ()\nrun promise (a () r -> r ())\nrun promise (a () r -> send a (); r ())")
	result := search(t, system, explore.Options{MaxStates: 2000})
	require.NotNil(t, result.Cut)
	require.NotEmpty(t, result.Cut.Notes)
	assert.Equal(t, "send a ()", result.Cut.Notes[0].Span.Text())
}

func TestEndlessSpawningStopsAtOnce(t *testing.T) {
	for _, text := range []string{
		"let rec f n = spawn (); f n run f 0",
		"let rec f (n : int) = spawn n; f (n + 1) run f 0",
		"let rec f n = spawn (); f n run promise (a x -> send a x; <<x>>); f 0",
		"let rec f n = spawn (promise (a x -> <<x>>)); f n run f 0 run send a 1",
		"type t = F of [|t -> unit|] let f (F g) = spawn (unbox g (F g)) run f (F [|f|])",
	} {
		_, system := compile(t, "endless.aeff", "operation a : int "+text)
		result := search(t, system, explore.Options{MaxStates: 20_000})
		require.NotNil(t, result.Cut, text)
		assert.Equal(t, semantics.LimitSize, result.Cut.Limit, text)
		assert.True(t, strings.HasPrefix(result.Cut.Notes[0].Span.Text(), "spawn"), text)
	}
}

func TestManySpawnsAreNotEndless(t *testing.T) {
	_, system := compile(t, "many.aeff", "run iter (fun (n : int) -> spawn n) (range 1 100)")
	assert.True(t, search(t, system, explore.Options{}).Complete())
}

func TestBugsShowBesideEndlessSpawning(t *testing.T) {
	_, system := compile(t, "bug.aeff", "let rec f (n : int) = spawn (1 / (3 - n)); f (n + 1) run f 0")
	result := search(t, system, explore.Options{})
	require.Len(t, result.Findings, 1)
	assert.Equal(t, "division by zero", result.Findings[0].Message)
}

func TestAPromiseCanOutliveItsHandler(t *testing.T) {
	_, system := compile(t, "own.aeff", `operation a : int operation b : int
		run let c = ref <<0>> in
		    c := (promise (a x -> !c));
		    let q = promise (b y -> <<y>>) in
		    send b 0; await q; await (!c)
		run await (promise (b _ -> <<()>>)); send a 1; send b 2`)
	for _, reduce := range []bool{false, true} {
		assert.Equal(t, []string{"↑ b 0\n↑ a 1\n↑ b 2\n=> blocked | return ()"}, searchAll(t, system, semantics.Mode{Reduce: reduce}, 1000).sorted())
	}
}
