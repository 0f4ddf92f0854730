package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func writeThen(text string, err error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, writeErr := io.WriteString(w, text)
		return errors.Join(writeErr, err)
	}
}

func TestOutputIsWholeOrUntouched(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "report.txt")
	require.NoError(t, os.WriteFile(path, []byte("old"), 0o600))
	holds := func(want string) {
		t.Helper()
		got, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
		entries, err := os.ReadDir(folder)
		require.NoError(t, err)
		assert.Len(t, entries, 1)
	}

	out, err := (&app{}).openOutput(path, nil)
	require.NoError(t, err)
	holds("old")
	require.ErrorContains(t, out.write(writeThen("half", errors.New("broke"))), "broke")
	holds("old")
	require.NoError(t, out.write(writeThen("new", nil)))
	holds("new")

	if info, err := os.Stat(path); runtime.GOOS != "windows" {
		require.NoError(t, err)
		assert.Equal(t, os.FileMode(0o600), info.Mode())
	}
}
