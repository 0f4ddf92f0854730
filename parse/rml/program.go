package rml

import (
	"context"
	"errors"
	"fmt"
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
}

// Load reads, parses and checks the program at path. A fault in the program's
// text is a *parse.Error, and so is the end of ctx.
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
	l, err := newLoader(ctx, options)
	if err != nil {
		return nil, err
	}
	if err := catch(func() { l.load(source) }); err != nil {
		return nil, err
	}
	program, c := l.program, newChecker()
	if err := c.attempt(ctx, func() { c.definitions(program.Defs) }); err != nil {
		return nil, err
	}
	program.Sound, program.Set, program.top = c.sound, options.Set, &topScope{checker: c}
	for _, setting := range options.Set {
		if err := set(program.Defs, setting); err != nil {
			return nil, errors.New(parse.Printable(fmt.Sprintf("cannot set %s: %v", setting, err)))
		}
	}
	return program, nil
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
		e = newParser(ctx, span, "invariant", maxTokens).loneExpression()
		p.top.expr(e, goal{p.top.basic[types.Bool], invariant, nil})
		p.top.fillLoads()
	})
	if err != nil {
		return nil, err
	}
	return e, nil
}
