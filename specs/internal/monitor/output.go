package monitor

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"strings"
	"unicode/utf8"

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

// A searcher looks for a match of a regular expression in a text that comes in
// pieces. Its states are the positions of a Thompson machine between pieces.
type searcher struct {
	program   *syntax.Prog
	positions []position
	index     map[string]uint32
	size      int

	visited []uint64 // the round in which each instruction was last reached
	round   uint64
}

type position struct {
	found    bool
	threads  []uint32 // the instructions that the last rune led to, sorted
	previous rune     // stands for that rune in ^, $ and \b; -1 at the start
	partial  string   // the bytes of a rune that is not yet whole
}

func (s *searcher) intern(p position) uint32 {
	key := binary.AppendVarint([]byte{byte(len(p.partial))}, int64(p.previous))
	key = append(key, p.partial...)
	for _, pc := range p.threads {
		key = binary.AppendUvarint(key, uint64(pc))
	}
	if p.found {
		key = nil
	}
	id, ok := s.index[string(key)]
	if !ok {
		id = uint32(len(s.positions))
		s.positions, s.index[string(key)] = append(s.positions, p), id
		s.size += len(p.threads)
	}
	return id
}

func (s *searcher) after(state uint32, text string) (uint32, *semantics.Cut) {
	if len(s.positions) > MaxStates || s.size > MaxWork {
		return 0, tooLarge("regular expression")
	}
	return s.intern(s.read(s.positions[state], text, utf8.FullRuneInString)), nil
}

func (s *searcher) matches(state uint32) bool {
	p := s.read(s.positions[state], "", func(rest string) bool { return rest != "" })
	return s.advance(p, -1).found
}

// read takes runes from the text for as long as more allows.
func (s *searcher) read(p position, text string, more func(rest string) bool) position {
	text = p.partial + text
	for !p.found && more(text) {
		r, size := utf8.DecodeRuneInString(text)
		p, text = s.advance(p, r), text[size:]
	}
	p.partial = text
	return p
}

// advance reads a rune, or the end of the text if r is -1.
func (s *searcher) advance(p position, r rune) position {
	if p.found {
		return p
	}
	s.round++
	context := syntax.EmptyOpContext(p.previous, r)
	var next []uint32
	for stack := append(slices.Clone(p.threads), uint32(s.program.Start)); len(stack) > 0; {
		pc := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if s.visited[pc] == s.round {
			continue
		}
		s.visited[pc] = s.round
		switch inst := &s.program.Inst[pc]; inst.Op {
		case syntax.InstMatch:
			return position{found: true}
		case syntax.InstFail:
		case syntax.InstAlt, syntax.InstAltMatch:
			stack = append(stack, inst.Out, inst.Arg)
		case syntax.InstCapture, syntax.InstNop:
			stack = append(stack, inst.Out)
		case syntax.InstEmptyWidth:
			if syntax.EmptyOp(inst.Arg)&^context == 0 {
				stack = append(stack, inst.Out)
			}
		default:
			if r >= 0 && inst.MatchRune(r) {
				next = append(next, inst.Out)
			}
		}
	}
	slices.Sort(next)
	return position{threads: slices.Compact(next), previous: classOf(r)}
}

// classOf returns one rune for all those that an empty match cannot tell apart.
func classOf(r rune) rune {
	switch {
	case r == '\n':
		return r
	case syntax.IsWordChar(r):
		return 'a'
	}
	return ' '
}
