// Package repl is a language's top level, with no terminal code. A front end feeds
// a [Session] lines; it cuts them into phrases and directives, runs each, and writes
// what they print and bind.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// Help describes the input.
const Help = `End an expression, definitions or an include with ;;

  #env                  list the bindings, newest first
  #explore [SCHEDULER]  try every schedule of what has been entered so far
  #use "FILE"           the same as include "FILE"
  #help                 show this
  #quit                 leave (or Ctrl-D)

Ctrl-C stops an evaluation. An error loses no earlier definition.`

// MaxPhrase is the most bytes that may come before a ";;".
const MaxPhrase = 16 << 20

// Options connect a Session to its front end. Output and Fail are required.
type Options struct {
	Load semantics.LoadOptions
	Fuel int64
	// Output gets what the program prints, and the bindings.
	Output io.Writer
	// Fail is told of each input that fails, or whose evaluation is a *[semantics.Cut].
	Fail func(error)
	// Limit, if set, returns the context of one evaluation.
	Limit func(context.Context) (context.Context, func())
	// Explore, if set, carries out #explore, and writes its report to w.
	Explore func(ctx context.Context, w io.Writer, system semantics.System) error
}

// A Session is one use of a top level.
type Session struct {
	options Options
	top     semantics.TopLevel
	out     *lineTracker
	pending strings.Builder // the start of a phrase
	phrases int
	over    bool
}

// New starts a session with no definitions.
func New(language *semantics.Language, options Options) (s *Session, err error) {
	if language.NewTopLevel == nil {
		return nil, fmt.Errorf("%s has no top level", language.Title)
	}
	s = &Session{options: options, out: &lineTracker{w: options.Output}}
	s.top, err = language.NewTopLevel(options.Load, semantics.RunOptions{Fuel: options.Fuel, Output: s.out})
	return s, err
}

// Continues reports whether a phrase has begun and not ended.
func (s *Session) Continues() bool { return s.pending.Len() > 0 }

// Discard forgets such a phrase.
func (s *Session) Discard() { s.pending.Reset() }

// Over reports whether the user has quit.
func (s *Session) Over() bool { return s.over }

// End runs what is left at the end of the input.
func (s *Session) End(ctx context.Context) error {
	s.flush(ctx)
	s.over = true
	return s.out.err
}

// Enter runs each phrase and directive that a line completes. It fails only if the
// output cannot be written, or the phrase grows beyond MaxPhrase.
func (s *Session) Enter(ctx context.Context, line string) error {
	if s.pending.Len() > MaxPhrase {
		return fmt.Errorf("more than %d MiB of input came without a ;;", MaxPhrase>>20)
	}
	if word := strings.Trim(line, " \t;"); !s.Continues() && (word == "quit" || word == "exit") && !s.binds(word) {
		s.options.Fail(errors.New("to leave, enter #quit or press Ctrl-D"))
		return nil
	}
	for line += "\n"; line != "" && !s.over; {
		if strings.HasPrefix(strings.TrimSpace(line), "#") && !s.inComment() {
			s.flush(ctx)
			var directive string
			directive, line, _ = strings.Cut(line, ";;")
			s.directive(ctx, strings.TrimSpace(directive))
			continue
		}
		continues := s.Continues()
		if s.pending.WriteString(line); continues && !strings.Contains(line, ";;") {
			break
		}
		phrase, rest, found := s.top.CutPhrase(s.pending.String())
		s.pending.Reset()
		if s.pending.WriteString(phrase); found {
			s.flush(ctx)
		}
		line = rest
	}
	return s.out.err
}

func (s *Session) binds(name string) bool {
	for _, b := range s.top.Env() {
		if b.Name == name {
			return true
		}
	}
	return false
}

func (s *Session) inComment() bool {
	_, _, closed := s.top.CutPhrase(s.pending.String() + ";;")
	return !closed
}

// flush runs the pending phrase, if there is one.
func (s *Session) flush(ctx context.Context) {
	text, _, _ := s.top.CutPhrase(s.pending.String())
	if s.pending.Reset(); text == "" {
		return
	}
	if s.phrases++; s.options.Limit != nil {
		var stop func()
		ctx, stop = s.options.Limit(ctx)
		defer stop()
	}
	ctx, s.out.failed = context.WithCancel(ctx)
	defer s.out.failed()
	bindings, err := s.top.Enter(ctx, parse.NewSource(fmt.Sprintf("<input %d>", s.phrases), strings.TrimLeft(text, " \t")))
	if s.out.midLine {
		fmt.Fprintln(s.out)
	}
	if s.list(bindings); err != nil && s.out.err == nil {
		s.options.Fail(err)
	}
}

func (s *Session) list(bindings []semantics.Binding) {
	for _, b := range bindings {
		if b.Name != "-" {
			b.Name = "val " + b.Name
		}
		fmt.Fprintf(s.out, "%s : %s = %s\n", b.Name, b.Type, b.Value)
	}
}

func (s *Session) directive(ctx context.Context, line string) {
	name := strings.Fields(line)[0]
	switch argument := strings.TrimSpace(line[len(name):]); {
	case line == "#quit":
		s.over = true
	case line == "#env":
		s.list(s.top.Env())
	case line == "#help":
		fmt.Fprintln(s.out, Help)
	case name == "#use":
		s.pending.WriteString("include " + argument)
		s.flush(ctx)
	case name == "#explore" && s.options.Explore != nil:
		options := s.options.Load
		options.Scheduler = argument
		system, err := s.top.System(ctx, options)
		if err == nil {
			err = s.options.Explore(ctx, s.out, system)
		}
		if err != nil {
			s.options.Fail(err)
		}
	default:
		s.options.Fail(fmt.Errorf("there is no directive %s: try #env, #explore, #help or #quit", line))
	}
}

// A lineTracker passes output on, and knows whether it stopped in mid-line.
type lineTracker struct {
	w       io.Writer
	midLine bool
	err     error
	failed  context.CancelFunc // if set, stops the evaluation that prints
}

func (t *lineTracker) Write(text []byte) (n int, err error) {
	if len(text) > 0 && t.err == nil {
		t.midLine = text[len(text)-1] != '\n'
		n, t.err = t.w.Write(text)
	}
	if t.err != nil && t.failed != nil {
		t.failed()
	}
	return n, t.err
}
