package main

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/reports"
	"rmlcheck/semantics"
)

const (
	defaultProofDepth = 100
	maxProofDepth     = 1000
	// deriveFuel is lower than that of a run, as recording makes each call slower.
	deriveFuel = semantics.DefaultFuel / 5
)

type deriveFlags struct {
	program  semantics.LoadOptions
	limits   limitFlags
	output   outputFlags
	schedule string
	depth    int
	line     int
	slide    bool
}

func (a *app) deriveCommand() *cobra.Command {
	var f deriveFlags
	command := &cobra.Command{
		Use:   "derive FILE",
		Short: "Print the derivation of one run",
		Long: `Derive runs an RML program once and prints why each expression has its value,
by the rules of the course's big-step semantics. Each task has a derivation of
its own; the changes to the library's state Δ and to the store σ join them.

For Algol it lists the transitions, each with its chain of rules.

The LaTeX form is a whole document; for RML it needs the package mathpartir.`,
		Example: `  rmlcheck derive ping.rml
  rmlcheck derive ping.rml --depth 3
  rmlcheck derive ping.rml --schedule WORD   # the word that a report prints
  rmlcheck derive ping.rml -o ping.tex
  rmlcheck derive ping.rml --line 7 --slide  # a LaTeX fragment about that line`,
		Args: oneFile,
		RunE: func(command *cobra.Command, args []string) error { return a.derive(command, args[0], &f) },
	}
	command.Flags().StringVar(&f.schedule, "schedule", "", "derive the run of this `word` from a report, or the one in @FILE")
	command.Flags().Var(newCount(&f.depth, defaultProofDepth, 1, maxProofDepth), "depth", "show `N` levels of each derivation")
	command.Flags().Var(newCount(&f.line, 0, 1, math.MaxInt32), "line", "show only the derivations that start on line `N`")
	command.Flags().BoolVar(&f.slide, "slide", false, "write a LaTeX fragment for a slide, and no whole document")
	a.addProgramFlags(command, &f.program)
	f.output.register(command, "text", "latex", "json")
	f.limits.register(command)
	return command
}

func (a *app) derive(command *cobra.Command, path string, f *deriveFlags) error {
	format, err := f.output.chosen()
	if err != nil {
		return err
	}
	ctx, stop := f.limits.context(command.Context())
	defer stop()
	p, err := a.open(path, f.program, given(command, "schedule"))
	r := runner{system: p.system, schedule: p.schedule, judge: command.Flags().Changed("schedule")}
	if err != nil {
		return err
	}
	out, err := a.openOutput(f.output.path, p.inputs)
	if err != nil {
		return err
	}
	ctx, unguard := explore.GuardMemory(ctx, int64(f.limits.maxMemory))
	defer unguard()
	deriver, ok := p.system.(semantics.Deriver)
	if !ok {
		return fmt.Errorf("%s: %s programs have no derivations", path, a.languages.Of(path).Title)
	}
	run, derivation, err := deriver.Derive(ctx, f.depth, semantics.RunOptions{Fuel: cmp.Or(f.limits.fuel, deriveFuel)})
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if err := r.follow(ctx, run); err != nil {
		return err
	}
	derivation.Cut = r.end.Cut
	if f.line > 0 {
		if derivation, ok = reports.DerivationOfLine(derivation, f.line); !ok {
			return fmt.Errorf("%s: the run evaluates nothing that starts on line %d", path, f.line)
		}
	}
	err = out.write(func(w io.Writer) error {
		switch {
		case format == "json":
			return reports.DerivationJSON(w, derivation)
		case f.slide:
			return reports.DerivationFragment(w, derivation)
		case format == "latex":
			return reports.DerivationLaTeX(w, derivation)
		}
		return reports.Derivation(w, derivation, a.style(w))
	})
	if err != nil {
		return err
	}
	_ = reports.RunText(a.stderr, r.end, a.style(a.stderr)) // there is nowhere left to complain
	if r.end.Failure != nil {
		return statusFindings
	}
	if r.end.Cut != nil {
		return statusIncomplete
	}
	return nil
}
