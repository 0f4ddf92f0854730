package rml_test

import (
	"testing"

	"rmlcheck/interp/rml/testdata/generate"
)

// FuzzPipeline checks, runs and searches well-typed programs, and replays what it finds.
func FuzzPipeline(f *testing.F) {
	for _, script := range []string{"", "\x00", "\xff", "\x80\x20\x20\x20\x20\x20\x20\x20\x20\x20\x20\x20\x20\x20\x20\x20\x20"} {
		for scheduler := range byte(3) {
			f.Add([]byte(script), scheduler)
		}
	}
	f.Fuzz(func(t *testing.T, script []byte, scheduler byte) {
		source := generate.FromBytes(script)
		for _, compare := range []comparison{compareRuns, compareExplorers} {
			compare.require(t, "fuzzed", source, everyScheduler()[scheduler%3])
		}
	})
}
