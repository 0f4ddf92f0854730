// Package aeff reads Æff and its sequential core, Millet. It turns a file into
// a syntax tree whose names are resolved and whose types are checked.
package aeff

import (
	"sync"

	"rmlcheck/parse"
)

// A Program is a checked file.
type Program struct {
	Source *parse.Source
	// Millet is set for Millet, and clear for Æff.
	Millet bool
	// Definitions are the top-level lets: the library's, then the file's.
	Definitions []Definition
	// Runs are the processes that start the program.
	Runs []*Term
	// Set is the Options.Set with which it was read.
	Set []string
	// Digest identifies the code, whatever its layout and comments.
	Digest string
	// Comments are the lines after "rmlcheck:" in comments.
	Comments []parse.Span
	// Warnings are about operators that group otherwise than in OCaml.
	Warnings []Warning

	mutex   sync.Mutex // guards the rest, which Interrupt changes
	scope   *scope
	checker *checker
}

// A Warning is a remark on code that is legal but probably a mistake.
type Warning struct {
	Span parse.Span
	Text string
}

// A Definition is a top-level let. Its Value is a syntactic value.
type Definition struct {
	Var   *Var
	Value *Term
}

// A Var is a variable. All its uses point to the same Var.
type Var struct {
	Name string
	// Global is set for a top-level name, and Primitive for one that has no
	// Definition. Within its own body, a recursive function is another Var.
	Global, Primitive bool

	typ      *typ
	boxes    int  // how many boxes and spawns enclose its binding
	inspects bool // it may compare or print a value of any type
	stores   bool // it may put a value of any type in a ref or a promise
}

// An Operation names signals and interrupts.
type Operation struct {
	Name  string
	Index int // counts the program's operations from 0
	// CarriesCode is set if the payload may hold a box.
	CarriesCode bool

	payload *typ
}

// A Constructor builds values of a variant type.
type Constructor struct {
	Name  string
	Index int // its place in its type's declaration

	owner    *typeDef
	argument *typeExpr // nil if it takes none
}

// The names of the constructors of lists. The argument of Cons is a pair.
const (
	Nil  = "[]"
	Cons = "::"
)

// A Form says which construct a Term or a Pattern is, and which fields it has.
type Form uint8

// The forms. Those up to Annotated are also forms of patterns.
const (
	Variable  Form = iota // Var; in a pattern, "Args[0] as Var" if it has Args, and "_" if it has no Var
	Constant              // Literal
	Tuple                 // Args; none for ()
	Construct             // Constructor, and Args[0] if it has an argument
	List                  // Args
	Annotated             // Args[0]
	Fulfilled             // <<Args[0]>>
	Box                   // [|Args[0]|]
	Fun                   // fun Arms[0]; Var, if set, names it within itself
	Function              // function Arms; Var likewise
	Apply                 // Args[0] Args[1]
	If                    // if Args[0] then Args[1] else Args[2]
	Match                 // match Args[0] with Arms
	Block                 // let Arms[0] in let Arms[1] in … Args[0]
	Send                  // send Operation Args[0]
	Promise               // promise (Operation Arms[0]) at Args[0]; the pattern is the tuple (x, r, s)
	Await                 // await Args[0]
	Unbox                 // unbox Args[0]
	Spawn                 // spawn Args[0]
)

// A Term is an expression. Operators, guards and sequences are desugared.
type Term struct {
	Form        Form
	Span        parse.Span
	Args        []*Term
	Arms        []Arm
	Var         *Var
	Literal     any // an int64, float64, string or bool
	Constructor *Constructor
	Operation   *Operation

	annotation *typeExpr
}

// An Arm is a case of a match, or one binding of a Block.
type Arm struct {
	Pattern *Pattern
	Body    *Term
}

// A Pattern takes a value apart.
type Pattern struct {
	Form        Form
	Span        parse.Span
	Args        []*Pattern
	Var         *Var
	Literal     any
	Constructor *Constructor

	annotation *typeExpr
}

// Bare returns the term without the type annotations around it.
func (t *Term) Bare() *Term {
	for t.Form == Annotated {
		t = t.Args[0]
	}
	return t
}

// builds reports whether the term only puts its operands together.
func (t *Term) builds() bool { return t.Form <= Box }

// firstComputation returns the first part of t that is not a syntactic value.
func (t *Term) firstComputation() *Term {
	if t.Form == Fun || t.Form == Function {
		return nil
	}
	if !t.builds() {
		return t
	}
	for _, arg := range t.Args {
		if found := arg.firstComputation(); found != nil {
			return found
		}
	}
	return nil
}

// A command is one top-level item. One group of its fields is set.
type command struct {
	span       parse.Span
	types      []*typeDef
	operation  *Operation
	payload    *typeExpr
	definition *Definition
	run        *Term
}

// A typeDef is a named type: built in, a variant, or an alias.
type typeDef struct {
	name         string
	span         parse.Span
	params       []string
	constructors []*Constructor
	alias        *typeExpr
}

// A typeExpr is a type as written.
type typeExpr struct {
	shape shape
	span  parse.Span
	name  string // of a variable or a named type
	def   *typeDef
	args  []*typeExpr
}
