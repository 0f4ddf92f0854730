package aeff_test

import (
	"fmt"
	"hash/fnv"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"rmlcheck/semantics"
)

// describeRun writes all that a schedule relies on, along one random run.
func describeRun(t *testing.T, out io.Writer, text string, seed uint64) {
	_, system := compile(t, "stored.aeff", text)
	fmt.Fprintln(out, system.Info().Digest)
	random, run := rand.New(rand.NewPCG(seed, 0)), system.Start(t.Context(), semantics.RunOptions{Output: out})
	for run.Ready() > 0 {
		step := run.Take(random.IntN(run.Ready()))
		fmt.Fprintln(out, run.Ready(), step.Actor.Name, step.Rule, step.Span.Start)
		for _, e := range step.Events {
			fmt.Fprintln(out, e.Kind, e.Text)
		}
	}
	fmt.Fprintln(out, run.Judge(nil).Results)
}

// The number is what release 0.1.0 gives for the same programs and choices.
func TestStoredSchedulesKeepTheirMeaning(t *testing.T) {
	hash := fnv.New64a()
	for seed := range uint64(1000) {
		describeRun(t, hash, generate(seed, 7), seed)
	}
	assert.Equal(t, uint64(0x3016ceb533e4ee36), hash.Sum64())
}
