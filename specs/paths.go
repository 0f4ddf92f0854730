package specs

import (
	"path/filepath"
	"strings"

	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

// Which files the claims are about.

// siblings lists the files named like path but for one of the extensions.
func (t *tester) siblings(path string, extensions ...string) (found []string) {
	stem := func(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }
	for _, name := range t.namesIn(filepath.Dir(path)) {
		if stem(name) == stem(filepath.Base(path)) && hasExtension(name, extensions...) {
			found = append(found, filepath.Join(filepath.Dir(path), name))
		}
	}
	return found
}

// namesIn lists the files of a folder, as far as it can be read.
func (t *tester) namesIn(folder string) []string {
	names, _, _ := t.Settings.Files.List(folder)
	return names
}

// programOf returns the path of the program that a file's claims are about.
func (t *tester) programOf(f *file) (string, error) {
	if f.system != nil {
		return f.system.Info().File, nil
	}
	if line := f.setting(claim.Program, ""); line != nil {
		return t.resolve(line)
	}
	if !f.isSpec {
		return f.path, nil
	}
	const hint = `name it in a line such as: program "solution.rml"`
	switch found := t.siblings(f.path, t.Extensions...); len(found) {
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
	path := filepath.Clean(line.Argument) // so that the path that is checked is the one that is read
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(line.Span.File()), path)
	}
	if t.confined(filepath.Dir(line.Span.File())) && !t.confined(path) {
		return "", specError(line.ArgumentSpan, "", "%s is not inside the root folder %s", path, t.Settings.Root)
	}
	if !t.Settings.Files.Exists(path) {
		return "", specError(line.ArgumentSpan, didYouMean(filepath.Base(path), t.namesIn(filepath.Dir(path))), "%s: no such file", path)
	}
	return path, nil
}

// confined reports whether there is a root folder and path is inside it.
func (t *tester) confined(path string) bool { return t.Settings.Files.Inside(t.Settings.Root, path) }

// resolvePaths makes the settings that name files independent of where their own file is.
func (t *tester) resolvePaths(f *file) {
	for _, line := range f.settings {
		if line.Form != claim.Setting || line.Setting.Kind != semantics.PathSetting {
			continue
		}
		if path, err := t.resolve(line); err != nil {
			f.refuse(line, err)
		} else {
			line.Argument = path
		}
	}
}

// sameFile reports whether two paths are one, once links are followed.
func (t *tester) sameFile(a, b string) bool {
	return t.Settings.Files.Inside(a, b) && t.Settings.Files.Inside(b, a)
}
