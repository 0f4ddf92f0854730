package main

import (
	"context"
	"image/png"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/interp"
	"rmlcheck/parse"
	"rmlcheck/reports/formats"
	"rmlcheck/semantics"
)

// A choir is a program of a toy language: each word is printed once, in any order.
// A state has a bit for each word that has been.
type choir struct {
	words []parse.Span
	loud  bool
}

func (choir) Initial() uint64               { return 0 }
func (choir) Judge(uint64) semantics.Ending { return semantics.Ending{} }

func (c choir) Steps(sung uint64) (steps []semantics.Transition[uint64]) {
	for i, word := range c.words {
		if sung>>i&1 == 0 {
			step := semantics.Transition[uint64]{To: sung | 1<<i}
			step.Actor, step.Span = semantics.Actor{Name: "main." + string(rune('1'+i)), Role: word.Text()}, word
			if step.Events = []semantics.Event{{Kind: semantics.Print, Text: word.Text()}}; c.loud {
				step.Events[0].Text = strings.ToUpper(word.Text())
			}
			steps = append(steps, step)
		}
	}
	return steps
}

func choirLanguage() *semantics.Language {
	loud := semantics.Setting{Name: "loud", Kind: semantics.SwitchSetting, Help: "sing in capitals"}
	comments := parse.CommentSyntax{Line: "%"}
	return &semantics.Language{
		Name: "choir", Title: "Choir", Extensions: []string{".choir"}, Comments: comments, Settings: []semantics.Setting{loud},
		Load: func(_ context.Context, source *parse.Source, options semantics.LoadOptions) (semantics.System, error) {
			info := semantics.Info{File: source.Name(), Sources: []*parse.Source{source}, Language: "choir", Settings: options.Settings()}
			model := choir{loud: loud.On(options)}
			for _, at := range regexp.MustCompile(`% rmlcheck:(.*)|\w+`).FindAllStringSubmatchIndex(source.Text(), -1) {
				if at[2] >= 0 {
					info.Comments = append(info.Comments, source.Span(at[2], at[3]))
				} else {
					model.words = append(model.words, source.Span(at[0], at[1]))
				}
			}
			return semantics.FromModel(info, model), nil
		},
	}
}

func TestALanguageIsOneLineInTheList(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("a.choir", []byte("do re\n% rmlcheck: always print \"do\"\n% rmlcheck: outputs = 1\n"), 0o666))
	with := func(input string, args ...string) outcome {
		var stdout, stderr strings.Builder
		a := &app{stdin: strings.NewReader(input), stdout: &stdout, stderr: &stderr, languages: append(interp.Languages(), choirLanguage())}
		return outcome{a.execute(args), stdout.String(), stderr.String()}
	}
	assert.Equal(t, outcome{stdout: "dore"}, with("", "run", "a.choir"))
	assert.Regexp(t, `output +redo`, with("2\n1\n", "step", "a.choir").stdout)

	explored := with("", "explore", "a.choir", "--loud")
	require.Equal(t, statusFindings, explored.status, explored.stderr)
	var replayed []string
	for _, word := range regexp.MustCompile(`--schedule (\S+)`).FindAllStringSubmatch(explored.stdout, -1) {
		replayed = append(replayed, with("", "run", "a.choir", "--schedule", word[1]).stdout)
	}
	assert.ElementsMatch(t, []string{"DORE", "REDO"}, replayed)

	for _, format := range slices.DeleteFunc(formats.ForSearch(), needsCoverage) {
		if (formats.Options{}).NeedsGraphviz(format) {
			continue // the same DOT is all that these are given
		}
		got := with("", "explore", "a.choir", "--format", format)
		assert.Equal(t, statusFindings, got.status, "%s: %s", format, got.stderr)
		if format == "png" {
			_, err := png.Decode(strings.NewReader(got.stdout))
			require.NoError(t, err)
			continue
		}
		assert.Contains(t, got.stdout, "do", format)
	}
	for _, format := range slices.DeleteFunc(formats.ForClaims(), needsCoverage) {
		got := with("", "test", "--format", format)
		assert.Equal(t, statusFindings, got.status, "%s: %s", format, got.stderr)
		assert.Contains(t, got.stdout, "outputs = 1", format)
	}
	assert.Contains(t, with("", "explore", "a.choir", "--scheduler", "atomic").stderr, "is for RML programs")
}

func needsCoverage(format string) bool { return format == "lcov" }
