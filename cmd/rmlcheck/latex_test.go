package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSmallStepsCompileAsLaTeX(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil && os.Getenv("CI") == "" {
		t.Skip("needs pdflatex")
	}
	dir := t.TempDir()
	for _, name := range []string{"parallel-update", "fluid", "escaping-symbol"} {
		program := filepath.Join(moduleRoot, "examples", "algol", name+".ma")
		require.Equal(t, statusOK, invoke("derive", program, "-o", filepath.Join(dir, name+".tex")).status)
	}
	fragment := invoke("derive", filepath.Join(moduleRoot, "examples", "algol", "fluid.ma"), "--line", "4", "--slide").stdout
	slide := `\documentclass{article}\usepackage{amsmath,graphicx,color}\begin{document}` + "\n" + fragment + `\end{document}`
	require.NoError(t, os.WriteFile(filepath.Join(dir, "slide.tex"), []byte(slide), 0o666))
	for _, name := range []string{"parallel-update", "fluid", "escaping-symbol", "slide"} {
		latex := exec.Command("pdflatex", "-interaction=nonstopmode", "-halt-on-error", name+".tex")
		latex.Dir = dir
		log, err := latex.CombinedOutput()
		require.NoError(t, err, "%s", log)
		require.NotContains(t, string(log), "Overfull")
	}
}
