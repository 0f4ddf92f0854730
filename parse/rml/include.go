package rml

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"rmlcheck/parse"
)

// A loader flattens a file and its includes into a Program. A file is read
// once but parsed each time that it is included, because the checker annotates
// the tree, and the same text can have other types in another place.
type loader struct {
	ctx     context.Context
	program *Program
	root    string // Options.Root as given
	within  string // its real path

	known  []*sourceFile
	open   []*sourceFile // the chain of includes that is being read
	digest hash.Hash

	tokens, size, includes int // spent so far
}

// A sourceFile is known by its identity, whatever the spelling of its path.
type sourceFile struct {
	source *parse.Source
	info   fs.FileInfo // nil if the source is not on disk
	listed bool        // in the program's Sources
}

func newLoader(ctx context.Context, root string) (*loader, error) {
	l := &loader{ctx: ctx, program: &Program{}, root: root, digest: sha256.New()}
	if root != "" {
		if info, err := os.Stat(root); err != nil || !info.IsDir() {
			return nil, fmt.Errorf("--root %s: no such folder", parse.Printable(root))
		}
		l.within = realPath(root)
	}
	return l, nil
}

func (l *loader) load(source *parse.Source) {
	info, _ := os.Stat(source.Name())
	l.known = append(l.known, &sourceFile{source: source, info: info})
	l.add(l.known[0], source.Name())
	l.digest.Sum(l.program.Digest[:0])
}

// add appends the definitions of f, which was reached by path, after those of its includes.
func (l *loader) add(f *sourceFile, path string) {
	p := newParser(l.ctx, f.source.Span(0, len(f.source.Text())), "file", maxTokens-l.tokens)
	parsed := p.file()
	l.tokens = maxTokens - p.tokens
	l.flatten(f, path, parsed)
}

func (l *loader) flatten(f *sourceFile, path string, parsed *file) {
	l.size += len(f.source.Text())
	if !f.listed {
		f.listed = true
		l.program.Sources = append(l.program.Sources, f.source)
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
	if at.Value == "" {
		refuseInclude(at, "the path is empty", "")
	}
	const outside = "%s is outside the folder %s, to which --root confines includes"
	// Windows would log in to a server just to look at a path on it.
	if volume := filepath.VolumeName(at.Value); l.root != "" && len(volume) > len("C:") && !strings.EqualFold(volume, filepath.VolumeName(l.within)) {
		refuseInclude(at, fmt.Sprintf(outside, at.Value, l.root), "")
	}
	path := resolve(from, at.Value)
	if l.root != "" && !inside(l.within, realPath(path)) {
		refuseInclude(at, fmt.Sprintf(outside, path, l.root), "")
	}
	f := l.read(at, path)
	l.refuseCycle(at, f)
	if l.size+len(f.source.Text()) > maxTotalSize {
		refuseInclude(at, fmt.Sprintf("with its includes the program is larger than the limit of %d MiB", maxTotalSize>>20), twice)
	}
	l.add(f, path)
}

func (l *loader) read(at *String, path string) *sourceFile {
	info, err := os.Stat(path)
	if err == nil {
		for _, f := range l.known {
			if os.SameFile(f.info, info) {
				return f
			}
		}
	}
	source, err := parse.Load(path)
	if located, ok := errors.AsType[*parse.Error](err); ok && errors.Is(err, io.EOF) {
		panic(located)
	} else if ok {
		refuseInclude(at, "cannot include "+path+": "+located.Message, "")
	}
	if err != nil {
		hint := ""
		if errors.Is(err, fs.ErrNotExist) {
			hint = missingFileHint(path)
		}
		refuseInclude(at, "cannot include "+err.Error(), hint)
	}
	f := &sourceFile{source: source, info: info}
	l.known = append(l.known, f)
	return f
}

func (l *loader) refuseCycle(at *String, f *sourceFile) {
	for i, open := range l.open {
		if open != f {
			continue
		}
		message := f.source.Name() + " includes itself"
		for j, between := range l.open[i+1:] {
			if j == 0 {
				message += " through " + between.source.Name()
			} else {
				message += ", then " + between.source.Name()
			}
		}
		refuseInclude(at, message, "")
	}
}

func missingFileHint(path string) string {
	entries, _ := os.ReadDir(filepath.Dir(path))
	var names []string
	for _, entry := range entries {
		if entry.Name() == filepath.Base(path)+".rml" {
			return "the path needs its extension, `.rml`"
		}
		names = append(names, entry.Name())
	}
	if near := parse.Nearest(filepath.Base(path), names); near != "" && near != filepath.Base(path) {
		return "did you mean `" + parse.Printable(near) + "`?"
	}
	return "a path is relative to the folder of the file that names it"
}

// resolve returns the path that name stands for in the file at from. It is
// tidied unless that would change its meaning, as ".." after a link can.
func resolve(from, name string) string {
	path := filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	if !filepath.IsAbs(path) {
		folder, _ := filepath.Split(from)
		path = folder + path
	}
	if tidy := filepath.Clean(path); tidy == path || realPath(tidy) == realPath(path) {
		return tidy
	}
	return path
}

// realPath returns the absolute path without links. It resolves as much as
// exists, so that a refusal does not tell which files there are outside the root.
func realPath(path string) string {
	if !filepath.IsAbs(path) {
		if here, err := os.Getwd(); err == nil && filepath.VolumeName(path) == "" {
			path = here + string(filepath.Separator) + path
		}
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if len(path) <= maxPathLength {
		if folder, name := filepath.Split(strings.TrimRight(path, string(filepath.Separator))); name != "" && folder != "" {
			return filepath.Join(realPath(folder), name)
		}
	}
	return ""
}

func inside(folder, path string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}
