package main

import (
	"os"
	"path/filepath"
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
		if matches, _ := filepath.Glob(argument); len(matches) > 0 && !exists(argument) {
			paths = append(paths, matches...)
		} else {
			paths = append(paths, argument)
		}
	}
	return paths
}

// namesakeOf returns the file that was probably meant by a path that does not
// exist: one whose extension was left out, or to which an editor added ".txt".
func namesakeOf(path string) string {
	for _, extension := range []string{".rml", ".aeff", ".mlt", ".txt"} {
		if !exists(path) && exists(path+extension) {
			return path + extension
		}
	}
	return ""
}
