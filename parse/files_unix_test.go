//go:build unix

package parse

import (
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestLoadRefusesAPipeWithoutOpeningIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe.rml")
	require.NoError(t, syscall.Mkfifo(path, 0o600))
	_, err := Load(path)
	require.ErrorContains(t, err, "a device or a pipe")
}
