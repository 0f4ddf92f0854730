package specs_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"rmlcheck/explore"
	"rmlcheck/interp/rml"
	"rmlcheck/interp/rml/testdata/generate"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

// TestReductionsKeepClaims checks claims of safety and liveness on generated programs,
// unreduced and reduced. It lists no runs, so it is quick enough for many programs.
func TestReductionsKeepClaims(t *testing.T) {
	for _, scheduler := range []string{"atomic", "cooperative", "preemptive"} {
		t.Run(scheduler, func(t *testing.T) {
			tried, err := generate.Compare(uint64(*firstSeed), uint64(*programs), func(seed uint64) error {
				source := generate.Mixed(seed, scheduler)
				if err := compareClaims(t.Context(), source, scheduler, rand.New(rand.NewPCG(seed, 2))); err != nil {
					return fmt.Errorf("%w\n%s", err, source)
				}
				return nil
			})
			if err != nil {
				t.Fatal(err)
			}
			t.Logf("compared %d programs, from %d seeds", *programs, tried)
		})
	}
}

func compareClaims(ctx context.Context, source, scheduler string, random *rand.Rand) error {
	program, err := syntax.Parse(ctx, parse.NewSource("program.rml", source), syntax.Options{})
	if err != nil {
		return err
	}
	system, err := rml.New(ctx, program, rml.Options{Scheduler: scheduler})
	if err != nil {
		return err
	}
	claims := claimsFromOneRun(system, random)
	var text strings.Builder
	for _, c := range claims {
		text.WriteString(c.text + "\n")
	}
	options := specs.Options{Search: explore.Options{NoReduce: true, MaxStates: 1500, Fuel: bruteFuel, Workers: 1}}
	unreduced, err := specs.Check(ctx, system, text.String(), options)
	if err != nil {
		return err
	}
	for _, c := range unreduced.Suites[0].Claims {
		if c.Status == specs.Incomplete {
			return generate.ErrTooLarge
		}
	}
	options.Search.NoReduce, options.Search.MaxStates = false, 20_000
	specs.WithUnreducedStates(1)(&options)
	reduced, err := specs.Check(ctx, system, text.String(), options)
	if err != nil {
		return err
	}
	for i, c := range claims {
		want, got := unreduced.Suites[0].Claims[i], reduced.Suites[0].Claims[i]
		if got.Status == specs.Incomplete && !isSmall(ctx, system) {
			return generate.ErrTooLarge // the unreduced search was cut too, but had met a run that decides
		}
		if got.Status != want.Status || got.Status == specs.Error {
			return fmt.Errorf("of\n%s%q is %s (%s), but unreduced %s (%s)", &text, c.text, got.Status, got.Message, want.Status, want.Message)
		}
		if err := judgeRun(system, c, got); err != nil {
			return fmt.Errorf("of\n%s%q: %w", &text, c.text, err)
		}
	}
	return nil
}

func isSmall(ctx context.Context, system semantics.System) bool {
	result, err := explore.Explore(ctx, system, explore.Options{NoReduce: true, MaxStates: 1500, Fuel: bruteFuel, Workers: 1})
	return err != nil || result.Complete()
}

// claimsFromOneRun makes two claims about the events of a run. More would share
// a search, and between them watch so much that it could drop nothing.
func claimsFromOneRun(system semantics.System, random *rand.Rand) []randomClaim {
	run := play(system, nil, 40)
	watched := ofKinds(semantics.Print, semantics.Send, semantics.Recv, semantics.Spawn)
	maker := claimMaker{Rand: random, runs: []listedRun{run}, events: eventsOf(run.steps, watched)}
	if len(maker.events) == 0 {
		return []randomClaim{maker.invariantClaim()}
	}
	return []randomClaim{maker.ltlClaim(), pick(random, maker.invariantClaim(), maker.quantify(maker.eventTest()), maker.quantify(maker.outputTest()))}
}
