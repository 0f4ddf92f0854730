package rml

// What an editor asks of a program: the type and the definition of each name.

import (
	"context"

	"rmlcheck/parse"
	"rmlcheck/parse/rml/internal/types"
)

// An Index knows the names in one source, as far as it could be checked.
type Index struct {
	source *parse.Source
	// names are the uses and the definitions, and definitions only the top-level ones.
	names, definitions []occurrence
}

// A Name is a name where it stands, with its type and where it is bound.
type Name struct {
	Name, Type       string
	Span, Definition parse.Span
}

type occurrence struct {
	span  parse.Span
	typ   *types.Type
	bound *entry // nil if it is unbound
	scope *entry // the innermost name there
}

// NewIndex reads a program, which may be ill-formed.
func NewIndex(ctx context.Context, source *parse.Source, options Options) *Index {
	options.indexed = true
	l, err := recognise(ctx, source, options)
	if err != nil {
		return &Index{}
	}
	return l.program.top.index
}

func (x *Index) note(span parse.Span, t *types.Type, bound, scope *entry) {
	if x != nil && span.Source == x.source {
		x.names = append(x.names, occurrence{span, t, bound, scope})
	}
}

// define notes the names that a top-level definition has bound.
func (x *Index) define(entries []*entry) {
	for i := 0; x != nil && i < len(entries); i++ {
		x.definitions = append(x.definitions, occurrence{entries[i].span, entries[i].typ, entries[i], entries[i]})
	}
}

func (o occurrence) name() Name {
	return Name{o.bound.name, o.typ.String(), o.span, o.bound.span}
}

func (o occurrence) covers(offset int) bool { return o.span.Start <= offset && offset <= o.span.End }

// At returns the name at an offset.
func (x *Index) At(offset int) (Name, bool) {
	for _, o := range x.names {
		if o.covers(offset) && o.bound != nil {
			return o.name(), true
		}
	}
	return Name{}, false
}

// InScope lists the names that a name at an offset could be, innermost first.
// Elsewhere, it lists those of the top level.
func (x *Index) InScope(offset int) (names []Name) {
	var scope *entry
	for _, o := range x.definitions {
		if o.span.Source == x.source && o.span.Start > offset {
			break
		}
		scope = o.scope
	}
	for _, o := range x.names {
		if o.covers(offset) {
			scope = o.scope
		}
	}
	for seen := map[string]bool{}; scope != nil; scope = scope.outer {
		if !seen[scope.name] {
			seen[scope.name], names = true, append(names, occurrence{scope.span, scope.typ, scope, nil}.name())
		}
	}
	return names
}

// Outline lists the top-level definitions of the source itself.
func (x *Index) Outline() (names []Name) {
	for _, o := range x.definitions {
		if o.span.Source == x.source {
			names = append(names, o.name())
		}
	}
	return names
}
