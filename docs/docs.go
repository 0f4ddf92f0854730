// Package docs holds the pages of the manual that "rmlcheck help" prints.
package docs

import (
	"embed"
	"io/fs"
)

//go:embed *.md
var pages embed.FS

// Pages returns the pages, in Markdown.
func Pages() fs.FS { return pages }
