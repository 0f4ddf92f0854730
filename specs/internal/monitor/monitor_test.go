package monitor

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

// FuzzOutputMatchesLikeRegexp feeds a text in pieces, which may split its runes.
func FuzzOutputMatchesLikeRegexp(f *testing.F) {
	for _, expression := range []string{``, `^$`, `a$`, `(?m)^b$`, `\bé`, `\Bb`, `(?i)É+`, `a.b`, `(?s)a.b`, `\x{FFFD}$`, `^[^a]{2}$`, `(a*)*c`} {
		for _, text := range []string{"", "a", "a\nb\n", "aéb", "a\xc3", "\xe2\x82b", "ab", "€€"} {
			f.Add(expression, text, uint8(0))
			f.Add(expression, text, uint8(1))
		}
	}
	f.Fuzz(func(t *testing.T, expression, text string, size uint8) {
		re, err := regexp.Compile(expression)
		if err != nil {
			return
		}
		m, state := NewOutput(claim.Text{Regexp: re}, false), uint32(0)
		for rest := text; rest != ""; {
			piece := rest[:min(int(size)+1, len(rest))]
			moves, cut := m.Step(state, semantics.Label{Output: piece})
			require.Nil(t, cut)
			state, rest = moves[0].To, rest[len(piece):]
		}
		assert.Equal(t, re.MatchString(text), m.Traits(state)&AtEnd != 0)
	})
}

func TestAnExponentialFormulaIsCut(t *testing.T) {
	var parts []string
	for i := range 30 {
		parts = append(parts, fmt.Sprintf(`(X print "a%d" or X print "b%d")`, i, i))
	}
	text := "ltl " + strings.Join(parts, " and ")
	line, err := claim.Parse(parse.NewSource("a.spec", text).Span(0, len(text)))
	require.Nil(t, err)
	_, cut := NewLTL(line, false, "main").Step(0, semantics.Label{Events: []semantics.Event{{Kind: semantics.Print, Text: "a1"}}})
	require.NotNil(t, cut)
	assert.Equal(t, semantics.LimitSize, cut.Limit)
}
