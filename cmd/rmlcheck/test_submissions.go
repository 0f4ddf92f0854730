package main

import (
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// A submissionFlag is --program. A shell turns --program *.rml into one value
// and many arguments, so it remembers where it stood among the arguments.
type submissionFlag struct {
	patterns  []string
	arguments func() int // how many have been parsed
	after     []int
}

func (f *submissionFlag) Type() string   { return "files" }
func (f *submissionFlag) String() string { return "" }

func (f *submissionFlag) Set(pattern string) error {
	f.patterns, f.after = append(f.patterns, pattern), append(f.after, f.arguments())
	return nil
}

// divide returns the paths of claims and the patterns of submissions. Programs
// that directly follow the flag are submissions, if that leaves any path.
func (f *submissionFlag) divide(args []string, languages semantics.Languages) (paths, patterns []string) {
	if len(args) == 0 {
		return []string{"."}, f.patterns
	}
	patterns = slices.Clone(f.patterns)
	following := false
	for i, arg := range args {
		if following = (following || slices.Contains(f.after, i)) && languages.Of(arg) != nil; following {
			patterns = append(patterns, arg)
		} else {
			paths = append(paths, arg)
		}
	}
	if len(paths) == 0 {
		return args, f.patterns
	}
	return paths, patterns
}

// submissionFiles are those that the patterns of --program stand for.
type submissionFiles struct {
	languages semantics.Languages
	programs  []string
	// others are the files in its folders and globs that are neither programs nor specs.
	others []string
}

// gather expands the patterns, and sorts the programs. A plain name stays even
// if there is no such file, so that it gets its row.
func gather(patterns []string, languages semantics.Languages) (*submissionFiles, error) {
	g := &submissionFiles{languages: languages}
	for _, pattern := range patterns {
		matches := []string{pattern}
		if hasWildcard(pattern) && !exists(pattern) {
			var err error
			if matches, err = glob(pattern); err != nil {
				return nil, semantics.Usagef("--program %s: %w", pattern, err)
			}
		}
		before := len(g.programs)
		for _, match := range matches {
			switch {
			case match != pattern && isHidden(match):
			case isFolder(match):
				if err := g.addFolder(match); err != nil {
					return nil, err
				}
			case match == pattern:
				g.programs = append(g.programs, filepath.Clean(match))
			default:
				g.addFile(filepath.Clean(match))
			}
		}
		if len(g.programs) == before || pattern == "" {
			return nil, semantics.Usagef("--program %q matches no program", pattern)
		}
	}
	slices.Sort(g.programs)
	g.programs = slices.Compact(g.programs)
	return g, nil
}

func (g *submissionFiles) addFile(path string) {
	if g.languages.Of(path) != nil {
		g.programs = append(g.programs, path)
	} else if !strings.EqualFold(filepath.Ext(path), ".spec") {
		g.others = append(g.others, path)
	}
}

func (g *submissionFiles) addFolder(folder string) error {
	root := filepath.Clean(folder) + string(filepath.Separator) // so that a link to a folder is followed
	return filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || path == root:
		case entry.IsDir() && isHidden(path):
			return fs.SkipDir
		case !entry.IsDir() && !isHidden(path):
			g.addFile(path)
		}
		return err
	})
}

// warn names the files that get no row, as one may be a misnamed submission.
func (g *submissionFiles) warn(w io.Writer) {
	const most = 5
	if len(g.others) == 0 {
		return
	}
	names := strings.Join(g.others[:min(len(g.others), most)], ", ")
	if len(g.others) > most {
		names += fmt.Sprintf(" and %d more", len(g.others)-most)
	}
	fmt.Fprintf(w, "rmlcheck: warning: not checked, as the name does not end in %s: %s\n", parse.OneOf(g.languages.Extensions()), parse.Printable(names))
}
