// Package frank runs Frank programs, with pre-emption, as a semantics.System.
// [Language] is all that package interp needs of it.
//
// A program is compiled to a tree of code (compile.go). One machine with an explicit
// stack (machine.go, handle.go) takes its steps, for runs (run.go) and for the state
// graph (space.go). The rules have the names of the manual's page on Frank.
package frank

import (
	"context"
	"slices"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/frank"
	"rmlcheck/semantics"
)

// Language returns Frank.
func Language() *semantics.Language {
	return &semantics.Language{
		Name: "frank", Title: "Frank", Extensions: []string{".fk"},
		Comments: parse.CommentSyntax{Line: "--", Open: "{--", Close: "--}"},
		Settings: []semantics.Setting{preemptSetting(), quantumSetting(), inputSetting()},
		Load:     load,
	}
}

// A preemption says which calls are sites. The values are in the order of the setting's words.
type preemption uint8

const (
	preemptNone preemption = iota
	preemptYield
	preemptAny
)

func preemptSetting() semantics.Setting {
	return semantics.Setting{
		Name: "preempt", Kind: semantics.WordSetting, Words: []string{"none", "yield", "any"}, Default: "yield",
		Help: "`where` a Frank program can be interrupted: none, yield (the default) or any",
	}
}

func quantumSetting() semantics.Setting {
	return semantics.Setting{
		Name: "quantum", Kind: semantics.NumberSetting, Least: 1, Default: "100", RunOnly: true,
		Help: "a run of a Frank program is interrupted at every `N`th site (default 100)",
	}
}

func inputSetting() semantics.Setting {
	return semantics.Setting{Name: "input", Help: "the `text` that a Frank program reads"}
}

type system struct {
	*program
	info    semantics.Info
	quantum int
	input   []rune
	// hasInput is set if the input is given, so that none is read.
	hasInput bool
}

func load(ctx context.Context, source *parse.Source, options semantics.LoadOptions) (_ semantics.System, err error) {
	tree, err := syntax.Parse(ctx, source, syntax.Options{Root: options.Root, Files: options.Files})
	if err != nil {
		return nil, err
	}
	s := &system{quantum: quantumSetting().Number(options), info: semantics.Info{
		File: source.Name(), Sources: tree.Sources, Language: "frank", Digest: tree.Digest, Root: "main",
		Comments: tree.Comments, Results: semantics.ResultsAfterOutput,
		Kinds: []semantics.Kind{semantics.RuntimeError, semantics.Nontermination, semantics.DivergentOutput, semantics.DivergentResult},
	}}
	if values := inputSetting().Values(options); len(values) > 0 {
		s.input, s.hasInput = []rune(values[0]), true
		s.info.Settings.Extra = []string{"input=" + values[0]}
	}
	mode := preemptSetting()
	if mode.Value(options) != mode.Default {
		s.info.Settings.Extra = append(s.info.Settings.Extra, "preempt="+mode.Value(options))
	}
	at := slices.IndexFunc(tree.Operators, func(o *syntax.Operator) bool { return o.Name == "main" })
	const hint = "a run is `main!`: write `main : {Int}` and `main! = ...`"
	switch {
	case at >= 0 && tree.Operators[at].Arity == 0:
		s.info.ResultSpan = tree.Operators[at].Span
	case options.CheckOnly:
		return s, nil
	case at < 0:
		return nil, &parse.Error{Kind: parse.TypeError, Span: source.Span(0, 0), Message: "the program has no `main`", Hint: hint}
	default:
		return nil, &parse.Error{Kind: parse.TypeError, Span: tree.Operators[at].Span, Message: "`main` must have no ports", Hint: hint}
	}
	defer parse.Catch(&err)
	s.program = compile(ctx, tree, tree.Operators[at], preemption(slices.Index(mode.Words, mode.Value(options))))
	return s, nil
}

func (s *system) Info() semantics.Info { return s.info }
