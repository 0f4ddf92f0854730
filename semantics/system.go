// Package semantics is the vocabulary that the languages, the explorer and the
// reports share.
//
// A System offers its behaviour in two forms. A Run is one execution, with real
// names and readable steps: it serves replay, stepping and sampling. A Space is
// the graph of all executions, in numbers: it serves the search. A path in a
// Space converts to the choices of a Run, so a search never has to describe
// anything.
package semantics

import (
	"context"
	"io"

	"rmlcheck/parse"
)

// A System is a program whose schedules can be run and searched. Its methods
// are safe for concurrent use. To write one in Go, see FromModel.
type System interface {
	// Info describes the program.
	Info() Info
	// Start begins a run. Once ctx is done, a step in progress is Cut.
	Start(ctx context.Context, options RunOptions) Run
	// Open prepares a search. Once ctx is done, a step in progress is Cut.
	// It fails if the mode holds an invariant that does not check.
	Open(ctx context.Context, mode Mode) (Space, error)
}

// Info is what is known of a program without running it.
type Info struct {
	// File is the path of the program, and Sources are all its files.
	File    string
	Sources []*parse.Source
	// Language is the Name of its [Language], or empty for a model in Go.
	Language string
	// Digest identifies the code, as eight or more lower-case hex digits.
	Digest string
	// Settings are the choices beside the code that decide its behaviour.
	// A schedule carries them, so that it replays with no flags.
	Settings Settings
	// Idle names the functions in which waiting forever is excused.
	Idle []string
	// Root is the name that all robots' names start with, such as "main".
	Root string
	// Roles lists the names that a robot's Role may have.
	Roles []string
	// Comments are the texts after "rmlcheck:" in the program's comments.
	Comments []parse.Span
	// Warnings are about code that is legal but probably a mistake.
	Warnings []Note
	// Remarks say how the program was read, such as in which dialect. Every
	// command that loads it prints them.
	Remarks []string
	// Results says whether its processes end in results.
	Results ResultStyle
	// ResultSpan, if set, is where results that differ are reported.
	ResultSpan parse.Span
	// Mentions, if the language keeps them, has each keyword and built-in with the first
	// place where the program's own files use it, or else the zero Span.
	Mentions map[string]parse.Span
	// Kinds, if set, are the only kinds of finding that its language has.
	Kinds []Kind
}

// A ResultStyle says whether a language's processes end in results, and how the
// user of a single run gets to see them.
type ResultStyle uint8

// The styles of result.
const (
	NoResults          ResultStyle = iota
	ResultsListed                  // they are named after the run, apart from its output
	ResultsInOutput                // the run prints them itself
	ResultsAfterOutput             // each follows what the run printed, on a line of its own
)

// RunOptions adjust a Run. The zero value is fine.
type RunOptions struct {
	// Fuel bounds the evaluation within one step; 0 means DefaultFuel.
	Fuel int64
	// Output, if set, gets what the program prints as it prints it.
	Output io.Writer
	// Quiet leaves Step.Events empty, which is faster and keeps nothing.
	Quiet bool
	// Locals asks for Step.Locals.
	Locals bool
	// Input, if set, is what the program may read when no setting gives it its input.
	Input io.Reader
}

// DefaultFuel is the number of calls that one step may make by default.
const DefaultFuel = 50_000_000

// A Run is one execution. The steps that it can take next are numbered from 0
// in an order that is part of the schedule format. Always taking step 0 is the
// language's ordinary interpreter, unless it is a [Preempter].
type Run interface {
	// Ready returns how many steps can be taken: none at an end, and none
	// after a step that failed or was cut.
	Ready() int
	// Peek says who would take step i and from where. It has no Events.
	Peek(i int) Step
	// Take takes step i.
	Take(i int) Step
	// View describes the present configuration.
	View() View
	// Judge describes the present configuration as if it were an end. If
	// only is not nil, just the waits at those places count.
	Judge(only []parse.Span) Ending
}

// A Preempter is a Run whose ordinary interpreter does not always take step 0, as it
// interrupts the program now and then.
type Preempter interface {
	// Ordinary returns the step that it would take.
	Ordinary() int
}

// Ordinary returns the step that a run's ordinary interpreter takes next.
func Ordinary(run Run) int {
	if preempter, ok := run.(Preempter); ok {
		return preempter.Ordinary()
	}
	return 0
}

// An Ending is what there is to say of a state with no steps.
type Ending struct {
	Findings []Finding
	// Results are the sorted results of the processes, in a language whose
	// processes have results; otherwise nil.
	Results []string
}
