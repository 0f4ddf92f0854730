package frank

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

func loadText(text string, extra ...string) (semantics.System, error) {
	return load(context.Background(), parse.NewSource("t.fk", text), semantics.LoadOptions{Extra: extra})
}

// finish runs the ordinary interpreter for some steps at most.
func finish(system semantics.System, steps int) (r *run, last semantics.Step) {
	r = system.Start(context.Background(), semantics.RunOptions{Quiet: true}).(*run)
	for ; steps > 0 && r.Ready() > 0; steps-- {
		last = r.Take(r.Ordinary())
	}
	return r, last
}

const handlers = `interface Ask = ask : Int
answer : Int -> <Ask>X -> X
answer n <ask -> k> = answer (n + 1) (k n)
answer _ x = x
both : <Yield>Int -> <Yield>Int -> Int
both <yield -> k> <m> = both m! (k unit)
both a <yield -> k> = both (k unit) a
both a b = a - b
twice : <Ask>Int -> Int
twice <ask -> k> = answer 0 (k 1) + answer 0 (k 2)
twice n = n
zip : Int -> Int -> Int
zip a b = a + b
zip <a> <b> = zip b! a!
`

// generate returns an Int, under an ambient with so many instances of Ask. Every match in it is complete.
func generate(random *rand.Rand, depth, asks, variables int) string {
	sub := func(asks int) string { return generate(random, depth-1, asks, variables) }
	switch kind := random.IntN([]int{4, 15}[min(depth, 1)]); {
	case kind == 0 && asks > 0:
		return "ask!"
	case kind == 1 && variables > 0:
		return fmt.Sprint("v", random.IntN(variables))
	case kind == 2:
		return "(read r)"
	case kind <= 3:
		return fmt.Sprint(random.IntN(3))
	case kind == 4:
		return fmt.Sprintf("(let v%d = %s in %s)", variables, sub(asks), generate(random, depth-1, asks, variables+1))
	case kind == 5:
		return fmt.Sprintf("(write r %s; %s)", sub(asks), sub(asks))
	case kind == 6:
		return fmt.Sprintf("(case (%s < %s) {true -> %s | false -> ouch 'f'; 1})", sub(asks), sub(asks), sub(asks))
	case kind == 7:
		return fmt.Sprintf("(answer 1 %s)", sub(asks+1))
	case kind == 8:
		return fmt.Sprintf("(twice %s)", sub(asks+1))
	case kind == 9 && asks > 0:
		return fmt.Sprintf("(<Ask> (zip 0 %s))", sub(asks-1))
	case kind == 10 && asks > 1:
		return fmt.Sprintf("(<Ask(s x y -> s y x x)> (zip 0 %s))", sub(asks+1))
	case kind == 11:
		return fmt.Sprintf("(read (new %s))", sub(asks))
	}
	return fmt.Sprintf("(%s %s %s)", []string{"both", "zip"}[random.IntN(2)], sub(asks), sub(asks))
}

func TestWellTypedProgramsNeverGetStuck(t *testing.T) {
	complete := 0
	for seed := range uint64(300) {
		text := handlers + "main : [Console, RefState]Int\nmain! = let r = new 0 in " + generate(rand.New(rand.NewPCG(seed, 1)), 3, 0, 0)
		system, err := loadText(text, "preempt="+preemptSetting().Words[seed%3], fmt.Sprint("quantum=", 1+seed%4))
		require.NoError(t, err, text)
		r, last := finish(system, 100_000)
		require.Nil(t, last.Failure, text)
		result, err := explore.Explore(t.Context(), system, explore.Options{MaxStates: 3000, Workers: 1})
		require.NoError(t, err)
		for _, f := range result.Findings {
			require.Contains(t, []semantics.Kind{semantics.DivergentOutput, semantics.DivergentResult}, f.Kind, text)
		}
		if result.Complete() {
			complete++
			require.Contains(t, result.Results, r.Judge(nil).Results, text)
		}
	}
	assert.Greater(t, complete, 250)
}

func TestDeepRecursionUsesNoGoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	system, err := loadText("data N = z | s N\nup : Int -> N\nup 0 = z\nup n = s (up (n - 1))\nmain : {N}\nmain! = up 300000")
	require.NoError(t, err)
	result, err := explore.Explore(t.Context(), system, explore.Options{})
	require.NoError(t, err)
	require.Len(t, result.Results, 1)
	assert.Len(t, result.Results[0][0], 4*300000-1)
}

func TestAHandlerThatLoopsKeepsItsStackSmall(t *testing.T) {
	system, err := loadText(handlers + "loop : [Ask, RefState]Int\nloop! = new ask!; loop!\nmain : [RefState]Int\nmain! = answer 0 loop!")
	require.NoError(t, err)
	r, _ := finish(system, 100_000)
	assert.Less(t, cap(r.frames), 20)
	assert.Empty(t, r.store.Cells)
}

func TestFairRunsAreInterrupted(t *testing.T) {
	const wait = handlers + `wait : Ref Int -> [Yield, RefState]Int
wait r = case (read r) {0 -> wait r | n -> n}
main : [RefState, Console]Int
main! = let r = new 0 in both (wait r) (yield!; write r %d; 0)`
	for written, holds := range map[int]bool{1: true, 0: false} {
		system, err := loadText(fmt.Sprintf(wait, written))
		require.NoError(t, err)
		report, err := specs.Check(t.Context(), system, `always output ""`, specs.Options{})
		require.NoError(t, err)
		assert.Equal(t, holds, report.Status() == specs.Pass)
	}
}

func TestPreemptionsBoundTheInterruptions(t *testing.T) {
	system, err := loadText(handlers + "main : [Console]Int\nmain! = both (ouch 'a'; ouch 'b'; 0) (ouch 'x'; ouch 'y'; 0)")
	require.NoError(t, err)
	for bound, want := range []int64{1, 3, 5, 6} {
		result, err := explore.Explore(t.Context(), system, explore.Options{Strategy: explore.Bounded, Preemptions: bound})
		require.NoError(t, err)
		count, _ := result.Outputs.Count()
		assert.LessOrEqual(t, count.Int64(), want, bound)
		assert.Equal(t, bound == 0, count.Int64() == 1)
	}
}

func TestErrorsSayWhatToWrite(t *testing.T) {
	for text, want := range map[string]string{
		"main : {Unit}\nmain! = ouch 'a'": "2:9: type error: `ouch` needs `Console`, which is missing from the ability []",
		"main : Int":                      "write `main : {Int}`",
		"f : Int -> Int":                  "no `main`",
		"main : {Int}\nmain! = " + strings.Repeat("(", 20000):    "limit of 10000",
		"main : {Int}\nmain! = 1" + strings.Repeat(";1", 600000): "limit of 1000000 tokens",
		"interface A = [A]": "stands for itself",
	} {
		_, err := loadText(text)
		require.Error(t, err)
		assert.Contains(t, err.Error()+parse.Errors(err)[0].Hint, want)
	}
}

func FuzzLoad(f *testing.F) {
	for seed := range uint64(5) {
		f.Add(handlers + "data J = j {Unit}\ninterface L X = [Ask, Console]\nmain : [Console, RefState]Int\nmain! = let r = new 0 in \"a\\n\"; ['x']; " + generate(rand.New(rand.NewPCG(seed, 1)), 2, 0, 0))
	}
	f.Fuzz(func(t *testing.T, text string) {
		system, err := loadText(text, "preempt=any", "quantum=3")
		if err != nil {
			require.NotEmpty(t, parse.Errors(err))
			return
		}
		r := system.Start(t.Context(), semantics.RunOptions{Fuel: 1000})
		for i := 0; i < 100 && r.Ready() > 0; i++ {
			r.Take(semantics.Ordinary(r))
		}
		r.View()
	})
}
