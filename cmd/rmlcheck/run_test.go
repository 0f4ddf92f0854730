package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/interp"
	"rmlcheck/semantics"
)

func TestImpossibleChoicesAreRefused(t *testing.T) {
	const path = "testdata/v1/faults.rml"
	system, err := interp.Load(t.Context(), path, semantics.LoadOptions{})
	require.NoError(t, err)
	for _, choices := range [][]int{{1}, {0, 7}, make([]int, 1000)} {
		schedule := semantics.Schedule{Digest: system.Info().Digest, Settings: system.Info().Settings, Choices: choices}
		for _, format := range []string{"text", "mermaid"} {
			got := invoke("run", path, "--schedule", schedule.String(), "--format", format)
			assert.Equal(t, statusBadInput, got.status)
			assert.Contains(t, got.stderr, "schedule")
		}
	}
}
