package specs

import (
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"rmlcheck/parse"
)

const specExtension = ".spec"

func hasExtension(path string, extensions ...string) bool {
	return slices.ContainsFunc(extensions, func(e string) bool { return strings.EqualFold(filepath.Ext(path), e) })
}

// discover returns the files with claims at or under the paths, sorted.
func (t *tester) discover(paths []string) ([]*file, error) {
	var files []*file
	var faults []error
	for _, path := range paths {
		found, err := t.filesAt(filepath.Clean(path))
		files, faults = append(files, found...), append(faults, err)
	}
	slices.SortStableFunc(files, func(a, b *file) int { return strings.Compare(filepath.ToSlash(a.path), filepath.ToSlash(b.path)) })
	return slices.CompactFunc(files, func(a, b *file) bool { return a.path == b.path }), errors.Join(faults...)
}

func (t *tester) filesAt(path string) ([]*file, error) {
	const howTo = "claims stand in .spec files, or in a program's comments after `rmlcheck:`"
	if t.Settings.Files.IsFolder(path) {
		files, err := t.filesUnder(path)
		if err == nil && len(files) == 0 {
			err = specError(parse.Span{}, howTo, "there are no claims under %s", path)
		}
		return files, err
	}
	f, err := t.read(path)
	if err != nil {
		return nil, err
	}
	if len(f.claims) > 0 {
		return []*file{f}, nil
	}
	hint := howTo
	if beside := t.siblings(path, specExtension); !f.isSpec && len(beside) > 0 {
		hint = "to check the claims beside it, test " + beside[0]
	}
	return nil, specError(parse.NewSource(path, "").Span(0, 0), hint, "this file has no claims")
}

// filesUnder passes over hidden files and folders, and links to folders.
func (t *tester) filesUnder(folder string) ([]*file, error) {
	names, folders, err := t.Settings.Files.List(folder)
	if err != nil {
		return nil, err
	}
	var files []*file
	for i, name := range slices.Concat(names, folders) {
		switch path := filepath.Join(folder, name); {
		case strings.HasPrefix(name, "."):
		case i >= len(names):
			below, err := t.filesUnder(path)
			if err != nil {
				return nil, err
			}
			files = append(files, below...)
		case hasExtension(path, specExtension), hasExtension(path, t.Extensions...):
			f, err := t.read(path)
			if err != nil {
				f = unreadable(path, err)
			}
			if len(f.claims) > 0 {
				files = append(files, f)
			}
		}
	}
	return files, nil
}

// read returns the claims of a program, or of any other file as a spec.
func (t *tester) read(path string) (*file, error) {
	source, err := t.loadText(path)
	if err != nil {
		return nil, err
	}
	if !hasExtension(path, t.Extensions...) {
		return t.readSpec(source), nil
	}
	if !strings.Contains(strings.ToLower(source.Text()), "rmlcheck") {
		return &file{path: path}, nil
	}
	comments, misspelt := t.likelyComments(source)
	if system, err := t.Load(t.loading, path, t.Settings.Bare()); err == nil {
		info := system.Info()
		comments = slices.DeleteFunc(slices.Clone(info.Comments), func(c parse.Span) bool { return c.File() != info.File })
	}
	f := t.readComments(path, comments)
	for _, e := range misspelt {
		f.refuse(e.Line, e.err)
	}
	return f, nil
}

// loadText is parse.Load for a file that may be blank.
func (t *tester) loadText(path string) (*parse.Source, error) {
	source, err := t.Settings.Files.Load(path)
	if errors.Is(err, io.EOF) {
		return parse.NewSource(path, ""), nil
	}
	return source, err
}
