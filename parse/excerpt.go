package parse

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mattn/go-runewidth"
)

const (
	tabWidth = 4
	// A line of more than excerptWidth characters is cut to that many, of
	// which at most excerptLead come before the span.
	excerptWidth = 120
	excerptLead  = 50
	ellipsis     = "..."
)

// Excerpt returns the line on which span starts, safe to write to a terminal,
// and the blanks and carets that mark the span when written below it. Both are
// empty for the zero Span and for an empty file.
func Excerpt(span Span) (line, marks string) {
	if span.IsZero() || span.Source.text == "" {
		return "", ""
	}
	n := span.Line()
	text, offset := span.Source.Line(n), int(span.Source.lines[n-1])
	start := span.Start - offset
	from, to := window(text, start)
	end := max(start, min(span.End-offset, to))

	var out cells
	if from > 0 {
		out.write(ellipsis)
	}
	out.write(text[from:start])
	before := out.width
	out.write(text[start:end])
	marks = strings.Repeat(" ", before) + strings.Repeat("^", max(1, out.width-before))
	out.write(text[end:to])
	if to < len(text) {
		out.write(ellipsis)
	}
	return out.text.String(), marks
}

// window returns the part of line to show around the offset at.
func window(line string, at int) (from, to int) {
	if advance(line, 0, excerptWidth) == len(line) {
		return 0, len(line)
	}
	from = at
	for range excerptLead {
		_, size := utf8.DecodeLastRuneInString(line[:from])
		from -= size
	}
	return from, advance(line, at, excerptWidth-utf8.RuneCountInString(line[from:at]))
}

// advance returns the offset that lies n characters after at, or the end.
func advance(text string, at, n int) int {
	for range n {
		_, size := utf8.DecodeRuneInString(text[at:])
		at += size
	}
	return at
}

// cells is a line of a terminal, and the number of cells that it fills.
type cells struct {
	text  strings.Builder
	width int
}

func (c *cells) write(text string) {
	// The zero Condition ignores the locale, so all users get the same bytes.
	measure := runewidth.Condition{StrictEmojiNeutral: true}
	for i, part := range strings.Split(text, "\t") {
		part = Printable(part)
		if i > 0 {
			part = strings.Repeat(" ", tabWidth-c.width%tabWidth) + part
		}
		c.text.WriteString(part)
		c.width += measure.StringWidth(part)
	}
}

// Printable returns text with an escape such as \n, \x1b or \u202e in place of
// each invalid byte and each character that could drive a terminal, break the
// line or reorder it.
func Printable(text string) string {
	var out strings.Builder
	copied := 0
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		if escape := escapeOf(r, text[i:i+size]); escape != "" {
			out.WriteString(text[copied:i])
			out.WriteString(escape)
			copied = i + size
		}
		i += size
	}
	if copied == 0 {
		return text
	}
	return out.String() + text[copied:]
}

// escapeOf returns nothing if r, decoded from encoded, can stand for itself.
func escapeOf(r rune, encoded string) string {
	switch {
	case r >= ' ' && r <= '~':
		return ""
	case r == '\n':
		return `\n`
	case r == '\r':
		return `\r`
	case r == '\t':
		return `\t`
	case len(encoded) == 1:
		return fmt.Sprintf(`\x%02x`, encoded[0])
	case unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control, unicode.Noncharacter_Code_Point), r == '\ufeff':
		return fmt.Sprintf(`\u%04x`, r)
	}
	return ""
}
