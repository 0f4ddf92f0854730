package monitor

import (
	"encoding/binary"
	"regexp/syntax"
	"slices"
	"unicode/utf8"

	"rmlcheck/semantics"
)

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
