package specs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/specs/internal/claim"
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
	comments := likelyComments(source)
	if len(comments) == 0 {
		return &file{path: path}, nil
	}
	if system, err := t.Load(t.loading, path, Settings{Root: t.Settings.Root}); err == nil {
		info := system.Info()
		comments = slices.DeleteFunc(slices.Clone(info.Comments), func(c parse.Span) bool { return c.File() != info.File })
	}
	return readComments(path, comments), nil
}

// loadText is parse.Load for a file that may be blank.
func loadText(path string) (*parse.Source, error) {
	source, err := parse.Load(path)
	if errors.Is(err, io.EOF) {
		return parse.NewSource(path, ""), nil
	}
	return source, err
}

// siblings lists the files named like path but for one of the extensions.
func siblings(path string, extensions ...string) (found []string) {
	stem := func(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
	for _, name := range namesIn(filepath.Dir(path)) {
		if stem(name) == stem(filepath.Base(path)) && hasExtension(name, extensions...) {
			found = append(found, filepath.Join(filepath.Dir(path), name))
		}
	}
	return found
}

// namesIn lists a folder, as far as it can be read.
func namesIn(folder string) (names []string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

// programOf returns the path of the program that a file's claims are about.
func (t *tester) programOf(f *file) (string, error) {
	if f.system != nil {
		return f.system.Info().File, nil
	}
	if line := f.setting(claim.Program); line != nil {
		return t.resolve(line)
	}
	if !f.isSpec {
		return f.path, nil
	}
	const hint = `name it in a line such as: program "solution.rml"`
	switch found := siblings(f.path, t.Extensions...); len(found) {
	case 0:
		return "", specError(f.claims[0].Span, hint+", or with --program", "no program has the same name as this file")
	case 1:
		return found[0], nil
	default:
		return "", specError(f.claims[0].Span, hint, "these claims could be about %s", strings.Join(found, " or "))
	}
}

// resolve returns the file that a line names.
func (t *tester) resolve(line *claim.Line) (string, error) {
	path := filepath.FromSlash(line.Argument)
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(line.Span.File()), path)
	}
	if t.confined(filepath.Dir(line.Span.File())) && !t.confined(path) {
		return "", specError(line.ArgumentSpan, "", "%s is not inside the root folder %s", path, t.Settings.Root)
	}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return "", specError(line.ArgumentSpan, didYouMean(filepath.Base(path), namesIn(filepath.Dir(path))), "%s: no such file", path)
	}
	return path, nil
}

// confined reports whether there is a root folder and path is inside it.
func (t *tester) confined(path string) bool {
	if t.Settings.Root == "" {
		return false
	}
	relative, err := filepath.Rel(realPath(t.Settings.Root), realPath(path))
	return err == nil && filepath.IsLocal(relative)
}

// realPath makes a path absolute, and follows its links as far as they exist.
func realPath(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	if parent := filepath.Dir(path); parent != path {
		return filepath.Join(realPath(parent), filepath.Base(path))
	}
	return path
}
