package main

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// draw runs a command on a program in testdata/pictures.
func draw(t *testing.T, command, program string, flags ...string) (string, status) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	a := &app{stdin: strings.NewReader(""), stdout: &stdout, stderr: &stderr}
	result := a.execute(append([]string{command, filepath.Join("testdata", "pictures", program)}, flags...))
	require.NotEqual(t, statusBadInput, result, stderr.String())
	return stdout.String(), result
}

// needProgram returns the path of the first of some commands that is installed.
func needProgram(t *testing.T, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	require.Empty(t, os.Getenv("CI"), "%s is not installed", names[0])
	t.Skipf("%s is not installed", names[0])
	return ""
}

// textOfSVG returns what a reader sees in an image, which must be well-formed
// and hold nothing but shapes and text.
func textOfSVG(t *testing.T, image string) string {
	t.Helper()
	var text strings.Builder
	for decoder := xml.NewDecoder(strings.NewReader(image)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return strings.ReplaceAll(text.String(), "\u00a0", " ")
		}
		require.NoError(t, err)
		switch token := token.(type) {
		case xml.CharData:
			text.Write(token)
		case xml.StartElement:
			require.Contains(t, strings.Fields("svg g title text rect path polygon polyline ellipse"), token.Name.Local)
		}
	}
}

func nodesOfDOT(source string) int {
	return len(regexp.MustCompile(`(?m)^\tn\d+\[`).FindAllString(source, -1))
}

func TestASmallGraphShowsEveryInterleaving(t *testing.T) {
	report, _ := draw(t, "explore", "shop.rml", "--reduce", "none", "--format", "json")
	var search struct{ States, Transitions int }
	require.NoError(t, json.Unmarshal([]byte(report), &search))
	graph, _ := draw(t, "explore", "shop.rml", "--format", "dot")
	assert.Equal(t, search.States, nodesOfDOT(graph))
	assert.Equal(t, search.Transitions, strings.Count(graph, "->"))
	for _, want := range []string{"Every interleaving", "✗ deadlock", "✓ end", "open_for_business = true", "waits for shop", "line 6", "spawns shop"} {
		assert.Contains(t, graph, want)
	}
}

func TestALargeGraphIsFoldedAndSaysSo(t *testing.T) {
	graph, _ := draw(t, "explore", "race.rml", "--set", "n=7", "--format", "dot", "--max-nodes", "12")
	assert.Equal(t, 12, nodesOfDOT(graph))
	assert.Contains(t, graph, "Folded: ")
	automaton, _ := draw(t, "explore", "race.rml", "--set", "n=11", "--format", "dot", "--max-nodes", "5", "--view", "outputs")
	assert.Equal(t, 5, nodesOfDOT(automaton))
	assert.Contains(t, automaton, "39,916,800 outputs")
}

func TestLinesThatComeInAnyOrderAreSaidTo(t *testing.T) {
	automaton, _ := draw(t, "explore", "race.rml", "--set", "n=7", "--format", "dot", "--view", "outputs")
	assert.Equal(t, 2, nodesOfDOT(automaton))
	assert.Regexp(t, "(?s)5,040 outputs.*in any order.*1↵.*7↵", automaton)
}

func TestEveryFormatHasTheStatusOfTheSearch(t *testing.T) {
	for want, flags := range map[status][]string{
		statusOK:         {"--set", "n=1"},
		statusFindings:   {"--set", "n=2"},
		statusIncomplete: {"--set", "n=9", "--max-states", "3", "--skip", "divergent-output"},
	} {
		for _, format := range []string{"dot", "mermaid", "html"} {
			for _, view := range []string{"states", "trace", "waits", "outputs"} {
				picture, got := draw(t, "explore", "race.rml", append(flags, "--format", format, "--view", view)...)
				assert.Equal(t, want, got, "%s as %s", view, format)
				assert.Equal(t, want == statusIncomplete, strings.Contains(picture, "search is incomplete"), "%s as %s", view, format)
			}
		}
	}
}

func TestOnlyPDFNeedsGraphviz(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	image, _ := draw(t, "explore", "race.rml", "--format", "svg", "--view", "trace")
	assert.Regexp(t, `(?s)One run.*prints \d.*Another run.*prints \d`, textOfSVG(t, image))
	image, _ = draw(t, "explore", "shop.rml", "--format", "svg")
	assert.Regexp(t, `(?s)goes wrong.*✗ deadlock`, textOfSVG(t, image))
	assert.Len(t, regexp.MustCompile(`d="M[\d. ]+(L[\d. ]+){8}Z"`).FindAllString(image, -1), 2, "an octagon in the graph, and one in the legend")

	var stderr bytes.Buffer
	a := &app{stdout: io.Discard, stderr: &stderr}
	assert.Equal(t, statusBadInput, a.execute([]string{"explore", "testdata/pictures/race.rml", "--format", "pdf"}))
	assert.Regexp(t, "apt install graphviz.*--format dot", stderr.String())
}

func TestTheWaitForGraphShowsTheCycle(t *testing.T) {
	graph, _ := draw(t, "explore", "shop.rml", "--format", "mermaid", "--view", "waits")
	assert.Regexp(t, `(?s)n0\{\{"<b>main.*n1\{\{"<b>shop.*n0 ==>\S.* n1\n.*n1 ==>\S.* n0\n`, graph)
}

func TestACycleClosesThroughTheRobotsThatAreNotDrawn(t *testing.T) {
	graph, _ := draw(t, "explore", "shop.rml", "--format", "mermaid", "--view", "waits", "--max-nodes", "1")
	assert.Regexp(t, `(?s)n1\[\["<b>1 more.*n0 ==> n1\n.*n1 ==> n0\n`, graph)
}

func TestProgramTextStaysText(t *testing.T) {
	needProgram(t, "dot")
	for _, view := range []string{"states", "trace", "waits", "outputs"} {
		source, _ := draw(t, "explore", "hostile.rml", "--format", "dot", "--view", view)
		converted, err := graphviz(t.Context(), source, "svg")
		require.NoError(t, err)
		image, _ := draw(t, "explore", "hostile.rml", "--format", "svg", "--view", view)
		for _, text := range []string{textOfSVG(t, image), textOfSVG(t, string(converted))} {
			assert.Contains(t, text, "hostile.rml")
			if view != "waits" {
				assert.Contains(t, text, "</script><img")
			}
			if view == "states" || view == "trace" {
				assert.Contains(t, text, `"]; \\N \\G \\l %% $$x$$ \\input"`)
				assert.Contains(t, text, "&amp; <b> | { ; # é 漢")
			}
		}
		diagram, _ := draw(t, "explore", "hostile.rml", "--format", "mermaid", "--view", view)
		assert.NotRegexp(t, `%%|\$|</script|<img|\\|\x1b|&`, diagram)
	}
}

func TestGraphvizWritesPNGAndPDF(t *testing.T) {
	needProgram(t, "dot")
	for format, magic := range map[string]string{"png": "\x89PNG", "pdf": "%PDF"} {
		for _, view := range []string{"states", "trace"} {
			image, _ := draw(t, "explore", "shop.rml", "--format", format, "--view", view)
			assert.True(t, strings.HasPrefix(image, magic), "%s as %s", view, format)
		}
	}
}
