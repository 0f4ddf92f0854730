// Package interp is the front door: [Load] turns a file in any of rmlcheck's
// languages into a [semantics.System], which the other packages run, search and
// report on.
//
// Each language has its syntax and types in a folder under parse, its machine in
// one under interp, and a line in [Languages].
package interp

import (
	"context"

	"rmlcheck/interp/aeff"
	"rmlcheck/interp/algol"
	"rmlcheck/interp/frank"
	"rmlcheck/interp/rml"
	"rmlcheck/semantics"
)

// Languages lists the languages that rmlcheck reads.
func Languages() semantics.Languages {
	return semantics.Languages{
		rml.Language(),
		aeff.Language(),
		aeff.Millet(),
		frank.Language(),
		algol.Language(),
	}
}

// Options say how to load a program. The zero value reads it from the disk,
// with its language's defaults.
type Options = semantics.LoadOptions

// Load reads, checks and compiles a program, in the language that its extension
// names: see [semantics.Languages.Load].
func Load(ctx context.Context, path string, options Options) (semantics.System, error) {
	return Languages().Load(ctx, path, options)
}
