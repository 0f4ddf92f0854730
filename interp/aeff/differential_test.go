package aeff_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/interp/aeff"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/aeff"
	"rmlcheck/semantics"
)

var scale = flag.Int("scale", 1, "multiplies the number of generated programs")

func compile(t testing.TB, name, text string, interrupts ...string) (*syntax.Program, semantics.System) {
	t.Helper()
	program, err := syntax.Parse(t.Context(), parse.NewSource(name, text), syntax.Options{})
	require.NoError(t, err, text)
	system, err := aeff.New(t.Context(), program, aeff.Options{Interrupts: interrupts})
	require.NoError(t, err, text)
	return program, system
}

// outcomes is a set of outputs, each followed by the results of its run.
type outcomes map[string]bool

const aborts = "aborts"

func endOf(results []string) string {
	return "=> " + strings.Join(slices.Sorted(slices.Values(results)), " | ")
}

func (o outcomes) add(output string, rest outcomes) {
	for outcome := range rest {
		if outcome != aborts {
			outcome = output + outcome
		}
		o[outcome] = true
	}
}

func (o outcomes) sorted() []string { return slices.Sorted(maps.Keys(o)) }

// searchAll finds the outcomes of a Space that has no cycles, or nil if it has
// more than budget states. It replays the first path to each end. Watched events
// count as output.
func searchAll(t *testing.T, system semantics.System, mode semantics.Mode, budget int) outcomes {
	space, err := system.Open(t.Context(), mode)
	require.NoError(t, err)
	known := map[string]outcomes{}
	var visit func(state semantics.State, path []uint32, output string) outcomes
	visit = func(state semantics.State, path []uint32, output string) outcomes {
		for len(state) > 0 && state[len(state)-1] == 0 {
			state = state[:len(state)-1]
		}
		key := fmt.Sprint(state)
		if found, ok := known[key]; ok || len(known) > budget {
			return found
		}
		var expansion semantics.Expansion
		space.Expand(state, semantics.Ample, &expansion)
		found := outcomes{}
		if len(expansion.Successors) == 0 {
			results := space.Judge(state).Results
			found[endOf(results)] = true
			choices, _ := space.Choices(path)
			gotOutput, run := replay(t, system, choices)
			require.Equal(t, output, gotOutput)
			require.Zero(t, run.Ready())
			require.Equal(t, results, run.Judge(nil).Results)
		}
		for i, successor := range expansion.Successors {
			label := space.Label(successor.Label)
			require.Nil(t, label.Cut)
			if successor.Outcome == semantics.Fails {
				found[aborts] = true
				continue
			}
			seen := label.Output
			for _, e := range label.Events {
				seen += fmt.Sprintln(e.Kind, e.Actor, e.Peer, e.Text)
			}
			found.add(seen, visit(expansion.Apply(state, i), append(slices.Clip(path), successor.Move), output+label.Output))
		}
		known[key] = found
		return found
	}
	if found := visit(space.Initial(), nil, ""); len(known) <= budget {
		return found
	}
	return nil
}

func replay(t *testing.T, system semantics.System, choices []int) (string, semantics.Run) {
	var output strings.Builder
	run := system.Start(t.Context(), semantics.RunOptions{Output: &output})
	for _, choice := range choices {
		run.Take(choice)
	}
	return output.String(), run
}

// eachProgram requires that check can judge at least half of the programs.
func eachProgram(t *testing.T, count, size int, check func(text string, p *syntax.Program, system semantics.System) bool) {
	judged := 0
	for seed := range count * *scale {
		text := generate(uint64(seed), size)
		if p, system := compile(t, "generated.aeff", text); check(text, p, system) {
			judged++
		}
	}
	t.Logf("compared %d of %d programs", judged, count**scale)
	require.GreaterOrEqual(t, judged, count**scale/2)
}

func agreesWithRewriter(t *testing.T, count, size int, hasty bool) {
	eachProgram(t, count, size, func(text string, p *syntax.Program, system semantics.System) bool {
		want := rewriteAll(p, hasty, 3000)
		if want == nil {
			return false
		}
		for _, mode := range []semantics.Mode{{}, {Reduce: true}, {Reduce: true, Observation: semantics.Observation{Fair: true}}} {
			require.Equal(t, want.sorted(), searchAll(t, system, mode, 1e6).sorted(), "%+v\n%s", mode, text)
		}
		return true
	})
}

func TestAgreesWithTheLiteralRewriter(t *testing.T) { agreesWithRewriter(t, 120, 2, false) }

func TestAgreesWithTheHastyRewriter(t *testing.T) { agreesWithRewriter(t, 150, 4, true) }

func TestReductionKeepsOutcomes(t *testing.T) {
	eachProgram(t, 200, 5, func(text string, _ *syntax.Program, system semantics.System) bool {
		want := searchAll(t, system, semantics.Mode{}, 3000)
		if want != nil {
			require.Equal(t, want.sorted(), searchAll(t, system, semantics.Mode{Reduce: true}, 1e6).sorted(), text)
		}
		return want != nil
	})
}

// A fair search is never flattened.
func TestFlatteningKeepsOutcomes(t *testing.T) {
	for seed := range 150 * *scale {
		text := generateFanIn(uint64(seed))
		_, system := compile(t, "fan.aeff", text)
		want := searchAll(t, system, semantics.Mode{Reduce: true, Observation: semantics.Observation{Fair: true}}, 1e6)
		require.Equal(t, want.sorted(), searchAll(t, system, semantics.Mode{Reduce: true}, 1e6).sorted(), text)
	}
}

func TestReductionKeepsTheOrderOfWatchedEvents(t *testing.T) {
	kinds, turn := []semantics.EventKind{semantics.Send, semantics.Recv, semantics.Spawn, semantics.Print}, 0
	eachProgram(t, 200, 3, func(text string, _ *syntax.Program, system semantics.System) bool {
		turn++
		watch := func(e semantics.Event) bool { return e.Kind == kinds[turn%len(kinds)] }
		words := func(mode semantics.Mode, budget int) []string {
			// The order of a watched event and an unwatched print is not kept.
			found := outcomes{}
			for outcome := range searchAll(t, system, mode, budget) {
				lines := slices.DeleteFunc(strings.Split(outcome, "\n"), func(line string) bool { return strings.HasPrefix(line, "↑") })
				found[strings.Join(lines, "\n")] = true
			}
			return found.sorted()
		}
		want := words(semantics.Mode{Observation: semantics.Observation{Watch: watch}}, 1000)
		for _, fair := range []bool{false, true} {
			if len(want) > 0 {
				require.Equal(t, want, words(semantics.Mode{Reduce: true, Observation: semantics.Observation{Watch: watch, Fair: fair}}, 1e6), text)
			}
		}
		return len(want) > 0
	})
}
