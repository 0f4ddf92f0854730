// Package monitor turns claims into automata that accept the runs being looked
// for: the counterexamples of a claim, or its witnesses.
//
// A monitor reads the labels of a run's edges. Its states are numbered from 0,
// the initial one, as they are first reached, so only those that a program can
// drive it to are ever built.
package monitor

import (
	"fmt"
	"regexp/syntax"
	"strings"

	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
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

// An Output is the monitor of the runs that end with an output that passes a
// test; or, negated, of those that fail or end with any other output.
type Output struct {
	matcher matcher
	negate  bool
}

// A matcher is a deterministic automaton over bytes. It starts in state 0.
type matcher interface {
	// after returns the state that text leads to, or dead.
	after(state uint32, text string) (uint32, *semantics.Cut)
	matches(state uint32) bool
}

// dead is the state from which nothing matches.
const dead = 1<<30 - 1

// NewOutput returns the monitor of an output test.
func NewOutput(text claim.Text, negate bool) *Output {
	if text.Regexp == nil {
		return &Output{literal(text.Literal), negate}
	}
	// Neither can fail: package regexp has done the same.
	tree, _ := syntax.Parse(text.Regexp.String(), syntax.Perl)
	program, _ := syntax.Compile(tree.Simplify())
	s := &searcher{program: program, index: map[string]uint32{}, visited: make([]uint64, len(program.Inst))}
	s.intern(position{previous: -1})
	return &Output{s, negate}
}

// Ignores reports whether the label prints nothing.
func (m *Output) Ignores(label semantics.Label) bool { return label.Output == "" }

// Step reads what the label prints. Its moves stay pending: no endless run is accepted.
func (m *Output) Step(state uint32, label semantics.Label) ([]Move, *semantics.Cut) {
	to, cut := m.matcher.after(state, label.Output)
	if cut != nil || to == dead && !m.negate {
		return nil, cut
	}
	return []Move{{To: to, Pending: 1}}, nil
}

// Traits judges the output so far.
func (m *Output) Traits(state uint32) (traits Traits) {
	if state == dead {
		return Settled
	}
	if m.matcher.matches(state) != m.negate {
		traits = AtEnd
	}
	if m.negate {
		traits |= AtFail
	}
	return traits
}

// Recurrent is false: endless runs are left to Endless.
func (m *Output) Recurrent() bool { return false }

// A literal matches itself. Its state is the number of bytes read.
type literal string

func (l literal) after(state uint32, text string) (uint32, *semantics.Cut) {
	if !strings.HasPrefix(string(l[state:]), text) {
		return dead, nil
	}
	return state + uint32(len(text)), nil
}

func (l literal) matches(state uint32) bool { return int(state) == len(l) }
