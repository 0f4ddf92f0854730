// Package atlas works out what a picture of a search shows: which states, the
// steps between them, and how runs can end from each. It draws nothing.
//
// A search's own graph will not do for a reader, as its reductions merge states
// and steps. So this package surveys the program again, with no reduction,
// outwards from the runs that the search found and within a fixed budget. That
// covers a small program whole, costs little beside a large search, and works
// after any strategy. What the survey did not reach is marked Unexplored.
package atlas

import (
	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// A Map is a part of a program's state graph, in the terms of the source.
type Map struct {
	// States[0] is the initial state.
	States []State
	// Witnesses holds, for the Trace and the Other of each finding, the index
	// of the edge that it takes out of each state, from the initial one on.
	Witnesses map[*explore.Trace][]int
	// Surveyed is the number of states that were looked at, and Exhaustive
	// says that the program has no others.
	Surveyed   int
	Exhaustive bool
}

// A Kind says what a State stands for.
type Kind uint8

// The kinds of State.
const (
	Live    Kind = iota // a step can be taken
	Endless             // steps can be taken, but no run from here ever stops
	End                 // no step can be taken
	Failure             // where a failing step leads
	Limit               // where a step that a limit stopped leads
	Region              // states with one Outlook, folded together
)

// An Outlook is the set of things that can become of a run. It is exact unless
// it holds Unexplored. Printing another text than some other run does, or
// getting a warning, is not going wrong.
type Outlook uint8

// The members of an Outlook.
const (
	MayEndWell Outlook = 1 << iota
	MayGoWrong
	Unexplored
)

// A State is a node of a Map.
type State struct {
	Kind    Kind
	Outlook Outlook
	// View is empty for a Failure, a Limit and a Region. Very long values in
	// it, and in the Steps of Edges, are cut short.
	View     semantics.View
	Findings []semantics.Finding
	// Size is the number of surveyed states in a Region.
	Size  int
	Edges []Edge
	// Partial is set if the state may have steps that Edges leaves out.
	Partial bool
}

// An Edge is a step, or several in a row. One with no Steps only says that its
// target can be reached.
type Edge struct {
	To    int
	Steps []semantics.Step
	// Others counts the further steps from the same state into the same Region.
	Others int
}
