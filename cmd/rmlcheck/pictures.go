package main

import (
	"math"

	"github.com/spf13/cobra"
)

// pictureFlags say what a picture shows.
type pictureFlags struct {
	view     string // empty unless it was given
	maxNodes int    // 0 unless it was given
}

func (f *pictureFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(newChoice(&f.view, "", "states", "trace", "waits", "outputs"), "view",
		"`what` a picture shows: states, trace, waits or outputs")
	flags.Var(newCount(&f.maxNodes, 0, 1, math.MaxInt32), "max-nodes", "fold a picture down to `N` nodes")
}
