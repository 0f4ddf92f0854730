package rml_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/interp/rml"
	"rmlcheck/interp/rml/testdata/generate"
	"rmlcheck/interp/rml/testdata/reference"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

type flaggedCase struct {
	Flags []string
	summary
}

// settings returns the scheduler and the settings, as searchProgram takes them.
func (c flaggedCase) settings() string {
	words := []string{"cooperative"}
	for i := 0; i < len(c.Flags); i += 2 {
		if name := strings.TrimPrefix(c.Flags[i], "--"); name == "scheduler" {
			words[0] = c.Flags[i+1]
		} else {
			words = append(words, name+"="+c.Flags[i+1])
		}
	}
	return strings.Join(words, " ")
}

func TestFaultConformance(t *testing.T) {
	t.Parallel()
	eachCase(t, "faults", func(t *testing.T, path string, searches []flaggedCase) {
		program, err := syntax.Load(t.Context(), path, syntax.Options{})
		require.NoError(t, err)
		for _, c := range searches {
			t.Run(c.settings(), func(t *testing.T) {
				checkSearches(t, program, c.settings(), c.summary)
				for _, strategy := range []explore.Strategy{explore.Random, explore.Bounded} {
					sampled, err := searchProgram(program, c.settings(), explore.Options{Strategy: strategy, Runs: 300, Preemptions: 4, MaxStates: 20_000})
					require.NoError(t, err)
					require.NoError(t, checkWitnesses(program, sampled), strategy)
					if !strings.Contains(fmt.Sprint(c.Findings), "nontermination") && len(c.Findings) == 1 {
						assert.NotEmpty(t, sampled.Findings, strategy)
					}
				}
			})
		}
	})
}

func randomFaults(seed uint64) (faults reference.Faults, settings string) {
	random := rand.New(rand.NewPCG(seed, 13))
	budgets := []*int{&faults.Lose, &faults.Duplicate, &faults.Delay, &faults.Crash, &faults.Crash}
	for range []int{0, 1, 1, 1, 1, 1, 2, 2}[random.IntN(8)] {
		*budgets[random.IntN(len(budgets))]++
	}
	if settings = fmt.Sprintf(" lose=%d duplicate=%d delay=%d crash=%d", faults.Lose, faults.Duplicate, faults.Delay, faults.Crash); random.IntN(3) == 0 {
		faults.Faulty = []string{[]string{"main", "main.1", "main.1"}[random.IntN(3)]}
		settings += " faulty=" + faults.Faulty[0]
	}
	return faults, settings
}

func compareFaults(faults reference.Faults, settings string) comparison {
	return func(program *syntax.Program, scheduler string) error {
		// A choice can make a loop spawn tasks forever, and so each state larger than the last.
		ctx, cancel := context.WithTimeout(context.Background(), 3*time.Second)
		defer cancel()
		plain, err := searchWithin(ctx, program, scheduler+settings, explore.Options{NoReduce: true, MaxStates: referenceStates, Fuel: referenceFuel})
		if err != nil && strings.Contains(err.Error(), "no such robot") || err == nil && !plain.Complete() {
			return errTooLarge
		} else if err != nil {
			return err
		}
		want := faults.Explore(program, scheduler, 2*referenceStates, referenceFuel)
		if want == nil {
			return errTooLarge
		}
		if err := errors.Join(referenceSummary(want).check(engineSummary(plain)), checkWitnesses(program, plain)); err != nil {
			return fmt.Errorf("unreduced, with%s: %w", settings, err)
		}
		if err := compareReduced(program, scheduler+settings, plain); err != nil {
			return fmt.Errorf("with%s: %w", settings, err)
		}
		return nil
	}
}

func TestExplorersAgreeOnChoicesAndFaults(t *testing.T) {
	source := func(seed uint64) (text, scheduler string) {
		scheduler = []string{"cooperative", "atomic", "cooperative", "preemptive"}[seed%4]
		if text = generate.Tiny(seed); seed%3 == 0 {
			text = generate.Protocol(seed, "preemptive")
		}
		return generate.WithChoices(text, seed), scheduler
	}
	tried, err := generate.Compare(*firstSeed, *programCount, func(seed uint64) error {
		text, scheduler := source(seed)
		program, err := parseText(text)
		if err != nil {
			return errTooLarge // a choice was put where none can stand
		}
		return compareFaults(randomFaults(seed)).safely(program, scheduler)
	})
	if failure, ok := errors.AsType[*generate.Failure](err); ok {
		text, scheduler := source(failure.Seed)
		compareFaults(randomFaults(failure.Seed)).require(t, fmt.Sprint("seed ", failure.Seed), text, scheduler)
	}
	require.NoError(t, err)
	t.Logf("compared %d programs, from %d seeds", *programCount, tried)
}

func TestTracesHaveTheFewestFaults(t *testing.T) {
	// Two lost messages end the run at once, and one only after a long count.
	program, err := parseText(`let rec count (n : int) : unit promise = if n = 0 then return () else (await _ = return () in count (n - 1))
let peer (p : handle) : unit promise = await _ = recv p in // rmlcheck:idle
  await _ = count 20 in await _ = recv p in // rmlcheck:idle
  return (send "ok" to p)
let h : handle = spawn peer with self
let _ = send "a" to h; send "b" to h; recv h`)
	require.NoError(t, err)
	for _, noReduce := range []bool{true, false} {
		result, err := searchProgram(program, "cooperative lose=2", explore.Options{NoReduce: noReduce})
		require.NoError(t, err)
		require.NotEmpty(t, result.Findings)
		for _, f := range result.Findings {
			lost := 0
			for _, step := range f.Trace.Steps {
				if step.Fault {
					lost++
				}
			}
			assert.Equal(t, 1, lost, f.Message)
		}
	}
}

func TestBadFaultsAreRefused(t *testing.T) {
	program, err := parseText("let work (_ : unit) : unit = () let _ = spawn work with ()")
	require.NoError(t, err)
	for setting, want := range map[string]string{
		"lose=-1": "--lose", "crash=many": "--crash", "faulty=wrok": "did you mean work?", "faulty=main.2": "no such robot", "faulty=main.0": "no such robot",
	} {
		_, err := rml.New(t.Context(), program, rml.Options{Extra: []string{setting}})
		assert.ErrorContains(t, err, want)
	}
}

func TestCoverageIsTheSameWithAndWithoutReduction(t *testing.T) {
	t.Parallel()
	unreached := 0
	for seed := *firstSeed; seed < *firstSeed+*programCount; seed++ {
		program, err := parseText(generate.Mixed(seed, "cooperative"))
		require.NoError(t, err)
		var all [2]*semantics.Coverage
		for i := range all {
			result, err := searchProgram(program, "cooperative", explore.Options{NoReduce: i == 0, Coverage: true, MaxStates: quickStates << (2 * i), Fuel: referenceFuel})
			require.NoError(t, err)
			if !result.Complete() {
				break
			}
			require.NoError(t, checkWitnesses(program, result), "seed %d", seed)
			if all[i] = result.Coverage; i == 1 {
				require.Equal(t, all[0], all[1], "seed %d", seed)
				unreached += len(all[0].Unreached)
			}
		}
	}
	assert.Positive(t, unreached)
}
