package rml

// The errors and warnings of one reading, and how it goes on after an error.

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"rmlcheck/parse"
)

// maxErrors is how many errors, and how many warnings, one program is told.
const maxErrors = 20

// wholeProgram is how far a reading with no syntax error has got.
const wholeProgram = math.MaxInt

// faults collects what is wrong with a program.
type faults struct {
	// tolerant is set if reading goes on after an error, and fatal once it must not.
	tolerant, fatal bool
	errors          []*parse.Error
	omissions       []*omission
	warnings        []Warning
	// progress counts the tokens that were read, and reached those before the first error.
	progress, reached int
	// typedHandle is set once `handle` has followed a type.
	typedHandle bool

	// mentions becomes Program.Mentions, in which the staff's files do not count.
	mentions map[string]parse.Span
	staff    map[*parse.Source]bool
}

func newMentions(dialect Dialect) map[string]parse.Span {
	mentions := map[string]parse.Span{}
	for word := range strings.FieldsSeq("await begin else end fun if in include let match not rec recv ref return self send spawn then to with := ! >>= |>") {
		mentions[word] = parse.Span{}
	}
	for name := range newScope(dialect).visible {
		mentions[name] = parse.Span{}
	}
	return mentions
}

func (f *faults) mention(word string, at parse.Span) {
	if first, counts := f.mentions[word]; counts && first.IsZero() && !f.staff[at.Source] {
		f.mentions[word] = at
	}
}

// tolerate runs f, and returns the error with which it gives up, if reading may go on.
func (f *faults) tolerate(run func()) *parse.Error {
	if !f.tolerant {
		run()
		return nil
	}
	err, failed := errors.AsType[*parse.Error](catch(run))
	if failed && (f.fatal || err.Unwrap() != nil) {
		panic(err)
	}
	return err
}

// report notes an error. It gives up if there are too many, or there may be none.
func (f *faults) report(err *parse.Error) {
	if !f.tolerant {
		panic(err)
	}
	if len(f.errors) == maxErrors {
		f.fatal = true
		panic(&parse.Error{Kind: err.Kind, Span: err.Span, Message: fmt.Sprintf("there are more errors from here on; mend the first %d", maxErrors)})
	}
	f.note(err)
}

func (f *faults) note(err *parse.Error) {
	if len(f.errors) == 0 && err.Kind != parse.TypeError {
		f.reached = f.progress
	}
	if !slices.ContainsFunc(f.errors, func(known *parse.Error) bool { return known.Span == err.Span }) {
		f.errors = append(f.errors, err)
	}
}

func (f *faults) warn(span parse.Span, text string) {
	if warning := (Warning{span, text}); len(f.warnings) < maxErrors && !slices.Contains(f.warnings, warning) {
		f.warnings = append(f.warnings, warning)
	}
}
