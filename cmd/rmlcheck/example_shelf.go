package main

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A shelf is a tree of examples. Each program in it is one, named by its path
// without the extension; the folders may be left out of a name that is unique.
type shelf struct {
	files     fs.FS
	languages semantics.Languages
	programs  []string
}

func newShelf(files fs.FS, languages semantics.Languages) shelf {
	s := shelf{files: files, languages: languages}
	_ = fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error { // embedded files cannot fail
		if languages.Of(name) != nil {
			s.programs = append(s.programs, name)
		}
		return err
	})
	language := func(name string) int { return slices.Index(languages.Extensions(), path.Ext(name)) }
	slices.SortStableFunc(s.programs, func(a, b string) int {
		return cmp.Or(
			cmp.Compare(language(a), language(b)),
			cmp.Compare(strings.Count(a, "/"), strings.Count(b, "/")),
			cmp.Compare(stem(a), stem(b)))
	})
	return s
}

func stem(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// read returns the text of a file, or nil if there is no such file.
func (s shelf) read(name string) []byte {
	text, _ := fs.ReadFile(s.files, name)
	return text
}

// names returns the shortest name of each program.
func (s shelf) names() []string {
	names := make([]string, len(s.programs))
	for i, program := range s.programs {
		for _, name := range []string{program, stem(program), stem(path.Base(program))} {
			if len(s.matching(name)) == 1 {
				names[i] = name
			}
		}
	}
	return names
}

func (s shelf) matching(name string) []string {
	return slices.DeleteFunc(slices.Clone(s.programs), func(program string) bool {
		return !slices.Contains([]string{program, stem(program), path.Base(program), stem(path.Base(program))}, name)
	})
}

func (s shelf) find(name string) (string, error) {
	switch found := s.matching(name); {
	case len(found) == 1:
		return found[0], nil
	case slices.Contains(found, name):
		return name, nil
	case len(found) > 1:
		return "", fmt.Errorf("several examples are called %s: say %s", name, parse.OneOf(found))
	}
	if nearest := parse.Nearest(name, s.names()); nearest != "" {
		return "", fmt.Errorf("there is no example %q; did you mean %s?", name, nearest)
	}
	return "", fmt.Errorf("there is no example %q; rmlcheck example lists them", name)
}

// list shows each name with the first line of its program's opening comment.
func (s shelf) list(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for i, name := range s.names() {
		line, _, _ := strings.Cut(string(s.read(s.programs[i])), "\n")
		fmt.Fprintf(table, "%s\t%s\n", name, commentText(line, s.languages.Of(s.programs[i]).Comments))
	}
	return table.Flush()
}

// commentText returns the words of a line that starts a comment, or nothing.
func commentText(line string, syntax parse.CommentSyntax) string {
	for _, opening := range []string{syntax.Open, syntax.Line} {
		if text, ok := strings.CutPrefix(line, opening); ok && opening != "" {
			return strings.TrimSpace(strings.TrimSuffix(strings.TrimSpace(strings.TrimLeft(text, opening)), syntax.Close))
		}
	}
	return ""
}

var quotedFile = regexp.MustCompile(`"([\w/-]+\.\w+)"`)

// bundle returns a program, its spec file, and the files that those name in
// quotes, by their paths from the program's folder.
func (s shelf) bundle(program string) []exampleFile {
	var files []exampleFile
	var add func(name string)
	add = func(name string) {
		text := s.read(path.Join(path.Dir(program), name))
		if text == nil || slices.ContainsFunc(files, func(f exampleFile) bool { return f.path == name }) {
			return
		}
		files = append(files, exampleFile{name, text})
		for _, match := range quotedFile.FindAllSubmatch(text, -1) {
			add(path.Join(path.Dir(name), string(match[1])))
		}
	}
	add(path.Base(program))
	add(stem(path.Base(program)) + ".spec")
	return files
}
