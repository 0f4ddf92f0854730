package reports

import (
	"errors"
	"io"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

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
		p.linef("rmlcheck: %s %s", p.paint(inkRed, string(located.Kind)+" error:"), located.Message)
		p.hint(located.Hint)
	default:
		p.diagnostic(located.Span, string(located.Kind)+" error", inkRed, located.Message)
		p.hint(located.Hint)
	}
}

// Warnings writes remarks on code that is legal but probably a mistake.
func Warnings(w io.Writer, warnings []semantics.Note, style Style) error {
	p := newPrinter(w, style)
	for _, warning := range warnings {
		p.diagnostic(warning.Span, "warning", inkYellow, warning.Text)
	}
	return p.flush()
}

// diagnostic writes a line that editors can follow, and the source line.
func (p *printer) diagnostic(span parse.Span, label string, color ink, message string) {
	place := span.String()
	if span.IsZero() {
		place = "rmlcheck"
	}
	p.linef("%s %s %s", p.paint(inkBold, place+":"), p.paint(color, label+":"), message)
	p.excerpt(span, color)
}
