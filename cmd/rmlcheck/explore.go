package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports"
	"rmlcheck/reports/formats"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

type exploreFlags struct {
	program         semantics.LoadOptions
	search          searchFlags
	sample          sampleFlags
	output          outputFlags
	picture         pictureFlags
	skip            kindList
	first, coverage bool
}

func (a *app) exploreCommand() *cobra.Command {
	var f exploreFlags
	command := &cobra.Command{
		Use:   "explore FILE",
		Short: "Try every schedule and report what goes wrong",
		Long: `Explore searches every schedule of a program. It reports each deadlock, stuck
receive, runtime error, false assertion, endless loop and output that depends
on the schedule, with the steps that lead to it and a command that replays it.

A search that a limit or Ctrl-C cuts short still reports what it found. If that
is nothing, it exits with status 3, never 0.`,
		Example: `  rmlcheck explore ping.rml
  rmlcheck explore counter.rml --scheduler preemptive --set n=3
  rmlcheck explore ping.rml -o report.html
  rmlcheck explore big.rml --strategy random --runs 100000 --timeout 1m`,
		Args: oneFile,
		RunE: func(command *cobra.Command, args []string) error { return a.explore(command, args[0], &f) },
	}
	a.addProgramFlags(command, &f.program)
	command.Flags().Var(&f.skip, "skip", "do not report this `kind` of finding; repeatable")
	command.Flags().BoolVar(&f.first, "first", false, "stop at the first finding")
	command.Flags().BoolVar(&f.coverage, "coverage", false, "list the code that no schedule reaches")
	f.output.register(command, formats.ForSearch()...)
	f.picture.register(command)
	f.picture.registerSubject(command)
	f.search.register(command)
	f.sample.register(command, "do part `I/N` of a bounded or random search; see rmlcheck merge")
	return command
}

func (a *app) explore(command *cobra.Command, path string, f *exploreFlags) error {
	options := f.search.options()
	options.Skip, options.First = f.skip, f.first
	if err := f.sample.apply(command, &options); err != nil {
		return err
	}
	if options.Strategy == explore.Exhaustive && f.sample.shard.Count > 1 {
		return semantics.Usagef("--shard needs --strategy bounded or random: an exhaustive search cannot be split")
	}
	format, err := f.output.chosen()
	if err != nil {
		return err
	}
	options.Coverage = f.coverage || format == "lcov"
	var p program
	if f.picture.schedule != "" {
		f.picture.Schedule = &p.schedule
	}
	if err := a.checkPicture(format, f.picture.Options); err != nil {
		return err
	}
	ctx, stop := f.search.context(command.Context())
	defer stop()
	if p, err = a.open(path, f.program, unlessEmpty(f.picture.schedule)); err != nil {
		return a.refuse(path, err, format, f.output.path)
	}
	out, err := a.openOutput(f.output.path, p.inputs)
	if err != nil {
		return err
	}
	a.printWarnings(p.system.Info())
	result, err := a.search(ctx, p.system, options)
	if err != nil {
		return err
	}

	// After a signal, one more is for ending the process, not just a picture's own search.
	writing := command.Context()
	if cut := semantics.CutOf(ctx); cut == nil || cut.Limit != semantics.LimitInterrupt {
		writing, stop = interruptible(writing)
		defer stop()
	}
	err = out.write(func(w io.Writer) error {
		f.picture.Style = a.style(w)
		return formats.WriteSearch(writing, w, format, p.system, result, f.picture.Options)
	})
	if err != nil {
		return err
	}
	if out.stream == nil {
		_ = reports.Headline(a.stderr, result, a.style(a.stderr)) // the report itself is safe
	}
	a.noteClaims(p.system.Info())
	return statusOf(result.Verdict())
}

// refuse writes a program's error in the format asked for, if that is one for CI, and returns it.
func (a *app) refuse(path string, refusal error, format, destination string) error {
	if _, usage := errors.AsType[semantics.UsageError](refusal); usage || !slices.Contains(formats.ForErrors(), format) {
		return refusal
	}
	inputs := []string{path}
	for _, located := range parse.Errors(refusal) {
		inputs = append(inputs, located.Span.File())
	}
	out, err := a.openOutput(destination, inputs)
	if err == nil {
		err = out.write(func(w io.Writer) error { return formats.WriteError(w, format, path, refusal) })
	}
	return errors.Join(refusal, err)
}

// noteClaims keeps a pass of explore from being taken for one of the program's claims.
func (a *app) noteClaims(info semantics.Info) {
	if claims := specs.Claims(info, a.languages); len(claims) > 0 {
		fmt.Fprintln(a.stderr, parse.Printable(fmt.Sprintf("%s: note: explore does not check claims, of which this file has %d: run rmlcheck test %s",
			claims[0], len(claims), info.File)))
	}
}

// checkPicture refuses at once what would fail after the search.
func (a *app) checkPicture(format string, options formats.Options) error {
	if options.View != "" && format == "text" {
		fmt.Fprintln(a.stderr, "rmlcheck: --view is for pictures: add -o picture.svg, or --format dot")
	}
	if err := options.Check(format); err != nil || !options.NeedsGraphviz(format) {
		return err
	}
	_, err := findGraphviz(format)
	return err
}

// search explores a system, and shows its progress.
func (a *app) search(ctx context.Context, system semantics.System, options explore.Options) (*explore.Result, error) {
	progress := reports.NewProgress(a.stderr, terminalWidth(a.stderr))
	defer progress.Clear()
	options.Progress, options.Found = progress.Update, progress.Found
	return explore.Explore(ctx, system, options)
}
