package describe

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestQuotedPathsSurviveBash(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("needs bash")
	}
	for _, path := range []string{"a.rml", "my files/é.rml", "it's.rml", `$HOME "x" \ *?.rml`, "~/a;b&c#!.rml", "a\x1b[2J'\n\xff.rml"} {
		out, err := exec.Command("bash", "-c", "printf %s "+quotePath(path, false)).Output()
		require.NoError(t, err)
		assert.Equal(t, path, string(out))
	}
}

func TestQuotePath(t *testing.T) {
	assert.Equal(t, "dir/é-1.rml", quotePath("dir/é-1.rml", false))
	assert.Equal(t, "./-o.rml", quotePath("-o.rml", false))
	assert.Equal(t, `C:\hw\a.rml`, quotePath(`C:\hw\a.rml`, true))
	assert.Equal(t, `"C:\my hw\a.rml"`, quotePath(`C:\my hw\a.rml`, true))
}

func TestClip(t *testing.T) {
	assert.Equal(t, "ééé", Clip("ééé", 3))
	assert.Equal(t, "éé…", Clip("éééé", 3))
}
