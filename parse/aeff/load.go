package aeff

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"rmlcheck/parse"
)

// Limits on a program, far above real use.
const (
	maxTokens    = 2_000_000 // in a file
	maxNesting   = 10_000    // of terms, patterns and types; lets and sequences do not nest
	maxTypeSize  = 50_000    // distinct parts of one type
	maxTypeParts = 3_000_000 // parts of all the types that inference builds
)

// Options adjust how a program is read.
type Options struct {
	// Set holds NAME=VALUE items. Each replaces the literal of a top-level let.
	Set []string
}

// Load reads and checks a file: Millet if its name ends in .mlt, else Æff.
func Load(ctx context.Context, path string, options Options) (*Program, error) {
	source, err := parse.Load(path)
	if err != nil {
		return nil, err
	}
	return Parse(ctx, source, options)
}

// Parse is Load for a source that has been read.
func Parse(ctx context.Context, source *parse.Source, options Options) (_ *Program, err error) {
	defer parse.Catch(&err)
	millet := strings.EqualFold(filepath.Ext(source.Name()), ".mlt")
	p := &Program{Source: source, Millet: millet, Set: options.Set, scope: newScope(millet)}
	p.checker = newChecker(context.WithoutCancel(ctx), p.scope)
	p.loadLibrary()
	// Only the file itself is read under ctx: Interrupt uses the checker later.
	defer func(lasting context.Context) { p.checker.ctx = lasting }(p.checker.ctx)
	p.checker.ctx = ctx
	libraryEnd := len(p.Definitions)

	p.Digest, p.Comments = prescan(source, millet)
	reader := newParser(ctx, source, p.scope)
	commands := reader.file()
	p.Warnings, p.checker.warnings = reader.warnings, reader.warnings
	p.add(commands)
	for _, setting := range options.Set {
		if err := set(p.Definitions[libraryEnd:], setting); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Program) add(commands []command) {
	for _, c := range commands {
		p.checker.command(c)
		switch {
		case c.definition != nil:
			p.Definitions = append(p.Definitions, *c.definition)
		case c.run != nil:
			p.Runs = append(p.Runs, c.run)
		}
	}
}

// Interrupt reads "op V" in the scope at the end of the program. It returns a
// Send whose operand is a syntactic value.
func (p *Program) Interrupt(text string) (_ *Term, err error) {
	if p.Millet {
		return nil, fmt.Errorf("%s is a Millet program, which takes no interrupts", p.Source.Name())
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	defer parse.Catch(&err)
	defer p.scope.leave(p.scope.mark())
	signal := newParser(p.checker.ctx, parse.NewSource("interrupt", text), p.scope).interrupt()
	p.checker.check(signal)
	return signal, nil
}

// InspectsPromises reports whether the program may compare or print a promise,
// and so find out whether it is still pending.
func (p *Program) InspectsPromises() bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.checker.inspectsPromises
}

// StoresCode reports whether a ref or a promise may hold a function or a box.
func (p *Program) StoresCode() bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.checker.storesCode
}
