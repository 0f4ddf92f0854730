package main

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/examples"
)

func TestEveryExampleStandsAloneOnceWrittenOut(t *testing.T) {
	shelf := newShelf(examples.Files())
	require.NotEmpty(t, shelf.programs)
	for i, name := range shelf.names() {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			require.Equal(t, statusOK, invoke("example", name, "-o", folder).status)
			checked := invoke("check", filepath.Join(folder, filepath.Base(shelf.programs[i])))
			assert.Equal(t, statusOK, checked.status, checked.stderr)
		})
	}
}
