package claim

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/interp/rml"
	"rmlcheck/parse"
)

func parseText(text string) (*Line, *parse.Error) {
	return Parse(parse.NewSource("a.spec", text).Span(0, len(text)), rml.Language().Settings...)
}

func show(line *Line, f *Formula) string {
	word := []string{"", "not", "X", "F", "G", "U", "and", "or", "->"}[f.Op]
	switch {
	case f.Op == Atom:
		return line.Events[f.Event].Span.Text()
	case f.Right == nil:
		return fmt.Sprintf("(%s %s)", word, show(line, f.Left))
	}
	return fmt.Sprintf("(%s %s %s)", show(line, f.Left), word, show(line, f.Right))
}

func TestOperatorsGroupAsDocumented(t *testing.T) {
	for text, want := range map[string]string{
		`G print -> F send`:                     `((G print) -> (F send))`,
		`print -> send -> recv`:                 `(print -> (send -> recv))`,
		`print U send U recv`:                   `(print U (send U recv))`,
		`not print U send and recv or spawn`:    `((((not print) U send) and recv) or spawn)`,
		`spawn U spawn a.1->X(spawn b)`:         `((spawn U spawn a.1) -> (X spawn b))`,
		`send "#" to main or print /#\// # why`: `(send "#" to main or print /#\//)`,
	} {
		line, err := parseText("ltl " + text)
		require.Nil(t, err, text)
		assert.Equal(t, want, show(line, line.Formula))
	}
}

func TestNamesAndArguments(t *testing.T) {
	for text, want := range map[string][2]string{
		`no deadlock#why`:                  {"no deadlock", ""},
		`no deadlock #1`:                   {"no deadlock", ""},
		`  no deadlock  # why`:             {"no deadlock", ""},
		`"a \"b\"" : no findings`:          {`a "b"`, ""},
		`set n = -3`:                       {"set n = -3", "n=-3"},
		`set s = "a b"`:                    {`set s = "a b"`, `s="a b"`},
		`program "..\solutions\relay.rml"`: {`program "..\solutions\relay.rml"`, "../solutions/relay.rml"},
		`program "a\\b.rml"`:               {`program "a\\b.rml"`, "a/b.rml"},
		`invariant !s <> "#" # why`:        {`invariant !s <> "#"`, ""},
	} {
		line, err := parseText(text)
		require.Nil(t, err, text)
		assert.Equal(t, want, [2]string{line.Name, line.Argument})
	}
}

func TestMistakesAreLocatedAndExplained(t *testing.T) {
	for _, c := range []struct {
		text          string
		column        int
		message, hint string
	}{
		{`alway print`, 1, "expected a claim, found `alway`", "`always`"},
		{`schedular atomic`, 1, "expected a claim", "`scheduler`"},
		{`scheduler premptive`, 11, "expected a scheduler", "`preemptive`"},
		{`no dedlock`, 4, "expected a kind of finding", "`deadlock`"},
		{`no stuck_receive`, 4, "expected a kind of finding", "`stuck-receive`"},
		{`finds deadlock at`, 18, "expected the number of a line", ""},
		{`outputs == 1`, 9, "expected a comparison", "= <= >= within equal"},
		{`always prnt "a"`, 8, "expected an event or `output`", "`print`"},
		{`always print "a" befor print`, 18, "expected the end of the line", "`before`"},
		{`always print hello`, 14, "found `hello`", `"hello"`},
		{`never send "a" by main`, 16, "found `by`", "from to before"},
		{`never print “a”`, 13, "curly quote", "straight quote"},
		{`never print "a”`, 15, "curly quote", "straight quote"},
		{"no\u00a0deadlock", 3, "no-break space", "ordinary space"},
		{`never print "a`, 13, "string is not closed", `"`},
		{`never print "\d"`, 13, "backslash", `\\`},
		{`never print /(/`, 13, "bad regular expression", ""},
		{`never print /a`, 13, "not closed", "/"},
		{`ltl G (print`, 13, "expected `)`", ""},
		{`ltl GF print`, 5, "expected a formula", "G F"},
		{`ltl [] print`, 5, "unexpected character", "write G"},
		{`ltl print && send`, 11, "unexpected character", "write and"},
		{`"name" no deadlock`, 8, "colon", ""},
		{`"name": program "a"`, 9, "expected a claim", ""},
		{`invariant # nothing`, 1, "expected an expression", ""},
		{`always print by w#1 before print by w#2`, 17, "`w#1` is how a report", "main.1"},
		{`// a comment`, 1, "does not start a comment", "#"},
		{"ltl " + strings.Repeat("(", 60_000), 504, "limit of 500", "split"},
		{"ltl " + strings.Repeat("F ", 100) + "print", 125, "limit of 60", "split"},
		{"ltl " + strings.Repeat("not ", 100_000), 1, "limit of 64 KiB", ""},
	} {
		_, err := parseText(c.text)
		require.NotNil(t, err, c.text)
		assert.Equal(t, c.column, err.Span.Column(), c.message)
		assert.Contains(t, err.Message, c.message)
		assert.Contains(t, err.Hint, c.hint, c.message)
	}
}

func TestDistinctEventsAreLimited(t *testing.T) {
	text := `ltl print "0"`
	for i := 1; i < MaxEvents; i++ {
		text += fmt.Sprintf(` or print "%d"`, i)
	}
	_, err := parseText(text + ` or print "0"`)
	assert.Nil(t, err)
	_, err = parseText(text + ` or send`)
	require.NotNil(t, err)
	assert.Contains(t, err.Message, "limit of 64 different events")
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{
		`"a": always print "x" by main.1 before recv /y\// from a by b # c`, `set n = -1`, `program "a\b"`, `finds deadlock at 1`,
		"ltl G (not spawn a U X send `x` to b -> F print and recv or spawn)", `invariant !x = "#" # c`, `outputs >= 2`, `never output file "a"`,
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		line, err := parseText(text)
		if err != nil {
			require.LessOrEqual(t, len(err.Span.Text()), len(text))
			require.NotEmpty(t, err.Message)
			return
		}
		// What was understood means the same without its name and its comment.
		again, err := parseText(line.Span.Text())
		require.Nil(t, err)
		require.Equal(t, line.Form, again.Form)
		require.Equal(t, line.Argument, again.Argument)
		require.Len(t, again.Events, len(line.Events))
	})
}
