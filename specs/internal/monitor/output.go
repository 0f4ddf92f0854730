package monitor

import (
	"regexp/syntax"
	"strings"

	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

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
