package aeff_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	syntax "rmlcheck/parse/aeff"
	"rmlcheck/semantics"
)

// checkEffects follows a random run. A process may send what its annotation
// allows, and what the handlers allow for the interrupts that it has handled.
func checkEffects(t *testing.T, p *syntax.Program, system semantics.System, random *rand.Rand) (sent int) {
	current := map[string][]*syntax.Annotation{}
	for _, effect := range p.Effects() {
		current[effect.Process] = []*syntax.Annotation{effect.Annotation}
	}
	extend := func(name string, from string, part func(*syntax.Annotation) *syntax.Annotation) {
		allowed := false
		for _, a := range current[from] {
			next := part(a)
			if allowed = allowed || next != nil; next != nil && !slices.Contains(current[name], next) {
				current[name] = append(current[name], next)
			}
		}
		require.True(t, allowed, "%s\n%s", name, p.Source.Text())
	}
	run := system.Start(t.Context(), semantics.RunOptions{})
	for steps := 0; run.Ready() > 0 && steps < 1000; steps++ {
		for _, e := range run.Take(random.IntN(run.Ready())).Events {
			op, _, _ := strings.Cut(e.Text, " ")
			switch e.Kind {
			case semantics.Send:
				sent++
				require.True(t, slices.ContainsFunc(current[e.Actor.Name], func(a *syntax.Annotation) bool {
					return slices.Contains(a.Signals, op)
				}), "%s sends %s\n%s", e.Actor.Name, op, p.Source.Text())
			case semantics.Recv:
				extend(e.Actor.Name, e.Actor.Name, func(a *syntax.Annotation) *syntax.Annotation { return a.Handlers[op] })
			case semantics.Spawn:
				extend(e.Peer.Name, e.Actor.Name, func(a *syntax.Annotation) *syntax.Annotation { return a.Spawns })
			}
		}
	}
	return sent
}

func TestSignalsAreWithinTheAnnotation(t *testing.T) {
	random, sent := rand.New(rand.NewPCG(1, 2)), 0
	eachProgram(t, 500, 7, func(_ string, p *syntax.Program, system semantics.System) bool {
		for range 4 {
			sent += checkEffects(t, p, system, random)
		}
		return true
	})
	require.Greater(t, sent, 1000)
}
