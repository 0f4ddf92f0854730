package parse

import (
	"context"
	"errors"
	"fmt"
)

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
	// Fix, if set, is the hint as a change to the text.
	Fix *Edit

	cause error
	more  *[]*Error
}

// An Edit replaces the text of a span.
type Edit struct {
	Span Span
	Text string
}

// Join returns an error that reads as the first of several, and for which [Errors]
// lists them all.
func Join(first *Error, more ...*Error) *Error {
	joined := *first
	if len(more) > 0 {
		joined.more = &more
	}
	return &joined
}

// Error returns FILE:LINE:COLUMN: KIND error: MESSAGE, made Printable.
func (e *Error) Error() string {
	return Printable(fmt.Sprintf("%s: %s error: %s", e.Span, e.Kind, e.Message))
}

// Unwrap returns what went wrong outside the text, if anything did.
func (e *Error) Unwrap() error { return e.cause }

// Stopped returns nil until ctx is done. It then returns the error of a stage
// that had got as far as a span, which unwraps to the cause of ctx.
func Stopped(ctx context.Context, at Span) *Error {
	if ctx.Err() == nil {
		return nil
	}
	cause := context.Cause(ctx)
	return &Error{Kind: SyntaxError, Span: at, Message: "loading stopped here: " + cause.Error(), cause: cause}
}

// Errors lists the located errors in err, which may join several.
func Errors(err error) (all []*Error) {
	for ; err != nil; err = errors.Unwrap(err) {
		switch e := err.(type) { //nolint:errorlint // this is the walk that errors.As would cut short
		case *Error:
			if e.more != nil {
				return append([]*Error{e}, *e.more...)
			}
			return []*Error{e}
		case interface{ Unwrap() []error }:
			for _, each := range e.Unwrap() {
				all = append(all, Errors(each)...)
			}
		}
	}
	return all
}

// Catch, when deferred, stores a panic with an *Error in err. A recursive parser,
// checker or compiler so leaves at its first fault. Any other panic goes on.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = r
	default:
		panic(r)
	}
}
