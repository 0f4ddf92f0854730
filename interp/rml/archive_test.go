package rml_test

import (
	"context"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
)

func everyScheduler() []string { return []string{"atomic", "cooperative", "preemptive"} }

// eachArchive runs test on each archive in a folder of testdata.
func eachArchive(t *testing.T, folder string, test func(t *testing.T, archive *txtar.Archive)) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", folder, "*.txtar"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		require.NoError(t, err)
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) { test(t, archive) })
	}
}

// eachCase unpacks the archives, and runs test on each NAME.rml that has a NAME.want in JSON.
func eachCase[Want any](t *testing.T, folder string, test func(t *testing.T, path string, want Want)) {
	t.Helper()
	eachArchive(t, folder, func(t *testing.T, archive *txtar.Archive) {
		dir := t.TempDir()
		require.NoError(t, txtar.Write(archive, dir))
		for _, file := range archive.Files {
			if name, ok := strings.CutSuffix(file.Name, ".want"); ok {
				var want Want
				require.NoError(t, json.Unmarshal(file.Data, &want))
				t.Run(name, func(t *testing.T) { test(t, filepath.Join(dir, name+".rml"), want) })
			}
		}
	})
}

func parseText(source string) (*syntax.Program, error) {
	return syntax.Parse(context.Background(), parse.NewSource("program.rml", source), syntax.Options{})
}

type languageCase struct {
	Status, Stdout string
	Line           int
}

type schedulingCase struct {
	Atomic, Cooperative, Preemptive *summary
	Run                             *string
}

// eachScheduler runs test for the schedulers that the case lists.
func (c schedulingCase) eachScheduler(t *testing.T, test func(t *testing.T, scheduler string, want summary)) {
	t.Helper()
	for i, want := range []*summary{c.Atomic, c.Cooperative, c.Preemptive} {
		if scheduler := everyScheduler()[i]; want != nil {
			t.Run(scheduler, func(t *testing.T) { test(t, scheduler, *want) })
		}
	}
}
