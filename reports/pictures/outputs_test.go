package pictures

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// A chooser prints one of some texts.
type chooser []string

func (chooser) Initial() bool { return false }

func (chooser) Judge(bool) semantics.Ending { return semantics.Ending{} }

func (c chooser) Steps(done bool) (steps []semantics.Transition[bool]) {
	if done {
		return nil
	}
	for _, text := range c {
		step := semantics.Step{Actor: semantics.Actor{Name: "main"}, Events: []semantics.Event{{Kind: semantics.Print, Text: text}}}
		steps = append(steps, semantics.Transition[bool]{Step: step, To: true})
	}
	return steps
}

func TestByLinesKeepsTheTextsAndTheLinesWhole(t *testing.T) {
	texts := chooser{"go\nrequest 1\n", "go\nrequest 2\nbye\n", "go\nresponse 1\n", "stop\nrequest 1\n", "stop\n"}
	result, err := explore.Explore(t.Context(), semantics.FromModel(semantics.Info{}, texts), explore.Options{})
	require.NoError(t, err)
	states := byLines(result.Outputs, 100)
	var spelt []string
	var spell func(id int, text string)
	spell = func(id int, text string) {
		if states[id].Final {
			spelt = append(spelt, text)
		}
		for _, e := range states[id].Edges {
			require.Regexp(t, "\n$", e.Text)
			spell(e.To, text+e.Text)
		}
	}
	spell(0, "")
	require.Equal(t, slices.Sorted(slices.Values(texts)), slices.Sorted(slices.Values(spelt)))
}
