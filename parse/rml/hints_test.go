package rml

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
)

// mend makes all the changes that the errors offer, at once.
func mend(t *testing.T, text string) string {
	t.Helper()
	_, err := parseText(text)
	require.Error(t, err)
	errs := parse.Errors(err)
	for _, e := range errs {
		require.NotNil(t, e.Fix, "%v\n%s", e, e.Hint)
	}
	slices.SortFunc(errs, func(a, b *parse.Error) int { return b.Fix.Span.Start - a.Fix.Span.Start })
	for _, e := range errs {
		text = text[:e.Fix.Span.Start] + e.Fix.Text + text[e.Fix.Span.End:]
	}
	return text
}

func TestFollowingTheHintsMendsAProgram(t *testing.T) {
	for text, want := range map[string]string{
		"let rec power base n = if n = 0 then 1 else base * power base (n - 1)":    "let rec power (base : int) (n : int) : int =",
		"let listen boss = recv boss":                                              "let listen (boss : handle) : string promise =",
		"let id x = x\nlet a = id 1\nlet b = id \"b\"":                             "let id (x : 'a) : 'a = x\nlet a : int = id 1\nlet b : string",
		"let r = ref []\nlet add x = r := x :: !r\nlet () = add true":              "let r : bool list ref = ref []\nlet add (x : bool) : unit",
		"let f () (a, b) _ = a ^ b":                                                "let f (() : unit) ((a, b) : string * string) (_ : 'a) : string",
		"let f (x : 'a) y = (y, x)":                                                "let f (x : 'a) (y : 'b) : 'b * 'a",
		"let (a, b) = (1, self)":                                                   "let (a, b) : int * handle",
		"let () = let twice f x = f (f x) in print (twice (fun n -> n + 1) 2)":     "let twice (f : int -> int) (x : int) : int = f (f x) in print (twice (fun (n : int) ->",
		"let rec map f l = match l with | [] -> [] | x :: r -> f x :: map f r end": "(f : 'a -> 'b) (l : 'a list) : 'b list",
		"let none = []": "let none : unit list",
		"let e (l : int list) : bool =\n  begin match l with | [] -> true | _ -> false end\nlet () = print (e [])": "   match l",
		"let f (n : int) : unit = ()\nlet all (l : handle list) : handle list = spawn f with 1 :: l":               "(spawn f with 1) :: l",
		"let all (l : string promise list) : string promise list = recv self :: l":                                 "(recv self) :: l",
	} {
		mended := mend(t, text)
		assert.Contains(t, mended, want)
		program, err := parseText(mended)
		require.NoError(t, err, mended)
		assert.True(t, program.Sound, mended)
	}
}

func TestHintsInWordsAreRight(t *testing.T) {
	for _, c := range []struct{ before, hint, after string }{
		{"let () = if true then print 1\nlet () = ()", "(if ... then ... else ())", "let () = (if true then print 1 else ());\n  print 2"},
		{"let f : int -> int = function\n | 0 -> 1", "fun (x : TYPE) -> match x with | ... end", "let f : int -> int = fun (x : int) -> match x with\n | 0 -> 1 end"},
		{`let () = Printf.printf "%d" 3`, "string_of_int", `let () = println ("n" ^ string_of_int 3)`},
	} {
		_, err := parseText(c.before)
		assert.Contains(t, located(t, err).Hint, c.hint)
		program, err := parseText(c.after)
		require.NoError(t, err)
		assert.Empty(t, program.Warnings)
	}
}

func TestIndependentErrorsComeAtOnce(t *testing.T) {
	_, err := parseText(`let a : int = (1 +
let b : int = 2 in 3 3 )) x
let c = a + 1
let d : string =
  print (c + "1");
  print nothing; print nothing;
  match c with | 0 -> 1 | _ -> true end
let e : int = 1 $ 2
let f : int = e + d
`)
	var lines []int
	for _, e := range parse.Errors(err) {
		lines = append(lines, e.Span.Line())
	}
	assert.Equal(t, []int{2, 3, 8, 5, 6, 7, 7, 9}, lines, "syntax first, and nothing that only follows from another error")

	_, err = parseText(strings.Repeat("let x : int = true\n", 1000))
	all := parse.Errors(err)
	require.Len(t, all, maxErrors+1)
	assert.Contains(t, all[maxErrors].Message, "more errors")
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		"let () =\n  if true then () else begin\n    ()\n  end;\n  print 1":                 "4 `else` branch of the `if` on line 2",
		"let () =\n\tif true then ()\n\telse if false then ()\n\telse ();\n        print 1": "4 `else` branch",
		"let () =\n  if true then () else\n  print 1;\n  print 2":                           "",
		"let () =\n  if true then ()\n  else if false then ()\n  else\n    ();\n    ()":     "",
		"let () =\n  (if true then () else ());\n  print 1":                                 "",
		"let _ = if true then return () else await _ = recv self in\n  ();\n  return ()":    "",
		"let _ = match (1, 2) with | (a, _) -> 1\n | (1, 2) -> 2 end":                       "1 never reached",
		"let _ = self = self":                       "0 give each robot a number",
		"let _ = fun (r : int ref) -> r <> r":       "0 `!a = !b`",
		"let same (a : 'a) (b : 'a) : bool = a = b": "",
	} {
		program, err := parseText(text)
		require.NoError(t, err, text)
		if want == "" {
			assert.Empty(t, program.Warnings, text)
		} else if assert.Len(t, program.Warnings, 1, text) {
			assert.Equal(t, int(want[0]-'0')+1, program.Warnings[0].Span.Line(), text)
			assert.Contains(t, program.Warnings[0].Text, want[2:])
		}
	}
}
