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
		Settings: slices.Concat([]semantics.Setting{schedulerSetting(), semantics.SetSetting(), semantics.IdleSetting(), dialectSetting(), driverSetting(), provideSetting()}, faultSettings()),
		Load:     load,
		Analyze: func(ctx context.Context, source *parse.Source, options Options) semantics.Analysis {
			return analysis{syntax.NewIndex(ctx, source, syntaxOptions(options))}
		},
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

func dialectSetting() semantics.Setting {
	return semantics.Setting{
		Name: "dialect", Kind: semantics.WordSetting, Words: []string{"2019", "2020", "2023"},
		Help: "read an RML program as that of this `year`: 2019, 2020 or 2023 (default: the newest that accepts it)",
	}
}

func driverSetting() semantics.Setting {
	return semantics.Setting{Name: "driver", Kind: semantics.PathSetting, Help: "run the definitions of this `file` in place of the tests that end an RML program"}
}

func provideSetting() semantics.Setting {
	return semantics.Setting{Name: "provide", Kind: semantics.PathSetting, Repeatable: true, Help: "let an RML program include this `file` by its name alone"}
}

func load(ctx context.Context, source *parse.Source, options semantics.LoadOptions) (semantics.System, error) {
	program, err := syntax.Parse(ctx, source, syntaxOptions(options))
	if err != nil {
		return nil, err
	}
	return New(ctx, program, options)
}

func syntaxOptions(options semantics.LoadOptions) syntax.Options {
	return syntax.Options{
		Root: options.Root, Set: options.Set, Files: options.Files, Year: dialectSetting().Number(options),
		Driver: driverSetting().Value(options), Provided: provideSetting().Values(options),
	}
}

// An analysis is an index as a [semantics.Analysis].
type analysis struct{ index *syntax.Index }

func (a analysis) At(offset int) (semantics.Symbol, bool) {
	name, found := a.index.At(offset)
	return semantics.Symbol(name), found
}

func (a analysis) InScope(offset int) []semantics.Symbol { return symbols(a.index.InScope(offset)) }

func (a analysis) Outline() []semantics.Symbol { return symbols(a.index.Outline()) }

func symbols(names []syntax.Name) (all []semantics.Symbol) {
	for _, name := range names {
		all = append(all, semantics.Symbol(name))
	}
	return all
}
