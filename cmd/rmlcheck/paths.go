package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/bmatcuk/doublestar/v4"
)

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// expandWildcards does what the shells of Windows leave undone. An argument
// that names a file, or matches none, stays as it is.
func expandWildcards(arguments []string) []string {
	var paths []string
	for _, argument := range arguments {
		if matches, _ := glob(argument); len(matches) > 0 && hasWildcard(argument) && !exists(argument) {
			paths = append(paths, matches...)
		} else {
			paths = append(paths, argument)
		}
	}
	return paths
}

// withoutPath strips the operation and the path from an error of the file system.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*os.LinkError](err); ok {
		return e.Err
	}
	return err
}

func isHidden(path string) bool { return strings.HasPrefix(filepath.Base(path), ".") }

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// glob is filepath.Glob, but takes the extension in any letter case.
func glob(pattern string) ([]string, error) {
	extension := filepath.Ext(pattern)
	if strings.ContainsAny(extension, `[]\`) {
		return expand(pattern)
	}
	pattern = strings.TrimSuffix(pattern, extension)
	for _, r := range extension {
		if unicode.IsLetter(r) {
			pattern += string([]rune{'[', unicode.ToLower(r), unicode.ToUpper(r), ']'})
		} else {
			pattern += string(r)
		}
	}
	return expand(pattern)
}

// expand lets ** match any depth. It then follows no links, which could form a cycle.
func expand(pattern string) ([]string, error) {
	if strings.Contains(pattern, "**") {
		return doublestar.FilepathGlob(pattern, doublestar.WithNoFollow())
	}
	return filepath.Glob(pattern)
}

func hasWildcard(path string) bool { return strings.ContainsAny(path, "*?[") }
