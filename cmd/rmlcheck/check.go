package main

import (
	"github.com/spf13/cobra"

	"rmlcheck/reports"
	"rmlcheck/semantics"
)

func (a *app) checkCommand() *cobra.Command {
	var program programFlags
	var effects bool
	command := &cobra.Command{
		Use:   "check FILE...",
		Short: "Parse and type-check programs",
		Long: `Check parses and type-checks each program, and runs none. It prints nothing for a
program that is well-formed, and goes on to the next after one that is not.`,
		Example: `  rmlcheck check ping.rml
  rmlcheck check --root submissions submissions/*.rml
  rmlcheck check --effects request-response.aeff`,
		Args: someFiles,
		RunE: func(command *cobra.Command, paths []string) error {
			result := statusOK
			for _, path := range expandWildcards(paths) {
				system, err := load(path, program)
				if err == nil && effects {
					err = a.printEffects(command.Context(), system.Info(), len(paths) > 1)
				}
				if err != nil {
					a.printError(err)
					result = statusBadInput
					continue
				}
				a.printWarnings(system.Info())
			}
			return result
		},
	}
	program.register(command)
	command.Flags().BoolVar(&effects, "effects", false, "print the inferred effect annotation of each Æff process")
	return command
}

func (a *app) printWarnings(info semantics.Info) {
	_ = reports.Warnings(a.stderr, info.Warnings, a.style(a.stderr)) // there is nowhere left to complain
}
