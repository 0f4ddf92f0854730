package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"
	"golang.org/x/term"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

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
		scanner.Buffer(nil, maxPhrase)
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
