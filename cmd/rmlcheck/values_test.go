package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSizes(t *testing.T) {
	for text, want := range map[string]size{
		"2GiB": 2 << 30, "2gi": 2 << 30, "2G": 2 << 30, "2GB": 2e9, "1.5 MiB": 3 << 19, "4096KiB": 4 << 20, "2000000": 2e6, "2000000B": 2e6,
	} {
		var got size
		require.NoError(t, got.Set(text), text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "GiB", "2", "-2GiB", "2GiBs", "2GG", "2000000ib", "2XB", "NaN", "Inf", "1e30GiB"} {
		assert.Error(t, new(size).Set(text), text)
	}
}

func TestDurations(t *testing.T) {
	for text, want := range map[string]time.Duration{"30s": 30 * time.Second, "1m30s": 90 * time.Second, "0.5": time.Second / 2} {
		var got duration
		require.NoError(t, got.Set(text), text)
		assert.Equal(t, want, time.Duration(got), text)
	}
	for _, text := range []string{"", "0", "-1s", "soon", "1e99"} {
		assert.Error(t, new(duration).Set(text), text)
	}
}
