package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/interp"
)

// A change to a reduction shows here. More states are a loss; fewer need an argument.
func TestPaxosKeepsItsSize(t *testing.T) {
	system, err := interp.Load(t.Context(), "models/paxos.rml", interp.Options{})
	require.NoError(t, err)
	result, err := explore.Explore(t.Context(), system, explore.Options{})
	require.NoError(t, err)
	require.Equal(t, explore.OK, result.Verdict())
	require.EqualValues(t, 48710, result.States)
}
