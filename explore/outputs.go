package explore

import (
	"context"
	"math/big"

	"rmlcheck/explore/internal/automaton"
)

// Outputs is a set of texts, held as a minimal automaton over bytes, so that it
// may be huge or infinite. It is safe for concurrent use. Nil and the zero value
// are the empty set.
//
// The order of texts is by length, then by bytes.
type Outputs struct {
	set *automaton.Automaton
	// parted are two paths that print different texts, if set was cut before
	// it had two.
	parted [][]Edge
}

// outputsFrom returns the set of the given texts.
func outputsFrom(texts []string) *Outputs {
	set, _ := automaton.FromTexts(context.Background(), texts)
	return &Outputs{set: set}
}

func (o *Outputs) automaton() *automaton.Automaton {
	if o == nil || o.set == nil {
		return &automaton.Automaton{}
	}
	return o.set
}

// Count returns the number of texts, or nil and false if they are infinitely many.
func (o *Outputs) Count() (n *big.Int, finite bool) { return o.automaton().Count() }

// First returns the first n texts, or all if there are fewer.
func (o *Outputs) First(n int) []string { return o.automaton().First(n) }

// Contains reports whether text is in the set.
func (o *Outputs) Contains(text string) bool { return o.automaton().Contains(text) }

// Outside returns the first text that is in o and not in other. An error is the
// *semantics.Cut that left the question open.
func (o *Outputs) Outside(ctx context.Context, other *Outputs) (text string, found bool, err error) {
	text, found, cut := o.automaton().Outside(ctx, other.automaton())
	if cut != nil {
		return "", false, cut
	}
	return text, found, nil
}
