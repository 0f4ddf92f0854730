package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"rmlcheck/explore"
	"rmlcheck/interp/rml"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/reports"
	"rmlcheck/semantics"
)

const replHelp = `End an expression, definitions or an include with ;;

  #env                  list the bindings, newest first
  #explore [SCHEDULER]  try every schedule of what has been entered so far
  #help                 show this
  #quit                 leave (or Ctrl-D)

Ctrl-C stops an evaluation. An error loses no earlier definition.`

// maxPhrase is the most bytes that may come before a ";;".
const maxPhrase = 16 << 20

type replFlags struct {
	root   string
	search searchFlags
}

func (a *app) replCommand() *cobra.Command {
	var f replFlags
	command := &cobra.Command{
		Use:   "repl",
		Short: "Enter RML expressions and definitions one at a time",
		Long: "Repl is RML's top level. It reads from a terminal, with line editing and\nhistory, or from a pipe. " +
			"The limits apply to each input afresh.\n\n" + replHelp,
		Example: `  rmlcheck repl
  echo 'let x : int = 6;; x * 7;;' | rmlcheck repl`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return semantics.Usagef(`repl takes no file: start it, then enter include "%s";;`, args[0])
			}
			return nil
		},
		RunE: func(command *cobra.Command, _ []string) error { return a.repl(command.Context(), &f) },
	}
	command.Flags().StringVar(&f.root, "root", "", "refuse includes outside this `folder`")
	f.search.register(command)
	return command
}

// A conversation is one use of the top level.
type conversation struct {
	*app
	flags   *replFlags
	top     *rml.TopLevel
	out     *lineTracker
	pending strings.Builder // the start of a phrase
	phrases int
	over    bool
}

func (a *app) repl(ctx context.Context, f *replFlags) (err error) {
	c := &conversation{app: a, flags: f, out: &lineTracker{w: a.stdout}}
	if c.top, err = rml.NewTopLevel(f.root, semantics.RunOptions{Fuel: f.search.fuel, Output: c.out}); err != nil {
		return err
	}
	lines := a.newLineReader()
	defer lines.close()
	for !c.over && c.out.err == nil {
		line, err := lines.read(c.pending.Len() > 0)
		switch {
		case errors.Is(err, errLineAborted):
			c.pending.Reset()
		case errors.Is(err, io.EOF):
			c.flush(ctx)
			c.over = true
		case err != nil:
			return fmt.Errorf("cannot read the input: %w", err)
		case c.pending.Len() > maxPhrase:
			return fmt.Errorf("more than %d MiB of input came without a ;;", maxPhrase>>20)
		default:
			c.line(ctx, line+"\n")
		}
	}
	if c.out.err != nil && !isClosedPipe(c.out.err) {
		return fmt.Errorf("cannot write standard output: %w", withoutPath(c.out.err))
	}
	return nil
}

// line runs each phrase and directive that the line completes.
func (c *conversation) line(ctx context.Context, line string) {
	for line != "" && !c.over {
		if strings.HasPrefix(strings.TrimSpace(line), "#") && !c.inComment() {
			c.flush(ctx)
			var directive string
			directive, line, _ = strings.Cut(line, ";;")
			c.directive(ctx, strings.Fields(directive))
			continue
		}
		continues := c.pending.Len() > 0
		if c.pending.WriteString(line); continues && !strings.Contains(line, ";;") {
			return
		}
		phrase, rest, found := syntax.CutPhrase(c.pending.String())
		c.pending.Reset()
		if c.pending.WriteString(phrase); found {
			c.flush(ctx)
		}
		line = rest
	}
}

func (c *conversation) inComment() bool {
	_, _, closed := syntax.CutPhrase(c.pending.String() + ";;")
	return !closed
}

// limited returns the context of one evaluation or search.
func (c *conversation) limited(ctx context.Context) (context.Context, func()) {
	ctx, stop := c.flags.search.context(ctx)
	ctx, unguard := explore.GuardMemory(ctx, int64(c.flags.search.maxMemory))
	return ctx, func() { unguard(); stop() }
}

// flush runs the pending phrase, if there is one.
func (c *conversation) flush(ctx context.Context) {
	text, _, _ := syntax.CutPhrase(c.pending.String())
	if c.pending.Reset(); text == "" {
		return
	}
	c.phrases++
	ctx, stop := c.limited(ctx)
	defer stop()
	ctx, c.out.failed = context.WithCancel(ctx)
	defer c.out.failed()
	bindings, err := c.top.Enter(ctx, parse.NewSource(fmt.Sprintf("<input %d>", c.phrases), strings.TrimLeft(text, " \t")))
	c.out.endLine()
	c.list(bindings)
	if cut, ok := errors.AsType[*semantics.Cut](err); ok && c.out.err == nil {
		_ = reports.RunText(c.stderr, reports.RunEnd{Cut: cut}, c.style(c.stderr)) // there is nowhere left to complain
	} else if err != nil && !ok {
		c.printError(err)
	}
}

func (c *conversation) list(bindings []rml.Binding) {
	for _, b := range bindings {
		if b.Name != "-" {
			b.Name = "val " + b.Name
		}
		fmt.Fprintf(c.out, "%s : %s = %s\n", b.Name, b.Type, b.Value)
	}
}

func (c *conversation) directive(ctx context.Context, words []string) {
	switch line := strings.Join(words, " "); {
	case line == "#quit":
		c.over = true
	case line == "#env":
		c.list(c.top.Env())
	case line == "#help":
		fmt.Fprintln(c.out, replHelp)
	case words[0] == "#explore":
		if err := c.explore(ctx, strings.Join(words[1:], " ")); err != nil {
			c.printError(err)
		}
	default:
		c.printError(fmt.Errorf("there is no directive %s: try #env, #explore, #help or #quit", line))
	}
}

func (c *conversation) explore(ctx context.Context, scheduler string) error {
	program := c.top.Program()
	if len(program.Defs) == 0 {
		return errors.New("there are no definitions to explore yet")
	}
	system, err := rml.New(ctx, program, rml.Options{Scheduler: scheduler})
	if err != nil {
		return err
	}
	ctx, stop := c.flags.search.context(ctx)
	defer stop()
	options, progress := c.flags.search.options(), reports.NewProgress(c.stderr, terminalWidth(c.stderr))
	options.Progress = progress.Update
	result, err := explore.Explore(ctx, system, options)
	if progress.Clear(); err != nil {
		return err
	}
	result.Program.File = "" // no command can replay what is in no file
	return reports.Text(c.out, result, c.style(c.stdout))
}
