package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

var programExtensions = []string{".rml", ".aeff", ".mlt"}

func isProgram(path string) bool {
	return slices.Contains(programExtensions, strings.ToLower(filepath.Ext(path)))
}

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
func (f *submissionFlag) divide(args []string) (paths, patterns []string) {
	if len(args) == 0 {
		return []string{"."}, f.patterns
	}
	patterns = slices.Clone(f.patterns)
	following := false
	for i, arg := range args {
		if following = (following || slices.Contains(f.after, i)) && isProgram(arg); following {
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

// expandPrograms returns the files that patterns stand for, sorted. A plain name
// stays even if there is no such file, so that it gets its row.
func expandPrograms(patterns []string) (programs []string, err error) {
	for _, pattern := range patterns {
		matches := []string{pattern}
		if _, err := os.Lstat(pattern); err != nil && strings.ContainsAny(pattern, "*?[") {
			if matches, err = filepath.Glob(pattern); err != nil {
				return nil, usagef("--program %s: %w", pattern, err)
			}
			matches = slices.DeleteFunc(matches, func(path string) bool { return isHidden(path) || !isProgram(path) && !isFolder(path) })
		}
		before := len(programs)
		for _, match := range matches {
			if !isFolder(match) {
				programs = append(programs, filepath.Clean(match))
			} else if programs, err = appendProgramsUnder(programs, match); err != nil {
				return nil, err
			}
		}
		if len(programs) == before || pattern == "" {
			return nil, usagef("--program %q matches no program", pattern)
		}
	}
	slices.Sort(programs)
	return slices.Compact(programs), nil
}

func appendProgramsUnder(programs []string, folder string) ([]string, error) {
	root := filepath.Clean(folder) + string(filepath.Separator) // so that a link to a folder is followed
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || path == root:
		case entry.IsDir() && isHidden(path):
			return fs.SkipDir
		case !entry.IsDir() && !isHidden(path) && isProgram(path):
			programs = append(programs, path)
		}
		return err
	})
	return programs, err
}

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
