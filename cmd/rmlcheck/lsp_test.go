package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestLanguageServerInNeovim(t *testing.T) {
	script, err := filepath.Abs("testdata/neovim.lua")
	require.NoError(t, err)
	// The test binary is on the PATH as rmlcheck.
	nvim := exec.CommandContext(t.Context(), needProgram(t, "nvim"), "--headless", "--clean", "-n", "-c", "luafile "+script)
	nvim.Dir = t.TempDir()
	nvim.Env = append(os.Environ(), "XDG_CACHE_HOME="+t.TempDir(), "XDG_STATE_HOME="+t.TempDir())
	output, err := nvim.CombinedOutput()
	require.NoError(t, err, string(output))
	require.Contains(t, string(output), "all is well")
}
