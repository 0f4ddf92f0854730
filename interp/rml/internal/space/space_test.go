package space

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/machine"
	"rmlcheck/interp/rml/testdata/generate"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

func open(t *testing.T, text string, mode semantics.Mode) *Space {
	t.Helper()
	source, err := syntax.Parse(t.Context(), parse.NewSource("p.rml", text), syntax.Options{})
	require.NoError(t, err)
	program, err := code.Compile(t.Context(), source, code.Options{})
	require.NoError(t, err)
	mode.Fuel = 5000
	return New(t.Context(), machine.New(program, machine.Cooperative, machine.Faults{}), mode)
}

func expand(s semantics.Space, state semantics.State, scope semantics.Scope) *semantics.Expansion {
	var x semantics.Expansion
	s.Expand(state, scope, &x)
	return &x
}

func trimmed(state semantics.State) semantics.State {
	for len(state) > 0 && state[len(state)-1] == 0 {
		state = state[:len(state)-1]
	}
	return state
}

// size counts the states that a search with no proviso would store.
func size(s *Space) int {
	states := []semantics.State{s.Initial()}
	for i := 0; i < len(states) && i < 2000; i++ {
		x := expand(s, states[i], semantics.Ample)
		for k, successor := range x.Successors {
			next := trimmed(x.Apply(states[i], k))
			if successor.Outcome == semantics.Continues && !slices.ContainsFunc(states, func(known semantics.State) bool { return slices.Equal(known, next) }) {
				states = append(states, next)
			}
		}
	}
	return len(states)
}

// Each program has main spawn the others, and is looked at once it has.
func TestStubbornSets(t *testing.T) {
	const (
		x      = "let x : int ref = ref 0\n"
		sender = "let b : handle = spawn (fun (p : handle) -> send \"m\" to p) with self\n"
	)
	for _, c := range []struct {
		name, program string
		want          []int // the lines at which the chosen steps start
	}{
		{"two reads commute", x + "let _ = spawn (fun (_ : unit) -> assert (!x = 0)) with ()\nlet () = assert (!x = 0)", []int{3}},
		{"a read and a write do not", x + "let _ = spawn (fun (_ : unit) -> x := 1) with ()\nlet () = print (!x)", []int{2, 3}},
		{"a failing step is never alone", x + "let _ = spawn (fun (_ : unit) -> x := 1) with ()\nlet () = assert false", []int{2, 3}},
		{"a write that needs a message can wait",
			x + "let _ = spawn (fun (p : handle) -> print 1; await _ = recv p in return (x := 1)) with self\nlet () = assert (!x = 0)", []int{3}},
		{"so can one in a phase that is over",
			x + "let phase : string ref = ref \"b\" let _ = spawn (fun (_ : unit) -> if !phase = \"a\" then x := 1 else phase := \"c\") with ()\nlet () = assert (!x = 0)", []int{3}},
		{"a listener starts before its message comes", sender + "let () = let _ = await m = recv b in return (print m) in ()", []int{2}},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := open(t, c.program, semantics.Mode{Commute: true})
			state := expand(s, s.Initial(), semantics.All).Apply(s.Initial(), 0)
			require.Len(t, expand(s, state, semantics.All).Successors, 2)
			var lines []int
			for _, successor := range expand(s, state, semantics.Ample).Successors {
				lines = append(lines, s.Site(successor.Site).Line())
			}
			assert.ElementsMatch(t, c.want, lines)
		})
	}
}

// The argument for listensFirst covers only the receives of the step itself.
func TestAnAwaitOnAnOlderPromiseDoesNotListenFirst(t *testing.T) {
	s := open(t, `let b : handle = spawn (fun (p : handle) -> send "m" to p) with self
let p : string promise = recv b
let _ = await () = return () in let _ = await m = p in return (print m) in return ()`, semantics.Mode{Commute: true})
	state := s.Initial()
	for range 2 {
		state = expand(s, state, semantics.All).Apply(state, 0)
	}
	assert.Len(t, expand(s, state, semantics.Ample).Successors, 2)
}

func TestSetsCloseOverMoreThanOneWordOfAgents(t *testing.T) {
	program := "let x : int ref = ref 0\n"
	for range 70 {
		program += "let _ = spawn (fun (_ : unit) -> x := !x + 1) with ()\n"
	}
	s := open(t, program+"let _ = spawn (fun (_ : unit) -> print 1) with ()\nlet _ = spawn (fun (_ : unit) -> print 2) with ()\nlet () = x := 0", semantics.Mode{Commute: true})
	state := s.Initial()
	for range 72 {
		state = expand(s, state, semantics.All).Apply(state, 0)
	}
	require.Len(t, expand(s, state, semantics.All).Successors, 73)
	chosen := expand(s, state, semantics.Ample).Successors
	require.Len(t, chosen, 2)
	assert.Equal(t, "12", s.Label(chosen[0].Label).Output+s.Label(chosen[1].Label).Output)
}

func TestSymmetryCountsTwinsAndDoesNotTellThemApart(t *testing.T) {
	twins := func(n int) string {
		return "let x : int ref = ref 0\nlet work (_ : unit) : unit promise = x := !x + 1; await () = return () in return (x := !x - 1)\n" +
			strings.Repeat("let _ = spawn work with ()\n", n)
	}
	assert.Less(t, size(open(t, twins(5), semantics.Mode{Reduce: true})), 40)
	assert.Greater(t, size(open(t, twins(5), semantics.Mode{Commute: true})), 3*3*3*3*3)
}

func TestGarbageDoesNotMakeStatesDiffer(t *testing.T) {
	const server = `let rec serve (_ : unit) : unit promise =
  let cell : int ref = ref 0 in
  await _ = recv (spawn (fun (p : handle) -> cell := 1; send "done" to p) with self) in serve ()
let _ = serve ()`
	assert.Less(t, size(open(t, server, semantics.Mode{Reduce: true})), 10)
}

func TestABroadcastIsOneEdge(t *testing.T) {
	const broadcast = `let rec tell (l : int list) : unit = match l with | [] -> () | _ :: rest -> send "m" to self; tell rest end
let () = tell [1; 2; 3; 4; 5; 6]`
	assert.Equal(t, 2, size(open(t, broadcast, semantics.Mode{Reduce: true})))
	assert.Equal(t, 8, size(open(t, broadcast, semantics.Mode{})))
}

// Along random paths: a fork with empty caches agrees with one that has seen much, Ample
// is a part of All that goes on, and a Run can follow.
func TestSpacesKeepTheirContract(t *testing.T) {
	for seed := range uint64(150) {
		s, random := open(t, generate.Mixed(seed, "cooperative"), semantics.Mode{Reduce: true}), rand.New(rand.NewPCG(seed, 1))
		state := s.Initial()
		var moves []uint32
		for range 25 {
			all, ample := expand(s, state, semantics.All), expand(s, state, semantics.Ample)
			fresh := expand(s.Fork(), state, semantics.Ample)
			require.Len(t, fresh.Successors, len(ample.Successors), "seed %d", seed)
			require.Equal(t, len(ample.Successors) < len(all.Successors), ample.Partial, "seed %d", seed)
			var onwards []int
			for i, successor := range ample.Successors {
				want := trimmed(all.Apply(state, int(successor.Move)))
				require.Equal(t, want, trimmed(ample.Apply(state, i)), "seed %d", seed)
				require.Equal(t, want, trimmed(fresh.Apply(state, i)), "seed %d", seed)
				if successor.Outcome == semantics.Continues {
					onwards = append(onwards, i)
				}
			}
			if len(onwards) == 0 {
				require.False(t, ample.Partial, "seed %d", seed)
				break
			}
			next := onwards[random.IntN(len(onwards))]
			state, moves = ample.Apply(state, next), append(moves, ample.Successors[next].Move)
		}
		_, ends := s.Choices(moves)
		require.Len(t, ends, len(moves), "seed %d", seed)
	}
}
