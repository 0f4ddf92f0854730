package main

import (
	"math"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

const (
	defaultPreemptions = 2
	defaultRuns        = 10_000
	defaultSeed        = 1
)

// sampleFlags choose a strategy that may leave schedules untried.
type sampleFlags struct {
	strategy    explore.Strategy
	preemptions int
	runs        int
	seed        uint64
	shard       shard
}

func (f *sampleFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(newChoice(&f.strategy, explore.Exhaustive, explore.Exhaustive, explore.Bounded, explore.Random), "strategy",
		"`which` schedules to try: exhaustive, bounded or random")
	flags.Var(newCount(&f.preemptions, defaultPreemptions, 0, math.MaxInt32), "preemptions",
		"with --strategy bounded, allow `K` preemptions")
	flags.Var(newCount(&f.runs, defaultRuns, 1, math.MaxInt), "runs", "with --strategy random, try `N` schedules")
	flags.Uint64Var(&f.seed, "seed", defaultSeed, "with --strategy random, the `number` that decides which")
	flags.Var(&f.shard, "shard", "do part `I/N` of a bounded or random search; see rmlcheck merge")
}

// apply refuses a flag that the strategy would ignore, and sets the options.
func (f *sampleFlags) apply(command *cobra.Command, options *explore.Options) error {
	for _, flag := range []struct {
		name     string
		strategy explore.Strategy
	}{{"preemptions", explore.Bounded}, {"runs", explore.Random}, {"seed", explore.Random}} {
		if command.Flags().Changed(flag.name) && f.strategy != flag.strategy {
			return semantics.Usagef("--%s needs --strategy %s", flag.name, flag.strategy)
		}
	}
	options.Strategy = f.strategy
	switch f.strategy {
	case explore.Bounded:
		options.Preemptions, options.Shard = f.preemptions, explore.Shard(f.shard)
	case explore.Random:
		options.Runs, options.Seed, options.Shard = f.runs, f.seed, explore.Shard(f.shard)
	default:
		if f.shard.Count > 1 {
			return semantics.Usagef("--shard needs --strategy bounded or random: an exhaustive search cannot be split")
		}
	}
	return nil
}
