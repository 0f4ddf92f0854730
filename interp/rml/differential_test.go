package rml_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/interp/rml"
	"rmlcheck/interp/rml/testdata/generate"
	"rmlcheck/interp/rml/testdata/reference"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

var (
	programCount = flag.Uint64("programs", 150, "how many generated programs of each sort to try")
	firstSeed    = flag.Uint64("first-seed", 0, "the seed of the first generated program")
)

// The limits beyond which a generated program is left out of a comparison.
const (
	referenceStates = 1500
	referenceFuel   = 5000
	engineStates    = 4000
	quickStates     = 1500
)

var errTooLarge = generate.ErrTooLarge

func searchProgram(program *syntax.Program, scheduler string, options explore.Options) (*explore.Result, error) {
	return searchWithin(context.Background(), program, scheduler, options)
}

func searchWithin(ctx context.Context, program *syntax.Program, scheduler string, options explore.Options) (*explore.Result, error) {
	// Any settings follow the scheduler, as in "atomic lose=1".
	words := strings.Fields(scheduler)
	system, err := rml.New(context.Background(), program, rml.Options{Scheduler: words[0], Extra: words[1:]})
	if err != nil {
		return nil, err
	}
	options.Workers = max(options.Workers, 1)
	return explore.Explore(ctx, system, options)
}

func engineSummary(r *explore.Result) summary {
	s := summary{Count: "infinite", Texts: slices.Sorted(slices.Values(r.Outputs.First(reference.MaxTexts)))}
	if n, finite := r.Outputs.Count(); finite {
		s.Count = n.String()
	}
	for _, f := range r.Findings {
		s.Findings = append(s.Findings, findingName(reference.Finding{Kind: f.Kind, Line: f.Span.Line()}))
	}
	return s
}

// compareExplorers checks that the reference, the unreduced search and the
// reduced search agree. If only the reference gives up, it compares the other two.
func compareExplorers(program *syntax.Program, scheduler string) error {
	options := explore.Options{NoReduce: true, MaxStates: engineStates, Fuel: referenceFuel}
	plain, err := searchProgram(program, scheduler, options)
	if err != nil {
		return err
	}
	var want *reference.Result
	if !plain.Complete() {
		want = reference.Explore(program, scheduler, referenceStates/10, referenceFuel)
	} else if plain.States <= referenceStates/2 {
		want = reference.Explore(program, scheduler, referenceStates, referenceFuel)
	}
	switch {
	case !plain.Complete() && want == nil:
		return errTooLarge
	case !plain.Complete():
		return fmt.Errorf("unreduced: %w, but the reference has %d states", plain.Cut, want.States)
	case want != nil:
		err = errors.Join(referenceSummary(want).check(engineSummary(plain)), checkAgainstReference(plain, want))
	}
	if err = errors.Join(err, checkWitnesses(program, plain)); err != nil {
		return fmt.Errorf("unreduced: %w", err)
	}
	return compareReduced(program, scheduler, plain)
}

// compareReductions is the quick part of compareExplorers: it trusts the unreduced search.
func compareReductions(program *syntax.Program, scheduler string) error {
	plain, err := searchProgram(program, scheduler, explore.Options{NoReduce: true, MaxStates: quickStates, Fuel: referenceFuel})
	if err != nil {
		return err
	}
	if !plain.Complete() {
		return errTooLarge
	}
	return compareReduced(program, scheduler, plain)
}

func compareReduced(program *syntax.Program, scheduler string, plain *explore.Result) error {
	options := explore.Options{MaxStates: 4 * engineStates, Fuel: referenceFuel}
	reduced, err := searchProgram(program, scheduler, options)
	if err != nil {
		return err
	}
	if err = errors.Join(checkReduced(plain, reduced), checkWitnesses(program, reduced)); err != nil {
		return fmt.Errorf("reduced: %w", err)
	}
	if err := checkCut(program, scheduler, plain); err != nil {
		return err
	}
	if len(reduced.Findings) == 0 || reduced.States >= plain.States {
		return nil
	}
	// A small program gets its traces from a second, unreduced search. With no room
	// for that, they come from the reduced graph, as those of a large program do.
	options.MaxStates = reduced.States
	if reduced, err = searchProgram(program, scheduler, options); err != nil {
		return err
	}
	if err = checkWitnesses(program, reduced); err != nil {
		return fmt.Errorf("reduced, within %d states: %w", options.MaxStates, err)
	}
	return nil
}

// checkCut sees that a search of a few states claims no wait that the whole search
// does not. A run that fails has no end, so its waits are not in the whole report.
func checkCut(program *syntax.Program, scheduler string, whole *explore.Result) error {
	if slices.ContainsFunc(whole.Findings, func(f explore.Finding) bool { return f.Kind == semantics.Assertion || f.Kind == semantics.RuntimeError }) {
		return nil
	}
	cut, err := searchProgram(program, scheduler, explore.Options{MaxStates: 3, Fuel: referenceFuel})
	if err != nil {
		return err
	}
	for _, f := range cut.Findings {
		same := func(g explore.Finding) bool {
			return g.Kind == f.Kind && (g.Span == f.Span || hasFreePosition(f.Kind) || f.Kind.IsWarning())
		}
		if !slices.ContainsFunc(whole.Findings, same) {
			return fmt.Errorf("a search that was cut claims %s at %s", f.Kind, f.Span)
		}
	}
	return nil
}

// checkAgainstReference checks what a summary leaves out: that traces are the
// shortest, and that an unreceived message is blamed on a send that left one.
func checkAgainstReference(r *explore.Result, want *reference.Result) error {
	shortest := map[reference.Finding]int{}
	for _, f := range r.Findings {
		name := reference.Finding{Kind: f.Kind, Line: f.Span.Line()}
		if f.Kind == semantics.UnreceivedMessage {
			if !want.Unreceived[name.Line] {
				return fmt.Errorf("no message from line %d is left at an end", name.Line)
			}
			name.Line = 0
		}
		length := len(f.Trace.Steps)
		if steps, known := shortest[name]; f.Trace.Schedule.Loop == 0 && (!known || length < steps) {
			shortest[name] = length
		}
	}
	for name, steps := range shortest {
		if least := want.Findings[name]; least != 0 && steps > least {
			return fmt.Errorf("the trace of %s has %d steps, but %d are enough", findingName(name), steps, least)
		}
	}
	return nil
}

func checkReduced(plain, reduced *explore.Result) error {
	if !reduced.Complete() {
		return fmt.Errorf("%w, but there are only %d states unreduced", reduced.Cut, plain.States)
	}
	places := func(r *explore.Result) summary {
		s := engineSummary(r)
		for i, f := range r.Findings {
			if s.Findings[i] = string(f.Kind); !hasFreePosition(f.Kind) {
				s.Findings[i] += ":" + f.Span.String()
			}
		}
		return s
	}
	if err := places(plain).check(places(reduced)); err != nil {
		return err
	}
	for _, pair := range [][2]*explore.Result{{plain, reduced}, {reduced, plain}} {
		if text, found, err := pair[0].Outputs.Outside(context.Background(), pair[1].Outputs); err != nil || found {
			return errors.Join(err, fmt.Errorf("only one search has the output %q", text))
		}
	}
	return nil
}

// compareRuns checks the ordinary interpreter against the reference's.
func compareRuns(program *syntax.Program, _ string) error {
	want := reference.Run(program, 500, referenceFuel)
	if want == nil {
		return errTooLarge
	}
	got, err := interpret(program, 500)
	if err != nil {
		return err
	}
	if got.Failure != nil && want.Failure != nil && want.Failure.Line == 0 {
		got.Failure.Line = 0
	}
	if !reflect.DeepEqual(got, *want) {
		return fmt.Errorf("the run prints %q and fails with %v, want %q and %v", got.Output, got.Failure, want.Output, want.Failure)
	}
	return nil
}

// compareWorkers checks that the number of workers changes nothing in a result.
func compareWorkers(program *syntax.Program, scheduler string) error {
	for _, noReduce := range []bool{true, false} {
		var results [2]*explore.Result
		for i, workers := range []int{1, 4} {
			r, err := searchProgram(program, scheduler, explore.Options{NoReduce: noReduce, Workers: workers, MaxStates: engineStates, Fuel: referenceFuel})
			if err != nil {
				return err
			}
			if !r.Complete() {
				return errTooLarge
			}
			results[i] = r
		}
		one, four := results[0], results[1]
		if one.States != four.States || one.Transitions != four.Transitions || !reflect.DeepEqual(one.Findings, four.Findings) {
			return fmt.Errorf("one worker and four differ in their counts or findings (%d and %d states)", one.States, four.States)
		}
		if err := engineSummary(one).check(engineSummary(four)); err != nil {
			return err
		}
	}
	return nil
}

type comparison func(program *syntax.Program, scheduler string) error

// safely turns a panic into a failure, so that its program is shrunk and shown.
func (compare comparison) safely(program *syntax.Program, scheduler string) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return compare(program, scheduler)
}

// require stops the test with a small program if the comparison fails on source.
// It reports whether the program was small enough to compare.
func (compare comparison) require(t *testing.T, name, source, scheduler string) bool {
	t.Helper()
	program, err := parseText(source)
	require.NoError(t, err, source)
	err = compare.safely(program, scheduler)
	if err != nil && !errors.Is(err, errTooLarge) {
		source, err = compare.shrink(source, scheduler, err)
		t.Fatalf("%s, %s: %v\n%s", name, scheduler, err, source)
	}
	return err == nil
}

// shrink deletes runs of lines for as long as the comparison still fails.
func (compare comparison) shrink(source, scheduler string, failure error) (string, error) {
	lines := slices.Collect(strings.Lines(source))
	for before := 0; before != len(lines); {
		before = len(lines)
		for width := min(len(lines), 16); width > 0; width-- {
			for start := len(lines) - width; start >= 0; start = min(start-1, len(lines)-width) {
				fewer := slices.Delete(slices.Clone(lines), start, start+width)
				if program, err := parseText(strings.Join(fewer, "")); err == nil {
					if err := compare.safely(program, scheduler); err != nil && !errors.Is(err, errTooLarge) {
						lines, failure = fewer, err
					}
				}
			}
		}
	}
	return strings.Join(lines, ""), failure
}

// onGenerated runs the comparison on count programs. Most must be small enough.
func (compare comparison) onGenerated(t *testing.T, flavour func(uint64) string, count uint64, schedulers ...string) {
	t.Helper()
	for _, scheduler := range schedulers {
		compared := uint64(0)
		for seed := *firstSeed; seed < *firstSeed+count; seed++ {
			if compare.require(t, fmt.Sprint("seed ", seed), flavour(seed), scheduler) {
				compared++
			}
		}
		t.Logf("%s: compared %d of %d programs", scheduler, compared, count)
		require.GreaterOrEqual(t, compared, count*3/4)
	}
}

func TestExplorersAgreeOnConcurrentPrograms(t *testing.T) {
	t.Parallel()
	comparison(compareExplorers).onGenerated(t, generate.Concurrent, *programCount, everyScheduler()...)
}

// One program in sixteen also goes to the reference, which is slow.
func TestReductionsKeepFindingsAndOutputs(t *testing.T) {
	for _, scheduler := range everyScheduler() {
		t.Run(scheduler, func(t *testing.T) {
			choose := func(seed uint64) comparison {
				if seed%16 == 0 {
					return compareExplorers
				}
				return compareReductions
			}
			tried, err := generate.Compare(*firstSeed, *programCount, func(seed uint64) error {
				source := generate.Mixed(seed, scheduler)
				if *programCount == 1 {
					t.Logf("seed %d:\n%s", seed, source)
				}
				program, err := parseText(source)
				if err != nil {
					return err
				}
				return choose(seed).safely(program, scheduler)
			})
			if failure, ok := errors.AsType[*generate.Failure](err); ok {
				choose(failure.Seed).require(t, fmt.Sprint("seed ", failure.Seed), generate.Mixed(failure.Seed, scheduler), scheduler)
			}
			require.NoError(t, err)
			t.Logf("compared %d programs, from %d seeds", *programCount, tried)
		})
	}
}

func TestExplorersAgreeOnSequentialPrograms(t *testing.T) {
	t.Parallel()
	comparison(compareExplorers).onGenerated(t, generate.Sequential, *programCount/2, everyScheduler()...)
}

func TestRunsAgreeWithReference(t *testing.T) {
	t.Parallel()
	comparison(compareRuns).onGenerated(t, generate.Concurrent, *programCount, "cooperative")
	comparison(compareRuns).onGenerated(t, generate.Sequential, *programCount, "cooperative")
}

func TestWorkersAgreeOnGeneratedPrograms(t *testing.T) {
	t.Parallel()
	comparison(compareWorkers).onGenerated(t, generate.Concurrent, *programCount/8, everyScheduler()...)
}

// Each program in testdata/traps is one on which some part of the engine could go wrong.
func TestExplorersAgreeOnTraps(t *testing.T) {
	t.Parallel()
	eachArchive(t, "traps", func(t *testing.T, archive *txtar.Archive) {
		for _, file := range archive.Files {
			t.Run(file.Name, func(t *testing.T) {
				compared := false
				comparison(compareRuns).require(t, file.Name, string(file.Data), "cooperative")
				for _, scheduler := range everyScheduler() {
					compared = comparison(compareExplorers).require(t, file.Name, string(file.Data), scheduler) || compared
				}
				require.True(t, compared, "it is too large under every scheduler")
			})
		}
	})
}

// In each race, the reduction must see that another task will use a ref or a
// handle, by whichever way it comes to it.
func TestReductionFollowsValues(t *testing.T) {
	t.Parallel()
	const show = "let h : handle = spawn (fun (p : handle) -> recv p >>= fun (m : string) -> return (println m)) with self\n"
	const tell = "let h : handle = spawn (fun (p : handle) -> send \"a\" to p) with self\n"
	const fork = "let _ = recv self >>= fun (_ : string) ->\n%s\nlet () = send \"fork\" to self\n"
	races := []struct{ value, typ, program string }{
		{"x", "int ref", "let x : int ref = ref 0\nlet _ = spawn (fun (_ : unit) -> ROUTE := 1) with ()\nlet () = println (!x)"},
		{"x", "int ref", "let x : int ref = ref 0\nlet _ = spawn (fun (_ : unit) -> println (!ROUTE)) with ()\nlet () = x := 1"},
		{"h", "handle", show + fmt.Sprintf(fork, `return (send "a" to ROUTE)`) + `let () = send "b" to h`},
		{"h", "handle", tell + fmt.Sprintf(fork, "recv ROUTE") + "let _ = recv h"},
		{"self", "handle", fmt.Sprintf(fork, "recv ROUTE") + "let _ = recv self\nlet () = send \"a\" to self"},
	}
	for _, race := range races {
		for _, route := range generate.Detours() {
			route = strings.NewReplacer("V", race.value, "T", race.typ).Replace(route)
			source := generate.Helpers + strings.Replace(race.program, "ROUTE", route, 1)
			require.True(t, comparison(compareExplorers).require(t, route, source, "cooperative"))
		}
	}
}

func TestExplorersAgreeOnTimeouts(t *testing.T) {
	settings := func(seed uint64) (comparison, string) {
		if seed%5 == 0 {
			return compareFaults(randomFaults(seed)), everyScheduler()[seed%3]
		}
		return compareExplorers, everyScheduler()[seed%3]
	}
	_, err := generate.Compare(*firstSeed, *programCount, func(seed uint64) error {
		program, err := parseText(generate.Timeouts(seed))
		if err != nil {
			return err
		}
		compare, scheduler := settings(seed)
		return compare.safely(program, scheduler)
	})
	if failure, ok := errors.AsType[*generate.Failure](err); ok {
		compare, scheduler := settings(failure.Seed)
		compare.require(t, fmt.Sprint("seed ", failure.Seed), generate.Timeouts(failure.Seed), scheduler)
	}
	require.NoError(t, err)
}
