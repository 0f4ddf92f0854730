package reports

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/semantics"
)

// A Style says how text looks. The zero Style is plain.
type Style struct {
	// Color allows ANSI escape sequences.
	Color bool
}

// An ansiCode is the parameter of an ANSI "select graphic rendition" sequence.
type ansiCode string

const (
	ansiBold   ansiCode = "1"
	ansiFaint  ansiCode = "2"
	ansiRed    ansiCode = "1;31"
	ansiGreen  ansiCode = "1;32"
	ansiYellow ansiCode = "1;33"
	ansiCyan   ansiCode = "36"
)

// painted is text that is safe for a terminal already, and may hold colour.
type painted string

// A printer writes lines of text. No byte of a program or of a file name gets
// past it unescaped: linef and paint make every string printable.
type printer struct {
	out   *bufio.Writer
	style Style
	// indent is put before every line that is not empty.
	indent string
}

func newPrinter(w io.Writer, style Style) *printer {
	return &printer{out: bufio.NewWriter(w), style: style}
}

// flush returns the first error of any write.
func (p *printer) flush() error { return p.out.Flush() }

// linef writes one line. It escapes the arguments that are of type string.
func (p *printer) linef(format string, args ...any) {
	safe := make([]any, len(args))
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			arg = parse.Printable(text)
		}
		safe[i] = arg
	}
	if line := strings.TrimRight(fmt.Sprintf(format, safe...), " "); line != "" {
		p.out.WriteString(p.indent + line)
	}
	p.out.WriteByte('\n')
}

func (p *printer) blank() { p.out.WriteByte('\n') }

func (p *printer) paint(color ansiCode, text string) painted {
	text = parse.Printable(text)
	if !p.style.Color || text == "" {
		return painted(text)
	}
	return painted("\x1b[" + string(color) + "m" + text + "\x1b[0m")
}

// excerpt shows the line on which a span starts, with carets under the span.
func (p *printer) excerpt(span parse.Span, color ansiCode) {
	line, marks := parse.Excerpt(span)
	if marks == "" {
		return
	}
	gutter := fmt.Sprintf("%6d |", span.Line())
	p.linef("%s %s", p.paint(ansiFaint, gutter), painted(line))
	p.linef("%s %s", p.paint(ansiFaint, fmt.Sprintf("%*s", len(gutter), "|")), p.paint(color, marks))
}

// note shows a remark and the place that it is about.
func (p *printer) note(note semantics.Note, color ansiCode) {
	if note.Span.IsZero() {
		p.linef("  %s", note.Text)
		return
	}
	p.linef("  %s  %s", p.paint(ansiBold, note.Span.String()), note.Text)
	if strings.TrimSpace(note.Span.Source.Line(note.Span.Line())) != "" { // a merged report may lack the line
		p.excerpt(note.Span, color)
	}
}

// hint shows advice, which may run over several lines or be empty.
func (p *printer) hint(text string) {
	label := p.paint(ansiCyan, "hint:")
	for line := range strings.Lines(text) {
		p.linef("  %s %s", label, strings.TrimSuffix(line, "\n"))
		label = "     "
	}
}

// longestCommand is about what cmd.exe accepts.
const longestCommand = 8000

// replay shows the command that runs a schedule again, if the program has a file.
func (p *printer) replay(file string, schedule semantics.Schedule) {
	if file == "" {
		return
	}
	command := describe.ReplayCommand(file, schedule)
	p.linef("  %s %s", p.paint(ansiCyan, "replay:"), command)
	if len(command) > longestCommand {
		p.linef("          (if that is too long for your shell, save the word in a file and give --schedule @FILE)")
	}
}

// Error writes an error. A located one is followed by its source line, a caret
// and its hint; any other takes one line. Joined errors are written in turn.
func Error(w io.Writer, err error, style Style) error {
	p := newPrinter(w, style)
	p.error(err)
	return p.flush()
}

func (p *printer) error(err error) {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, each := range joined.Unwrap() {
			p.error(each)
		}
		return
	}
	located, ok := errors.AsType[*parse.Error](err)
	switch {
	case !ok:
		p.linef("rmlcheck: %s", err.Error())
	case located.Span.IsZero():
		p.linef("rmlcheck: %s %s", p.paint(ansiRed, string(located.Kind)+" error:"), located.Message)
		p.hint(located.Hint)
	default:
		p.diagnostic(located.Span, string(located.Kind)+" error", ansiRed, located.Message)
		p.hint(located.Hint)
	}
}

// Warnings writes remarks on code that is legal but probably a mistake.
func Warnings(w io.Writer, warnings []semantics.Note, style Style) error {
	p := newPrinter(w, style)
	for _, warning := range warnings {
		p.diagnostic(warning.Span, "warning", ansiYellow, warning.Text)
	}
	return p.flush()
}

// diagnostic writes a line that editors can follow, and the source line.
func (p *printer) diagnostic(span parse.Span, label string, color ansiCode, message string) {
	place := span.String()
	if span.IsZero() {
		place = "rmlcheck"
	}
	p.linef("%s %s %s", p.paint(ansiBold, place+":"), p.paint(color, label+":"), message)
	p.excerpt(span, color)
}
