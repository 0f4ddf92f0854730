package main

import (
	"io"
	"os"

	"golang.org/x/term"

	"rmlcheck/reports"
)

// terminalWidth returns the number of columns of w, or 0 if w is not a
// terminal that understands escape sequences.
func terminalWidth(w io.Writer) int {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" || !enableEscapes(file) {
		return 0
	}
	if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 0 {
		return width
	}
	return 80
}

// style says how text for w should look.
func (a *app) style(w io.Writer) reports.Style {
	suits := terminalWidth(w) > 0 && os.Getenv("NO_COLOR") == ""
	return reports.Style{Color: a.color == "always" || a.color == "auto" && suits}
}
