package semantics

import (
	"strings"

	"rmlcheck/parse"
)

// An Actor is a robot or a process.
type Actor struct {
	Name string // such as "main.2"; the same under every schedule
	Role string // the function that it was spawned with; may be empty
}

// Labels returns, by Name, how to show each of the actors to a reader: by its
// role, plus its number where that is ambiguous.
func Labels(actors []Actor) map[string]string {
	first := map[string]string{}
	shared := map[string]bool{}
	for _, a := range actors {
		if a.Role == "" || a.Role == a.Name {
			shared[a.Name] = true
		}
		if name, seen := first[a.Role]; seen && name != a.Name {
			shared[a.Role] = true
		}
		first[a.Role] = a.Name
	}
	labels := make(map[string]string, len(actors))
	for _, a := range actors {
		_, number, numbered := strings.Cut(a.Name, ".")
		switch {
		case a.Role == "" || !numbered:
			labels[a.Name] = a.Name
		case shared[a.Role]:
			labels[a.Name] = a.Role + "#" + number
		default:
			labels[a.Name] = a.Role
		}
	}
	return labels
}

// An EventKind says what happened.
type EventKind string

// The kinds of event. Claims can watch the first four; the others only occur
// in a Run, to tell the story.
const (
	Print  EventKind = "print"  // Actor prints the bytes Text
	Send   EventKind = "send"   // Actor sends Text to Peer
	Recv   EventKind = "recv"   // a receive of Actor gets Text from Peer; maybe in Peer's step
	Spawn  EventKind = "spawn"  // Actor spawns Peer
	Wait   EventKind = "wait"   // Actor starts to wait for a message from Peer, or for a promise if there is no Peer
	Read   EventKind = "read"   // Actor reads the value Text from Cell
	Write  EventKind = "write"  // Actor writes the value Text to Cell
	Finish EventKind = "finish" // Actor has nothing left to run or to wait for
	Other  EventKind = "other"  // Text is a phrase that follows the actor's name

	Choose    EventKind = "choose"    // Actor chooses the value Text
	Lose      EventKind = "lose"      // the Text that Actor has just sent to Peer is lost
	Duplicate EventKind = "duplicate" // it arrives twice
	Delay     EventKind = "delay"     // it is held back
	Deliver   EventKind = "deliver"   // the Text from Actor that was held back reaches the channel to Peer
	Crash     EventKind = "crash"     // Actor crashes
)

// IsFault reports whether an event of this kind spends some of a budget of faults.
func (k EventKind) IsFault() bool { return k == Lose || k == Duplicate || k == Delay || k == Crash }

// An Event is one thing that a step does.
type Event struct {
	Kind  EventKind
	Actor Actor
	Peer  Actor
	// Thread is that of the Actor, as in a Step.
	Thread string
	Cell   string
	Text   string
	Span   parse.Span
}

// A Step is one move of the scheduler.
type Step struct {
	Actor Actor
	// Task identifies, within the run, the thread of control that steps.
	Task int
	// Thread tells apart, for a reader, the lines of work that one actor has side by
	// side, as "listen#2" does. It is empty for the one that the actor starts with.
	Thread string
	// Locals are its variables as it starts, as in "k = 150", if RunOptions.Locals is set.
	Locals string
	// Rule names the rule of the semantics, in a language that has such names.
	Rule string
	// Outcome tells apart the steps of one task, as a phrase that follows the
	// actor's name: "chooses 2", "crashes". Fault is set if that is a fault.
	Outcome string
	Fault   bool
	// Preempts is set if it interrupts its actor, where step 0 lets that go on.
	Preempts bool
	// Pauses is set if the step has stopped at a choice. The steps that are ready
	// then are the ways to go on with it, and the first is the one with no fault.
	Pauses bool
	// Span is where the step starts.
	Span   parse.Span
	Events []Event
	// Failure is set if the step fails, and Cut if a limit stopped it.
	// Either ends the run.
	Failure *Finding
	Cut     *Cut
}

// A Limit names what can leave a search or a run incomplete.
type Limit string

// The limits.
const (
	LimitStates    Limit = "states"
	LimitMemory    Limit = "memory"
	LimitTime      Limit = "timeout"
	LimitFuel      Limit = "fuel"
	LimitSize      Limit = "size" // a fixed bound, such as the depth of recursion
	LimitInterrupt Limit = "interrupt"
	LimitFirst     Limit = "first"    // the search was told to stop at a finding
	LimitSampling  Limit = "sampling" // the strategy left schedules untried
	LimitShard     Limit = "shard"    // nothing was left untried but the schedules of other shards
)

// A Cut says that a limit was reached. It is also an error, so that it can be
// the cause of a cancelled context.
type Cut struct {
	Limit   Limit
	Message string
	// Notes say what was running or growing, and where.
	Notes []Note
}

func (c *Cut) Error() string { return c.Message }
