package specs

import (
	"errors"
	"io"
	"os"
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
	if info, err := os.Stat(path); err == nil && info.IsDir() {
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
	if beside := siblings(path, specExtension); !f.isSpec && len(beside) > 0 {
		hint = "to check the claims beside it, test " + beside[0]
	}
	return nil, specError(parse.NewSource(path, "").Span(0, 0), hint, "this file has no claims")
}

// filesUnder passes over hidden files and folders, and links to folders.
func (t *tester) filesUnder(folder string) ([]*file, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	var files []*file
	for _, entry := range entries {
		switch path := filepath.Join(folder, entry.Name()); {
		case strings.HasPrefix(entry.Name(), "."):
		case entry.IsDir():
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
	source, err := loadText(path)
	if err != nil {
		return nil, err
	}
	if !hasExtension(path, t.Extensions...) {
		return readSpec(source), nil
	}
	comments, misspelt := likelyComments(source)
	if len(comments)+len(misspelt) == 0 {
		return &file{path: path}, nil
	}
	if system, err := t.Load(t.loading, path, Settings{Root: t.Settings.Root}); err == nil {
		info := system.Info()
		comments = slices.DeleteFunc(slices.Clone(info.Comments), func(c parse.Span) bool { return c.File() != info.File })
	}
	f := readComments(path, comments)
	for _, e := range misspelt {
		f.refuse(e.Line, e.err)
	}
	return f, nil
}

// loadText is parse.Load for a file that may be blank.
func loadText(path string) (*parse.Source, error) {
	source, err := parse.Load(path)
	if errors.Is(err, io.EOF) {
		return parse.NewSource(path, ""), nil
	}
	return source, err
}
