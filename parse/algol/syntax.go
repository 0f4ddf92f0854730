// Package algol turns Modernized Algol into a type-checked term of its core calculus.
//
// [Parse] expands the idioms and resolves the names. Rules have their numbers in
// Harper's Practical Foundations for Programming Languages, 2nd edition.
package algol

import (
	"context"
	"fmt"

	"rmlcheck/parse"
)

// Limits on a program, far above real use.
const (
	maxTokens   = 1_000_000
	maxNesting  = 50_000 // of terms and types; each command of a sequence nests
	maxTypeSize = 10_000
)

// A Program is an expression or a command.
type Program struct {
	Term *Term
	// Type is that of the expression, or τ cmd for a command.
	Type *Type
	// Free says which dynamics it was checked for.
	Free bool
	// Comments are the texts that follow "rmlcheck:" in line comments.
	Comments []parse.Span
	// Digest identifies the tokens.
	Digest string
}

// Options adjust how a program is checked.
type Options struct {
	// Dynamics is "scoped" or "free", or empty to go by the file's first line.
	Dynamics string
	// NoMobility skips the checks that keep a name within its scope.
	NoMobility bool
}

// Parse reads and checks a program. A fault in its text is a *parse.Error.
func Parse(ctx context.Context, source *parse.Source, options Options) (_ *Program, err error) {
	defer parse.Catch(&err)
	program := &Program{}
	p := newParser(ctx, scan(source, program))
	if options.Dynamics != "" {
		program.Free = options.Dynamics == "free"
	}
	program.Term = p.file()
	c := checker{ctx: ctx, free: program.Free, checksMobility: !program.Free && !options.NoMobility, scope: map[scopeKey]*binding{}}
	if program.Type = c.term(program.Term); program.Term.Form.IsCommand() {
		program.Type = &Type{form: cmdType, left: program.Type}
	}
	return program, nil
}

func refuse(kind parse.ErrorKind, span parse.Span, hint, format string, args ...any) {
	panic(&parse.Error{Kind: kind, Span: span, Message: fmt.Sprintf(format, args...), Hint: hint})
}

// A Form is that of a Term.
type Form uint8

// The forms. In the comments, the Args are e, e1, e2, m, m1, m2 and the names a that are
// used, in the order of this list's fields; x and a declared a are Names.
const (
	Variable Form = iota // x, or a as a use; N counts the binders in between
	Numeral              // N
	Unit                 // <>
	Lambda               // \(x : Type) e
	Cmd                  // cmd m
	Quote                // 'a
	FluidRef             // &a, for a symbol
	Ref                  // &a, for an assignable
	Pair                 // <e1, e2>
	Inl                  // inl[Type] e
	Inr                  // inr[Type] e

	Successor // s(e)
	Add       // e1 + e2
	Subtract  // e1 - e2
	Multiply  // e1 * e2
	Ifz       // ifz e {z => e1 | s(x) => e2}
	Apply     // e1(e2)
	Fix       // fix x : Type is e
	Let       // let x be e1 in e2
	Left      // e.l
	Right     // e.r
	Case      // case e {l.x => e1 | r.x => e2}
	New       // new a ~ Type in e
	Is        // a, and then: if [t. Type] e is a then e1 ow e2
	Get       // get a
	Put       // a, and then: put e1 for a in e2
	GetFluid  // getfl e
	PutFluid  // putfl e is e1 in e2

	Ret      // ret e
	Bind     // bnd x <- e; m
	Declare  // dcl a := e in m; the checker sets its Type
	Fetch    // @a
	Assign   // a := e
	Load     // *e
	Store    // e1 *= e2
	NewRef   // newref[Type](e)
	Parallel // {m1 || m2}
	Await    // await (m1) m2
)

// IsCommand reports whether terms of this form are commands.
func (f Form) IsCommand() bool { return f >= Ret }

// Binds reports whether one of the Args is in the scope of a name that the term binds.
func (f Form) Binds(arg int) bool {
	switch f {
	case Lambda, Fix, New:
		return true
	case Let, Bind, Declare, Case:
		return arg > 0
	default:
		return f == Ifz && arg == 2
	}
}

// A Term is an expression or a command.
type Term struct {
	Form Form
	// Span is its keyword, its operator, or all of it if it is small.
	Span parse.Span
	// Names has what it binds or uses; for a Case, the second is that of the right arm.
	Names [2]string
	N     int64
	Type  *Type
	Args  []*Term
}
