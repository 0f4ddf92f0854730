package main

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func exercise(t *testing.T, name string) (spec, solution string) {
	path, err := filepath.Abs(filepath.Join(moduleRoot, "examples", "exercises", name))
	require.NoError(t, err)
	text, err := os.ReadFile(path + ".rml")
	require.NoError(t, err)
	return path + ".spec", string(text)
}

func zipped(t *testing.T, files map[string]string) string {
	var list [][2]string
	for name, text := range files {
		list = append(list, [2]string{name, text})
	}
	var archive bytes.Buffer
	require.NoError(t, writeZip(&archive, list))
	return archive.String()
}

func folderOf(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	return dir
}

// graded returns the score and the message of each student.
func graded(t *testing.T, args ...string) (scores, messages map[string]string) {
	got := invoke(append([]string{"grade", "--format=csv"}, args...)...)
	require.Equal(t, statusOK, got.status, got.stderr)
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(got.stdout, "\ufeff"))).ReadAll()
	require.NoError(t, err)
	scores, messages = map[string]string{}, map[string]string{}
	for _, row := range rows[1:] {
		scores[row[0]], messages[row[0]] = row[1], row[len(row)-1]
	}
	return scores, messages
}

func TestWrongSolutionsLoseMarksAndRightOnesDoNot(t *testing.T) {
	const spin = "let rec spin (n : int) : unit promise = await () = return () in spin (n + 1)\nlet busy : unit promise = spin 0\n"
	for name, edits := range map[string]map[string][]string{
		"reference": {
			"right-other-words": {`"get"`, `"read"`},
			"right-no-marker":   {"// rmlcheck:idle", ""},
			"constant":          {"return (int_of_string text)", "return 3"},
			"with-ref":          {"let ref_async", "let spare : int ref = ref 0\nlet ref_async"},
			"racy":              {"send string_of_int value to cell", "let _ = await () = sleep 1 in return (send string_of_int value to cell) in ()"},
			"own-println":       {"let ref_async", "let println (x : 'a) : unit = print ((41, 43), (7, 43))\nlet ref_async"},
			"endless":           {"let ref_async", spin + "let ref_async"},
		},
		"relay": {
			"right-bind": {"await text = recv relay in\n  return (println (name ^ \" hears \" ^ text))", "recv relay >>= fun (t : string) -> return (println (name ^ \" hears \" ^ t))"},
			"racy":       {"println (name ^ \" says \" ^ text);\n  send text to relay", "send text to relay; println (name ^ \" says \" ^ text)"},
			"endless":    {"let john", spin + "let john"},
		},
	} {
		spec, solution := exercise(t, name)
		files := map[string]string{"right.rml": solution, "empty.rml": "", "hard-coded.rml": "let () = println ((41, 43), (7, 43))"}
		for student, edit := range edits {
			require.Contains(t, solution, edit[0])
			files[student+".rml"] = strings.NewReplacer(edit...).Replace(solution)
		}
		scores, messages := graded(t, spec, folderOf(t, files))
		require.Len(t, scores, len(files))
		for student, score := range scores {
			assert.Equal(t, strings.HasPrefix(student, "right"), score == "10", "%s %s: %s: %s", name, student, score, messages[student])
		}
		assert.Equal(t, "0", scores["hard-coded"])
		assert.Contains(t, messages["endless"], "endless.rml:")
	}
}

func TestEveryStudentOfAnExportGetsARow(t *testing.T) {
	spec, solution := exercise(t, "relay")
	canvas := map[string]string{
		"doejan_LATE_1003_5003_relay.rml": "wrong", "doejan_LATE_1003_5004_relay-1.rml": solution,
		"müller_1004_5005_RELAY (2).rml.txt": solution,
		"lib_1005_5006_relay.rml":            `include "all.rml" let () = ()`, "lib_1005_5007_all-1.rml": solution,
		"zip_1006_5008_work.zip":  zipped(t, map[string]string{"a5/relay.rml": solution, "../evil.rml": "x", "__MACOSX/._relay.rml": "x"}),
		"bomb_1007_5009_work.zip": zipped(t, map[string]string{"relay.rml": strings.Repeat(" ", 50<<20)}),
		"essay_1008_5010_a.pdf":   "%PDF", "=two_1009_5011_a.rml": solution, "=two_1009_5012_b.rml": solution,
		"copy_1010_5013_relay.rml": `include "../doejan/relay.rml" let n : int = 1`,
	}
	archive := filepath.Join(folderOf(t, map[string]string{"class.zip": zipped(t, canvas)}), "class.zip")
	for _, export := range []string{archive, folderOf(t, canvas)} {
		pages := t.TempDir()
		scores, messages := graded(t, spec, export, "--feedback", pages)
		assert.Equal(t, map[string]string{"doejan": "10", "müller": "10", "lib": "10", "zip": "10", "bomb": "0", "essay": "0", "'=two": "0", "copy": "0"}, scores, messages)
		for student, want := range map[string]string{"doejan": "relay-1.rml", "zip": "outside", "bomb": "limit of 1 MiB", "essay": "a.pdf", "'=two": "a.rml, b.rml", "copy": "outside"} {
			assert.Contains(t, messages[student], want)
		}
		written, _ := os.ReadDir(pages)
		assert.Len(t, written, len(scores))
	}

	folders := folderOf(t, map[string]string{"submission_1/a5/relay.rml": solution, "submission_1/notes.rml": "x", "submission_2/.keep": "", "submission_3/x": "", "submission_metadata.yml": ""})
	if os.Symlink(filepath.Join(folders, "submission_1/a5/relay.rml"), filepath.Join(folders, "submission_3/relay.rml")) == nil {
		scores, messages := graded(t, spec, folders)
		assert.Equal(t, map[string]string{"submission_1": "10", "submission_2": "0", "submission_3": "0"}, scores)
		assert.Contains(t, messages["submission_3"], "link")
	}
}

func TestProvidedFilesFeedbackAndFaultsOfTheSpec(t *testing.T) {
	dir := folderOf(t, map[string]string{
		"a.spec": "provide \"lib.rml\"\nidle server\n3 points: outputs equal \"a.rml\"\nforbid ref\ninvariant !n >= 0\n", "bad.spec": "forbid ref\nno dedlock\n",
		"lib.rml": "let n : int ref = ref 1", "a.rml": "include \"lib.rml\"\nlet server : int = 0 // secret\nlet () = println 1; println (!n)",
		"class/good.rml": "include \"lib.rml\"\nlet () = println 1; println 1", "class/<b>.rml": "let () = println 1; println \"<i>\"",
	})
	t.Chdir(dir)
	scores, messages := graded(t, "a.spec", "class", "--feedback", "pages")
	assert.Equal(t, map[string]string{"good": "5", "<b>": "1"}, scores)
	assert.Contains(t, messages["<b>"], "your program lacks")
	page, err := os.ReadFile("pages/_b_.html")
	require.NoError(t, err)
	assert.Contains(t, string(page), "line 2 of the output differs")
	assert.Contains(t, string(page), "srcdoc=")
	assert.NotRegexp(t, "secret|<i>|<b>", string(page))
	assert.Contains(t, invoke("test", "a.spec").stderr, "cannot fail")
	assert.Equal(t, statusBadInput, invoke("grade", "bad.spec", "class").status)
	assert.Contains(t, invoke("test", "a.spec", "--program", "**/good.rml").stderr, "server")
}

func TestAutograderRunsUnderAnotherRoot(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("needs x86-64 Linux")
	}
	spec, solution := exercise(t, "relay")
	root := folderOf(t, map[string]string{"submission/relay.rml": solution})
	binary := filepath.Join(t.TempDir(), "rmlcheck")
	build := exec.Command("go", "build", "-o", binary, ".")
	build.Env = append(build.Environ(), "CGO_ENABLED=0")
	require.NoError(t, build.Run())
	got := invoke("grade", spec, "--autograder", filepath.Join(root, "out.zip"), "--binary", binary)
	require.Equal(t, statusOK, got.status, got.stderr)
	archive, err := zip.OpenReader(filepath.Join(root, "out.zip"))
	require.NoError(t, err)
	defer archive.Close()
	require.NoError(t, os.CopyFS(filepath.Join(root, "source"), archive))
	for _, want := range []int{10, 0} {
		output, err := exec.Command(filepath.Join(root, "source", "run_autograder")).CombinedOutput()
		require.NoError(t, err, "%s", output)
		text, err := os.ReadFile(filepath.Join(root, "results", "results.json"))
		require.NoError(t, err)
		var results struct {
			Score int
			Tests []struct{ Status string }
		}
		require.NoError(t, json.Unmarshal(text, &results))
		assert.Equal(t, want, results.Score)
		assert.Len(t, results.Tests, 6)
		require.NoError(t, os.RemoveAll(filepath.Join(root, "submission")))
	}
}
