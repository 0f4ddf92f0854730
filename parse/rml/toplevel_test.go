package rml

import (
	"testing"

	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
)

func TestCutPhrase(t *testing.T) {
	for _, c := range []struct {
		text, phrase, rest string
		found              bool
	}{
		{"1;; 2;;", "1", " 2;;", true},
		{`";;" // ;;` + "\n/* ;; */;;", `";;" // ;;` + "\n/* ;; */", "", true},
		{`é "open;;x`, `é "open`, "x", true},
		{"/* ;;", "/* ;;", "", false},
		{"1 +", "1 +", "", false},
		{" // nothing\n", "", "", false},
	} {
		phrase, rest, found := CutPhrase(c.text)
		require.Equal(t, []any{c.phrase, c.rest, c.found}, []any{phrase, rest, found}, c.text)
	}
}

func TestTopLevelBindsOnlyWhatIsKept(t *testing.T) {
	top, err := NewTopLevel("")
	require.NoError(t, err)
	check := func(text string) ([]Definition, error) { return top.Check(t.Context(), parse.NewSource("input", text)) }

	defs, err := check(`let cast (x : 'a) : 'b = x let (a, (b, a)) : int * (bool * string) = cast 0`)
	require.NoError(t, err)
	require.Equal(t, []string{"b", "a"}, defs[1].Names)
	require.Equal(t, []string{"bool", "string"}, defs[1].Types)
	require.True(t, top.Program().Sound)
	top.Keep(defs[0])
	require.False(t, top.Program().Sound)

	_, err = check("a")
	require.ErrorContains(t, err, "`a` is not defined")
	defs, err = check("let n : int = cast 1 in [n]")
	require.NoError(t, err)
	require.Equal(t, []string{"int list"}, defs[0].Types)
	_, err = check("let n : int = 1 in n +")
	require.ErrorContains(t, err, "1:23: syntax error: expected an expression")
}
