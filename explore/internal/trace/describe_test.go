package trace

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestExcerptOfAPrint(t *testing.T) {
	require.Equal(t, `"a\n"`, excerpt("a\n", 1))
	require.Equal(t, `"\"\x1b[0m\""`, excerpt("\"\x1b[0m\"", 0))
	require.Equal(t, `..."`+strings.Repeat("é", 25)+`"...`, excerpt(strings.Repeat("é", 100), 101))
}
