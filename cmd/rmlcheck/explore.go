package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/reports"
	"rmlcheck/semantics"
)

type exploreFlags struct {
	program semantics.LoadOptions
	search  searchFlags
	sample  sampleFlags
	output  outputFlags
	picture pictureFlags
	skip    kindList
	first   bool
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
	f.output.register(command, namesOf(a.formats())...)
	f.picture.register(command)
	f.picture.registerSubject(command)
	f.search.register(command)
	f.sample.register(command)
	return command
}

func (a *app) explore(command *cobra.Command, path string, f *exploreFlags) error {
	e := &exploration{options: f.search.options(), picture: f.picture}
	e.options.Skip, e.options.First = f.skip, f.first
	if err := f.sample.apply(command, &e.options); err != nil {
		return err
	}
	format, err := f.output.pick(a.formats())
	if err != nil {
		return err
	}
	if f.picture.view != "" && format.name == "text" {
		fmt.Fprintln(a.stderr, "rmlcheck: --view is for pictures: add -o picture.svg, or --format dot")
	}
	if err := f.picture.check(format.name); err != nil {
		return err
	}
	ctx, stop := f.search.context(command.Context())
	defer stop()
	p, err := a.open(path, f.program, unlessEmpty(f.picture.schedule))
	if err != nil {
		return err
	}
	e.system, e.schedule = p.system, p.schedule
	out, err := a.openOutput(f.output.path, p.inputs)
	if err != nil {
		return err
	}
	if format.prepare != nil {
		if err := format.prepare(ctx, e); err != nil {
			return err
		}
	}
	a.printWarnings(e.system.Info())

	progress := reports.NewProgress(a.stderr, terminalWidth(a.stderr))
	e.options.Progress = progress.Update
	e.result, err = explore.Explore(ctx, e.system, e.options)
	progress.Clear()
	if err != nil {
		return err
	}

	writing, stopWriting := interruptible(command.Context())
	defer stopWriting()
	if err := out.write(func(w io.Writer) error { return format.write(writing, w, e) }); err != nil {
		return err
	}
	if out.stream == nil {
		_ = reports.Headline(a.stderr, e.result, a.style(a.stderr)) // the report itself is safe
	}
	return statusOf(e.result.Verdict())
}
