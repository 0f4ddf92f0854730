package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/peterh/liner"
	"github.com/spf13/cobra"
	"golang.org/x/term"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"rmlcheck/explore"
	"rmlcheck/interp/repl"
	"rmlcheck/reports"
	"rmlcheck/semantics"
)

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
			"The limits apply to each input afresh.\n\n" + repl.Help,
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

func (a *app) repl(ctx context.Context, f *replFlags) error {
	at := slices.IndexFunc(a.languages, func(l *semantics.Language) bool { return l.NewTopLevel != nil })
	if at < 0 {
		return errors.New("no language has a top level")
	}
	session, err := repl.New(a.languages[at], a.replOptions(f))
	if err != nil {
		return err
	}
	lines := a.newLineReader()
	defer lines.close()
	for !session.Over() && err == nil {
		switch line, readErr := lines.read(session.Continues()); {
		case errors.Is(readErr, errLineAborted):
			session.Discard()
		case errors.Is(readErr, io.EOF):
			err = session.End(ctx)
		case readErr != nil:
			return fmt.Errorf("cannot read the input: %w", readErr)
		default:
			err = session.Enter(ctx, line)
		}
	}
	return a.standardOutput().write(func(io.Writer) error { return err })
}

func (a *app) replOptions(f *replFlags) repl.Options {
	return repl.Options{
		Load: semantics.LoadOptions{Root: f.root}, Fuel: f.search.fuel, Output: a.stdout,
		Fail: func(err error) {
			if cut, ok := errors.AsType[*semantics.Cut](err); ok {
				_ = reports.RunText(a.stderr, reports.RunEnd{Cut: cut}, a.style(a.stderr)) // there is nowhere left to complain
			} else {
				a.printError(err)
			}
		},
		Limit: func(ctx context.Context) (context.Context, func()) {
			ctx, stop := f.search.context(ctx)
			ctx, unguard := explore.GuardMemory(ctx, int64(f.search.maxMemory))
			return ctx, func() { unguard(); stop() }
		},
		Explore: func(ctx context.Context, w io.Writer, system semantics.System) error {
			ctx, stop := f.search.context(ctx)
			defer stop()
			result, err := a.search(ctx, system, f.search.options())
			if err != nil {
				return err
			}
			result.Program.File = "" // no command can replay what is in no file
			return reports.Text(w, result, a.style(a.stdout))
		},
	}
}

// errLineAborted is Ctrl-C at the prompt.
var errLineAborted = liner.ErrPromptAborted

// A lineReader gives the top level its lines, without their ends.
type lineReader interface {
	// read is told whether the line continues a phrase.
	read(continues bool) (string, error)
	close()
}

func (a *app) newLineReader() lineReader {
	if a.stdin != os.Stdin || !term.IsTerminal(int(os.Stdin.Fd())) || terminalWidth(a.stdout) == 0 {
		scanner := bufio.NewScanner(transform.NewReader(a.stdin, unicode.BOMOverride(encoding.Nop.NewDecoder())))
		scanner.Buffer(nil, repl.MaxPhrase)
		return pipedLines{scanner}
	}
	fmt.Fprintln(a.stdout, "RML top level. End each input with ;; and see #help for more.")
	editor := editedLines{liner.NewLiner()}
	editor.SetCtrlCAborts(true)
	editor.SetMultiLineMode(true)
	if file, err := os.Open(historyPath()); err == nil {
		_, _ = editor.ReadHistory(file) // history is a convenience
		file.Close()
	}
	return editor
}

type pipedLines struct{ *bufio.Scanner }

func (p pipedLines) read(bool) (string, error) {
	if !p.Scan() {
		return "", cmp.Or(p.Err(), io.EOF)
	}
	return p.Text(), nil
}

func (pipedLines) close() {}

type editedLines struct{ *liner.State }

func (e editedLines) read(continues bool) (string, error) {
	prompt := "# "
	if continues {
		prompt = "  "
	}
	line, err := e.Prompt(prompt)
	if strings.TrimSpace(line) != "" {
		e.AppendHistory(line)
	}
	return line, err
}

func (e editedLines) close() {
	defer e.Close()
	path := historyPath()
	if path == "" || os.MkdirAll(filepath.Dir(path), 0o700) != nil {
		return
	}
	if file, err := os.Create(path); err == nil {
		_, _ = e.WriteHistory(file) // history is a convenience
		file.Close()
	}
}

// historyPath returns nothing if the user has no folder for caches.
func historyPath() string {
	folder, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(folder, "rmlcheck", "history")
}
