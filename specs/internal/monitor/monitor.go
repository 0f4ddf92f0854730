// Package monitor turns claims into automata that accept the runs being looked
// for: the counterexamples of a claim, or its witnesses.
//
// A monitor reads the labels of a run's edges. Its states are numbered from 0,
// the initial one, as they are first reached, so only those that a program can
// drive it to are ever built.
package monitor

import (
	"fmt"

	"rmlcheck/semantics"
)

// A Monitor is a nondeterministic automaton over finite and endless runs.
//
// It accepts an endless run that it does not ignore from some point on, if it
// can follow the run so that no bit is in the Pending of all moves from some
// point on. The other runs are judged by the Traits of a state that they reach.
type Monitor interface {
	// Ignores reports whether the label leaves every state as it is.
	Ignores(label semantics.Label) bool
	// Step lists the moves from a state on a label that it does not ignore.
	// It fails if the automaton grows beyond its limit.
	Step(state uint32, label semantics.Label) ([]Move, *semantics.Cut)
	Traits(state uint32) Traits
	// Recurrent reports whether it can accept a run that it keeps reading for
	// ever without reaching a Settled state.
	Recurrent() bool
}

// A Move leads to a state, and puts off the duties in Pending.
type Move struct {
	To      uint32
	Pending uint64
}

// Traits say which runs a monitor accepts from a state.
type Traits uint8

// The traits.
const (
	Settled Traits = 1 << iota // every run, whatever follows
	AtEnd                      // one that ends here
	AtFail                     // one that fails here
	IfQuiet                    // an endless one, all the rest of which it ignores
)

// The limits on one monitor.
const (
	MaxStates = 1 << 18
	MaxWork   = 1 << 24 // the formulas or instructions in all the sets that it builds
)

func tooLarge(what string) *semantics.Cut {
	return &semantics.Cut{
		Limit:   semantics.LimitSize,
		Message: fmt.Sprintf("the automaton of the %s grew beyond its limit; simplify it", what),
	}
}

// A Blind monitor reads nothing: it accepts runs by its traits alone.
type Blind Traits

// The monitors of all finite runs, and of all endless ones.
const (
	Finite  = Blind(AtEnd | AtFail)
	Endless = Blind(IfQuiet)
)

// Ignores is true of every label.
func (Blind) Ignores(semantics.Label) bool { return true }

// Step stays in the only state.
func (Blind) Step(uint32, semantics.Label) ([]Move, *semantics.Cut) { return []Move{{}}, nil }

// Traits are those of the only state.
func (b Blind) Traits(uint32) Traits { return Traits(b) }

// Recurrent is false.
func (Blind) Recurrent() bool { return false }
