// Package machine is RML's one evaluator.
//
// A config is Δ and the store as mutable records, and taking a step changes it. A
// Run keeps one config for its whole life. A search instead keeps each
// configuration as a vector of frozen terms; to take a step from one, an Executor
// thaws just the pieces that the step touches into an empty config, takes the
// step with the same code, and freezes what changed.
package machine

import (
	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// A Scheduler says when a step ends.
type Scheduler uint8

// The schedulers, from the coarsest to the finest.
const (
	Atomic Scheduler = iota
	Cooperative
	Preemptive
)

// Fixed bounds, far above real use. Reaching one cuts the step.
const (
	maxStack  = 8 << 20  // registers in the frames of one task
	maxString = 64 << 20 // bytes in a string, or printed by one call
	maxOutput = 16 << 20 // bytes that one step prints, if they are kept
	maxEvents = 1 << 20  // events of one step, if they are kept
	maxQueue  = 1 << 22  // messages in one channel, if they are not frozen
)

// A Machine is a program, a scheduler and the faults that it may meet. It is safe for concurrent use.
type Machine struct {
	Program   *code.Program
	Scheduler Scheduler
	Faults    Faults
	// Regions, if set, are marked as the Cover instructions are run.
	Regions   []*semantics.Region
	constants []term.Value
}

// New prepares a program to be run.
func New(program *code.Program, scheduler Scheduler, faults Faults) *Machine {
	m := &Machine{Program: program, Scheduler: scheduler, Faults: faults, constants: make([]term.Value, len(program.Constants))}
	for i, k := range program.Constants {
		m.constants[i] = constantValue(k)
	}
	return m
}

func constantValue(k code.Constant) term.Value {
	switch literal := k.Literal.(type) {
	case *syntax.Unit:
		return term.Of(term.Unit)
	case *syntax.List:
		return term.Of(term.Empty)
	case *syntax.Int:
		return term.Int(literal.Value)
	case *syntax.Bool:
		return term.Bool(literal.Value)
	case *syntax.String:
		return term.String(literal.Value)
	}
	if k.Function != nil {
		return term.Of(term.New(term.KindClosure, k.Function.Index))
	}
	return term.Of(term.New(term.KindBuiltin, int32(k.Builtin)))
}
