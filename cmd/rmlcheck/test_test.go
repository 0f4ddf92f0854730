package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.yaml.in/yaml/v3"
)

// TestCISetUpsRun runs the rmlcheck command of each set-up in the manual.
func TestCISetUpsRun(t *testing.T) {
	setUps := regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(readDoc(t, "ci.md"), -1)
	require.Len(t, setUps, 4)
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("programs", 0o777))
	variables := strings.NewReplacer("$CI_NODE_INDEX", "1", "$CI_NODE_TOTAL", "2")
	for _, setUp := range setUps {
		require.NoError(t, yaml.Unmarshal([]byte(setUp[1]), new(any)))
		command := regexp.MustCompile(`rmlcheck (test .*)`).FindStringSubmatch(setUp[1])
		require.NotNil(t, command, setUp[1])
		for claim, want := range map[string]status{"always print": statusOK, "never print": statusFindings} {
			require.NoError(t, os.WriteFile(filepath.Join("programs", "a.rml"), []byte("let () = print 1 // rmlcheck: "+claim), 0o666))
			assert.Equal(t, want, invoke(strings.Fields(variables.Replace(command[1]))...).status, command[1])
		}
	}
	assert.FileExists(t, "claims.xml")
}
