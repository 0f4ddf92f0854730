package semantics

import (
	"context"

	"rmlcheck/parse"
)

// A Language is all that the rest of rmlcheck knows of one. Commands, flags,
// spec lines, schedules and reports follow from it.
type Language struct {
	// Name is the Language of its programs' [Info], such as "rml".
	Name string
	// Title names it in a sentence, such as "RML".
	Title string
	// Extensions are those of its files, in lower case and with the dot.
	Extensions []string
	// Comments says where claims can stand.
	Comments parse.CommentSyntax
	// Settings are those that it takes. [Languages.Load] refuses all others.
	Settings []Setting

	// Load checks and compiles a program. The options fit Settings, and the
	// System's Info must report those that decide its behaviour: see
	// [LoadOptions.Settings]. A fault in the text is a *[parse.Error], and
	// several are joined by errors.Join. The context bounds only the loading.
	Load func(ctx context.Context, source *parse.Source, options LoadOptions) (System, error)

	// The rest is optional. So are [Deriver] and [Evaluator] for its Systems, and [Injector]
	// for their Runs.

	// Queries are what "rmlcheck check" can print about a program.
	Queries []Query
	// NewTopLevel starts an interactive session with no definitions.
	NewTopLevel func(options LoadOptions, run RunOptions) (TopLevel, error)
	// Analyze tells an editor what it can of a program, even an ill-formed one.
	Analyze func(ctx context.Context, source *parse.Source, options LoadOptions) Analysis
}

// A Query is a question about a program that needs no run, such as its type.
type Query struct {
	// Name and Help are those of its flag.
	Name, Help string
	// Answer returns whole lines about a System that the language loaded.
	Answer func(ctx context.Context, system System) (string, error)
}

// A Deriver is a System that can justify a run by the rules of its semantics.
type Deriver interface {
	// Derive is like Start, and follows the same schedules, but the run also
	// fills in its derivation, down to a depth.
	Derive(ctx context.Context, depth int, options RunOptions) (Run, *Derivation, error)
}

// An Evaluator is a System that can say why an invariant is true or false.
type Evaluator interface {
	// Evaluate is about the state after some choices.
	Evaluate(ctx context.Context, invariant parse.Span, choices []int, fuel int64) Truth
}

// A Truth is what an invariant comes to in a state.
type Truth struct {
	Holds bool
	// Part is the conjunct that was evaluated last, if that is known, and Values are
	// those that it met, as in "`!x` is 1".
	Part   parse.Span
	Values string
	// Failure is set if evaluating it fails.
	Failure *Finding
}

// An Injector is a Run into which the user can send an interrupt.
type Injector interface {
	// Inject adds the arrival of "op V" as the last of the steps that are ready.
	Inject(text string) error
}

// A TopLevel runs a program that arrives a phrase at a time.
type TopLevel interface {
	// CutPhrase splits text at the first ";;" outside strings and comments. If
	// there is none, phrase is the text, or empty if it has no tokens.
	CutPhrase(text string) (phrase, rest string, found bool)
	// Enter checks and runs a phrase, and returns what it bound, even if a later
	// part of it fails. The error is a *[parse.Error] or a *[Cut].
	Enter(ctx context.Context, phrase *parse.Source) ([]Binding, error)
	// Env returns all the bindings, shadowed ones too, newest first.
	Env() []Binding
	// System returns the phrases that have succeeded, as one program.
	System(ctx context.Context, options LoadOptions) (System, error)
}

// A Binding is a name with its type and its value, as text. The name of an
// expression's value is "-".
type Binding struct{ Name, Type, Value string }

// An Analysis answers an editor's questions about one source. Offsets count
// bytes of its text.
type Analysis interface {
	// At returns the name or the expression at an offset, if there is one.
	At(offset int) (Symbol, bool)
	// InScope lists the names that can be used at an offset.
	InScope(offset int) []Symbol
	// Outline lists the top-level definitions, in order.
	Outline() []Symbol
}

// A Symbol is a name or an expression, as an editor shows it.
type Symbol struct {
	Name, Type string
	// Span is where it stands, and Definition where it is bound, if anywhere.
	Span, Definition parse.Span
}
