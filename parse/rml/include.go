package rml

import (
	"context"
	"crypto/sha256"
	"fmt"
	"hash"

	"rmlcheck/parse"
)

// A loader flattens a file and its includes into a Program. A file is read
// once but parsed each time that it is included, because the checker annotates
// the tree, and the same text can have other types in another place.
type loader struct {
	ctx     context.Context
	program *Program
	files   *parse.Includer

	listed map[*parse.Source]bool // in the program's Sources
	open   []*parse.Source        // the chain of includes that is being read
	digest hash.Hash

	tokens, size, includes int // spent so far
}

func newLoader(ctx context.Context, options Options) (*loader, error) {
	files, err := parse.NewIncluder(options.Files, options.Root, ".rml")
	return &loader{ctx: ctx, program: &Program{}, files: files, listed: map[*parse.Source]bool{}, digest: sha256.New()}, err
}

func (l *loader) load(source *parse.Source) {
	l.files.Add(source)
	l.add(source, source.Name())
	l.digest.Sum(l.program.Digest[:0])
}

// add appends the definitions of f, which was reached by path, after those of its includes.
func (l *loader) add(f *parse.Source, path string) {
	p := newParser(l.ctx, f.Span(0, len(f.Text())), "file", maxTokens-l.tokens)
	parsed := p.file()
	l.tokens = maxTokens - p.tokens
	l.flatten(f, path, parsed)
}

func (l *loader) flatten(f *parse.Source, path string, parsed *file) {
	l.size += len(f.Text())
	if !l.listed[f] {
		l.listed[f] = true
		l.program.Sources = append(l.program.Sources, f)
		l.program.Comments = append(l.program.Comments, parsed.directives...)
	}
	l.open = append(l.open, f)
	for _, include := range parsed.includes {
		l.include(include, path)
	}
	l.open = l.open[:len(l.open)-1]
	l.program.Defs = append(l.program.Defs, parsed.defs...)
	l.digest.Write(parsed.digest)
}

func refuseInclude(at *String, message, hint string) {
	panic(&parse.Error{Kind: parse.IncludeError, Span: at.Span, Message: message, Hint: hint})
}

// include adds the file that the file at path from names.
func (l *loader) include(at *String, from string) {
	const twice = "a file counts each time that it is included"
	if l.includes++; l.includes > maxIncludes {
		refuseInclude(at, fmt.Sprintf("the program has more than the limit of %d includes", maxIncludes), twice)
	}
	if len(l.open) > maxIncludeDepth {
		refuseInclude(at, fmt.Sprintf("includes are nested deeper than the limit of %d", maxIncludeDepth), "")
	}
	f, path, err := l.files.Read(from, at.Value, at.Span)
	if err != nil {
		panic(err)
	}
	l.refuseCycle(at, f)
	if l.size+len(f.Text()) > maxTotalSize {
		refuseInclude(at, fmt.Sprintf("with its includes the program is larger than the limit of %d MiB", maxTotalSize>>20), twice)
	}
	l.add(f, path)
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
