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

// interruptible returns a context that ends on Ctrl-C or SIGTERM. A second
// signal ends the process.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, stop := signal.NotifyContext(parent, os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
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
	format string // empty unless it was given
	path   string
}

// register adds -o, and --format with the given choices.
func (f *outputFlags) register(command *cobra.Command, formats ...string) {
	flags := command.Flags()
	flags.Var(newChoice(&f.format, "", formats...), "format",
		"the `format`: "+strings.Join(formats, ", ")+" (default: by the extension of -o, else text)")
	flags.StringVarP(&f.path, "output", "o", "", "write to this `file` in place of standard output")
}

// chosen returns the name of the format to write. It fails if the extension of
// -o stands for a format that the command lacks.
func (f *outputFlags) chosen(formats ...string) (string, error) {
	if f.format != "" {
		return f.format, nil
	}
	name := formatOfPath(f.path)
	if slices.Contains(formats, name) {
		return name, nil
	}
	return "", semantics.Usagef("this command cannot write %s, as the name %s asks; --format can be %s", name, f.path, parse.OneOf(formats))
}

// pick is chosen, for a table of formats.
func (f *outputFlags) pick(formats []format) (format, error) {
	names := namesOf(formats)
	name, err := f.chosen(names...)
	if err != nil {
		return format{}, err
	}
	return formats[slices.Index(names, name)], nil
}
