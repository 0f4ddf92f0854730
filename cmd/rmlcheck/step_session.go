package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/term"

	"rmlcheck/explore"
	"rmlcheck/explore/atlas"
	"rmlcheck/parse"
	"rmlcheck/reports"
	"rmlcheck/semantics"
)

// finishSteps is how far the run command of a session goes at a time.
const finishSteps = 10_000

// A session is a stepper and its user.
type session struct {
	app *app
	*stepper
	maxMemory int64
	// mistaken is set once a command that nobody typed has been refused.
	mistaken bool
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
	case s.last().Failure != nil:
		return statusFindings
	case s.last().Cut != nil || s.ctx.Err() != nil:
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
	argument, taken := strings.TrimSpace(argument), len(s.steps)
	if number, err := strconv.Atoi(line); err == nil {
		return s.choose(number)
	}
	switch strings.ToLower(word) {
	case "":
		return s.choose(1)
	case "u", "undo", "b", "back":
		return s.undo(argument)
	case "r", "run":
		if s.finish(finishSteps); s.run.Ready() > 0 {
			fmt.Fprintf(s.app.stdout, "the run has not ended after %d more steps; run again to go on\n", finishSteps)
		}
		return s.show(taken)
	case "restart":
		s.rewind(0)
		return s.show(0)
	case "t", "trace":
		return s.show(0)
	case "s", "schedule":
		return s.position(0).WriteSchedule(s.app.stdout, s.app.style(s.app.stdout))
	case "i", "inject":
		if err := s.inject(argument); err != nil {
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
	switch ready := s.run.Ready(); {
	case ready == 0:
		return semantics.Usagef("no step is left to take: undo, restart or quit")
	case number < 1 || number > ready:
		return semantics.Usagef("there is no step %d: the last is %d", number, ready)
	}
	s.take(number - 1)
	return s.show(len(s.steps) - 1)
}

func (s *session) undo(argument string) error {
	count := 1
	if argument != "" {
		if count, _ = strconv.Atoi(argument); count < 1 {
			return semantics.Usagef("undo takes a number of steps, not %q", argument)
		}
	}
	if len(s.steps) == 0 {
		fmt.Fprintln(s.app.stdout, "nothing to undo")
		return nil
	}
	s.rewind(max(len(s.steps)-count, 0))
	return s.show(len(s.steps))
}

func (s *session) help() error {
	_, injects := s.run.(injector)
	lines := slices.DeleteFunc(slices.Collect(strings.Lines(stepCommands)), func(line string) bool {
		return !injects && strings.Contains(line, "inject")
	})
	_, err := io.WriteString(s.app.stdout, strings.Join(lines, ""))
	return err
}

func (s *session) position(told int) *reports.Position {
	return &reports.Position{File: s.system.Info().File, Trace: s.trace(), Told: told}
}

// show writes the position, and the steps from told on that led to it.
func (s *session) show(told int) error {
	at := s.position(told)
	for i := range s.run.Ready() {
		at.Next = append(at.Next, s.run.Peek(i))
	}
	switch {
	case s.stopped():
	case len(at.Next) == 0:
		at.Findings = s.run.Judge(nil).Findings
	case !s.injected(): // the system knows nothing of an injected interrupt
		var err error
		if at.Outlooks, err = atlas.Ahead(s.ctx, s.system, at.Trace, at.Next, explore.Options{Fuel: s.fuel, MaxMemory: s.maxMemory}); err != nil {
			return err
		}
	}
	return at.Write(s.app.stdout, s.app.style(s.app.stdout))
}
