package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"rmlcheck/explore"
	"rmlcheck/interp"
	"rmlcheck/parse"
	"rmlcheck/reports"
	"rmlcheck/semantics"
)

// An app is one invocation of rmlcheck. Each command is a method of it, in a
// file of its own, that returns a cobra command.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	color          string
	languages      semantics.Languages
}

func (a *app) rootCommand() *cobra.Command {
	if a.languages == nil {
		a.languages = interp.Languages()
	}
	root := &cobra.Command{
		Use:   "rmlcheck",
		Short: "Find the schedules on which a concurrent program goes wrong",
		Long: `rmlcheck tries every schedule of a program. It reports deadlocks,
failures, endless loops and outputs that depend on the schedule, each with a
command that replays it. A file's extension picks its language: .rml, .aeff,
.mlt (Millet), .fk (Frank) or .ma (Modernized Algol).

Exit status:
  0  nothing was found, every claim holds, or the run ended
  1  a finding, a false claim or a runtime error
  2  bad input
  3  incomplete: nothing was found, but schedules were left untried`,
		Example: `  rmlcheck example             # list the examples
  rmlcheck explore ping.rml    # try every schedule
  rmlcheck run ping.rml        # run one schedule
  rmlcheck help language       # RML on one page; "help help" lists the topics`,
		Version:       versionText(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().Var(newChoice(&a.color, "auto", "auto", "always", "never"), "color",
		"`when` to use colour: auto, always or never")
	root.SetVersionTemplate("rmlcheck {{.Version}}\n")
	width := strconv.Itoa(cmp.Or(terminalWidth(a.stdout), 100))
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages ", ".FlagUsagesWrapped "+width+" "))
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(flagError)

	root.AddCommand(a.exploreCommand(), a.runCommand(), a.stepCommand(), a.checkCommand(), a.testCommand(), a.gradeCommand(),
		a.deriveCommand(), a.replCommand(), a.lspCommand(), a.mergeCommand(), a.exampleCommand(), a.manCommand())
	root.SetHelpCommand(a.helpCommand())
	a.addCompletions(root)
	return root
}

// execute runs a command line and reports its error, if any.
func (a *app) execute(args []string) status {
	root := a.rootCommand()
	root.SetArgs(append([]string{}, args...)) // given nil, cobra would read os.Args
	command, err := root.ExecuteC()
	if err == nil {
		return statusOK
	}
	if s, ok := errors.AsType[status](err); ok {
		return s
	}
	if _, ok := errors.AsType[semantics.UsageError](err); ok || command == root {
		if command == root && len(args) > 0 && a.isProgram(args[0]) {
			err = fmt.Errorf("say what to do with the program, as in: rmlcheck explore %s", parse.Printable(args[0]))
		}
		// Cobra's own messages may run over several lines.
		for line := range strings.Lines("rmlcheck: " + strings.TrimSpace(err.Error())) {
			fmt.Fprintln(a.stderr, parse.Printable(strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "  ")))
		}
		fmt.Fprintf(a.stderr, "Run '%s --help' for usage.\n", command.CommandPath())
		return statusBadInput
	}
	a.printError(err)
	return statusBadInput
}

// flagError adds the nearest flag to the error for an unknown one.
func flagError(command *cobra.Command, err error) error {
	if name, unknown := strings.CutPrefix(err.Error(), "unknown flag: --"); unknown {
		var names []string
		command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
		if nearest := parse.Nearest(name, names); nearest != "" {
			return semantics.Usagef("%w; did you mean --%s?", err, nearest)
		}
	}
	return semantics.Usagef("%w", err)
}

// printError writes an error to standard error, with its source line if it has one.
func (a *app) printError(err error) {
	_ = reports.Error(a.stderr, err, a.style(a.stderr)) // there is nowhere left to complain
}

// oneFile accepts the arguments of a command that works on a single program.
func oneFile(command *cobra.Command, args []string) error {
	switch len(args) {
	case 0:
		return semantics.Usagef("%s needs a program file", command.Name())
	case 1:
		return nil
	}
	return semantics.Usagef("%s takes one program file, not %d", command.Name(), len(args))
}

// someFiles accepts the arguments of a command that needs one file or more.
func someFiles(command *cobra.Command, args []string) error {
	if len(args) == 0 {
		return semantics.Usagef("%s needs at least one file", command.Name())
	}
	return nil
}

// A status is an exit status. As a command's error, it says that all has been
// reported already. Any other error is printed and exits with statusBadInput.
type status int

const (
	statusOK status = iota
	statusFindings
	statusBadInput
	statusIncomplete
)

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func statusOf(verdict explore.Verdict) status {
	switch verdict {
	case explore.OK:
		return statusOK
	case explore.HasFindings:
		return statusFindings
	}
	return statusIncomplete
}
