// Package rml turns RML source into a type-checked syntax tree.
//
// [Load] and [Parse] give a [Program], in whichever [Dialect] accepts it, or all of
// its independent errors: see [parse.Errors]. A [TopLevel] checks a phrase at a time.
package rml

import (
	"rmlcheck/parse"
	"rmlcheck/parse/rml/internal/types"
)

// A Program is a file and all that it includes, checked and flattened.
type Program struct {
	// Sources lists each file once, the root first.
	Sources []*parse.Source
	// Defs are the definitions in the order in which they run. A file that
	// is included twice contributes its definitions twice.
	Defs []*Binding
	// Comments are the texts that follow "rmlcheck:" in line comments,
	// trimmed of blanks, in all Sources.
	Comments []parse.Span
	// Digest identifies the code: it is the SHA-256 of the tokens, so
	// comments, layout, encoding and file names do not change it.
	Digest [32]byte
	// Sound is false if some polymorphic definition is more general than
	// its body, so that a value may not have the type that it is given.
	Sound bool
	// Set is the Options.Set with which it was read.
	Set []string
	// Dialect is that in which it was read.
	Dialect Dialect
	// Warnings are about code that is unlikely to mean what it seems to.
	Warnings []Warning
	// Mentions has every keyword and built-in, with its first use outside the Driver and
	// the Provided files, or else the zero Span.
	Mentions map[string]parse.Span

	top *topScope
}

// A Warning is about code that is legal, but probably a mistake.
type Warning struct {
	Span parse.Span
	Text string
}

// A Binding is what follows "let". Parameters are already turned into Funs.
type Binding struct {
	Span    parse.Span
	Rec     bool
	Pattern *Pattern // a PatName if Rec
	Value   Expr

	skipped *[]string // if it could not be parsed, the names in its text
}

// An Expr is one of the pointer types of this package that embed Node.
// Parentheses and "begin end" leave no trace in the tree.
type Expr interface {
	// Extent returns the whole text of the expression.
	Extent() parse.Span
}

// A Node holds the place of an expression.
type Node struct{ Span parse.Span }

// Extent implements Expr.
func (n *Node) Extent() parse.Span { return n.Span }

// Holds says what a value of some type can hold, at any depth of pairs and
// lists. It does not look inside refs, promises or functions. A type variable
// or an unsolved type can hold anything.
type Holds uint8

// The things that a value can hold.
const (
	HoldsHandle Holds = 1 << iota
	HoldsRef
	HoldsPromise
	HoldsFunction
)

// An Op is an operator or a keyword form, as it is spelt: "+", "::", ";",
// ":=", "|>", ">>=", "send", "spawn"; "-", "not", "!", "ref", "return", "recv".
type Op string

// The forms of expression.
type (
	// Unit is ().
	Unit struct{ Node }
	// Self is the running robot's handle.
	Self struct{ Node }
	// Int is an integer literal.
	Int struct {
		Node
		Value int64
	}
	// Bool is true or false.
	Bool struct {
		Node
		Value bool
	}
	// String is a string literal.
	String struct {
		Node
		Value string
	}
	// Var is the use of a name.
	Var struct {
		Node
		Name string
	}
	// Pair is (Left, Right).
	Pair struct {
		Node
		Left, Right Expr
	}
	// List is [a; b; c].
	List struct {
		Node
		Items []Expr
	}
	// Unary is a prefix form.
	Unary struct {
		Node
		Op      Op
		Operand Expr
		Loads   Holds // for "!": what the ref's content can hold
	}
	// Binary is an infix form, "send Left to Right" or "spawn Left with Right".
	Binary struct {
		Node
		Op          Op
		OpSpan      parse.Span
		Left, Right Expr
		Loads       Holds // for ">>=": what the promise's value can hold
	}
	// Apply is a function and its arguments: f a b is one Apply.
	Apply struct {
		Node
		Func Expr
		Args []Expr
	}
	// Fun is a function of one parameter.
	Fun struct {
		Node
		Param *Pattern
		Body  Expr
	}
	// If is a conditional.
	If struct {
		Node
		Cond, Then, Else Expr
	}
	// Let is a local definition.
	Let struct {
		Node
		Binding *Binding
		Body    Expr
	}
	// Await is "await Pattern = Promise in Body".
	Await struct {
		Node
		Pattern       *Pattern
		Promise, Body Expr
		Loads         Holds // what the promise's value can hold
	}
	// Match tries its arms in order.
	Match struct {
		Node
		Subject Expr
		Arms    []Arm
	}
)

// An Arm is one case of a Match.
type Arm struct {
	Pattern *Pattern
	Body    Expr
}

// A PatternKind is the form of a Pattern.
type PatternKind uint8

// The forms of pattern.
const (
	PatAny     PatternKind = iota // _
	PatName                       // Name
	PatLiteral                    // Literal: a *Unit, *Int, *Bool or *String
	PatPair                       // Items[0], Items[1]
	PatCons                       // Items[0] :: Items[1]
	PatList                       // [Items]
)

// A Pattern takes a value apart.
type Pattern struct {
	Span    parse.Span
	Kind    PatternKind
	Name    string
	Literal Expr
	Items   []*Pattern

	declared *types.Type // the annotation, if any; for a function, its whole type
}
