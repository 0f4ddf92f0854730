package accesses

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/semantics"
)

func TestFirstReadsAndLastWritesKeepTheirPlaces(t *testing.T) {
	var f Filter[string, string]
	events := slices.Repeat([]string{"print"}, maxPlain)
	for i := range 3 {
		events = f.Add(events, semantics.Read, "x", fmt.Sprint("read x ", i))
		events = f.Add(events, semantics.Write, "x", fmt.Sprint("write x ", i+1))
		events = append(events, fmt.Sprint("print ", i))
	}
	events = f.Add(events, semantics.Write, "y", "write y")
	events = f.Add(events, semantics.Read, "y", "read y")
	require.Equal(t, []string{"read x 0", "print 0", "print 1", "write x 3", "print 2", "write y"}, f.Finish(events)[maxPlain:])
	require.Empty(t, f.Finish(nil), "the next step starts afresh")
}

func TestTheCellsOfAStepAreBounded(t *testing.T) {
	var f Filter[int, int]
	var events []int
	for cell := range 5 * maxCells {
		events = f.Add(events, semantics.Write, cell, cell)
	}
	require.Len(t, f.Finish(events), maxPlain+maxCells)
}
