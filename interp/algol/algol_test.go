package algol

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/algol"
	"rmlcheck/semantics"
)

var programs = flag.Uint64("programs", 200, "how many programs to generate")

func loadText(text string, extra ...string) (*program, error) {
	system, err := load(context.Background(), parse.NewSource("t.ma", text), semantics.LoadOptions{Extra: extra})
	p, _ := system.(*program)
	return p, err
}

// A generator makes expressions of type nat and commands that return one, with the variables
// x and y, the assignables a and b, and the symbol f in scope.
type generator struct {
	*rand.Rand
	escapes bool // it may use types that are not mobile
}

func (g generator) fill(depth int, templates ...string) string {
	text := templates[g.IntN(len(templates))]
	for strings.ContainsAny(text, "EM") {
		text = strings.Replace(strings.Replace(text, "E", g.exp(depth-1), 1), "M", g.command(depth-1), 1)
	}
	return text
}

func (g generator) exp(depth int) string {
	if depth <= 0 {
		return g.fill(0, "0", "1", "2", "x", "y")
	}
	return "(" + g.fill(depth, "E + E", "E - E", "E * 1", "s(E)", "let x be E in E", "ifz E {z => E | s(y) => E}", `(\(x : nat) E)(E)`, "<E, E>.l", "<<>, E>.r",
		"case inl[nat + unit] E {l.x => E | r._ => E}", "case inr[unit + nat] E {l._ => E | r.y => E}", "new f ~ nat in put E for f in E + get f",
		"new f ~ nat in putfl &f is E in getfl &f", "new g ~ nat in new f ~ nat in if [t. nat] ifz E {z => 'f | s(_) => 'g} is f then E ow E",
		`(fix h : nat -> nat is \(x : nat) ifz x {z => E | s(x) => h(x)})(2)`) + ")"
}

func (g generator) command(depth int) string {
	if depth <= 0 {
		return g.fill(0, "@a", "@b", "a := 1", "b := x", "a := 0", "ret y", "*&a", "&b *= 2")
	}
	templates := []string{"x <- M; M", "y <- M; a := E", "M; M", "ret E", "dcl a := E in M", "if (M) M else M", "p <- {M || M}; ret p.l - p.r", "p <- {M || M}; M",
		"atomic M", "await (M) M", "do cmd M", "call (proc (x : nat) M)(E)", "while (@a) M", "c <- ret cmd M; do c; do c"}
	if g.escapes {
		templates = append(templates, "r <- newref[nat](E); r *= E; M; *r", "c <- {dcl a := E in ret cmd M}; M; do c", "dcl c := cmd M in {dcl a := 1 in c := cmd M}; d <- @c; do d")
	}
	return "{" + g.fill(depth, templates...) + "}"
}

func generate(seed uint64) (text string, extra []string) {
	extra = [][]string{{"dynamics=scoped"}, {"dynamics=free"}, {"dynamics=scoped"}, {"no-mobility=true"}}[seed%4]
	g := generator{rand.New(rand.NewPCG(seed, 15)), seed%2 == 1}
	return g.fill(3, "x <- ret 1; y <- ret 0; dcl a := 0 in dcl b := 1 in p <- {M || M}; ret p"), extra
}

// closedText writes a configuration as a program. Under the free dynamics, it first declares Σ and fills μ.
func (r *run) closedText() string {
	var symbols, cells, memory string
	for _, name := range r.declared {
		if site := r.sites[name.Code]; site.Form == syntax.New {
			symbols += fmt.Sprintf("new %s ~ %s in ", r.label(name), site.Type)
		} else {
			cells += fmt.Sprintf("dcl %s := fix x : %s is x in ", r.label(name), site.Type)
			memory += fmt.Sprintf("%s := %s; ", r.label(name), r.printer(1<<20).text(*r.store.At(name), openLevel, -1))
		}
	}
	return symbols + "cmd(" + cells + memory + r.showTerm(1<<20, func(int) bool { return false }) + ")"
}

func TestProgressAndPreservation(t *testing.T) {
	for seed := range *programs {
		text, extra := generate(seed)
		if seed%4 == 3 {
			continue
		}
		p, err := loadText(text, extra...)
		require.NoError(t, err, text)
		r, random := p.newRun(t.Context(), semantics.RunOptions{Fuel: 5000}), rand.New(rand.NewPCG(seed, 0))
		for i := 0; i < 60 && r.Ready() > 0; i++ {
			require.Nil(t, r.Take(random.IntN(r.Ready())).Failure, text)
			now, err := loadText(r.closedText(), extra...)
			require.NoError(t, err, "%s\n%s", text, r.closedText())
			require.Equal(t, p.typ.String(), now.typ.String())
		}
		if r.Ready() == 0 && r.cut == nil && !r.isDone(0) {
			require.Equal(t, semantics.Deadlock, r.Judge(nil).Findings[0].Kind, text)
		}
	}
}

func findingsOf(result *explore.Result) (names []string) {
	for _, f := range result.Findings {
		if names = append(names, string(f.Kind)); f.Kind == semantics.Deadlock || f.Kind == semantics.RuntimeError {
			names = append(names, f.Span.String())
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// agree compares the fused search with that which takes each transition, and replays the findings.
func agree(t *testing.T, text string, extra ...string) (compared bool) {
	p, err := loadText(text, extra...)
	require.NoError(t, err, text)
	plain, err := explore.Explore(t.Context(), p, explore.Options{NoReduce: true, MaxStates: 4000, Fuel: 20_000, Workers: 1})
	if require.NoError(t, err); !plain.Complete() {
		return false
	}
	fused, err := explore.Explore(t.Context(), p, explore.Options{MaxStates: plain.States + 500, Workers: 1})
	require.NoError(t, err)
	require.Equal(t, plain.Results, fused.Results, text)
	require.Equal(t, findingsOf(plain), findingsOf(fused), text)
	for _, f := range fused.Findings {
		trace, err := explore.Replay(t.Context(), p, f.Trace.Schedule, 0)
		require.NoError(t, err, text)
		require.Equal(t, f.Kind == semantics.RuntimeError, trace.Steps[len(trace.Steps)-1].Failure != nil, text)
	}
	return true
}

func TestFusingKeepsFindingsAndResults(t *testing.T) {
	compared := uint64(0)
	for seed := range *programs {
		if text, extra := generate(seed); agree(t, text, extra...) {
			compared++
		}
	}
	assert.Greater(t, compared, *programs*3/4)
	// The left side is stuck for sure, which must not hide the error of the right.
	assert.True(t, agree(t, "dcl a := 0 in {@a; ret new f ~ nat in get f || x <- @a; ret new g ~ nat in get g || ret new h ~ nat in 1 + get h}"))
	assert.True(t, agree(t, "dcl a := 0 in {while (1) ret 0 || a := 1; ret new g ~ nat in get g}"))
}

func TestALoopTakesNoSpace(t *testing.T) {
	p, err := loadText("dcl n := 20000 in while (@n) { x <- @n; n := x - 1 }")
	require.NoError(t, err)
	r, deepest := p.newRun(t.Context(), semantics.RunOptions{Quiet: true}), 0
	for r.Ready() > 0 {
		r.Take(0)
		deepest = max(deepest, len(frames(r.sides[0].stack, 1)))
	}
	assert.Less(t, deepest, 8)
	assert.Equal(t, []string{"0"}, r.Judge(nil).Results)
}

func TestLimits(t *testing.T) {
	for text, want := range map[string]string{
		strings.Repeat("(", 60_000):                                        "limit of 50000",
		strings.Repeat("1 ", 1_000_001):                                    "limit of 1000000 tokens",
		"let x be 1 in " + strings.Repeat("let x be <x, x> in ", 30) + "x": "limit of 10000 parts",
	} {
		_, err := loadText(text)
		assert.ErrorContains(t, err, want)
	}
}

func FuzzLoad(f *testing.F) {
	for seed := range uint64(12) {
		text, _ := generate(seed)
		f.Add(text, seed%2 == 0)
	}
	f.Fuzz(func(t *testing.T, text string, free bool) {
		p, err := loadText(text, "no-mobility=true", map[bool]string{true: "dynamics=free", false: "dynamics=scoped"}[free])
		if err != nil {
			require.NotEmpty(t, parse.Errors(err))
			return
		}
		r, _, _ := p.Derive(t.Context(), 1, semantics.RunOptions{Fuel: 500})
		for i := 0; i < 20 && r.Ready() > 0; i++ {
			r.Take(i % r.Ready())
		}
		r.View()
	})
}
