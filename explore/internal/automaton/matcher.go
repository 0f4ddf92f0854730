package automaton

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// A matcher is a regular expression as a deterministic machine over bytes, built
// as far as it is used. It reads text as package regexp does: a match may start
// anywhere, and a byte that is not UTF-8 is U+FFFD.
type matcher struct {
	*budget
	program     *syntax.Prog
	start       uint32
	states      table // a state is the place of an encoded progress
	transitions table // state and byte, and the next state
	seen        []bool
}

// matched is the state after any text that contains a match. It is no place.
const matched = 1

// A progress is what a matcher knows of the text so far.
type progress struct {
	previous rune     // -1 at the start, else one of '\n', 'a' and ' ' to stand for the last rune
	partial  []byte   // the bytes of a rune that is not yet whole
	threads  []uint32 // the instructions that matches in progress are at
	matched  bool
}

func compile(re *regexp.Regexp) (*syntax.Prog, error) {
	tree, err := syntax.Parse(re.String(), syntax.Perl)
	if err != nil {
		return nil, err
	}
	return syntax.Compile(tree.Simplify())
}

func newMatcher(b *budget, program *syntax.Prog) *matcher {
	m := &matcher{budget: b, program: program, seen: make([]bool, len(program.Inst))}
	m.start = m.encode(progress{previous: -1})
	return m
}

func (m *matcher) encode(p progress) uint32 {
	if p.matched {
		return matched
	}
	words := []uint32{uint32(p.previous), uint32(len(p.partial))}
	for _, c := range p.partial {
		words = append(words, uint32(c))
	}
	place, _ := m.states.intern(m.budget, append(words, p.threads...))
	return place
}

func (m *matcher) decode(state uint32) progress {
	words := m.states.at(state)
	p := progress{previous: rune(words[0]), threads: words[2+words[1]:]}
	for _, c := range words[2 : 2+words[1]] {
		p.partial = append(p.partial, byte(c))
	}
	return p
}

func (m *matcher) next(state uint32, c byte) uint32 {
	if state == matched {
		return matched
	}
	place, fresh := m.transitions.intern(m.budget, []uint32{state, uint32(c)})
	if fresh {
		p := m.decode(state)
		for p.partial = append(p.partial, c); utf8.FullRune(p.partial); {
			m.read(&p)
		}
		m.transitions.setValue(place, m.encode(p))
	}
	return m.transitions.value(place)
}

func (m *matcher) matchesAtEnd(state uint32) bool {
	if state == matched {
		return true
	}
	p := m.decode(state)
	for len(p.partial) > 0 {
		m.read(&p)
	}
	m.advance(&p, -1)
	return p.matched
}

// read takes one rune from the partial bytes.
func (m *matcher) read(p *progress) {
	r, size := utf8.DecodeRune(p.partial)
	p.partial = p.partial[size:]
	m.advance(p, r)
	switch {
	case r == '\n':
		p.previous = '\n'
	case syntax.IsWordChar(r):
		p.previous = 'a'
	default:
		p.previous = ' '
	}
}

// advance starts a new thread and moves all over r, which is -1 at the end.
func (m *matcher) advance(p *progress, r rune) {
	clear(m.seen)
	holds := syntax.EmptyOpContext(p.previous, r)
	stack := append(slices.Clone(p.threads), uint32(m.program.Start))
	var threads []uint32
	for len(stack) > 0 {
		m.work(1)
		at := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; m.seen[at] {
			continue
		}
		m.seen[at] = true
		switch inst := &m.program.Inst[at]; inst.Op {
		case syntax.InstMatch:
			p.matched = true
		case syntax.InstAlt, syntax.InstAltMatch:
			stack = append(stack, inst.Out, inst.Arg)
		case syntax.InstCapture, syntax.InstNop:
			stack = append(stack, inst.Out)
		case syntax.InstEmptyWidth:
			if syntax.EmptyOp(inst.Arg)&^holds == 0 {
				stack = append(stack, inst.Out)
			}
		case syntax.InstRune, syntax.InstRune1, syntax.InstRuneAny, syntax.InstRuneAnyNotNL:
			if inst.MatchRune(r) {
				threads = append(threads, inst.Out)
			}
		case syntax.InstFail:
		}
	}
	slices.Sort(threads)
	p.threads = slices.Compact(threads)
}
