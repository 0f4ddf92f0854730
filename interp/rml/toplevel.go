package rml

import (
	"context"
	"errors"
	"slices"

	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// A TopLevel runs a program that arrives a phrase at a time. Robots, channels
// and refs live on from one phrase to the next.
type TopLevel struct {
	checker *syntax.TopLevel
	machine *machine.TopLevel
	bound   []boundValue // oldest first
}

// A Binding is a name with its type and its value, as text. The name of an
// expression's value is "-".
type Binding = semantics.Binding

type boundValue struct {
	name, typ string
	value     term.Value
}

// NewTopLevel returns a TopLevel with no definitions. If root is not empty, no
// file outside that folder may be included.
func NewTopLevel(root string, options semantics.RunOptions) (*TopLevel, error) {
	return newTopLevel(Options{Root: root}, options)
}

func newTopLevel(options Options, run semantics.RunOptions) (*TopLevel, error) {
	checker, err := syntaxOptions(options).TopLevel()
	if err != nil {
		return nil, err
	}
	return &TopLevel{checker: checker, machine: machine.NewTopLevel(run)}, nil
}

// CutPhrase is [syntax.CutPhrase].
func (t *TopLevel) CutPhrase(text string) (phrase, rest string, found bool) {
	return syntax.CutPhrase(text)
}

// Enter checks a phrase, runs it until no task is ready, and returns what it
// bound. If one of its definitions fails, those before it are still kept and
// returned. The error is a *parse.Error or a *semantics.Cut.
func (t *TopLevel) Enter(ctx context.Context, phrase *parse.Source) ([]Binding, error) {
	defs, err := t.checker.Check(ctx, phrase)
	if err != nil {
		return nil, err
	}
	var made []Binding
	for _, def := range defs {
		values, err := t.machine.Define(ctx, def.Binding, def.Names)
		if err != nil {
			return made, err
		}
		t.checker.Keep(def)
		for i, value := range values {
			b := boundValue{def.Names[i], def.Types[i], value}
			if made = append(made, t.describe(b)); b.name != "-" {
				t.bound = append(t.bound, b)
			}
		}
	}
	return made, nil
}

func (t *TopLevel) describe(b boundValue) Binding {
	return Binding{Name: b.name, Type: b.typ, Value: t.machine.Show(b.value)}
}

// Env returns all the bindings, shadowed ones too, newest first.
func (t *TopLevel) Env() []Binding {
	var env []Binding
	for _, b := range slices.Backward(t.bound) {
		env = append(env, t.describe(b))
	}
	return env
}

// Program returns the phrases that have succeeded, as a program for New. It is
// valid until the next call of Enter.
func (t *TopLevel) Program() *syntax.Program { return t.checker.Program() }

// System compiles the Program.
func (t *TopLevel) System(ctx context.Context, options Options) (semantics.System, error) {
	program := t.Program()
	if len(program.Defs) == 0 {
		return nil, errors.New("there are no definitions to explore yet")
	}
	return New(ctx, program, options)
}
