package aeff_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
	"rmlcheck/parse/aeff"
)

func read(name, text string, set ...string) (*aeff.Program, error) {
	return aeff.Parse(context.Background(), parse.NewSource(name, text), aeff.Options{Set: set})
}

func mustRead(t *testing.T, text string) *aeff.Program {
	t.Helper()
	p, err := read("test.aeff", text)
	require.NoError(t, err, text)
	return p
}

func TestErrors(t *testing.T) {
	archive, err := txtar.ParseFile("testdata/errors.txtar")
	require.NoError(t, err)
	for _, file := range archive.Files {
		t.Run(file.Name, func(t *testing.T) {
			text, want, _ := strings.Cut(string(file.Data), "\n==> ")
			want, hint, _ := strings.Cut(strings.TrimSpace(want), "\nhint: ")
			_, err := read(file.Name, text)
			var located *parse.Error
			require.ErrorAs(t, err, &located)
			assert.Contains(t, err.Error(), file.Name+":"+want)
			assert.Contains(t, located.Hint, hint)
		})
	}
}

func TestAccepted(t *testing.T) {
	for _, text := range []string{
		`run let c = ref 0 in [| !c |]`,
		`run let f x = x + 1 in [| (f 1, (fun y -> y)) |]`,
		`let box x = [|x|]; x + 1`,
		`type 'a nest = Stop of 'a | More of ('a * 'a) nest operation a : int nest`,
		`type 'a phantom = P operation a : (int -> int) phantom`,
		`type a = A of b and b = B of a | End operation o : a * empty * float list`,
		`type ('k, 'v) table = ('k * 'v) list let first (t : ('k, 'v) table) : 'k = fst (hd t)`,
		`type t = A of list`,
		`let ( ++ ) (a, b) = a @ b run [1] ++ [2]`,
		`let rec f = function 0 -> 0 | n -> f (n - 1)`,
		`run let (x, y) as p : int * int = 1, 2 in let x, x = p in begin x; y end`,
		`run ((match 1 with) : int)`,
		`let x' = -1.5 let _y = [<<1>>; <<2>>] (* " *)`,
		`operation a : int option run promise (a (Some x) ( ! ) -> !())`,
	} {
		mustRead(t, text)
	}
}

func TestGroupingWarnings(t *testing.T) {
	for text, want := range map[string]int{
		"2 * 3 + 4": 1, "10 - 3 - 2": 1, "8 / 2 * 2": 1, "true = true && false": 1, "true && true || false": 1, "1 - 2 * 3 - 4": 1,
		"2 + 3 * 4": 0, "(2 * 3) + 4": 0, "2 * (3 + 4)": 0, "1 + 2 + 3 - 4": 0, "[1] @ [2] @ [3]": 0, "1 :: [] = []": 0,
		"ref true := 1 = 2": 0, "true && 1 < 2": 0,
	} {
		assert.Len(t, mustRead(t, "run "+text).Warnings, want, text)
	}
	millet, err := read("test.MLT", "run 2 * 3 + 4 - 1 - 1")
	require.NoError(t, err)
	assert.Empty(t, millet.Warnings)
}

func TestEffects(t *testing.T) {
	const prelude = "operation a : int operation b : int operation job : [|unit -> unit|]\n"
	for text, want := range map[string]string{
		"run 1": "run.1 : ({}, {})",
		"run send a 1; promise (b x -> send b x; <<x>>)":                                "run.1 : ({a}, {b ↦ ({b}, {})})",
		"run let f () = send a 1 in 2":                                                  "run.1 : ({}, {})",
		"run promise (a x r -> send b x; r ())":                                         "run.1 : ({}, {a ↦ e1})\n  where e1 = ({b}, {a ↦ e1})",
		"let rec f () = promise (a x -> f ()) run f ()":                                 "run.1 : e1\n  where e1 = ({}, {a ↦ e1})",
		"run spawn (send a 1)":                                                          "run.1 : ({}, {}) spawning ({a}, {})",
		"run iter (fun x -> send a x) [] run iter ignore []":                            "run.1 : ({a}, {})\nrun.2 : ({}, {})",
		"run promise (job f -> unbox f (); <<()>>) run send job [|fun () -> send b 1|]": "run.1 : ({}, {job ↦ ({b}, {})})\nrun.2 : ({job}, {})",
		"type t = T of (unit -> unit) let wrap g = T (fun () -> g ()) let call (T f) = f () " +
			"run call (wrap (fun () -> send a 1))": "run.1 : ({a}, {})",
	} {
		var lines []string
		for _, effect := range mustRead(t, prelude+text).Effects() {
			lines = append(lines, effect.String())
		}
		assert.Equal(t, want, strings.Join(lines, "\n"), text)
	}
}

func TestClaimsInComments(t *testing.T) {
	p := mustRead(t, "(* rmlcheck: no findings *) (* other *) (*rmlcheck:idle*)\n(* rmlcheck:\n  outputs = 1\n  rmlcheck: never print\n*)")
	var claims []string
	for _, span := range p.Comments {
		claims = append(claims, fmt.Sprint(span.Line(), " ", span.Text()))
	}
	assert.Equal(t, []string{"1 no findings", "1 idle", "3 outputs = 1", "4 never print"}, claims)
}

func TestDigestIgnoresLayout(t *testing.T) {
	assert.Equal(t, mustRead(t, "run 1+2").Digest, mustRead(t, "run\n 1 (* one *) + 2").Digest)
	assert.NotEqual(t, mustRead(t, "run 1+2").Digest, mustRead(t, "run 1+3").Digest)
}

func TestSet(t *testing.T) {
	const text = "let n : int = 1 let f x = x"
	p, err := read("test.aeff", text, "n=-7")
	require.NoError(t, err)
	assert.Equal(t, int64(-7), p.Definitions[len(p.Definitions)-2].Value.Bare().Literal)
	for _, bad := range []string{"n=true", "f=1", "m=1", "n"} {
		_, err := read("test.aeff", text, bad)
		assert.ErrorContains(t, err, "cannot set", bad)
	}
}

func TestLimits(t *testing.T) {
	const n = 100_000
	doubling := "let f0 x = (x, x)\n"
	aliases := "type t0 = int\n"
	for i := 1; i < 40; i++ {
		doubling += fmt.Sprintf("let f%d x = f%d (f%d x)\n", i, i-1, i-1)
		aliases += fmt.Sprintf("type t%d = t%d * t%d\n", i, i-1, i-1)
	}
	for text, want := range map[string]string{
		"run " + strings.Repeat("(", n):                     "nested more than",
		"run " + strings.Repeat("[", n):                     "nested more than",
		"run " + strings.Repeat("- ", n) + "1":              "nested more than",
		"run " + strings.Repeat("1 + ", n) + "1":            "nested more than",
		"run " + strings.Repeat("let x = ", n):              "nested more than",
		"run id" + strings.Repeat(" id", n):                 "nested more than",
		"let f " + strings.Repeat("x ", n):                  "nested more than",
		"let f " + strings.Repeat("(", n):                   "nested more than",
		"let f (x" + strings.Repeat(" as y", n):             "nested more than",
		"type t = int" + strings.Repeat(" list", n):         "nested more than",
		"type t = " + strings.Repeat("int -> ", n) + "unit": "nested more than",
		doubling:                  "too large",
		aliases + "run (1 : t39)": "too large",
	} {
		for _, name := range []string{"deep.aeff", "deep.mlt"} {
			_, err := read(name, text)
			var located *parse.Error
			require.ErrorAs(t, err, &located, text[:20])
			assert.Contains(t, located.Message, want, text[:20])
			assert.Equal(t, name, located.Span.File())
		}
	}
}
