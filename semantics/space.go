package semantics

import "rmlcheck/parse"

// A State is a vector of slots. Slots beyond its length hold 0. Two states are
// the same if all their slots are. The store spends about log2(n) bits on a slot
// that takes n values, so a state should be many slots that vary little.
type State []uint32

// A Mode says what a Space may leave out, and what it must show.
type Mode struct {
	// Reduce allows partial-order reduction, symmetry, and edges that stand
	// for several steps. They keep the findings, the outputs, the order of
	// watched events and the violations of invariants.
	Reduce bool
	// Commute allows partial-order reduction alone: states and edges are as with none.
	Commute bool
	// Fuel bounds the evaluation within one step; 0 means DefaultFuel.
	Fuel int64
	// FaultLimit, if not 0, leaves out the runs with that many faults or more.
	FaultLimit int
	Observation
}

// An Observation says what claims need to see. The zero value watches nothing.
type Observation struct {
	// Fair asks that fair endless runs be kept too: Successor.Actor is then
	// the same for the whole life of an actor, and an edge is one actor's.
	Fair bool
	// FairTasks, with Fair, makes each task an actor of its own, if an actor can have several.
	FairTasks bool
	// Watch picks the Print, Send, Recv and Spawn events that claims observe.
	// It may be nil, and must be safe for concurrent use. It must not depend
	// on an event's Span, nor on an actor's Name unless that is in Named.
	Watch func(Event) bool
	// WatchesRecv is set if Watch may pick a Recv event.
	WatchesRecv bool
	// Named lists the actors whose names must be known in events.
	Named []string
	// Invariants are expressions in the program's language.
	Invariants []parse.Span
}

// A Space is the state graph of a System. One Space serves one goroutine.
//
// The numbers in states and labels may depend on timing, but nothing else may:
// equal configurations are equal states in all forks, and Expand lists their
// successors in the same order.
type Space interface {
	// Fork returns a Space that shares this one's states and labels, for
	// use by another goroutine.
	Fork() Space
	// Initial returns the state in which every run starts.
	Initial() State
	// Expand resets out and fills it with the successors of s.
	Expand(s State, scope Scope, out *Expansion)
	// Label explains a Successor's label.
	Label(id uint32) Label
	// Site returns the place of a Successor's site.
	Site(id uint32) parse.Span
	// Judge describes an end. Only the Kind and Span of its findings count.
	Judge(s State) Ending
	// Choices converts a path of Moves from the initial state into the
	// choices that make a Run follow it. Move i ends after ends[i] choices.
	Choices(moves []uint32) (choices, ends []int)
}

// A Scope says which successors Expand must give. The successor of one Move is
// the same state under Ample and All.
type Scope uint8

// The scopes.
const (
	// Ample allows a subset, if the Mode allows reduction. The subset holds
	// a step that Continues and no watched event, and every step that is
	// left out stays possible, unless the step taken is a fault. The search
	// sees to it that no step is put off forever by a run without faults.
	Ample Scope = iota
	// All asks for every successor.
	All
)

// An Outcome is how a step ends.
type Outcome uint8

// The outcomes.
const (
	Continues Outcome = iota // it leads to a state
	Fails                    // its Label has a Failure
	Stops                    // its Label has a Cut
)

// A Successor is an edge out of a state.
type Successor struct {
	Move    uint32 // its index among All the successors
	Label   uint32 // 0 if it prints nothing, continues, meets no fault, and nothing in it is watched
	Actor   uint32 // who takes it
	Site    uint32 // where it starts; for several steps, the least of their sites
	End     uint32 // its changes end here in Expansion.Changes, and start where the last one's end
	Outcome Outcome
	Fault   bool // its Label has Faults
}

// Preemption is the Actor of a step that Preempts. It counts as a step of every actor,
// and a fair run that is offered such steps forever takes them again and again.
const Preemption = 1<<31 - 1

// A Change puts a value in a slot. One successor changes a slot at most once.
type Change struct{ Slot, Value uint32 }

// An Expansion is a reusable buffer for the successors of one state. A state
// with no successors is an end.
type Expansion struct {
	Successors []Successor
	Changes    []Change
	// Partial is set if some successors were left out.
	Partial bool
	// Violated lists the indexes of the invariants that are false in the state.
	Violated []int
	// Unbound lists those that have no value there, as their names are not yet bound.
	Unbound []int
	// Paused is set if the state lies within a step, at a choice, so that no
	// invariant is checked in it.
	Paused bool
}

// Reset empties the buffer.
func (x *Expansion) Reset() {
	x.Successors, x.Changes, x.Violated, x.Unbound = x.Successors[:0], x.Changes[:0], x.Violated[:0], x.Unbound[:0]
	x.Partial, x.Paused = false, false
}

// Add appends the successor that leads from one state to another. It sets End.
func (x *Expansion) Add(successor Successor, from, to State) {
	common := min(len(from), len(to))
	for slot, value := range to[:common] {
		if value != from[slot] {
			x.Changes = append(x.Changes, Change{uint32(slot), value})
		}
	}
	for slot := common; slot < len(to); slot++ {
		if to[slot] != 0 {
			x.Changes = append(x.Changes, Change{uint32(slot), to[slot]})
		}
	}
	for slot := common; slot < len(from); slot++ {
		if from[slot] != 0 {
			x.Changes = append(x.Changes, Change{uint32(slot), 0})
		}
	}
	successor.End = uint32(len(x.Changes))
	x.Successors = append(x.Successors, successor)
}

// Apply returns a new state: s after successor i.
func (x *Expansion) Apply(s State, i int) State {
	start := uint32(0)
	if i > 0 {
		start = x.Successors[i-1].End
	}
	next := append(State(nil), s...)
	for _, c := range x.Changes[start:x.Successors[i].End] {
		if missing := int(c.Slot) + 1 - len(next); missing > 0 {
			next = append(next, make(State, missing)...)
		}
		next[c.Slot] = c.Value
	}
	return next
}

// A Label is what an observer sees of an edge.
type Label struct {
	Output  string   // all that it prints
	Events  []Event  // the watched events, in order
	Failure *Finding // only its Kind and Span count
	Cut     *Cut
	Faults  int // how many it meets; no cycle has such an edge
}
