package main

// The README, the tutorial and the pages on findings and faults are scripts. Their fenced
// blocks are carried out in order, according to the language of each:
//
//	console  "$ COMMAND" lines, each followed by its output; "..." is any text
//	sh       commands that must not be refused
//	rml      a file, if it starts with "// NAME.rml"; else a quote from a file
//	diff     an edit of the file named on its first line

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/examples"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	fileHeading = regexp.MustCompile(`^// (\S+\.rml)\n`)
	prompt      = regexp.MustCompile(`(?m)^\$ `)
)

func TestManualShowsRealOutput(t *testing.T) {
	root, err := filepath.Abs(moduleRoot)
	require.NoError(t, err)
	for _, name := range []string{"../README.md", "tutorial.md", "findings.md", "faults.md"} {
		t.Run(filepath.Base(name), func(t *testing.T) {
			blocks := fencedBlock.FindAllStringSubmatch(readDoc(t, name), -1)
			require.NotEmpty(t, blocks)
			t.Chdir(t.TempDir())
			require.NoError(t, os.CopyFS("examples", examples.Files()))
			r := manualReader{t, root}
			for _, block := range blocks {
				r.follow(block[1], strings.TrimSuffix(block[2], "\n")+"\n")
			}
		})
	}
}

// A manualReader does what a page says, in the current folder.
type manualReader struct {
	*testing.T
	root string // of the module, where the go commands run
}

func (r manualReader) follow(language, text string) {
	switch language {
	case "console":
		for _, exchange := range prompt.Split(text, -1)[1:] {
			command, want, _ := strings.Cut(exchange, "\n")
			got, _ := r.run(command)
			assert.Regexp(r, elidedPattern(want), got, "%s printed:\n%s", command, got)
		}
	case "sh":
		for line := range strings.Lines(text) {
			command, _, _ := strings.Cut(line, "#")
			if !strings.HasPrefix(command, "go test") { // which would run this test again
				output, ok := r.run(command)
				assert.True(r, ok, "%s printed:\n%s", command, output)
			}
		}
	case "rml":
		r.saveOrCompare(text)
	case "diff":
		r.edit(text)
	default:
		r.Fatalf("no way to check a block in %q:\n%s", language, text)
	}
}

// elidedPattern matches a whole text, in which a line of dots stands for any lines,
// and dots at the end of a line for the rest of it.
func elidedPattern(text string) string {
	pattern := "^"
	for line := range strings.Lines(text) {
		switch start, elided := strings.CutSuffix(line, "...\n"); {
		case !elided:
			pattern += regexp.QuoteMeta(line)
		case start == "":
			pattern += `(.*\n)*`
		default:
			pattern += regexp.QuoteMeta(start) + `.*\n`
		}
	}
	return pattern + "$"
}

// run returns what a terminal would show, and whether the command reached a verdict.
func (r manualReader) run(line string) (output string, ok bool) {
	words := strings.Fields(line)
	if words[0] == "go" {
		command := exec.Command("go", words[1:]...)
		command.Dir = r.root
		command.Env = append(command.Environ(), "GOBIN="+r.TempDir())
		text, err := command.CombinedOutput()
		return string(text), err == nil
	}
	require.Equal(r, "rmlcheck", words[0])
	var screen strings.Builder
	a := &app{stdin: strings.NewReader(""), stdout: &screen, stderr: &screen}
	code := a.execute(words[1:])
	return screen.String(), code <= statusFindings
}

func (r manualReader) saveOrCompare(text string) {
	if heading := fileHeading.FindStringSubmatch(text); heading != nil {
		require.NoError(r, os.WriteFile(heading[1], []byte(text), 0o666))
		return
	}
	programs, err := filepath.Glob("*.rml")
	require.NoError(r, err)
	require.Len(r, programs, 1)
	assert.Contains(r, r.read(programs[0]), text)
}

func (r manualReader) edit(diff string) {
	heading, body, _ := strings.Cut(diff, "\n")
	var before, after string
	for line := range strings.Lines(body) {
		if line[0] != '+' {
			before += line[1:]
		}
		if line[0] != '-' {
			after += line[1:]
		}
	}
	name := strings.TrimPrefix(heading, "--- ")
	text := r.read(name)
	require.Contains(r, text, before)
	require.NoError(r, os.WriteFile(name, []byte(strings.Replace(text, before, after, 1)), 0o666))
}

func (r manualReader) read(name string) string {
	text, err := os.ReadFile(name)
	require.NoError(r, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestManualHasNoDeadLinks(t *testing.T) {
	link := regexp.MustCompile(`(?:\]\(|src=")([^)"#:]*)(?:#([^)]+))?[)"]`)
	pages, err := filepath.Glob(filepath.Join(moduleRoot, "docs", "*.md"))
	require.NoError(t, err)
	readme := readDoc(t, "../README.md")
	names := []string{"../README.md"}
	for _, page := range pages {
		names = append(names, filepath.Base(page))
		assert.True(t, strings.Contains(readme, "(docs/"+filepath.Base(page)+")"), "the README does not list %s", page)
	}
	for _, name := range names {
		prose := fencedBlock.ReplaceAllString(readDoc(t, name), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			target, anchor := name, match[2]
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(name), match[1])
			}
			_, err := os.Stat(filepath.Join(moduleRoot, "docs", target))
			if assert.NoError(t, err, "a link in %s", name) && anchor != "" {
				assert.Contains(t, anchorsOf(readDoc(t, target)), anchor, "a link in %s", name)
			}
		}
	}
}

// anchorsOf names the headings of a page as GitHub does.
func anchorsOf(page string) (anchors []string) {
	punctuation := regexp.MustCompile(`[^\pL\pN_ -]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(page, -1) {
		anchors = append(anchors, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return anchors
}
