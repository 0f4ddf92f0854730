package specs_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
	"rmlcheck/specs"
	"rmlcheck/specs/specstest"
)

const (
	// race prints 12 or 21.
	race = "let say (n : int) : unit = print n\nlet _ = spawn say with 1\nlet _ = spawn say with 2\n"
	// counter prints 0, 1, 2 and so on.
	counter = "let x : int ref = ref 0\nlet rec up (_ : unit) : unit promise =\n" +
		"  print (!x); x := !x + 1; await (_ : unit) = return () in up ()\nlet _ = up ()\n"
)

func write(t testing.TB, folder, name, text string) string {
	path := filepath.Join(folder, name)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

// inFolder moves to a new folder that holds files, given as names and texts in turn.
func inFolder(t *testing.T, files ...string) {
	t.Chdir(t.TempDir())
	for file := range slices.Chunk(files, 2) {
		write(t, ".", file[0], file[1])
	}
}

func withRML(options specs.Options) specs.Options {
	options.Load, options.Extensions = loadRML, []string{".rml"}
	return options
}

func claimsAt(t *testing.T, options specs.Options, paths ...string) (claims []*specs.Claim) {
	report, err := specs.Test(t.Context(), paths, withRML(options))
	require.NoError(t, err)
	for _, suite := range report.Suites {
		claims = append(claims, suite.Claims...)
	}
	return claims
}

func statuses(claims []*specs.Claim) string {
	var words []string
	for _, c := range claims {
		words = append(words, string(c.Status))
	}
	return strings.Join(words, " ")
}

func TestSpecFilesRunAsSubtests(t *testing.T) {
	specstest.Run(t, withRML(specs.Options{}), "testdata")
	specstest.Check(t, semantics.FromModel(semantics.Info{}, spinLock{}), `possibly print "enter" by bob`)
}

func TestAServerAnswersOrStarves(t *testing.T) {
	const claims = `ltl G (send "take" -> F recv "ok")
		ltl G (send "take" from main.1 -> F recv "ok" by main.1)
		ltl G (send "take" from main.2 -> F recv "ok" by main.2)`
	source, err := os.ReadFile("testdata/server.rml")
	require.NoError(t, err)
	inFolder(t, "server.rml", string(source), "server.spec", claims)
	for _, noReduce := range []bool{false, true} {
		options := specs.Options{Search: explore.Options{NoReduce: noReduce}}
		assert.Equal(t, "pass pass pass", statuses(claimsAt(t, options, ".")))

		options.Settings.Set = []string{"biased=true"}
		checked := claimsAt(t, options, ".")
		require.Equal(t, specs.Fail, checked[2].Status)
		system, err := loadRML(t.Context(), "server.rml", options.Settings)
		require.NoError(t, err)
		run, closes := replay(system, checked[2].Trace.Schedule)
		require.Positive(t, run.loop)
		assert.True(t, closes)
		assert.True(t, run.fair())
	}
}

func TestACutSearchRefutesButNeverProves(t *testing.T) {
	inFolder(t, "up.rml", counter, "race.rml", race, "up.spec", `
		possibly print "3"
		never print "3"
		invariant !x < 3
		ltl G (print "1" -> X print "1" or X print "5" and print "2")
		always print "0" before print "1" # decided by the second step
		no deadlock
		finds deadlock
		outputs <= 1
		outputs within "race.rml"
		always print "-"
		never print "-"
		possibly print "-"
		invariant !x >= 0
		ltl G F print`)
	claims := claimsAt(t, specs.Options{Search: explore.Options{MaxStates: 100}}, "up.spec")
	assert.Equal(t, "pass fail fail fail pass"+strings.Repeat(" incomplete", 9), statuses(claims))
	assert.Empty(t, claims[10].Warnings)

	// No time is enough for this program.
	claims = claimsAt(t, specs.Options{Timeout: 20 * time.Millisecond, Run: regexp.MustCompile("deadlock")}, "up.spec")
	require.Equal(t, "incomplete incomplete", statuses(claims))
	assert.Equal(t, semantics.LimitTime, claims[0].Cut.Limit)
}

func TestAnInfiniteProgramIsNotSearchedOnceItsClaimsAreSettled(t *testing.T) {
	inFolder(t, "up.rml", counter+`// rmlcheck: possibly print "7"`)
	assert.Equal(t, "pass", statuses(claimsAt(t, specs.Options{}, "up.rml")))
}

func TestACutReferenceLeavesAComparisonOpen(t *testing.T) {
	inFolder(t, "up.rml", counter, "race.rml", race, "race.spec", "outputs within \"up.rml\"\noutputs equal \"up.rml\"")
	claims := claimsAt(t, specs.Options{Search: explore.Options{MaxStates: 100}}, "race.spec")
	assert.Equal(t, "incomplete incomplete", statuses(claims))
	assert.Contains(t, claims[0].Message, "up.rml")
}

func TestAnInterruptLeavesClaimsOpen(t *testing.T) {
	inFolder(t, "race.rml", race, "race.spec", "no deadlock")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	report, err := specs.Test(ctx, []string{"."}, withRML(specs.Options{}))
	require.NoError(t, err)
	assert.Equal(t, explore.Incomplete, report.Verdict())
}

type countingSystem struct {
	semantics.System
	searches *atomic.Int32
}

func (s countingSystem) Open(ctx context.Context, mode semantics.Mode) (semantics.Space, error) {
	s.searches.Add(1)
	return s.System.Open(ctx, mode)
}

func TestClaimsOnOneProgramShareASearch(t *testing.T) {
	inFolder(t, "race.rml", race+"// rmlcheck: no deadlock", "race.spec", "outputs = 2\npossibly print \"1\" before print \"2\"\nltl F print by say")
	var searches atomic.Int32
	options := withRML(specs.Options{})
	options.Load = func(ctx context.Context, path string, s specs.Settings) (semantics.System, error) {
		system, err := loadRML(ctx, path, s)
		return countingSystem{system, &searches}, err
	}
	system, err := options.Load(t.Context(), "race.rml", specs.Settings{})
	require.NoError(t, err)
	_, err = explore.Explore(t.Context(), system, explore.Options{})
	require.NoError(t, err)
	one := searches.Swap(0)

	report, err := specs.Test(t.Context(), []string{"."}, options)
	require.NoError(t, err)
	assert.Equal(t, specs.Pass, report.Status())
	assert.Equal(t, one, searches.Load())
}

func TestMistakesAreLocated(t *testing.T) {
	for _, c := range []struct{ spec, statuses, message, hint string }{
		{"no deadlock\nnever print by sya", "pass error", "a.spec:2:16: spec error: a.rml has no robot `sya`", "`say`"},
		{"never print by mian.1", "error", "a.spec:1:16: spec error", "`main.1`"},
		{"never print by main.3", "error", "a.spec:1:16: spec error: a.rml has no robot `main.3`", "main.1, main.2"},
		{"no deadlock\nno dedlock", "pass error", "a.spec:2:4: spec error", "`deadlock`"},
		{"no deadlock\nschedular atomic", "error error", "a.spec:2:1: spec error", "`scheduler`"},
		{"scheduler atomic\nscheduler preemptive\nno deadlock", "error error", "a.spec:2:1: spec error: line 1 already", ""},
		{"no deadlock\nset m = 1", "error", "a.spec:2:5: spec error", ""},
		{"no deadlock\nidle sya", "error", "a.spec:2:6: spec error", ""},
		{"program \"b.rml\"\nno deadlock", "error", "a.spec:1:9: spec error: b.rml: no such file", "`a.rml`"},
		{"no deadlock\noutputs within \"a.rm\"", "pass error", "a.spec:2:16: spec error", "`a.rml`"},
		{"always output file \".\"", "error", "a.spec:1:20: spec error", ""},
		{"no deadlock\ninvariant 1 + true = 2", "pass error", "a.spec:2:15: spec error", ""},
		{"invariant (say 1; true)", "error", "spec error: an invariant or a condition may read refs", ""},
		{strings.Repeat("no deadlock\n", 10_001), "error", "a.spec:10001:1: spec error: this file has more than the limit", ""},
	} {
		inFolder(t, "a.rml", race, "a.spec", c.spec)
		claims := claimsAt(t, specs.Options{}, "a.spec")
		assert.Equal(t, c.statuses, statuses(claims), c.message)
		var located *parse.Error
		require.ErrorAs(t, claims[len(claims)-1].Err, &located, c.message)
		assert.Contains(t, located.Error(), c.message)
		assert.Contains(t, located.Hint, c.hint, c.message)
	}
}

func TestEventsThatNeverOccurGetAWarning(t *testing.T) {
	inFolder(t, "a.rml", race, "a.spec", "never print \"3\"\nnever spawn main.3\nnever send from main.2\nltl F print \"1\" or F print \"4\"\nalways print")
	claims := claimsAt(t, specs.Options{}, ".")
	require.Equal(t, "pass pass pass pass pass", statuses(claims))
	for i, event := range []string{`print "3"`, `spawn main.3`, `send from main.2`, `print "4"`} {
		require.Len(t, claims[i].Warnings, 1)
		assert.Equal(t, event, claims[i].Warnings[0].Span.Text())
	}
	assert.Empty(t, claims[4].Warnings)
}

func TestWhichFilesAreChecked(t *testing.T) {
	inFolder(t,
		"a.RML", race, "a.SPEC", "outputs = 2",
		"b/broken.rml", "// rmlcheck: no deadlock\nlet x = 1",
		"b/includes.rml", "include \"../c.rml\"\nlet () = print 3 // rmlcheck: outputs = 6",
		"c.rml", race+"// rmlcheck: outputs = 2\n// rmlcheck:idle\nlet s : string = \"// rmlcheck: finds deadlock\"",
		"none/library.rml", "let x = // rmlcheck: idle", "none/empty.rml", "", "none/settings.spec", "set n = 1",
		".hidden/a.spec", "nonsense")
	claims := claimsAt(t, specs.Options{}, ".", "c.rml")
	assert.Equal(t, "pass error pass pass", statuses(claims))
	assert.Contains(t, claims[1].Message, "broken.rml:2:")

	for _, path := range []string{"none", "none/library.rml", "none/empty.rml", "none/settings.spec", "a.RML", "missing"} {
		_, err := specs.Test(t.Context(), []string{"c.rml", path}, withRML(specs.Options{}))
		assert.Error(t, err, path)
	}
	assert.Equal(t, "pass pass", statuses(claimsAt(t, specs.Options{Run: regexp.MustCompile("= 2")}, ".")))
	_, err := specs.Test(t.Context(), []string{"."}, withRML(specs.Options{Run: regexp.MustCompile("nothing")}))
	assert.ErrorContains(t, err, "no claim has a name that matches")

	var sharded []string
	for i := range 5 {
		for _, c := range claimsAt(t, specs.Options{Shard: explore.Shard{Index: i + 1, Count: 5}}, ".") {
			sharded = append(sharded, filepath.ToSlash(c.Span.File()))
		}
	}
	assert.Equal(t, []string{"a.SPEC", "b/broken.rml", "b/includes.rml", "c.rml"}, sharded)
}

func TestSettingsReachBothPrograms(t *testing.T) {
	const says = "let n : int = 1\nlet s : string = \"\"\nlet () = print n; print s\n"
	inFolder(t, "a.rml", says, "same.rml", says, "fixed.rml", `let () = print 2; print "a b"`, "expected.txt", "\ufeff2\"a b\"", "a.spec", `
		set n = 2
		set s = "a b"
		always output file "expected.txt"
		outputs equal "same.rml"
		outputs equal "fixed.rml"`)
	assert.Equal(t, "pass pass pass", statuses(claimsAt(t, specs.Options{}, ".")))
	assert.Equal(t, "fail pass fail", statuses(claimsAt(t, specs.Options{Settings: specs.Settings{Set: []string{"n=3"}}}, ".")))
}

func TestSpecFilesInAnyEncoding(t *testing.T) {
	const spec = "outputs = 2\n\"é\": possibly output \"21\"\nalways output \"21\"\n"
	utf16 := "\xff\xfe"
	for _, r := range spec {
		utf16 += string([]byte{byte(r), 0})
	}
	for _, text := range []string{"\ufeff" + spec, utf16, strings.ReplaceAll(spec, "\n", "\r\n"), strings.ReplaceAll(spec, "\n", "\r"), strings.TrimSpace(spec)} {
		inFolder(t, "é a.rml", race, "é a.spec", text)
		claims := claimsAt(t, specs.Options{}, ".")
		require.Equal(t, "pass pass fail", statuses(claims))
		assert.Equal(t, "é", claims[1].Name)
		assert.Equal(t, 3, claims[2].Span.Line())
	}
}

func TestRootConfinesThePathsOfClaimsInsideIt(t *testing.T) {
	const claims = "always output file \"../key.txt\"\noutputs within \"../solution.rml\""
	inFolder(t, "key.txt", "1", "library.rml", "let () = print 1", "solution.rml", "include \"library.rml\"\nlet () = ()",
		"in/a.rml", "let () = print 1", "in/a.spec", claims, "teacher/a.spec", claims, "in/b.rml", "include \"../library.rml\"\nlet () = ()")
	options := specs.Options{Settings: specs.Settings{Root: "in"}}
	assert.Equal(t, "error error", statuses(claimsAt(t, options, "in")))
	if os.Symlink("../key.txt", "in/link.txt") == nil {
		write(t, "in", "a.spec", `always output file "link.txt"`)
		assert.Equal(t, "error", statuses(claimsAt(t, options, "in")))
	}
	if os.Symlink("../teacher", "in/door") == nil {
		inside, err := filepath.Abs("in")
		require.NoError(t, err)
		write(t, "in", "a.spec", `always output file "`+filepath.ToSlash(inside)+`/door/../key.txt"`)
		assert.Equal(t, "error", statuses(claimsAt(t, options, "in/a.spec")))
	}
	options.Programs = []string{"in/a.rml", "in/b.rml"}
	assert.Equal(t, "pass pass error error", statuses(claimsAt(t, options, "teacher")))
}

func TestABadSubmissionCostsOnlyItsOwnRow(t *testing.T) {
	inFolder(t, "solution.rml", race, "a.spec", `outputs equal "solution.rml"`)
	options := specs.Options{Search: explore.Options{MaxStates: 1 << 40, MaxMemory: 120 << 20, Fuel: 100_000, Workers: 3}, Timeout: time.Hour}
	var want []string
	for i, c := range [][2]string{
		{"let rec grow (s : string) (n : int) : unit promise = await (_ : unit) = return () in grow (s ^ string_of_int n) (n + 1)\nlet _ = grow \"\" 0", "incomplete"},
		{race, "pass"},
		{"let x = 1", "error"},
		{"", "error"},
		{"let rec f (n : int) : int = f (n + 1)\nlet _ = f 0", "incomplete"},
		{"let () = print 12", "fail"},
		{race, "pass"},
	} {
		options.Programs, want = append(options.Programs, write(t, ".", fmt.Sprint(i, ".rml"), c[0])), append(want, c[1])
	}
	assert.Equal(t, strings.Join(want, " "), statuses(claimsAt(t, options, "a.spec")))
}

// FuzzClaims parses and checks any text, on a program with a loop.
func FuzzClaims(f *testing.F) {
	seed, err := os.ReadFile("testdata/relay.spec")
	require.NoError(f, err)
	for _, text := range append(strings.Split(string(seed), "\n"),
		string(seed), "set n = -1\nidle spin", "invariant !busy || true # c", "finds deadlock at 3", "always output /a|b$/", "never output `x`",
		`ltl not X (spawn main.1 U recv /o/ from main by client) or G F send "ok" to main.2 and print`, `outputs equal "a\b.rml"`) {
		f.Add(text)
	}
	system, err := loadRML(f.Context(), "testdata/server.rml", specs.Settings{})
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "file") {
			t.Skip("it could name any file")
		}
		report, err := specs.Check(t.Context(), system, text, specs.Options{Search: explore.Options{MaxStates: 300, Fuel: 1000, Workers: 1}})
		if err != nil {
			require.ErrorContains(t, err, "there are no claims")
			return
		}
		for _, c := range report.Suites[0].Claims {
			require.NotEmpty(t, c.Status)
			require.NotEmpty(t, c.Message)
			require.Positive(t, c.Span.Column())
			if c.Status == specs.Error {
				var located *parse.Error
				require.ErrorAs(t, c.Err, &located)
				require.Positive(t, located.Span.Column())
				parse.Excerpt(located.Span)
			}
		}
	})
}
