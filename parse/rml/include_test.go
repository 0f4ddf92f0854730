package rml

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
)

const aDefinition = "\nlet n : int = 1\n"

func symlink(t *testing.T, target, name string) {
	t.Helper()
	if err := os.Symlink(target, name); err != nil {
		t.Skip("no symbolic links here:", err)
	}
}

// includeError returns the message for main.rml including path.
func includeError(t *testing.T, main, path string, options Options) *parse.Error {
	t.Helper()
	require.NoError(t, os.WriteFile(main, []byte(`include "`+path+`"`+aDefinition), 0o644))
	_, err := Load(t.Context(), main, options)
	e := located(t, err)
	require.Equal(t, parse.IncludeError, e.Kind)
	return e
}

func TestAFileIncludedTwiceIsCheckedTwice(t *testing.T) {
	writeFiles(t, map[string]string{
		"main.rml":      `include "a.rml" include "lib é\use.rml" include "b.rml" include "./lib é/../lib é/use.rml"` + aDefinition,
		"a.rml":         "let r : int ref = ref 1",
		"b.rml":         "let r : handle ref = ref self",
		"lib é/use.rml": "let _ = !r // rmlcheck: no deadlock",
	})
	program, err := Load(t.Context(), "main.rml", Options{})
	require.NoError(t, err)
	var names []string
	for _, source := range program.Sources {
		names = append(names, filepath.ToSlash(source.Name()))
	}
	require.Equal(t, []string{"main.rml", "a.rml", "lib é/use.rml", "b.rml"}, names)
	require.Len(t, program.Comments, 1)
	require.Len(t, program.Defs, 5)
	require.Equal(t, []Holds{0}, loadsIn(program.Defs[1].Value))
	require.Equal(t, []Holds{HoldsHandle}, loadsIn(program.Defs[3].Value))
}

func TestDigestCoversIncludedCodeButNotItsName(t *testing.T) {
	writeFiles(t, map[string]string{"a.rml": "let _ = 1", "b.rml": "let _ = 1", "c.rml": "let _ = 2"})
	digest := func(name string) [32]byte { return mustParse(t, `include "`+name+`"`+aDefinition).Digest }
	require.Equal(t, digest("a.rml"), digest("b.rml"))
	require.NotEqual(t, digest("a.rml"), digest("c.rml"))
}

func TestUnreadableIncludes(t *testing.T) {
	writeFiles(t, map[string]string{"lib/util.rml": aDefinition, "binary.rml": "\x01\x00\x00"})
	for path, want := range map[string]string{
		"lib":          "this is a folder",
		"binary.rml":   "binary file",
		"":             "the path is empty",
		"lib/utl.rml":  "did you mean `util.rml`?",
		"lib/util":     "needs its extension",
		"nowhere/x.ml": "relative to the folder",
	} {
		e := includeError(t, "main.rml", path, Options{})
		require.Contains(t, e.Message+e.Hint, want)
		require.Equal(t, "main.rml:1:9", e.Span.String())
	}
}

func TestCyclesByAnySpelling(t *testing.T) {
	writeFiles(t, map[string]string{"main.rml": "", "lib/back.rml": `include "..\main.rml"` + aDefinition})
	absolute, err := filepath.Abs("main.rml")
	require.NoError(t, err)
	require.NoError(t, os.Link("main.rml", "hard.rml"))
	symlink(t, ".", "here")
	for _, path := range []string{"main.rml", "lib/../main.rml", absolute, "hard.rml", "here/here/main.rml", "lib/back.rml"} {
		require.Contains(t, includeError(t, "main.rml", path, Options{}).Message, "main.rml includes itself")
	}
}

func TestDotDotAfterALinkIsTheRealParent(t *testing.T) {
	writeFiles(t, map[string]string{"real/sub/main.rml": `include "../lib.rml" let _ = n`, "real/lib.rml": aDefinition})
	symlink(t, filepath.Join("real", "sub"), "link")
	_, err := Load(t.Context(), "link/main.rml", Options{})
	require.NoError(t, err)
}

func TestRootConfinesIncludes(t *testing.T) {
	writeFiles(t, map[string]string{"work/lib.rml": aDefinition, "secret.rml": aDefinition, "work2/lib.rml": aDefinition})
	absolute, err := filepath.Abs("secret.rml")
	require.NoError(t, err)
	symlink(t, "../secret.rml", "work/link.rml")
	symlink(t, "../work2", "work/out")
	symlink(t, "work", "alias")
	for _, path := range []string{
		"../secret.rml", `..\secret.rml`, absolute, "link.rml", "out/lib.rml", "out/../secret.rml",
		"../work2/lib.rml", "../missing.rml", "out/missing.rml",
	} {
		require.Contains(t, includeError(t, "work/main.rml", path, Options{Root: "work"}).Message, "outside the folder", path)
	}
	require.Contains(t, includeError(t, "work/main.rml", "missing.rml", Options{Root: "work"}).Message, "no such file")

	require.NoError(t, os.WriteFile("work/main.rml", []byte(`include "../work/lib.rml"`+aDefinition), 0o644))
	_, err = Load(t.Context(), "work/main.rml", Options{Root: "alias"})
	require.NoError(t, err)
	_, err = Load(t.Context(), "work/main.rml", Options{Root: "nowhere"})
	require.EqualError(t, err, "--root nowhere: no such folder")
}

func TestIncludeLimits(t *testing.T) {
	files := map[string]string{"large.rml": "//" + strings.Repeat(" ", 1<<20) + aDefinition, "diamond40.rml": aDefinition}
	for i := range 40 {
		files[fmt.Sprintf("diamond%d.rml", i)] = strings.Repeat(fmt.Sprintf(`include "diamond%d.rml" `, i+1), 2) + aDefinition
	}
	for i := range maxIncludeDepth + 1 {
		files[fmt.Sprintf("chain%d.rml", i)] = fmt.Sprintf(`include "chain%d.rml"`, i+1) + aDefinition
	}
	files["many.rml"] = strings.Repeat(`include "large.rml" `, 40) + aDefinition
	writeFiles(t, files)
	require.Contains(t, includeError(t, "main.rml", "diamond0.rml", Options{}).Message, "limit of 10000 includes")
	require.Contains(t, includeError(t, "main.rml", "chain0.rml", Options{}).Message, "deeper than the limit of 200")
	require.Contains(t, includeError(t, "main.rml", "many.rml", Options{}).Message, "limit of 32 MiB")
}
