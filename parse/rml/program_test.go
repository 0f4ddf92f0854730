package rml

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/parse"
)

const holdsAnything = HoldsHandle | HoldsRef | HoldsPromise | HoldsFunction

// loadsIn lists the Loads of each "!", ">>=" and await, outermost first.
func loadsIn(e Expr) []Holds {
	var loads []Holds
	walk(e, func(e Expr) {
		switch e := e.(type) {
		case *Unary:
			if e.Op == "!" {
				loads = append(loads, e.Loads)
			}
		case *Binary:
			if e.Op == ">>=" {
				loads = append(loads, e.Loads)
			}
		case *Await:
			loads = append(loads, e.Loads)
		}
	})
	return loads
}

func TestLoads(t *testing.T) {
	for text, want := range map[string][]Holds{
		`let _ = !ref (1, ["a"])`:                                {0},
		`let _ = !ref [(1, self)]`:                               {HoldsHandle},
		`let _ = ! !ref ref self`:                                {HoldsHandle, HoldsRef},
		`let _ = !ref (return self, print)`:                      {HoldsPromise | HoldsFunction},
		`let _ = !ref []`:                                        {holdsAnything},
		`let f (r : 'a list ref) : 'a list = !r`:                 {holdsAnything},
		`let _ = await s = recv self in return self`:             {0},
		`let _ = return self >>= fun (_ : handle) -> return 1`:   {HoldsHandle},
		`let _ = await _ = return [ref 1] in return 1`:           {HoldsRef},
		`let _ = match ref [] with | r -> (!r, r := [self]) end`: {HoldsHandle},
	} {
		require.Equal(t, want, loadsIn(mustParse(t, text).Defs[0].Value), text)
	}
}

func TestSound(t *testing.T) {
	for text, want := range map[string]bool{
		`let n : int = 1`:                                               true,
		`let id (x : 'a) : 'a = x`:                                      true,
		`let id : 'a -> 'a = fun (x : 'b) -> x`:                         true,
		`let none (x : 'a) : 'b list = []`:                              true,
		`let rec loop (x : 'a) : 'b = loop x`:                           true,
		`let cast (x : 'a) : 'b = x`:                                    false,
		`let one (x : int) : 'b = 1`:                                    false,
		`let f : 'a -> 'a = fun (n : int) -> n + 1`:                     false,
		`let f : 'a -> 'b -> unit = fun (x : 'c) -> fun (y : 'c) -> ()`: false,
		`let wrap (x : 'a) : 'b = [x]`:                                  false,
		`let f (u : unit) : 'a list ref * 'b list ref = match ref [] with | r -> (r, r) end`: false,
		"let cast (x : 'a) : 'b = x\nlet id (x : 'a) : 'a = x":                               false,
	} {
		require.Equal(t, want, mustParse(t, text).Sound, text)
	}
}

func TestComments(t *testing.T) {
	program := mustParse(t, `//rmlcheck:idle
let s : string = "// rmlcheck: in a string" //  rmlcheck:  no deadlock	
/* // rmlcheck: in a block */
// about rmlcheck: nothing
// rmlcheck:`)
	var texts []string
	for _, comment := range program.Comments {
		texts = append(texts, comment.Text())
	}
	require.Equal(t, []string{"idle", "no deadlock", ""}, texts)
	require.Equal(t, "t.rml:2:60", program.Comments[1].String())
}

func TestDigestFollowsTheTokens(t *testing.T) {
	digest := mustParse(t, `let s : string = "a b"`).Digest
	require.Equal(t, digest, mustParse(t, "// note\nlet s:string=\n\t/* x */\"a b\"\n").Digest)
	require.NotEqual(t, digest, mustParse(t, `let s : string = "a  b"`).Digest)
	require.NotEqual(t, digest, mustParse(t, `let t : string = "a b"`).Digest)
}

func TestSet(t *testing.T) {
	source := parse.NewSource("t.rml", `let workers : int = -2
let (fair : bool) = true
let name : string = "a"
let twice : int = workers * 2`)
	plain, err := Parse(t.Context(), source, Options{})
	require.NoError(t, err)
	program, err := Parse(t.Context(), source, Options{Set: []string{"workers=1", "fair=false", "name=x=y", "workers=-4611686018427387904"}})
	require.NoError(t, err)
	require.Equal(t, int64(-1<<62), program.Defs[0].Value.(*Int).Value)
	require.False(t, program.Defs[1].Value.(*Bool).Value)
	require.Equal(t, "x=y", program.Defs[2].Value.(*String).Value)
	require.Equal(t, plain.Digest, program.Digest)

	program, err = Parse(t.Context(), source, Options{Set: []string{`name="b c"`}})
	require.NoError(t, err)
	require.Equal(t, "b c", program.Defs[2].Value.(*String).Value)

	for setting, want := range map[string]string{
		"workers":                      "write NAME=VALUE",
		"worker=1":                     "did you mean workers?",
		"zzz=1":                        "it has fair, name, workers",
		"twice=1":                      "at t.rml:4:1 is not an int, bool or string literal",
		"workers=two":                  "must be a decimal integer",
		"workers=4611686018427387904":  "must lie between",
		"workers=99999999999999999999": "must lie between",
		"fair=1":                       "must be true or false",
	} {
		_, err := Parse(t.Context(), source, Options{Set: []string{setting}})
		require.ErrorContains(t, err, want)
	}
}

func TestInvariant(t *testing.T) {
	program := mustParse(t, "let r : bool = true\nlet r : int ref = ref 0\nlet who : handle list ref = ref []")
	invariant := func(text string) (Expr, error) {
		const before = "no deadlock\ninvariant "
		return program.Invariant(t.Context(), parse.NewSource("t.spec", before+text+"# more").Span(len(before), len(before+text)))
	}
	for text, want := range map[string]string{
		"!r":                       "t.spec:2:11: type error: this expression has type int, but an invariant must be bool",
		"!r <":                     "t.spec:2:15: syntax error: expected an expression, but found the end of the invariant",
		"":                         "t.spec:2:11: syntax error: expected an expression, but found the end of the invariant",
		"true)":                    "t.spec:2:15: syntax error: expected the end of the invariant, but found `)`",
		"let r : unit = () in who": "t.spec:2:32: type error: `who` has type handle list ref, but an invariant must be bool",
	} {
		_, err := invariant(text)
		require.EqualError(t, err, want)
	}
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			e, err := invariant("match !who with | [] -> true | _ -> !r <= 1 end")
			if assert.NoError(t, err) {
				assert.Equal(t, []Holds{HoldsHandle, 0}, loadsIn(e))
			}
		})
	}
	group.Wait()
}
