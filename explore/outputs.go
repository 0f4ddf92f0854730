package explore

// Outputs is a set of texts, held as a minimal automaton over bytes.
type Outputs struct{}
