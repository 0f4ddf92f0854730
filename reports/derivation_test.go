package reports

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/semantics"
)

// towerOf returns a derivation of that many levels, with text in every place that takes some.
func towerOf(levels int, text string) *semantics.Derivation {
	entries := []semantics.Entry{{Key: text, Value: text}}
	j := &semantics.Judgement{Rule: "E-Var", Text: text, Elided: true}
	for range levels {
		j = &semantics.Judgement{Rule: "E-Let", Text: text, Value: text, After: semantics.Stage{Delta: 1}, Premises: []*semantics.Judgement{j}}
		for form := semantics.Matches; form <= semantics.Remarks; form++ {
			j.Premises = append(j.Premises, &semantics.Judgement{Form: form, Text: text, Value: text, Entries: entries})
		}
	}
	return &semantics.Derivation{
		Proofs:  []semantics.Proof{{Title: text, Judgements: []*semantics.Judgement{j}}},
		Failure: &semantics.Finding{Message: text},
		Cut:     &semantics.Cut{Message: text},
	}
}

const latexTraps = "\\input{x}$%&#_^~}^^5c\x1b\né"

func TestDerivationTextIsSafeForATerminal(t *testing.T) {
	var out strings.Builder
	require.NoError(t, Derivation(&out, towerOf(1, "\x1b[2J\n"), Style{}))
	require.NotContains(t, out.String(), "\x1b")
	require.Equal(t, 9, strings.Count(out.String(), "\n"))
}

func TestProgramTextStaysTextInLaTeX(t *testing.T) {
	var out strings.Builder
	require.NoError(t, DerivationLaTeX(&out, towerOf(2, latexTraps)))
	body := strings.TrimPrefix(out.String(), latexPreamble)
	require.Contains(t, body, `\texttt{\char92}input\texttt{\char123}x`)
	require.NotRegexp(t, `\\input|[$%&#^~]|[^\n -~]`, body)
	require.Equal(t, strings.Count(body, "{"), strings.Count(body, "}"))
}

func TestLaTeXCompiles(t *testing.T) {
	if exec.Command("kpsewhich", "mathpartir.sty").Run() != nil {
		t.Skip("LaTeX with mathpartir is not installed")
	}
	var out strings.Builder
	require.NoError(t, DerivationLaTeX(&out, towerOf(14, latexTraps)))
	latex := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "d.tex")
	latex.Dir = t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(latex.Dir, "d.tex"), []byte(out.String()), 0o644))
	log, err := latex.CombinedOutput()
	require.NoError(t, err, string(log))
	require.NotContains(t, string(log), "Overfull")
}
