package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"rmlcheck/examples"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

func (a *app) exampleCommand() *cobra.Command {
	var target string
	command := &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the examples, or write one out",
		Long: `Example lists the programs that come with rmlcheck. Given a name, it writes that
program to the current folder, with its claims and the files that they need.
It never writes over a file.`,
		Example: `  rmlcheck example
  rmlcheck example ping && rmlcheck explore ping.rml
  rmlcheck example ping -o -`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 1 {
				return semantics.Usagef("example takes one name, not %d", len(args))
			}
			return nil
		},
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return newExampleIndex(examples.Files(), a.languages).names(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			exampleIndex := newExampleIndex(examples.Files(), a.languages)
			if len(args) == 0 {
				return a.standardOutput().write(exampleIndex.list)
			}
			return a.writeExample(exampleIndex, args[0], target)
		},
	}
	command.Flags().StringVarP(&target, "output", "o", "",
		"write into this folder, or the program alone to this `path`; - is standard output")
	return command
}

func (a *app) writeExample(exampleIndex exampleIndex, name, target string) error {
	program, err := exampleIndex.find(name)
	if err != nil {
		return err
	}
	if target == "-" {
		return a.standardOutput().write(func(w io.Writer) error {
			_, err := w.Write(exampleIndex.read(program))
			return err
		})
	}
	files := exampleIndex.bundle(program)
	if info, err := os.Stat(target); target != "" && (err != nil || !info.IsDir()) {
		files = []exampleFile{{target, files[0].text}}
	} else {
		for i := range files {
			files[i].path = filepath.Join(target, files[i].path)
		}
	}
	var fresh []exampleFile
	for i, file := range files {
		if _, err := os.Lstat(file.path); err != nil {
			fresh = append(fresh, file)
		} else if old, _ := os.ReadFile(file.path); i == 0 || !bytes.Equal(old, file.text) { // examples share some files
			return fmt.Errorf("%s exists already, so nothing was written", file.path)
		}
	}
	for _, file := range fresh {
		if err := file.create(); err != nil {
			return fmt.Errorf("cannot write %s: %w", file.path, withoutPath(err))
		}
		fmt.Fprintln(a.stdout, "wrote", parse.Printable(file.path))
	}
	fmt.Fprintln(a.stdout, "next: rmlcheck explore", parse.Printable(files[0].path))
	return nil
}

// An exampleFile is a text, and where it is to go.
type exampleFile struct {
	path string
	text []byte
}

func (f exampleFile) create() error {
	if err := os.MkdirAll(filepath.Dir(f.path), 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(f.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(f.text)
	if err = errors.Join(err, file.Close()); err != nil {
		os.Remove(f.path)
	}
	return err
}

// An exampleIndex is a tree of examples. Each program in it is one, named by its path
// without the extension; the folders may be left out of a name that is unique.
type exampleIndex struct {
	files     fs.FS
	languages semantics.Languages
	programs  []string
}

func newExampleIndex(files fs.FS, languages semantics.Languages) exampleIndex {
	s := exampleIndex{files: files, languages: languages}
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
func (s exampleIndex) read(name string) []byte {
	text, _ := fs.ReadFile(s.files, name)
	return text
}

// names returns the shortest name of each program.
func (s exampleIndex) names() []string {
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

func (s exampleIndex) matching(name string) []string {
	return slices.DeleteFunc(slices.Clone(s.programs), func(program string) bool {
		return !slices.Contains([]string{program, stem(program), path.Base(program), stem(path.Base(program))}, name)
	})
}

func (s exampleIndex) find(name string) (string, error) {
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
func (s exampleIndex) list(w io.Writer) error {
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
func (s exampleIndex) bundle(program string) []exampleFile {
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
