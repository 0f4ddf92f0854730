package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const moduleRoot = "../.."

// productFiles parses the module's Go files, except tests, by their paths in it.
func productFiles(t *testing.T) map[string]*ast.File {
	files := map[string]*ast.File{}
	err := fs.WalkDir(os.DirFS(moduleRoot), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
		case entry.IsDir() && (entry.Name() == "testdata" || entry.Name() == "node_modules" || name != "." && entry.Name()[0] == '.'):
			return fs.SkipDir
		case strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go"):
			files[name], err = parser.ParseFile(token.NewFileSet(), filepath.Join(moduleRoot, name), nil, parser.SkipObjectResolution)
		}
		return err
	})
	require.NoError(t, err)
	require.NotEmpty(t, files)
	return files
}

// languageOf returns the language that a package belongs to, if any.
func languageOf(folder string) string {
	if parts := strings.Split(folder, "/"); len(parts) > 1 && (parts[0] == "parse" || parts[0] == "interp") && parts[1] != "repl" && parts[1] != "internal" {
		return parts[1]
	}
	return ""
}

func TestImportsFlowOneWay(t *testing.T) {
	// What each top-level folder may import besides its own packages. A name
	// that ends in a slash allows all that is under it. The package parse holds
	// positions; the languages are under it.
	allowed := map[string][]string{
		"parse":     {},
		"examples":  {},
		"docs":      {},
		"semantics": {"parse"},
		"interp":    {"parse/", "semantics/"},
		"explore":   {"parse", "semantics/"},
		"specs":     {"parse", "semantics/", "explore/"},
		"reports":   {"parse", "semantics/", "explore/", "specs/"},
		"cmd":       {"parse", "semantics/", "interp", "interp/repl", "explore/", "specs/", "reports/", "examples", "docs"},
		"bench":     {"parse/", "semantics/", "interp/", "explore/", "specs/", "reports/"},
	}
	// The helper for go test is a front end, as cmd is: it wires the rest
	// together, and nothing imports it.
	mayTouchOS := []string{"parse/files.go", "parse/include.go"}
	const specsTest = "specs/specstest"
	for name, file := range productFiles(t) {
		top, _, _ := strings.Cut(name, "/")
		rules, known := allowed[top]
		if path.Dir(name) == specsTest {
			rules = allowed["cmd"]
		}
		assert.True(t, known, "%s is outside the layout", name)
		touchesOS := top == "cmd" || top == "bench" || slices.Contains(mayTouchOS, name) || path.Dir(name) == "explore/internal/memory"
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			assert.NotEqual(t, "C", imported, "%s uses cgo", name)
			assert.True(t, touchesOS || imported != "os" && imported != "os/exec", "%s must not import %s", name, imported)
			if target, ours := strings.CutPrefix(imported, "rmlcheck/"); ours {
				targetTop, _, _ := strings.Cut(target, "/")
				ok := targetTop == top || slices.Contains(rules, target) || slices.Contains(rules, targetTop+"/")
				if own, other := languageOf(path.Dir(name)), languageOf(target); own != "" && other != "" {
					ok = ok && own == other
				}
				assert.True(t, ok && target != specsTest, "%s must not import %s", path.Dir(name), target)
			}
		}
	}
}
