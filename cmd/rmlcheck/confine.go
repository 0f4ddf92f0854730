package main

import (
	"path/filepath"

	"rmlcheck/parse"
)

// checkRoot refuses a --root that is given and is no folder.
func checkRoot(root string) error {
	if root != "" && !isFolder(root) {
		return usagef("--root %s is not a folder", root)
	}
	return nil
}

// confine refuses a program that seems to be inside the root, but is reached through
// a link that leaves it. A submission could otherwise be the solution, or quote it.
func confine(path, root string) error {
	if root == "" {
		return nil
	}
	inside := func(path, folder string) bool {
		path, _ = filepath.Abs(path)
		folder, _ = filepath.Abs(folder)
		relative, err := filepath.Rel(folder, path)
		return err == nil && filepath.IsLocal(relative)
	}
	resolved := func(path string) string {
		path, _ = filepath.Abs(path)
		path, _ = filepath.EvalSymlinks(path)
		return path
	}
	target, realRoot := resolved(path), resolved(root)
	seemsInside := inside(path, root) || inside(resolved(filepath.Dir(path)), realRoot)
	if target != "" && seemsInside && !inside(target, realRoot) {
		return &parse.Error{
			Kind: parse.IncludeError, Span: parse.NewSource(path, "").Span(0, 0),
			Message: "this is a link to a file outside the folder " + root + ", to which --root confines programs",
		}
	}
	return nil
}
