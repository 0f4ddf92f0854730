package main

// The groups of flags that several commands share.

import (
	"context"
	"math"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/formats"
	"rmlcheck/semantics"
)

// limitFlags bound one run, or each step of a search.
type limitFlags struct {
	maxMemory size
	timeout   duration
	fuel      int64 // 0 unless it was given
}

func (f *limitFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(&f.maxMemory, "max-memory", "stop at this `size`, such as 2GiB (default: follows the machine's memory)")
	flags.Var(&f.timeout, "timeout", "stop after this `time`, such as 30s")
	flags.Var(newCount(&f.fuel, 0, 1, math.MaxInt64), "fuel", "give up on a single step after `N` calls")
}

// echoDelay is how soon after a signal another counts as the same one. GNU timeout
// signals both the process and its group.
const echoDelay = 500 * time.Millisecond

// interruptible returns a context that ends on Ctrl-C or SIGTERM. A later second
// signal ends the process.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		defer signal.Stop(signals)
		select {
		case <-signals:
			cancel()
			time.Sleep(echoDelay)
		case <-ctx.Done():
		}
	}()
	return ctx, cancel
}

// context returns an interruptible context that also ends at the timeout.
func (f *limitFlags) context(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := interruptible(parent)
	if f.timeout == 0 {
		return ctx, stop
	}
	cut := &semantics.Cut{Limit: semantics.LimitTime, Message: "the time limit of " + f.timeout.String() + " was reached"}
	timed, cancel := context.WithTimeoutCause(ctx, time.Duration(f.timeout), cut)
	return timed, func() { cancel(); stop() }
}

// searchFlags shape and bound an exhaustive search.
type searchFlags struct {
	limitFlags
	reduce    string
	workers   int
	maxStates int64
}

const maxWorkers = 1024

func (f *searchFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(newChoice(&f.reduce, "full", "full", "none"), "reduce",
		"the `reduction`: full, or none to take every step from every state")
	flags.Var(newCount(&f.workers, 0, 1, maxWorkers), "workers", "search on `N` cores (default: all)")
	flags.Var(newCount(&f.maxStates, 0, 1, math.MaxInt64), "max-states", "stop after `N` states")
	f.limitFlags.register(command)
}

func (f *searchFlags) options() explore.Options {
	return explore.Options{
		NoReduce:  f.reduce == "none",
		Workers:   f.workers,
		MaxStates: f.maxStates,
		MaxMemory: int64(f.maxMemory),
		Fuel:      f.fuel,
	}
}

// outputFlags say where a report goes, and in which format.
type outputFlags struct {
	offered []string
	format  string // empty unless it was given
	path    string
}

// register adds -o, and --format with the given choices.
func (f *outputFlags) register(command *cobra.Command, offered ...string) {
	flags := command.Flags()
	f.offered = offered
	flags.Var(newChoice(&f.format, "", offered...), "format",
		"the `format`: "+strings.Join(offered, ", ")+" (default: by the extension of -o, else text)")
	flags.StringVarP(&f.path, "output", "o", "", "write to this `file` in place of standard output")
}

// chosen returns the name of the format to write. It fails if the extension of
// -o stands for a format that the command lacks.
func (f *outputFlags) chosen() (string, error) {
	if f.format != "" {
		return f.format, nil
	}
	name := formats.OfPath(f.path)
	if slices.Contains(f.offered, name) {
		return name, nil
	}
	return "", semantics.Usagef("this command cannot write %s, as the name %s asks; --format can be %s", name, f.path, parse.OneOf(f.offered))
}

// pictureFlags say what a picture shows.
type pictureFlags struct {
	formats.Options
	schedule string
}

func (f *pictureFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.Var(newChoice(&f.View, "", formats.Views()...), "view", "`what` a picture shows: "+parse.OneOf(formats.Views()))
	flags.Var(newCount(&f.MaxNodes, 0, 1, math.MaxInt32), "max-nodes", "fold a picture down to `N` nodes, or a chart to N rows")
	flags.BoolVar(&f.Slide, "slide", false, "make a picture 16:9, with no heading and only what matters, in large type")
	flags.Var(&stepRange{&f.FirstStep, &f.LastStep}, "steps", "chart only the steps `A-B`; either end may be left open")
	flags.BoolVar(&f.Messages, "messages", false, "chart only the messages")
	f.Graphviz = graphviz
}

// registerSubject adds the flags that pick the run to draw after a search.
func (f *pictureFlags) registerSubject(command *cobra.Command) {
	command.Flags().Var(newCount(&f.Finding, 0, 1, math.MaxInt32), "finding", "draw finding `N` with --view trace or waits (default: the first)")
	command.Flags().StringVar(&f.schedule, "schedule", "", "draw the run that this `word` names, with --view trace or waits")
	command.MarkFlagsMutuallyExclusive("finding", "schedule")
}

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

func (f *sampleFlags) register(command *cobra.Command, shardHelp string) {
	flags := command.Flags()
	flags.Var(newChoice(&f.strategy, explore.Exhaustive, explore.Exhaustive, explore.Bounded, explore.Random), "strategy",
		"`which` schedules to try: exhaustive, bounded or random")
	flags.Var(newCount(&f.preemptions, defaultPreemptions, 0, math.MaxInt32), "preemptions",
		"with --strategy bounded, allow `K` preemptions")
	flags.Var(newCount(&f.runs, defaultRuns, 1, math.MaxInt), "runs", "with --strategy random, try `N` schedules")
	flags.Uint64Var(&f.seed, "seed", defaultSeed, "with --strategy random, the `number` that decides which")
	flags.Var(&f.shard, "shard", shardHelp)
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
	}
	return nil
}
