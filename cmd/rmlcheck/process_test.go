//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSignalStillWritesTheReport(t *testing.T) {
	// The program's warning comes after the signal handler is in place.
	path := filepath.Join(t.TempDir(), "grow.aeff")
	require.NoError(t, os.WriteFile(path, []byte("operation a : int\nlet rec count n = send a n; count (1 * n + 1)\nrun count 1\n"), 0o666))
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		var report strings.Builder
		command := exec.Command("rmlcheck", "explore", path, "--format", "json", "--max-memory", "1GiB")
		command.Stdout = &report
		stderr, err := command.StderrPipe()
		require.NoError(t, err)
		require.NoError(t, command.Start())
		_, err = stderr.Read(make([]byte, 1))
		require.NoError(t, err)
		require.NoError(t, command.Process.Signal(signal))
		code, err := exitCode(command.Wait())
		require.NoError(t, err)
		assert.Equal(t, int(statusIncomplete), code)
		assert.Contains(t, report.String(), `"kind": "interrupt"`)
	}
}

func TestClosedPipeKeepsTheStatus(t *testing.T) {
	reader, writer, err := os.Pipe()
	require.NoError(t, err)
	defer writer.Close()
	require.NoError(t, reader.Close())
	var stderr bytes.Buffer
	command := exec.Command("rmlcheck", "explore", "testdata/v1/faults.rml")
	command.Stdout, command.Stderr = writer, &stderr
	code, err := exitCode(command.Run())
	require.NoError(t, err)
	assert.Equal(t, int(statusFindings), code)
	assert.Empty(t, stderr.String())
}
