package aeff_test

import (
	"context"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/semantics"
)

// finish takes step 0 until the run ends, and returns the output and the last step.
func finish(ctx context.Context, system semantics.System, fuel int64) (string, semantics.Step, semantics.Run) {
	var output strings.Builder
	var last semantics.Step
	run := system.Start(ctx, semantics.RunOptions{Output: &output, Fuel: fuel})
	for run.Ready() > 0 {
		last = run.Take(0)
	}
	return output.String(), last, run
}

func TestAeffValues(t *testing.T) {
	for text, want := range map[string]string{
		`1 :: 2 :: [] = [1; 2]`:                                                                         "true",
		`1 + 2 * 3 - 1`:                                                                                 "5",
		`- 1 + 2, -7 / 2, 4611686018427387903 + 1`:                                                      "(1, -3, -4611686018427387904)",
		`0x7fff_ffff_ffff_ffff, 0o17, 0b11, 1e3, -1.5e-7`:                                               "(-1, 15, 3, 1000., -1.5e-07)",
		`1e30, 0.1234567890123456, 100000000000.`:                                                       "(1e+30, 0.123456789012, 100000000000.)",
		`"é\t\'\ ", toString "a"`:                                                                       `("\195\169\t' ", "\"a\"")`,
		`Some (Some [1]), <<Some 1>>, [|[]|]`:                                                           "(Some (Some (1::[])), ⟨Some 1⟩, [[]])",
		`false && (1 / 0) = 1, true || hd []`:                                                           "(false, true)",
		`if true then 1; 2 else 3; 4`:                                                                   "4",
		`if false then 1 else let x = 2 in (); x`:                                                       "2",
		`(+) (1, 2), (|>) 1 (fun x -> x + 1), (~-) 1`:                                                   "(3, 2, -1)",
		`ref 1 = ref 1, ref 1 < ref 2, None < Some 0, "ab" < "b", false < true`:                         "(true, true, true, true, true)",
		`odd (-3), even (-4), abs (-2), lcm 4 6, min 1 2, max "a" "b"`:                                  `(false, true, 2, 12, 1, "b")`,
		`range 3 2, nth [1; 2] 1, unzip [(1, 2)], intersection [1; 2] [2]`:                              "([], 2, (1::[], 2::[]), 2::[])",
		`forall (fun x -> (1 / x) = 0) [1; 0], exists (fun x -> (1 / x) = 1) [1; 0], filter odd [1; 2]`: "(false, true, 1::[])",
		`let c = ref [] in let note x = c := x :: !c; x in (note 1, note 2); (note 3; id) (note 4); foldRight (fun x _ -> note x) [6; 5] 0; !c`: "(6::5::4::3::2::1::[])",
		`match [(1, 2)] with [] -> 0 | [(a, b) as p] -> a + b + fst p`:                                                                          "4",
		`[` + strings.Repeat("id 1; 2; ", 20) + `3]`:                                                                                            "(" + strings.Repeat("1::2::", 20) + "3::[])",
	} {
		_, system := compile(t, "value.aeff", "run "+text)
		_, _, run := finish(t.Context(), system, 0)
		assert.Equal(t, []string{"return " + want}, run.Judge(nil).Results, text)
	}
}

func TestFailuresAreLocatedInTheProgram(t *testing.T) {
	for _, c := range []struct{ file, text, at, message string }{
		{"a.aeff", "1 + (2 mod 0)", "mod", "division by zero"},
		{"a.aeff", "let Some x = None in x", "Some x", "this pattern does not fit None"},
		{"a.aeff", "(fun [] -> 1) [2]", "fun [] -> 1", "this pattern does not fit 2::[]"},
		{"a.aeff", "nth [1] 1", "nth [1] 1", "nth is past the end of the list"},
		{"a.mlt", "1 + hd []", "hd []", "hd has no case for []"},
		{"a.mlt", "map hd [[1]; []]", "map hd [[1]; []]", "hd has no case for []"},
		{"a.mlt", "fold_left (/) 1 [0]", "fold_left (/) 1 [0]", "division by zero"},
		{"a.mlt", "(1, id) = (2, id)", "(1, id) = (2, id)", "functions cannot be compared"},
	} {
		_, system := compile(t, c.file, "run "+c.text)
		_, last, _ := finish(t.Context(), system, 0)
		require.NotNil(t, last.Failure, c.text)
		assert.Equal(t, c.at, last.Failure.Span.Text())
		assert.Equal(t, c.message, last.Failure.Message)
	}
}

func TestLimitsCutTheStep(t *testing.T) {
	for text, want := range map[string]semantics.Limit{
		"let rec f n = f (n + 1) run f 0":                                                              semantics.LimitFuel,
		"let rec f () = f () run f ()":                                                                 semantics.LimitFuel,
		"let rec f n = 1 + f n run f 0":                                                                semantics.LimitSize,
		"type t = T of t ref | E run let c = ref E in c := T c; toString c":                            semantics.LimitSize,
		"type t = T of t ref | E let tie c = c := T c; c run tie (ref E) = tie (ref E)":                semantics.LimitFuel,
		"type t = T of t * t | E let rec f n t = if n = 0 then t else f (n - 1) (T (t, t)) run f 60 E": semantics.LimitSize,
		"let rec f () = spawn (); f () run f ()":                                                       semantics.LimitSize,
	} {
		_, system := compile(t, "limit.aeff", text)
		_, last, _ := finish(t.Context(), system, 3_000_000)
		require.NotNil(t, last.Cut, text)
		assert.Equal(t, want, last.Cut.Limit, text)
	}
}

func TestContextCutsTheStep(t *testing.T) {
	_, system := compile(t, "count.mlt", "let rec f n = f (n + 1) run f 0")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, last, _ := finish(ctx, system, 1<<60)
	assert.Equal(t, semantics.LimitInterrupt, last.Cut.Limit)
}

// A heapWatcher is a context that measures the live heap when it is polled.
type heapWatcher struct {
	context.Context
	polls int
	peak  uint64
}

func (w *heapWatcher) Err() error {
	if w.polls++; w.polls%100 == 1 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		w.peak = max(w.peak, stats.HeapAlloc)
	}
	return nil
}

func TestLoopsTakeConstantMemory(t *testing.T) {
	peak := func(n int) int64 {
		_, system := compile(t, "loop.mlt", fmt.Sprintf("let rec loop n sum = if n = 0 then sum else sum + n |> loop (n - 1) run loop %d 0", n))
		watcher := &heapWatcher{Context: t.Context()}
		output, _, _ := finish(watcher, system, 0)
		require.Equal(t, fmt.Sprintf("return %d\n", n*(n+1)/2), output)
		return int64(watcher.peak)
	}
	assert.Less(t, peak(1_000_000)-peak(10_000), int64(1<<20))
}

func TestLongProgramsAndDeepValues(t *testing.T) {
	const n = 30_000
	for text, want := range map[string]string{
		"run let x = 0 in " + strings.Repeat("let x = x + 1 in\n", n) + "x": fmt.Sprint(n),
		"let x = 0\n" + strings.Repeat("let x = x\n", n) + "run x":          "0",
		"run length [" + strings.Repeat("id 1; ", n) + "1]":                 fmt.Sprint(n + 1),
		"run let xs = map id (range 1 200000) in xs = xs":                   "true",
	} {
		_, system := compile(t, "long.aeff", text)
		require.Equal(t, []string{"=> return " + want}, searchAll(t, system, semantics.Mode{Reduce: true}, 10).sorted())
	}
}

func TestInjectMatchesTheSetting(t *testing.T) {
	const text = "operation a : int * [|int -> int|] run await (promise (a (x, f) -> <<unbox f x>>))"
	const interrupt = "a (-3, [|fun n -> n * n|])"
	_, system := compile(t, "wait.aeff", text)
	_, run := replay(t, system, []int{0, 0})
	require.Zero(t, run.Ready())
	injector := run.(interface{ Inject(string) error })
	for bad, want := range map[string]string{"b 1": "unknown operation", "a 1": "type error", "a": "no payload", "a (id 1, [|id|])": "must be a value"} {
		require.ErrorContains(t, injector.Inject(bad), want)
	}
	require.NoError(t, injector.Inject(interrupt))
	choices := []int{0, 0}
	for ; run.Ready() > 0; run.Take(0) {
		choices = append(choices, 0)
	}
	assert.Equal(t, []string{"return 9"}, run.Judge(nil).Results)

	_, system = compile(t, "wait.aeff", text, interrupt)
	_, run = replay(t, system, choices)
	assert.Equal(t, []string{"return 9"}, run.Judge(nil).Results)
}

func TestInterruptsArriveAtAnyMoment(t *testing.T) {
	_, system := compile(t, "first.aeff", "operation a : int run await (promise (a x -> <<x>>)) run send a 0", "a 1", "a 2")
	for _, reduce := range []bool{false, true} {
		assert.Equal(t, []string{"↑ a 0\n=> return () | return 0", "↑ a 0\n=> return () | return 1", "↑ a 0\n=> return () | return 2"},
			searchAll(t, system, semantics.Mode{Reduce: reduce}, 1000).sorted())
	}
}

func TestPrintingRacesWithHandlers(t *testing.T) {
	for text, want := range map[string]int{
		"let p = promise (a x -> <<x>>) in toString p":                    2,
		"let c = ref 0 in promise (a x -> c := x; <<x>>); toString c":     2,
		"let c = ref 0 in promise (a x -> c := x; <<x>>); mem c [ref 0]":  2,
		"let p = promise (a x -> <<x>>) in let y = await p in toString y": 1,
	} {
		_, system := compile(t, "race.aeff", "operation a : int run send a 1 run "+text)
		assert.Len(t, searchAll(t, system, semantics.Mode{Reduce: true}, 1000), want, text)
	}
}
