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
func readSpec(source *parse.Source) *file {
	f := &file{path: source.Name(), isSpec: true}
	start := 0
	for text := range strings.Lines(source.Text()) {
		if !f.add(source.Span(start, start+len(strings.TrimSuffix(text, "\n")))) {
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
func (f *file) add(span parse.Span) bool {
	line, err := claim.Parse(span)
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
	single := line.Form == claim.Program || line.Form == claim.Scheduler
	if earlier := f.setting(line.Form); single && earlier != nil && earlier.Argument != line.Argument {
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

// setting returns the first line of a form, or nil.
func (f *file) setting(form claim.Form) *claim.Line {
	if at := slices.IndexFunc(f.settings, func(l *claim.Line) bool { return l.Form == form }); at >= 0 {
		return f.settings[at]
	}
	return nil
}

// with returns the settings of the lines, overridden by s.
func (s Settings) with(lines ...*claim.Line) Settings {
	s.Set, s.Idle = slices.Clone(s.Set), slices.Clone(s.Idle)
	for _, line := range slices.Backward(lines) {
		name, _, _ := strings.Cut(line.Argument, "=")
		switch {
		case line.Form == claim.Scheduler && s.Scheduler == "":
			s.Scheduler = line.Argument
		case line.Form == claim.Idle:
			s.Idle = slices.Insert(s.Idle, 0, line.Argument)
		case line.Form == claim.Set && !slices.ContainsFunc(s.Set, func(set string) bool { return strings.HasPrefix(set, name+"=") }):
			s.Set = slices.Insert(s.Set, 0, line.Argument)
		}
	}
	return s
}
