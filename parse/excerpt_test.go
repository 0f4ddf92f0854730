package parse

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func excerptOf(text, part string) (line, marks string) {
	start := strings.Index(text, part)
	return Excerpt(NewSource("f", text).Span(start, start+len(part)))
}

func TestCaretsLineUp(t *testing.T) {
	for _, c := range []struct{ text, part, line, marks string }{
		{"a\nlet x\nb", "x", "let x", "    ^"},
		{"\ta\tbc", "bc", "    a   bc", "        ^^"},
		{"日本 語", "語", "日本 語", "     ^^"},
		{"e\u0301 x", "x", "e\u0301 x", "  ^"},
		{"\x1b[2J\xff x", "x", `\x1b[2J\xff x`, "            ^"},
		{"a bc\nde", "bc\nde", "a bc", "  ^^"},
		{"ab\n", "\n", "ab", "  ^"},
	} {
		line, marks := excerptOf(c.text, c.part)
		require.Equal(t, c.line, line)
		require.Equal(t, c.marks, marks, c.text)
	}
}

func TestLongLinesAreWindowed(t *testing.T) {
	line, marks := excerptOf(strings.Repeat("a", 5000)+"HERE"+strings.Repeat("b", 5000), "HERE")
	require.Regexp(t, `^\.\.\.a{50}HEREb{66}\.\.\.$`, line)
	require.Equal(t, strings.Repeat(" ", 53)+"^^^^", marks)
}

func TestNothingToShow(t *testing.T) {
	for _, span := range []Span{{}, NewSource("f", "").Span(0, 0)} {
		line, marks := Excerpt(span)
		require.Empty(t, line+marks)
	}
}

func TestPrintable(t *testing.T) {
	require.Equal(t, `é日 \ "`, Printable(`é日 \ "`))
	require.Equal(t, `a\n\r\t\x00\x7f\x9b\u009b\u202e\u2028z`, Printable("a\n\r\t\x00\x7f\x9b\u009b\u202e\u2028z"))
	err := &Error{Kind: TypeError, Span: NewSource("\x1b.rml", "é x").Span(3, 4), Message: "a\nb"}
	require.EqualError(t, err, `\x1b.rml:1:3: type error: a\nb`)
}

func TestStrayNamesTheCharacter(t *testing.T) {
	for text, want := range map[string]string{
		"“":      "unexpected curly quote “ (U+201C)",
		"’":      "unexpected curly quote ’ (U+2019)",
		"\x93":   "unexpected curly quote “ (byte 0x93)",
		"\u00a0": "unexpected no-break space (U+00A0)",
		"\xa0":   "unexpected no-break space (byte 0xA0)",
		"；":      "unexpected full-width ； (U+FF1B)",
		"\x1b":   "unexpected invisible character (U+001B)",
		"\xe9":   "unexpected byte 0xE9, which is not UTF-8",
		"é":      "unexpected character `é` (U+00E9)",
		"$":      "unexpected character `$`",
	} {
		err := Stray(SyntaxError, NewSource("f", "a"+text), 1)
		require.Equal(t, want, err.Message)
		require.Equal(t, text, err.Span.Text())
	}
}

func TestNearest(t *testing.T) {
	names := []string{"println", "print", "worker", "n"}
	for word, want := range map[string]string{
		"pritnln": "println", "prnt": "print", "WORKER": "worker", "N": "n", "m": "", "server": "",
	} {
		require.Equal(t, want, Nearest(word, names), word)
	}
}
