package semantics

import "rmlcheck/parse"

// A Derivation is a run in the terms of a big-step semantics: one proof for
// each task, joined by the changes to Δ.
type Derivation struct {
	// Proofs are in the order in which their tasks became ready. The texts of
	// judgements refer to them as D1, D2 and so on.
	Proofs []Proof
	// Steps take the place of Proofs, and are not nil, if the semantics has small steps.
	Steps []SmallStep
	// File is the path of the program.
	File string
	// Failure is set if the run failed, and Cut if a limit stopped it.
	Failure *Finding
	Cut     *Cut
}

// MarkStart and MarkEnd enclose, in the text of a term, a part that moves.
const MarkStart, MarkEnd = "⟦", "⟧"

// A SmallStep is one transition: a chain of search rules below one axiom.
type SmallStep struct {
	Actor Actor
	Span  parse.Span
	// Term is the whole term before it, marked.
	Term string
	// Rules go from the conclusion to the axiom.
	Rules []string
	// Sigma and Mu are the names and the memory as the axiom finds them. Writes are its changes to Mu.
	Sigma, Mu, Writes []string
	// Inferences are in the order of the Rules, with their terms cut short. One with no
	// Rule stands for several.
	Inferences []Inference
}

// An Inference concludes by a rule that one term steps to another.
type Inference struct{ Rule, From, To string }

// A Proof is what one task did.
type Proof struct {
	Title      string
	Judgements []*Judgement
}

// A Form is the shape of a Judgement.
type Form uint8

// The forms. Primed letters are numbered by After, and the others by Before.
const (
	Evaluates Form = iota // ⟨Δ, σ, E, Text⟩ ⇓ ⟨Δ′, σ′, Value⟩
	Matches               // Value : Text ⇝ E′ = E[Entries]
	Extends               // E′ = E[Entries]
	Stores                // σ′ = σ[Entries]
	Fetches               // σ(Text) = Value
	Changes               // Δ → Δ′, as Text says
	Remarks               // Text
)

// A Judgement is one line of a proof, with the lines that justify it.
type Judgement struct {
	Form          Form
	Text, Value   string // Value is empty if the evaluation never finished
	Entries       []Entry
	Before, After Stage

	// The rest is only for Evaluates.
	Rule     string
	Span     parse.Span
	Premises []*Judgement
	// Elided is set if the limit on depth hides premises. Premises then holds
	// only the first few changes that they made.
	Elided bool
}

// A Stage numbers the library's state Δ, the store σ and the environment E.
type Stage struct{ Delta, Store, Env int }

// An Entry maps a name or a ref to a value.
type Entry struct{ Key, Value string }
