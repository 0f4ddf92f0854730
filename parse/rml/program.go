package rml

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"rmlcheck/parse"
	"rmlcheck/parse/rml/internal/types"
)

// Options adjust how a program is read.
type Options struct {
	// Root, if not empty, is a folder outside which no file may be included.
	Root string
	// Set holds settings NAME=VALUE. Each replaces the literal in every
	// top-level "let NAME : int = literal", or bool, or string. A string may
	// be given with or without its quotes.
	Set []string
	// Files is where the program and its includes are read.
	Files parse.Files
	// Driver, if set, is a file whose definitions run after the program's, in place of
	// the "let _" and "let ()" that end it.
	Driver string
	// Provided are files that the program may include by their names alone. Root confines
	// neither them nor the Driver.
	Provided []string
	// Year, if set, is that of the only dialect to try: 2019, 2020 or 2023.
	Year int

	indexed bool
}

// Load reads, parses and checks the program at path. A fault in the program's
// text is a *parse.Error, for which [parse.Errors] lists any others; and so is the
// end of ctx.
func Load(ctx context.Context, path string, options Options) (*Program, error) {
	source, err := options.Files.Load(path)
	if err != nil {
		return nil, err
	}
	return Parse(ctx, source, options)
}

// Parse is like Load for a source that is already read. Its includes are
// relative to the source's name.
func Parse(ctx context.Context, source *parse.Source, options Options) (*Program, error) {
	l, err := recognise(ctx, source, options)
	if err != nil {
		return nil, err
	}
	program := l.program
	if len(l.errors) > 0 {
		for _, e := range l.errors {
			if program.Dialect != Current {
				e.Message += " (read as RML of " + program.Dialect.String() + ")"
			}
		}
		return nil, parse.Join(l.errors[0], l.errors[1:]...)
	}
	program.Set = options.Set
	for _, setting := range options.Set {
		if err := set(program.Defs, setting); err != nil {
			return nil, errors.New(parse.Printable(fmt.Sprintf("cannot set %s: %v", setting, err)))
		}
	}
	return program, nil
}

// read parses and checks a program in one dialect. What is wrong with its text is in the loader.
func read(ctx context.Context, source *parse.Source, options Options, dialect Dialect) (*loader, error) {
	l, err := newLoader(ctx, options)
	if err != nil {
		return nil, err
	}
	program, c := l.program, newChecker(dialect)
	program.Dialect, l.tolerant, l.mentions, c.faults = dialect, true, newMentions(dialect), l.faults
	if options.indexed {
		c.index = &Index{source: source}
		c.index.define(c.entries)
	}
	err = catch(func() { l.load(source, options.Driver) })
	if err == nil {
		err = c.attempt(ctx, func() { c.definitions(program.Defs) })
	}
	last, stopped := errors.AsType[*parse.Error](err)
	if stopped && last.Unwrap() != nil && ctx.Err() != nil {
		return l, last
	} else if stopped {
		l.note(last)
	}
	for _, o := range l.omissions {
		o.unchecked = o.unchecked || stopped || slices.ContainsFunc(c.failed, func(def parse.Span) bool {
			return def.Source == o.span.Source && def.Start <= o.span.Start && o.span.Start < def.End
		})
		o.advise()
	}
	slices.SortStableFunc(l.warnings, func(a, b Warning) int {
		return cmp.Or(cmp.Compare(a.Span.File(), b.Span.File()), cmp.Compare(a.Span.Start, b.Span.Start))
	})
	program.Sound, program.Warnings, program.top = c.sound && dialect == Current, l.warnings, &topScope{checker: c}
	program.Mentions, c.faults = l.mentions, &faults{}
	return l, nil
}

// A topScope is the checker as the last definition left it.
type topScope struct {
	sync.Mutex
	*checker
}

// Invariant parses the text of span, which may lie in any source, and checks
// it as a bool in the scope after the last definition. It is safe for
// concurrent use.
func (p *Program) Invariant(ctx context.Context, span parse.Span) (Expr, error) {
	p.top.Lock()
	defer p.top.Unlock()
	var e Expr
	err := p.top.attempt(ctx, func() {
		e = newParser(ctx, span, "invariant", p.Dialect).loneExpression()
		p.top.expr(e, goal{p.top.basic[types.Bool], invariant, nil})
		p.top.fillLoads()
	})
	if err != nil {
		return nil, err
	}
	return e, nil
}
