// Package examples holds the programs that "rmlcheck example" writes out.
package examples

import (
	"embed"
	"io/fs"
)

//go:embed *
var files embed.FS

// Files returns the contents of this folder.
func Files() fs.FS { return files }
