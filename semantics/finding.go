package semantics

import "rmlcheck/parse"

// A Kind is a kind of finding.
type Kind string

// The kinds of finding.
const (
	Deadlock          Kind = "deadlock"
	StuckReceive      Kind = "stuck-receive"
	RuntimeError      Kind = "runtime-error"
	Assertion         Kind = "assertion"
	Nontermination    Kind = "nontermination"
	DivergentOutput   Kind = "divergent-output"
	DivergentResult   Kind = "divergent-result"
	UnreceivedMessage Kind = "unreceived-message"
)

// Kinds lists every kind, in the order in which reports show them.
func Kinds() []Kind {
	return []Kind{
		Deadlock, StuckReceive, RuntimeError, Assertion,
		Nontermination, DivergentOutput, DivergentResult, UnreceivedMessage,
	}
}

// IsWarning reports whether findings of this kind leave the verdict alone.
func (k Kind) IsWarning() bool { return k == UnreceivedMessage }

// A Finding is something that goes wrong. Its Kind and Span identify it. The
// findings at the several positions of one cycle have equal Messages and Notes.
type Finding struct {
	Kind    Kind
	Span    parse.Span
	Message string
	// Notes explain it, place by place. If there are any, one is at Span.
	Notes []Note
	// Hint says what the author could do; it may be empty.
	Hint string
}

// A Note is a remark on a place in the source.
type Note struct {
	Span parse.Span
	Text string
}
