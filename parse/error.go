package parse

import "fmt"

// An ErrorKind names the stage that refused the input.
type ErrorKind string

// The kinds of located error.
const (
	SyntaxError  ErrorKind = "syntax"
	TypeError    ErrorKind = "type"
	IncludeError ErrorKind = "include"
	RuntimeError ErrorKind = "runtime"
	SpecError    ErrorKind = "spec"
)

// An Error is a fault at a place in a source file.
type Error struct {
	Kind    ErrorKind
	Span    Span
	Message string
	Hint    string // what to write instead; may be empty
}

// Error returns FILE:LINE:COLUMN: KIND error: MESSAGE, made Printable.
func (e *Error) Error() string {
	return Printable(fmt.Sprintf("%s: %s error: %s", e.Span, e.Kind, e.Message))
}
