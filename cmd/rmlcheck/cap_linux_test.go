package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Go's runtime reserves over two thirds of 1 GiB of address space, so this is the
// hardest cap of that size. The runtime's own death also has status 2, hence the texts.
func TestLargeInputsEndInAReportUnderACap(t *testing.T) {
	folder := t.TempDir()
	binary := filepath.Join(folder, "rmlcheck")
	build := exec.Command("go", "build", "-o", binary, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	text, err := build.CombinedOutput()
	require.NoError(t, err, "%s", text)

	const tooLarge = `(?m)^\S+:\d+:\d+: syntax error: loading stopped here: the memory limit of \d+ MiB was reached$`
	const full = `stopped: the memory limit of \d+ MiB was reached`
	const longList = "let rec make (n : int) (l : int list) : int list = if n = 0 then l else make (n - 1) (n :: l)\n"
	const refList = "let rec make (n : int) (l : int ref list) : int ref list = if n = 0 then l else make (n - 1) ((ref n) :: l)\n"
	repeat := strings.Repeat
	for name, text := range map[string]string{
		"deep.rml":   "let _ = " + repeat("await _ = return () in\n", 240_000) + "return ()",
		"wide.rml":   "let l : int list = [" + repeat("1;", 990_000) + "1]",
		"blank.rml":  "let _ = 1" + repeat("\n", 15<<20),
		"wide.aeff":  "run [" + repeat("1;", 990_000) + "1]",
		"value.rml":  longList + `let l : int list = make 700000 [] let _ = send "a" to self; println l`,
		"value.aeff": "operation o : int\nlet rec make n l = if n = 0 then l else make (n - 1) (n :: l)\nrun let l = make 350000 [] in send o 1; l",
		"runaway.rml": longList + `let fail (n : int) : unit = assert false
			let _ = spawn fail with 0 let _ = send "a" to self; make (-1) []`,
		"runaway.aeff": "let rec make l = make (1 :: l)\nrun 1 / 0\nrun make []",
		"events.rml":   "let rec say (n : int) : unit = if n = 0 then assert false else (print 1; say (n - 1)) let _ = say 900000",
		"refs.rml":     refList + `let l : int ref list = make 100000 [] let _ = send "a" to self; println l`,
		"uses.rml":     refList + `let l : int ref list = make 20000 [] let _ = send "a" to self; println l`,
		"fine.rml":     "let _ = println 1",
		"grade.spec":   "no findings",
	} {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666))
	}
	for _, c := range []struct {
		command string
		status  status
		want    string
	}{
		{"check deep.rml", statusBadInput, tooLarge},
		{"check wide.rml", statusBadInput, tooLarge},
		{"check wide.aeff", statusBadInput, tooLarge},
		{"explore blank.rml", statusOK, "ok: no schedule"},
		{"explore value.rml", statusIncomplete, full},
		{"explore value.aeff", statusIncomplete, full},
		{"explore runaway.rml --reduce none --workers 1", statusFindings, "fail +fails: this assertion is false"},
		{"explore runaway.aeff --reduce none --workers 1", statusFindings, "fails: division by zero"},
		{"explore events.rml --strategy random", statusFindings, "too large to show"},
		{"explore refs.rml", statusIncomplete, "more than 32768 robots, refs"},
		{"explore uses.rml", statusIncomplete, full},
		{"explore uses.rml --format dot", statusIncomplete, "digraph"},
		{"test grade.spec --program wide.rml --program fine.rml --format csv", statusBadInput, `fine.rml,pass(?s:.*)wide.rml,error`},
	} {
		command := exec.Command("sh", "-c", fmt.Sprintf("ulimit -v 1048576 && exec ./rmlcheck %s", c.command))
		command.Dir = folder
		text, err := command.CombinedOutput()
		code, err := exitCode(err)
		require.NoError(t, err)
		assert.Equal(t, int(c.status), code, c.command)
		assert.Regexp(t, c.want, fmt.Sprintf("%.2000s", text), c.command)
	}
}
