package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

const stepCommands = `  1, 2, ...     take that step; an empty line takes step 1
  undo [N]      go back one step, or N
  run           take step 1 until the run ends
  restart       go back to the start
  trace         list the steps so far
  schedule      print the schedule so far, for rmlcheck run
  inject op V   send an interrupt to an Æff program
  help, quit    (the first letter of a command will do)
`

func (a *app) stepCommand() *cobra.Command {
	var (
		program semantics.LoadOptions
		limits  limitFlags
		word    string
	)
	command := &cobra.Command{
		Use:   "step FILE",
		Short: "Be the scheduler: pick each step in the terminal",
		Long: `Step shows who is where, the channels, the refs and the steps that can be taken,
each with what can still become of the run. It reads commands from standard
input, which may be a pipe, and prints the schedule when it leaves.

` + stepCommands,
		Example: `  rmlcheck step ping.rml
  printf '1\n2\nundo\nrun\n' | rmlcheck step ping.rml`,
		Args: oneFile,
		RunE: func(command *cobra.Command, args []string) error {
			p, err := a.open(args[0], program, unlessEmpty(word))
			system, schedule := p.system, p.schedule
			if err != nil {
				return err
			}
			ctx, cancel := limits.context(command.Context())
			defer cancel()
			ctx, release := explore.GuardMemory(ctx, int64(limits.maxMemory))
			defer release()
			s := &session{app: a, stepper: newStepper(ctx, system, limits.fuel), maxMemory: int64(limits.maxMemory)}
			for i, choice := range schedule.Choices {
				if choice >= s.run.Ready() && !s.stopped() {
					return fmt.Errorf("the schedule does not fit the program at step %d", i+1)
				} else if !s.stopped() {
					s.take(choice)
				}
			}
			return s.converse()
		},
	}
	a.addProgramFlags(command, &program)
	limits.register(command)
	command.Flags().StringVar(&word, "schedule", "", "start after the steps of this `schedule`")
	return command
}
