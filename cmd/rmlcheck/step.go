package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"rmlcheck/explore"
	"rmlcheck/explore/stepper"
	"rmlcheck/parse"
	"rmlcheck/reports"
	"rmlcheck/semantics"
)

const stepCommands = `  1, 2, ...     take that step; an empty line takes step 1
  undo [N]      go back one step, or N
  redo [N]      take an undone step again, or N
  run           take step 1 until the run ends
  restart       go back to the start
  trace         list the steps so far
  schedule      print the schedule so far, for rmlcheck run
  inject op V   send an interrupt from outside, as to an Æff program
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
			s := &session{app: a, ctx: ctx, Stepper: stepper.New(ctx, system, limits.fuel), file: system.Info().File, maxMemory: int64(limits.maxMemory)}
			if err := s.Follow(schedule); err != nil {
				return err
			}
			s.findGoal(schedule, system, limits.fuel)
			return s.converse()
		},
	}
	a.addProgramFlags(command, &program)
	limits.register(command)
	command.Flags().StringVar(&word, "schedule", "", "start after the steps of this `schedule`")
	return command
}

// finishSteps is how far the run command of a session goes at a time.
const finishSteps = 10_000

// A session is a stepper and its user.
type session struct {
	app *app
	ctx context.Context
	*stepper.Stepper
	file      string
	maxMemory int64
	// goal are the choices of the run whose steps are marked, and towards names it.
	goal    []int
	towards string
	// mistaken is set once a command that nobody typed has been refused.
	mistaken bool
}

// The search for a finding to steer by must not keep the user waiting.
const goalStates, goalTimeout = 20_000, time.Second

// findGoal picks the run to mark: that of the schedule, or else of the first finding.
func (s *session) findGoal(schedule semantics.Schedule, system semantics.System, fuel int64) {
	if s.goal, s.towards = schedule.Choices, "the end of the schedule"; len(s.goal) > 0 {
		findings := s.Findings()
		if failure := s.Last().Failure; failure != nil {
			findings = []semantics.Finding{*failure}
		}
		if len(findings) > 0 {
			s.towards = "the " + string(findings[0].Kind)
		}
		return
	}
	ctx, stop := context.WithTimeout(s.ctx, goalTimeout)
	defer stop()
	result, err := explore.Explore(ctx, system, explore.Options{First: true, MaxStates: goalStates, MaxMemory: s.maxMemory, Fuel: fuel})
	if err == nil && result.Verdict() == explore.HasFindings {
		f := result.Findings[0]
		s.goal, s.towards = cmp.Or(f.Other, f.Trace).Schedule.Choices, "the "+string(f.Kind)
	}
}

var errQuit = errors.New("quit")

func (s *session) converse() error {
	file, isFile := s.app.stdin.(*os.File)
	typed := isFile && term.IsTerminal(int(file.Fd()))
	if typed {
		fmt.Fprintf(s.app.stdout, "Type the number of a step, or help.\n\n")
	}
	lines := readLines(s.ctx, s.app.stdin)
	err := s.show(0)
	for err == nil {
		fmt.Fprint(s.app.stdout, "\n> ")
		var line string
		var open bool
		select {
		case line, open = <-lines:
		case <-s.ctx.Done():
		}
		if !typed || !open {
			fmt.Fprintln(s.app.stdout, parse.Printable(line))
		}
		if !open {
			break
		}
		err = s.obey(line)
		if _, refused := errors.AsType[semantics.UsageError](err); refused {
			s.app.printError(err)
			err, s.mistaken = nil, s.mistaken || !typed
		}
	}
	if err == nil || errors.Is(err, errQuit) {
		err = s.position(0).WriteSchedule(s.app.stdout, s.app.style(s.app.stdout))
	}
	switch {
	case err != nil && !isClosedPipe(err):
		return err
	case s.mistaken:
		return statusBadInput
	case s.Last().Failure != nil:
		return statusFindings
	case s.Last().Cut != nil || s.ctx.Err() != nil:
		return statusIncomplete
	}
	return nil
}

// readLines reads in the background, so that Ctrl-C need not wait for a line.
func readLines(ctx context.Context, r io.Reader) <-chan string {
	lines := make(chan string)
	go func() {
		defer close(lines)
		scanner := bufio.NewScanner(r)
		for scanner.Scan() {
			select {
			case lines <- strings.TrimSpace(strings.TrimPrefix(scanner.Text(), "\ufeff")):
			case <-ctx.Done():
				return
			}
		}
		if scanner.Err() != nil {
			select {
			case lines <- scanner.Err().Error(): // refused as a command, which reports it
			case <-ctx.Done():
			}
		}
	}()
	return lines
}

// obey carries out one command. A semantics.UsageError leaves the session as it was.
func (s *session) obey(line string) error {
	word, argument, _ := strings.Cut(line, " ")
	argument, taken := strings.TrimSpace(argument), s.Len()
	if number, err := strconv.Atoi(line); err == nil {
		return s.choose(number)
	}
	switch strings.ToLower(word) {
	case "":
		return s.choose(1)
	case "u", "undo", "b", "back":
		return s.move("undo", -1, argument)
	case "redo":
		return s.move("redo", 1, argument)
	case "r", "run":
		if s.Finish(finishSteps); len(s.Next()) > 0 {
			fmt.Fprintf(s.app.stdout, "the run has not ended after %d more steps; run again to go on\n", finishSteps)
		}
		return s.show(taken)
	case "restart":
		s.Seek(0)
		return s.show(0)
	case "t", "trace":
		return s.show(0)
	case "s", "schedule":
		return s.position(0).WriteSchedule(s.app.stdout, s.app.style(s.app.stdout))
	case "i", "inject":
		if err := s.Inject(argument); err != nil {
			return semantics.Usagef("%w", err)
		}
		return s.show(taken)
	case "h", "help", "?":
		return s.help()
	case "q", "quit", "exit":
		return errQuit
	}
	return semantics.Usagef("%q is no command: type the number of a step, or help", line)
}

func (s *session) choose(number int) error {
	switch ready := len(s.Next()); {
	case ready == 0:
		return semantics.Usagef("no step is left to take: undo, restart or quit")
	case number < 1 || number > ready:
		return semantics.Usagef("there is no step %d: the last is %d", number, ready)
	}
	s.Take(number - 1)
	return s.show(s.Len() - 1)
}

// move undoes or redoes some steps.
func (s *session) move(command string, direction int, argument string) error {
	count := 1
	if argument != "" {
		if count, _ = strconv.Atoi(argument); count < 1 {
			return semantics.Usagef("%s takes a number of steps, not %q", command, argument)
		}
	}
	before := s.Len()
	if s.Seek(max(before+direction*min(count, math.MaxInt32-before), 0)); s.Len() == before {
		fmt.Fprintln(s.app.stdout, "nothing to", command)
		return nil
	}
	return s.show(min(before, s.Len()))
}

func (s *session) help() error {
	lines := slices.DeleteFunc(slices.Collect(strings.Lines(stepCommands)), func(line string) bool {
		return !s.Injects() && strings.Contains(line, "inject")
	})
	_, err := io.WriteString(s.app.stdout, strings.Join(lines, ""))
	return err
}

func (s *session) position(told int) *reports.Position {
	return &reports.Position{File: s.file, Trace: s.Trace(), Told: told}
}

// show writes the position, and the steps from told on that led to it.
func (s *session) show(told int) error {
	at := s.position(told)
	at.Next, at.Findings = s.Next(), s.Findings()
	if taken := at.Trace.Schedule.Choices; len(taken) < len(s.goal) && slices.Equal(taken, s.goal[:len(taken)]) {
		at.Towards, at.Choice = s.towards, s.goal[len(taken)]
	}
	var err error
	if at.Outlooks, err = s.Outlooks(s.maxMemory); err != nil {
		return err
	}
	return at.Write(s.app.stdout, s.app.style(s.app.stdout))
}
