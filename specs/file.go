package specs

import (
	"path/filepath"
	"slices"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

// maxLines bounds the claims and settings of one file.
const maxLines = 10_000

// A file is the claims and settings of a spec file, or of a program's comments.
type file struct {
	path     string
	isSpec   bool
	claims   []entry // in line order
	settings []*claim.Line
	// broken is set if the settings are in doubt, so that no claim can be checked.
	broken error
	// system, if set, takes the place of a program.
	system semantics.System
}

// An entry is a claim, or a line that could not be understood.
type entry struct {
	*claim.Line
	err error
}

// readSpec parses the lines of a spec file.
func (t *tester) readSpec(source *parse.Source) *file {
	f := &file{path: source.Name(), isSpec: true}
	start := 0
	for text := range strings.Lines(source.Text()) {
		if !f.add(source.Span(start, start+len(strings.TrimSuffix(text, "\n"))), t.declared) {
			break
		}
		start += len(text)
	}
	return f
}

// unreadable returns a file whose only claim is the error that kept it from being read.
func unreadable(path string, err error) *file {
	line := &claim.Line{Span: parse.NewSource(path, "").Span(0, 0), Name: filepath.Base(path)}
	return &file{path: path, claims: []entry{{line, err}}, broken: err}
}

// add parses one line. It reports false if the file has too many.
func (f *file) add(span parse.Span, declared []semantics.Setting) bool {
	line, err := claim.Parse(span, declared...)
	switch {
	case err == nil && line.Form == claim.Blank:
	case len(f.claims)+len(f.settings) >= maxLines:
		f.claims = nil
		f.refuse(line, specError(line.Span, "split it", "this file has more than the limit of %d claims and settings", maxLines))
		return false
	case err != nil && line.Form.IsClaim():
		f.claims = append(f.claims, entry{line, err})
	case err != nil:
		f.refuse(line, err)
	case line.Form.IsClaim():
		f.claims = append(f.claims, entry{Line: line})
	default:
		f.addSetting(line)
	}
	return true
}

func (f *file) addSetting(line *claim.Line) {
	if earlier := f.setting(line.Form, line.Setting.Name); !line.Setting.Repeatable && earlier != nil && earlier.Argument != line.Argument {
		f.refuse(line, specError(line.Span, "a setting acts on the whole file: start another spec file",
			"line %d already says `%s`", earlier.Span.Line(), earlier.Span.Text()))
		return
	}
	f.settings = append(f.settings, line)
}

// refuse records an error in a line that is, or may be, a setting.
func (f *file) refuse(line *claim.Line, err error) {
	at, _ := slices.BinarySearchFunc(f.claims, line.Span.Start, func(e entry, start int) int { return e.Span.Start - start })
	f.claims = slices.Insert(f.claims, at, entry{line, err})
	if f.broken == nil {
		f.broken = err
	}
}

// setting returns the first line of a form that gives a setting, or nil.
func (f *file) setting(form claim.Form, name string) *claim.Line {
	if at := slices.IndexFunc(f.settings, func(l *claim.Line) bool { return l.Form == form && l.Setting.Name == name }); at >= 0 {
		return f.settings[at]
	}
	return nil
}

// withLines returns the settings of the lines, overridden by given.
func withLines(given Settings, lines ...*claim.Line) Settings {
	joined := given.Bare()
	for _, line := range lines {
		if line.Form == claim.Setting && (line.Setting.Repeatable || len(line.Setting.Values(given)) == 0) {
			joined = joined.With(line.Setting, line.Argument)
		}
	}
	for name, value := range given.All() {
		joined = joined.With(semantics.Setting{Name: name, Repeatable: true}, value)
	}
	return joined
}
