package specs_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/explore"
	"rmlcheck/interp/rml/testdata/generate"
	"rmlcheck/semantics"
	"rmlcheck/specs"
)

var (
	programs  = flag.Int("programs", 100, "how many generated programs to check by brute force")
	firstSeed = flag.Int("first-seed", 0, "the seed of the first")
)

// TestBruteForceAgrees checks random claims on generated programs: unreduced,
// as by default, after a small unreduced search, reduced in one shared search, and reduced one by one. Where the runs are too
// many to list, a verdict must agree with a sample of them. A run that the
// verdict rests on is always replayed and judged directly.
func TestBruteForceAgrees(t *testing.T) {
	counts := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*programs; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { compareWithBruteForce(t, uint64(seed), counts) })
	}
	for _, key := range slices.Sorted(maps.Keys(counts)) {
		t.Log(key, counts[key])
	}
	if *programs >= 100 {
		for _, form := range []string{"no", "finds", "outputs", "always", "possibly", "never", "invariant", "ltl"} {
			assert.Positive(t, counts[form+" pass"], form)
			assert.Positive(t, counts[form+" fail"], form)
		}
		assert.Positive(t, counts["lassos"])
	}
}

func compareWithBruteForce(t *testing.T, seed uint64, counts map[string]int) {
	random := rand.New(rand.NewPCG(seed, 1))
	source := generate.Tiny(seed)
	switch seed % 5 {
	case 0, 1:
		source = loopingProgram(random)
	case 2:
		source = generate.Concurrent(seed)
	}
	settings := specs.Settings{Scheduler: pick(random, "atomic", "cooperative", "cooperative", "preemptive")}
	path := write(t, t.TempDir(), "p.rml", source)
	system, err := loadRML(t.Context(), path, settings)
	require.NoError(t, err)
	limits := explore.Options{MaxStates: 10_000, Fuel: bruteFuel, NoReduce: true, Workers: 1}
	if plain, err := explore.Explore(t.Context(), system, limits); err != nil || !plain.Complete() {
		require.NoError(t, err)
		counts["programs too large"]++
		return
	}
	listed, err := listRuns(system, random)
	require.NoError(t, err)
	if len(listed.runs) == 0 {
		counts["programs with no run listed"]++
		return
	}
	counts[fmt.Sprint("programs, listed exactly: ", listed.exact)]++

	claims := randomClaims(random, listed)
	if listed.exact {
		claims = append(claims, comparisons(t, random, path, settings)...)
	}
	check := func(how func(*specs.Options), claims ...randomClaim) []*specs.Claim {
		var text strings.Builder
		for _, c := range claims {
			text.WriteString(c.text + "\n")
		}
		options := specs.Options{Load: loadRML, Settings: settings, Search: limits}
		options.Search.NoReduce, options.Search.MaxStates = false, 200_000
		how(&options)
		report, err := specs.Check(t.Context(), system, text.String(), options)
		require.NoError(t, err)
		return report.Suites[0].Claims
	}
	unreduced := check(func(o *specs.Options) { o.Search.NoReduce = true }, claims...)
	usual, shared := check(func(*specs.Options) {}, claims...), check(specs.WithUnreducedStates(1), claims...)
	afterUnreduced := check(specs.WithUnreducedStates(5+random.Int64N(40)), claims...)
	for i, c := range claims {
		about := fmt.Sprintf("%s\nscheduler %s\n%s", source, settings.Scheduler, c.text)
		for _, got := range []*specs.Claim{unreduced[i], usual[i], shared[i], afterUnreduced[i], check(specs.WithUnreducedStates(1), c)[0]} {
			require.Contains(t, []specs.Status{specs.Pass, specs.Fail}, got.Status, "%s\n%s", about, got.Message)
			require.NoError(t, judgeRun(system, c, got), about)
			require.Equal(t, unreduced[i].Status, got.Status, about)
		}
		require.NoError(t, judgeVerdict(c, listed, unreduced[i]), about)
		counts[strings.Fields(c.text)[0]+" "+string(shared[i].Status)]++
		if trace := shared[i].Trace; trace != nil && trace.Schedule.Loop > 0 && shared[i].Decisive == 0 {
			counts["lassos"]++
		}
	}
}

func randomClaims(random *rand.Rand, listed listing) (claims []randomClaim) {
	maker := claimMaker{Rand: random, runs: listed.runs}
	for range 4 {
		watched := ofKinds(semantics.Print, semantics.Send, semantics.Recv, semantics.Spawn)
		maker.events = append(maker.events, eventsOf(pick(random, listed.runs...).steps, watched)...)
	}
	for range 10 {
		claims = append(claims, maker.claim())
	}
	return claims
}

// comparisons returns claims that compare a program with a slightly changed copy.
func comparisons(t *testing.T, random *rand.Rand, path string, settings specs.Settings) []randomClaim {
	source, err := os.ReadFile(path)
	require.NoError(t, err)
	change := pick(random, [2]string{"ref 0", "ref 1"}, [2]string{"print ", "println "}, [2]string{"let _ = spawn", "let _ = fun (_ : unit) -> spawn"})
	other := write(t, filepath.Dir(path), "other.rml", strings.Replace(string(source), change[0], change[1], 1))
	system, err := loadRML(t.Context(), other, settings)
	require.NoError(t, err)
	listed, err := listRuns(system, random)
	require.NoError(t, err)
	if !listed.exact {
		return nil
	}
	theirs := outputsOf(listed.runs)
	return []randomClaim{
		{text: fmt.Sprintf("outputs equal %q", other), holds: func(runs []listedRun) bool { return maps.Equal(outputsOf(runs), theirs) }},
		{text: fmt.Sprintf("outputs within %q", other), sought: func(r listedRun) bool { return r.ends && !theirs[r.output()] }},
	}
}

// judgeVerdict says how the listed runs contradict a verdict, if they do.
func judgeVerdict(c randomClaim, listed listing, got *specs.Claim) error {
	passed := got.Status == specs.Pass
	if c.sought == nil && listed.exact && c.holds(listed.runs) != passed {
		return fmt.Errorf("the runs contradict %s: %s", got.Status, got.Message)
	}
	if c.sought != nil && passed != c.proves {
		if at := slices.IndexFunc(listed.runs, c.sought); at >= 0 {
			return fmt.Errorf("%s misses the run %s", got.Status, tell(listed.runs[at]))
		}
	}
	return nil
}

// judgeRun says what is wrong with the run that a verdict rests on, if anything.
func judgeRun(system semantics.System, c randomClaim, got *specs.Claim) error {
	if c.sought == nil || (got.Status == specs.Pass) != c.proves {
		return nil
	}
	if got.Trace == nil {
		return fmt.Errorf("%s with no run: %s", got.Status, got.Message)
	}
	switch run, closes := replay(system, got.Trace.Schedule); {
	case !c.sought(run):
		return fmt.Errorf("%s is not shown by the run %s", got.Status, tell(run))
	case strings.Contains(got.Message, "forever") && (run.loop == 0 || !closes || !run.fair()):
		return fmt.Errorf("this is not a fair loop: %s", tell(run))
	}
	return nil
}

func tell(r listedRun) string {
	var text strings.Builder
	for i, step := range r.steps {
		if i == len(r.steps)-r.loop {
			text.WriteString("\nforever:")
		}
		fmt.Fprintf(&text, "\n  %s of %v:", step.Actor.Name, r.ready[i])
		for _, e := range step.Events {
			fmt.Fprintf(&text, " (%s %s %q %s%s)", e.Actor.Name, e.Kind, e.Text, e.Peer.Name, e.Cell)
		}
	}
	return text.String()
}

// loopingProgram returns a finite-state program whose robots may go on forever.
// They spin, wait for each other's writes, and ask a server in main.
func loopingProgram(random *rand.Rand) string {
	var text strings.Builder
	text.WriteString("let x : int ref = ref 0\nlet y : int ref = ref 0\nlet boss : handle = self\n")
	cell := func() string { return pick(random, "x", "x", "y") }
	test := func() string {
		return pick(random, "true", "false", fmt.Sprintf("!%s %s %d", cell(), pick(random, "=", "<>"), random.IntN(2)), "!x = 0")
	}
	statement := func() string {
		return pick(random,
			fmt.Sprintf("print %d;", random.IntN(3)),
			fmt.Sprintf("(if %s then print %d else ());", test(), random.IntN(3)),
			fmt.Sprintf("%s := %d;", cell(), random.IntN(2)),
			"x := 1 - !x;",
			"await (_ : unit) = return () in",
			`send "s" to self; await (_ : string) = recv self in`,
			`send "a" to boss; await (_ : string) = recv boss in`,
			`send "a" to boss; await (_ : string) = recv boss in`)
	}
	fmt.Fprintf(&text, "let rec answer (h : handle) : unit promise =\n  if %s then (send \"b\" to h; return ()) else\n", pick(random, "true", "true", "!x = 0"))
	text.WriteString("  await (_ : unit) = return () in answer h\n")
	text.WriteString("let rec serve (h : handle) : unit promise =\n  await (_ : string) = recv h in await (_ : unit) = answer h in serve h\n")
	robots := 0
	for role := 1; robots < 2 || robots < 3 && random.IntN(3) == 0; role++ {
		fmt.Fprintf(&text, "let rec work%d (_ : unit) : unit promise =\n", role)
		for range 1 + random.IntN(3) {
			text.WriteString("  " + statement() + "\n")
		}
		fmt.Fprintf(&text, "  await (_ : unit) = return () in\n  if %s then work%d () else (%s return ())\n", test(), role, statement())
		for range pick(random, 1, 1, 2) {
			fmt.Fprintf(&text, "let _ = serve (spawn work%d with ())\n", role)
			robots++
		}
	}
	return text.String()
}
