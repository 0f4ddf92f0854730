package reports

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/reports/internal/story"
	"rmlcheck/semantics"
)

// A Style says how text looks. The zero Style is plain.
type Style struct {
	// Color allows ANSI escape sequences.
	Color bool
}

// An ink is the parameter of an ANSI "select graphic rendition" sequence.
type ink string

const (
	inkBold   ink = "1"
	inkFaint  ink = "2"
	inkRed    ink = "1;31"
	inkGreen  ink = "1;32"
	inkYellow ink = "1;33"
	inkCyan   ink = "36"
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

func (p *printer) paint(color ink, text string) painted {
	text = parse.Printable(text)
	if !p.style.Color || text == "" {
		return painted(text)
	}
	return painted("\x1b[" + string(color) + "m" + text + "\x1b[0m")
}

// excerpt shows the line on which a span starts, with carets under the span.
func (p *printer) excerpt(span parse.Span, color ink) {
	line, marks := parse.Excerpt(span)
	if marks == "" {
		return
	}
	gutter := fmt.Sprintf("%6d |", span.Line())
	p.linef("%s %s", p.paint(inkFaint, gutter), painted(line))
	p.linef("%s %s", p.paint(inkFaint, fmt.Sprintf("%*s", len(gutter), "|")), p.paint(color, marks))
}

// note shows a remark and the place that it is about.
func (p *printer) note(note semantics.Note, color ink) {
	if note.Span.IsZero() {
		p.linef("  %s", note.Text)
		return
	}
	p.linef("  %s  %s", p.paint(inkBold, note.Span.String()), note.Text)
	if strings.TrimSpace(note.Span.Source.Line(note.Span.Line())) != "" { // a merged report may lack the line
		p.excerpt(note.Span, color)
	}
}

// hint shows advice, which may run over several lines or be empty.
func (p *printer) hint(text string) {
	label := p.paint(inkCyan, "hint:")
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
	command := story.ReplayCommand(file, schedule)
	p.linef("  %s %s", p.paint(inkCyan, "replay:"), command)
	if len(command) > longestCommand {
		p.linef("          (if that is too long for your shell, save the word in a file and give --schedule @FILE)")
	}
}
