package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/interp"
)

// A change to a reduction shows here. More states are a loss; fewer need an argument.
func TestModelsKeepTheirSizes(t *testing.T) {
	for _, model := range []struct {
		name    string
		options interp.Options
		states  int64
	}{
		{"paxos", interp.Options{}, 48710},
		{"vote", interp.Options{Set: []string{"n=4"}, Extra: []string{"crash=1"}}, 10503},
	} {
		system, err := interp.Load(t.Context(), "models/"+model.name+".rml", model.options)
		require.NoError(t, err)
		result, err := explore.Explore(t.Context(), system, explore.Options{})
		require.NoError(t, err)
		require.Equal(t, explore.OK, result.Verdict(), model.name)
		require.Equal(t, model.states, result.States, model.name)
	}
}
