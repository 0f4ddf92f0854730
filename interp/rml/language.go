package rml

import (
	"context"
	"slices"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// Language returns RML.
func Language() *semantics.Language {
	return &semantics.Language{
		Name: "rml", Title: "RML", Extensions: []string{".rml"},
		Comments: parse.CommentSyntax{Line: "//", Open: "/*", Close: "*/"},
		Settings: slices.Concat([]semantics.Setting{schedulerSetting(), semantics.SetSetting(), semantics.IdleSetting()}, faultSettings()),
		Load:     load,
		NewTopLevel: func(options Options, run semantics.RunOptions) (semantics.TopLevel, error) {
			return newTopLevel(options, run)
		},
	}
}

// schedulerSetting has its words in the order of the values of machine.Scheduler.
func schedulerSetting() semantics.Setting {
	return semantics.Setting{
		Name: "scheduler", Kind: semantics.WordSetting, Words: []string{"atomic", "cooperative", "preemptive"}, Default: "cooperative",
		Help: "the `scheduler` of an RML program: atomic, cooperative (the default) or preemptive",
	}
}

func load(ctx context.Context, source *parse.Source, options semantics.LoadOptions) (semantics.System, error) {
	program, err := syntax.Parse(ctx, source, syntaxOptions(options))
	if err != nil {
		return nil, err
	}
	return New(ctx, program, options)
}

func syntaxOptions(options semantics.LoadOptions) syntax.Options {
	return syntax.Options{Root: options.Root, Set: options.Set, Files: options.Files}
}
