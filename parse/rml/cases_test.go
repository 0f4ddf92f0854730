package rml

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/tools/txtar"

	"rmlcheck/parse"
)

// writeFiles makes a temporary folder with those files, and works in it.
func writeFiles(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o755))
		require.NoError(t, os.WriteFile(name, []byte(text), 0o644))
	}
}

func parseText(text string) (*Program, error) {
	return Parse(context.Background(), parse.NewSource("t.rml", text), Options{})
}

func mustParse(t *testing.T, text string) *Program {
	t.Helper()
	program, err := parseText(text)
	require.NoError(t, err)
	return program
}

func located(t *testing.T, err error) *parse.Error {
	t.Helper()
	var e *parse.Error
	require.ErrorAs(t, err, &e)
	return e
}

// languageCases returns the files of each archive of cases, by the archive's name.
func languageCases(tb testing.TB) map[string]map[string]string {
	tb.Helper()
	paths, err := filepath.Glob("testdata/cases/*.txtar")
	require.NoError(tb, err)
	require.NotEmpty(tb, paths)
	archives := map[string]map[string]string{}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		require.NoError(tb, err)
		files := map[string]string{}
		for _, f := range archive.Files {
			files[f.Name] = string(f.Data)
		}
		archives[filepath.Base(path)] = files
	}
	return archives
}

func TestLanguageCases(t *testing.T) {
	for archive, files := range languageCases(t) {
		t.Run(archive, func(t *testing.T) {
			writeFiles(t, files)
			for name, text := range files {
				if base, ok := strings.CutSuffix(name, ".want"); ok {
					t.Run(base, func(t *testing.T) { checkCase(t, base+".rml", text) })
				}
			}
		})
	}
}

func checkCase(t *testing.T, path, wantJSON string) {
	var want struct {
		Status string
		Line   int
	}
	require.NoError(t, json.Unmarshal([]byte(wantJSON), &want))
	_, err := Load(t.Context(), path, Options{})
	if want.Status == "ok" || want.Status == "runtime-error" {
		require.NoError(t, err)
		return
	}
	e := located(t, err)
	require.Equal(t, want.Status, string(e.Kind)+"-error", e.Error())
	if want.Line != 0 {
		require.Equal(t, want.Line, e.Span.Line(), e.Error())
	}
}
