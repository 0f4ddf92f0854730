package rml

import (
	"context"
	"crypto/sha256"
	"fmt"
	"hash"
	"path/filepath"
	"slices"

	"rmlcheck/parse"
)

// A loader flattens a file and its includes into a Program. A file is read
// once but parsed each time that it is included, because the checker annotates
// the tree, and the same text can have other types in another place.
type loader struct {
	*faults
	ctx     context.Context
	program *Program
	files   *parse.Includer
	// unconfined reads the staff's files: the driver, and those that are provided.
	unconfined *parse.Includer
	provided   []string

	listed map[*parse.Source]bool // in the program's Sources
	noted  map[parse.Span]bool    // in its Comments
	open   []*parse.Source        // the chain of includes that is being read
	digest hash.Hash

	tokens, size, includes int  // spent so far
	includesFragment       bool // it includes a .rmx file
}

func newLoader(ctx context.Context, options Options) (*loader, error) {
	files, err := parse.NewIncluder(options.Files, options.Root, ".rml")
	unconfined, _ := parse.NewIncluder(options.Files, "", ".rml") // only a root can be wrong
	return &loader{
		faults: &faults{reached: wholeProgram, staff: map[*parse.Source]bool{}}, unconfined: unconfined, provided: options.Provided,
		noted: map[parse.Span]bool{}, ctx: ctx, program: &Program{}, files: files, listed: map[*parse.Source]bool{}, digest: sha256.New(),
	}, err
}

func (l *loader) load(source *parse.Source, driver string) {
	l.files.Add(source)
	if l.program.Dialect == Untyped {
		l.addUntyped(source)
	} else {
		l.add(source, source.Name())
	}
	if driver != "" {
		l.drive(source, driver)
	}
	l.digest.Sum(l.program.Digest[:0])
}

// drive puts the definitions of a driver in place of those with which the program tests itself.
func (l *loader) drive(source *parse.Source, driver string) {
	defs := l.program.Defs
	for len(defs) > 0 && defs[len(defs)-1].skipped == nil && len(namesIn(defs[len(defs)-1].Pattern)) == 0 {
		defs = defs[:len(defs)-1]
	}
	for _, def := range defs {
		for _, name := range namesIn(def.Pattern) {
			if !l.staff[def.Span.Source] && (name == "print" || name == "println" || name == "assert") {
				refuse(def.Pattern.Span, "the driver needs the built-in `"+name+"`, so it cannot be redefined", "choose another name")
			}
		}
	}
	f, path, err := l.unconfined.Read("", driver, source.Span(0, 0))
	if err != nil {
		panic(err)
	}
	if l.program.Defs, l.staff[f], l.open = defs, true, nil; l.program.Dialect == Untyped {
		l.addUntyped(f)
	} else {
		l.add(f, path)
	}
}

func namesIn(p *Pattern) (names []string) {
	if p.Kind == PatName {
		return []string{p.Name}
	}
	for _, item := range p.Items {
		names = append(names, namesIn(item)...)
	}
	return names
}

// add appends the definitions of f, which was reached by path, after those of its includes.
func (l *loader) add(f *parse.Source, path string) {
	p := l.parser(f)
	parsed := p.file()
	l.tokens = maxTokens - p.tokens
	l.flatten(f, path, parsed)
}

func (l *loader) parser(f *parse.Source) *parser {
	p := newParser(l.ctx, f.Span(0, len(f.Text())), "file", l.program.Dialect)
	p.faults, p.tokens = l.faults, maxTokens-l.tokens
	return p
}

// enter notes that a file is being read.
func (l *loader) enter(f *parse.Source) {
	l.size, l.open = l.size+len(f.Text()), append(l.open, f)
	if !l.listed[f] {
		l.listed[f], l.program.Sources = true, append(l.program.Sources, f)
	}
}

// unseen returns the comments that no earlier include of their file has given.
func (l *loader) unseen(comments []parse.Span) (fresh []parse.Span) {
	for _, comment := range comments {
		if !l.noted[comment] {
			l.noted[comment], fresh = true, append(fresh, comment)
		}
	}
	return fresh
}

func (l *loader) flatten(f *parse.Source, path string, parsed *file) {
	l.enter(f)
	l.program.Comments = append(l.program.Comments, l.unseen(parsed.directives)...)
	for _, include := range parsed.includes {
		l.add(l.resolve(include, path))
	}
	l.open = l.open[:len(l.open)-1]
	l.program.Defs = append(l.program.Defs, parsed.defs...)
	l.digest.Write(parsed.digest)
}

func refuseInclude(at *String, message, hint string) {
	panic(&parse.Error{Kind: parse.IncludeError, Span: at.Span, Message: message, Hint: hint})
}

// resolve returns the file that the one at the path from includes, and its path.
func (l *loader) resolve(at *String, from string) (*parse.Source, string) {
	const twice = "a file counts each time that it is included"
	if l.includes++; l.includes > maxIncludes {
		refuseInclude(at, fmt.Sprintf("the program has more than the limit of %d includes", maxIncludes), twice)
	}
	if len(l.open) > maxIncludeDepth {
		refuseInclude(at, fmt.Sprintf("includes are nested deeper than the limit of %d", maxIncludeDepth), "")
	}
	files, name := l.files, at.Value
	if i := slices.IndexFunc(l.provided, func(path string) bool { return filepath.Base(path) == filepath.Base(name) }); i >= 0 {
		files, from, name = l.unconfined, "", l.provided[i]
	} else if l.staff[at.Span.Source] {
		files = l.unconfined
	}
	f, path, err := files.Read(from, name, at.Span)
	if err != nil {
		panic(err)
	}
	l.staff[f] = files == l.unconfined
	l.refuseCycle(at, f)
	if l.size+len(f.Text()) > maxTotalSize {
		refuseInclude(at, fmt.Sprintf("with its includes the program is larger than the limit of %d MiB", maxTotalSize>>20), twice)
	}
	return f, path
}

func (l *loader) refuseCycle(at *String, f *parse.Source) {
	for i, open := range l.open {
		if open != f {
			continue
		}
		message := f.Name() + " includes itself"
		for j, between := range l.open[i+1:] {
			if j == 0 {
				message += " through " + between.Name()
			} else {
				message += ", then " + between.Name()
			}
		}
		refuseInclude(at, message, "")
	}
}
