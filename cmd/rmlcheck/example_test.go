package main

import (
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/examples"
	"rmlcheck/interp"
)

func TestEveryExampleStandsAloneOnceWrittenOut(t *testing.T) {
	exampleIndex := newExampleIndex(examples.Files(), interp.Languages())
	require.NotEmpty(t, exampleIndex.programs)
	for i, name := range exampleIndex.names() {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			require.Equal(t, statusOK, invoke("example", name, "-o", folder).status)
			checked := invoke("check", filepath.Join(folder, filepath.Base(exampleIndex.programs[i])))
			assert.Equal(t, statusOK, checked.status, checked.stderr)
		})
	}
}

func TestExampleIndex(t *testing.T) {
	file := func(text string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(text)} }
	exampleIndex := newExampleIndex(fstest.MapFS{
		"a/main.rml":     file("// The first.\ninclude \"lib/util.rml\""),
		"a/main.spec":    file(`always output file "want.txt"` + "\n" + `never print "absent.txt"`),
		"a/want.txt":     file("1"),
		"a/lib/util.rml": file("let n : int = 1"),
		"b/main.rml":     file("/* The second. */"),
		"feed.aeff":      file("(* The third. *)"),
	}, interp.Languages())
	var list strings.Builder
	require.NoError(t, exampleIndex.list(&list))
	assert.Equal(t, "a/main  The first.\nb/main  The second.\nutil    \nfeed    The third.\n", list.String())

	_, err := exampleIndex.find("main")
	require.ErrorContains(t, err, "say a/main.rml or b/main.rml")

	var paths []string
	for _, file := range exampleIndex.bundle("a/main.rml") {
		paths = append(paths, file.path)
	}
	assert.Equal(t, []string{"main.rml", "lib/util.rml", "main.spec", "want.txt"}, paths)
}

func TestClaimsOfTheExamplesHold(t *testing.T) {
	tested := invoke("test", filepath.Join(moduleRoot, "examples"))
	assert.Equal(t, statusOK, tested.status, tested.stdout)
	assert.Empty(t, tested.stderr)
}

func TestEachBugIsFoundAndItsFixPasses(t *testing.T) {
	fixes, err := filepath.Glob(filepath.Join(moduleRoot, "examples", "bugs", "*-fixed.rml"))
	require.NoError(t, err)
	require.NotEmpty(t, fixes)
	for _, fix := range fixes {
		assert.Equal(t, statusOK, invoke("explore", fix).status, fix)
		assert.Equal(t, statusFindings, invoke("explore", strings.TrimSuffix(fix, "-fixed.rml")+".rml").status, fix)
	}
}

func TestExerciseSpecsRejectWrongSolutions(t *testing.T) {
	for _, exercise := range []string{"reference", "relay"} {
		path := filepath.Join(moduleRoot, "examples", "exercises", exercise)
		assert.Equal(t, statusOK, invoke("test", path+".spec", "--program", path+".rml").status, exercise)
		wrong, err := filepath.Glob(path + "-wrong-*.rml")
		require.NoError(t, err)
		require.Len(t, wrong, 2)
		for _, program := range wrong {
			assert.Equal(t, statusFindings, invoke("test", path+".spec", "--program", program).status, program)
		}
	}
}
