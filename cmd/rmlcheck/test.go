package main

import (
	"context"
	"io"
	"regexp"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/reports"
	"rmlcheck/reports/formats"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

type testFlags struct {
	program           semantics.LoadOptions
	search            searchFlags
	output            outputFlags
	submissions       submissionFlag
	skip              kindList
	run               string
	sample            sampleFlags
	verbose, coverage bool
}

func (a *app) testCommand() *cobra.Command {
	var f testFlags
	command := &cobra.Command{
		Use:   "test [PATH...]",
		Short: "Check claims about every schedule",
		Long: `Test checks the claims in .spec files, and in the "rmlcheck:" comments of
programs. A folder stands for all such files under it; the default is the
current folder. Claims stand one to a line:

  no deadlock
  outputs within "solution.rml"
  "John goes first": always print "[John]" before print "[Mike]"
  possibly recv "hello" by mike
  invariant !inside <= 1
  possibly {!inside = 1}
  ltl G (send "take" -> F recv "ok")

The limits apply to each program in turn. With several --program files, each
gets a row, and by default at most a million states, 1GiB and 10s.`,
		Example: `  rmlcheck test
  rmlcheck test relay.spec --run 'goes first' -v
  rmlcheck test relay.spec --program 'submissions/*.rml' -o grades.csv
  rmlcheck test specs --format github`,
		RunE: func(command *cobra.Command, args []string) error { return a.test(command, args, &f) },
	}
	flags := command.Flags()
	f.submissions.arguments = flags.NArg
	flags.Var(&f.submissions, "program", "check these `files` in place of the claims' own program: a file, a folder or a glob; repeatable")
	flags.StringVar(&f.run, "run", "", "check only the claims whose name matches this `regexp`")
	flags.BoolVar(&f.coverage, "coverage", false, "list the code that no schedule reaches")
	flags.BoolVarP(&f.verbose, "verbose", "v", false, "show every claim, with its run")
	flags.Var(&f.skip, "skip", "do not count this `kind` of finding; repeatable")
	a.addProgramFlags(command, &f.program)
	f.output.register(command, formats.ForClaims()...)
	f.search.register(command)
	f.sample.register(command, "do part `I/N` of the files, or of the submissions; with --strategy, of the schedules")
	return command
}

func (a *app) test(command *cobra.Command, args []string, f *testFlags) error {
	format, err := f.output.chosen()
	if err != nil {
		return err
	}
	if root := f.program.Root; root != "" && !isFolder(root) {
		return semantics.Usagef("--root %s is not a folder", root)
	}
	options, err := a.testOptions(f)
	if err != nil {
		return err
	}
	options.Coverage, options.KeepSystems = f.coverage || format == "lcov", format == "html"
	if err := f.sample.apply(command, &options.Search); err != nil {
		return err
	}
	paths, patterns := f.submissions.divide(args, a.languages)
	submissions, err := gather(patterns, a.languages)
	if err != nil {
		return err
	}
	paths, options.Programs = expandWildcards(paths), submissions.programs
	if _, err := a.openOutput(f.output.path, slices.Concat(paths, options.Programs)); err != nil {
		return err
	}

	ctx, stop := interruptible(command.Context())
	defer stop()
	report, err := specs.Test(ctx, paths, options)
	if err != nil {
		return err
	}
	_ = reports.ClaimFaults(a.stderr, report, a.style(a.stderr)) // there is nowhere left to complain
	submissions.warn(a.stderr)

	// Only now are all the inputs known.
	out, err := a.openOutput(f.output.path, report.Inputs)
	if err != nil {
		return err
	}
	err = out.write(func(w io.Writer) error {
		return formats.WriteClaims(context.WithoutCancel(ctx), w, format, report, formats.Options{Style: a.style(w), Verbose: f.verbose})
	})
	if err != nil {
		return err
	}
	if out.stream == nil {
		_ = reports.Claims(a.stderr, report, a.style(a.stderr), false) // for the log; the report itself is safe
	}
	if report.Status() == specs.Error {
		return statusBadInput
	}
	return statusOf(report.Verdict())
}

func (a *app) testOptions(f *testFlags) (specs.Options, error) {
	options := specs.Options{
		Languages: a.languages,
		Load: func(_ context.Context, path string, s specs.Settings) (semantics.System, error) {
			return a.load(path, s)
		},
		Settings: f.program,
		Shard:    explore.Shard(f.sample.shard),
		Search:   f.search.options(),
		Timeout:  time.Duration(f.search.timeout),
	}
	options.Search.Skip = f.skip
	if f.run != "" {
		var err error
		if options.Run, err = regexp.Compile(f.run); err != nil {
			return options, semantics.Usagef("--run: %w", err)
		}
	}
	return options, nil
}
