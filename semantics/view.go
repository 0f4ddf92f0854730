package semantics

import "rmlcheck/parse"

// A View is a configuration in the terms of the source.
type View struct {
	Robots   []Robot   // all that the run has had, in order of name
	Channels []Channel // those that hold messages
	Delayed  []Channel // one for each message that a fault keeps from its channel
	Cells    []Cell    // the refs that can still be reached, oldest first
	// Facts, if set, show the whole configuration as its calculus writes it.
	Facts []Entry
}

// A Robot is an actor and what it has left to do: nothing, if it has finished.
type Robot struct {
	Actor Actor
	Tasks []Task
	// Result is the value of a finished process, if the language has one.
	Result string
	// Crashed is set if a fault has ended it.
	Crashed bool
}

// A Task is a piece of work that is ready or waits.
type Task struct {
	// Span is where it will go on, or the receive or await at which it waits.
	Span    parse.Span
	Waiting bool
	// For is the actor that must act first, if there is one: these are the
	// edges of the wait-for graph.
	For Actor
	// On is what it waits for: "a message", "a promise", "interrupt stop".
	On string
	// Idle is set if waiting here forever is intended.
	Idle bool
	// Thread and Locals are as in a Step.
	Thread, Locals string
}

// A Channel holds the messages sent and not yet received, oldest first.
type Channel struct {
	From, To Actor
	Messages []string
}

// A Cell is a ref, named after the variable that it was first bound to.
type Cell struct {
	Name  string
	Value string
	Span  parse.Span // where it was made
}
