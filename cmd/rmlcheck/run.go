package main

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/reports"
	"rmlcheck/reports/formats"
	"rmlcheck/semantics"
)

// runFuel is the default fuel of a run. It is far above that of a search, so
// that a schedule which a search found always replays.
const runFuel = 20 * semantics.DefaultFuel

type runFlags struct {
	program  semantics.LoadOptions
	limits   limitFlags
	output   outputFlags
	picture  pictureFlags
	schedule string
	trace    bool
}

func (a *app) runCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:   "run FILE",
		Short: "Run one schedule, or replay one from a report",
		Long: `Run runs a program once. Standard output is exactly what the program prints;
robots that are left waiting are named on standard error.

Without --schedule, it takes the schedule of the language's own interpreter.
A schedule from a report carries the scheduler and settings that it was found
with, and is refused if the program's code has changed since.`,
		Example: `  rmlcheck run ping.rml
  rmlcheck run ping.rml --schedule WORD            # the word that a report prints
  rmlcheck run ping.rml --schedule @schedule.txt   # the word, from a file
  rmlcheck run ping.rml -o run.svg                 # draw the run`,
		Args: oneFile,
		RunE: func(command *cobra.Command, args []string) error { return a.run(command, args[0], &f) },
	}
	command.Flags().StringVar(&f.schedule, "schedule", "", "replay this `word` from a report, or the one in @FILE")
	command.Flags().BoolVar(&f.trace, "trace", false, "tell every step on standard error")
	a.addProgramFlags(command, &f.program)
	f.output.register(command, append([]string{"text"}, formats.ForRun()...)...)
	f.picture.register(command)
	f.limits.register(command)
	return command
}

func (a *app) run(command *cobra.Command, path string, f *runFlags) error {
	format, err := f.output.chosen()
	if err != nil {
		return err
	}
	if err := f.picture.Check(format); err != nil {
		return err
	}
	ctx, stop := f.limits.context(command.Context())
	defer stop()
	replaying := command.Flags().Changed("schedule")
	p, err := a.open(path, f.program, given(command, "schedule"))
	system, schedule := p.system, p.schedule
	if err != nil {
		return err
	}
	out, err := a.openOutput(f.output.path, p.inputs)
	if err != nil {
		return err
	}
	ctx, unguard := explore.GuardMemory(ctx, int64(f.limits.maxMemory))
	defer unguard()

	r := runner{system: system, schedule: schedule, fuel: cmp.Or(f.limits.fuel, runFuel), judge: replaying}
	if style := a.style(a.stderr); f.trace {
		r.tell = func(number int, step semantics.Step) { _ = reports.StepText(a.stderr, number, step, style) } // there is nowhere to complain
	}
	if format == "text" {
		err = out.write(func(w io.Writer) error { return r.stream(ctx, a.stdin, w) })
	} else {
		err = r.draw(ctx, func(trace *explore.Trace) error {
			return out.write(func(w io.Writer) error {
				return formats.WriteRun(command.Context(), w, format, system.Info(), trace, f.picture.Options)
			})
		})
	}
	if err != nil {
		return err
	}
	if !r.unheard {
		r.end.Results = system.Info().Results == semantics.ResultsListed
		_ = reports.RunText(a.stderr, r.end, a.style(a.stderr)) // there is nowhere left to complain
	}
	switch {
	case r.end.Failure != nil:
		return statusFindings
	case r.end.Cut != nil:
		return statusIncomplete
	}
	return nil
}
