// Package frank turns Frank source into a type-checked syntax tree.
//
// [Parse] reads a file and its includes, and gives a [Program] whose names are
// resolved, and whose applications know the adjustments of their ports.
package frank

import "rmlcheck/parse"

// A Program is a file and all that it includes, with the built-ins.
type Program struct {
	// Sources lists each file once, the root first.
	Sources []*parse.Source
	// Comments are the texts that follow "rmlcheck:" in line comments.
	Comments []parse.Span
	// Digest identifies the tokens.
	Digest       string
	Operators    []*Operator
	Constructors []*Constructor
	Commands     []*Command
	// Yield is the command that pre-emption inserts, if the program has it.
	Yield *Command
}

// An Operator is a signature and its clauses.
type Operator struct {
	Name string
	// Span is that of the name in its signature.
	Span parse.Span
	// Builtin is set if the machine supplies its meaning.
	Builtin bool
	// Body is a Suspension.
	Body  *Term
	Arity int

	signature *compExpr
	typ       *typ
}

// A Constructor makes the values of a data type. Index is its place in the Program.
type Constructor struct {
	Name  string
	Index int

	data *declaration
	args []*typ
}

// A Command belongs to an interface, which is known by a number. Index is its place in the Program.
type Command struct {
	Name             string
	Index, Interface int
	// Builtin is set if the top level carries it out.
	Builtin bool

	owner  *declaration
	params []*typ
	types  []*typ // of its arguments, and then of its result
}

// An Adaptor rearranges the instances of an interface. It takes the Left rightmost
// away, and puts in their place those that Right lists by number, from the right.
type Adaptor struct {
	Interface, Left int
	Right           []int

	name token
}

// An Adjustment is what a port does to the ability of its argument.
type Adjustment struct {
	Adaptors []Adaptor
	// Extension lists the interface of each instance that the port handles.
	Extension []int
}

// A Form is that of a Term or a Pattern.
type Form uint8

// The forms, with the fields that they use.
const (
	Local      Form = iota // Variable
	Global                 // Operator
	Issue                  // Command, as a value
	Integer                // Number
	Character              // Number
	Text                   // Name: the string
	List                   // Args
	Construct              // Constructor, Args
	Apply                  // Args: the operator first; Ports; Yields
	Sequence               // Args
	Adapt                  // Adaptors, Args[0]
	Suspension             // Clauses; Yields
	Request                // a Pattern: Command, Number, Args, and the continuation's Variable
	CatchAll               // a Pattern: Variable
)

// A Variable is one binding of a name.
type Variable struct {
	Name string

	typ *typ
}

// A Term is an expression. Sugar leaves no trace in it.
type Term struct {
	Form        Form
	Span        parse.Span
	Name        string
	Number      int64
	Args        []*Term
	Clauses     []Clause
	Adaptors    []Adaptor
	Ports       []Adjustment
	Variable    *Variable
	Operator    *Operator
	Command     *Command
	Constructor *Constructor
	// Yields is set for an Apply whose ambient lists Yield, and for a Suspension that handles it.
	Yields bool

	isUse, isLet bool
}

// A Pattern has the fields of a term.
type Pattern = Term

// A Clause has a pattern for each port.
type Clause struct {
	Span     parse.Span
	Patterns []*Pattern
	Body     *Term
}
