package aeff

import (
	"context"
	"strings"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/aeff"
	"rmlcheck/semantics"
)

// Language returns Æff.
func Language() *semantics.Language {
	aeff := Millet()
	aeff.Name, aeff.Title, aeff.Extensions = "aeff", "Æff", []string{".aeff"}
	aeff.Settings = append(aeff.Settings,
		semantics.Setting{Name: "interrupt", Repeatable: true, Help: "let the Æff interrupt `'op V'` arrive at any moment"})
	aeff.Queries = []semantics.Query{{Name: "effects", Help: "print the inferred effect annotation of each Æff process", Answer: effects}}
	return aeff
}

// Millet returns Millet, the sequential language that Æff extends.
func Millet() *semantics.Language {
	return &semantics.Language{
		Name: "millet", Title: "Millet", Extensions: []string{".mlt"},
		Comments: parse.CommentSyntax{Open: "(*", Close: "*)"},
		Settings: []semantics.Setting{semantics.SetSetting(), semantics.IdleSetting()},
		Load:     load,
	}
}

func load(ctx context.Context, source *parse.Source, options semantics.LoadOptions) (semantics.System, error) {
	program, err := syntax.Parse(ctx, source, syntax.Options{Set: options.Set})
	if err != nil {
		return nil, err
	}
	return New(ctx, program, options)
}

// effects lists the effect annotation of each process. It checks the source
// afresh, as interrupts from outside have added to the System's own types.
func effects(ctx context.Context, system semantics.System) (string, error) {
	program, err := syntax.Parse(ctx, system.Info().Sources[0], syntax.Options{})
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for _, effect := range program.Effects() {
		text.WriteString(effect.String() + "\n")
	}
	return text.String(), nil
}
