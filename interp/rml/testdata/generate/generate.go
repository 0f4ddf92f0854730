// Package generate writes well-typed RML programs for tests. The same seed
// always gives the same program.
//
// Concurrent programs and protocols aim at the traps of partial-order and symmetry reduction.
// Each switches on only a few features, because a program that does everything
// conflicts with itself everywhere and leaves a reduction nothing to get wrong.
// Most have a few dozen states, but some have infinitely many, or a step that
// never ends: search them with limits on states and fuel.
//
// A concurrent program always defines x and y, both "int ref" and between 0 and
// 2. Its messages are "a", "b" and "t". It prints small integers and messages.
package generate

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Concurrent returns a program of several robots.
func Concurrent(seed uint64) string {
	g := newGenerator(seed, nil)
	return g.concurrent(4+g.pick(9), 3)
}

// Mixed returns a protocol for four seeds in five, and a concurrent program for the fifth.
func Mixed(seed uint64, scheduler string) string {
	if seed%5 == 4 {
		return Concurrent(seed)
	}
	return Protocol(seed, scheduler)
}

// Tiny returns a concurrent program that is usually small enough to list its runs.
func Tiny(seed uint64) string {
	g := newGenerator(seed, nil)
	return g.concurrent(2+g.pick(4), 2)
}

// Sequential returns a program of one task, which always ends or fails. It uses
// every form of expression and pattern, and prints to show the order of evaluation.
func Sequential(seed uint64) string { return newGenerator(seed, nil).sequential() }

// FromBytes returns a program of either sort. Each byte makes one decision, so
// that a fuzzer's small changes to data are small changes to the program.
func FromBytes(data []byte) string {
	g := newGenerator(0, data)
	if g.chance(25) {
		return g.sequential()
	}
	return g.concurrent(4+g.pick(9), 3)
}

type generator struct {
	script  []byte // decisions to make before random is asked
	random  *rand.Rand
	names   int
	budget  int // the statements that may still be written
	weights [featureCount]int
	helpers map[string]bool // those that the program uses
}

func newGenerator(seed uint64, script []byte) *generator {
	return &generator{script: script, random: rand.New(rand.NewPCG(seed, 0x726d6c)), helpers: map[string]bool{}}
}

// pick returns a number below n.
func (g *generator) pick(n int) int {
	if len(g.script) == 0 {
		return g.random.IntN(n)
	}
	b := int(g.script[0])
	g.script = g.script[1:]
	return b * n / 256
}

func (g *generator) chance(percent int) bool { return g.pick(100) < percent }

func oneOf[T any](g *generator, choices ...T) T { return choices[g.pick(len(choices))] }

func (g *generator) fresh(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

// Helpers defines the polymorphic functions that programs may call, one to a line.
const Helpers = `let id (v : 'a) : 'a = v
let cast (v : 'a) : 'b = v
let get (r : 'a ref) : 'a = !r
let set (r : 'a ref) (v : 'a) : unit = r := v
let first ((v, _) : 'a * 'b) : 'a = v
let second ((_, v) : 'a * 'b) : 'b = v
let head (l : 'a list) : 'a = match l with | v :: _ -> v end
let apply (f : 'a -> 'b) (v : 'a) : 'b = f v
let constant (v : 'a) (_ : 'b) : 'a = v
let rec rotate (n : int) (a : 'a) (b : 'a) : 'a = if n = 0 then a else rotate (n - 1) b a
let bind (p : 'a promise) (f : 'a -> 'b promise) : 'b promise = p >>= f
let rec each (l : 'a list) (f : 'a -> unit) : unit = match l with | [] -> () | v :: rest -> f v; each rest f end
let post (m : string) (h : handle) : unit = send m to h
let listen (h : handle) : string promise = recv h
let pause (_ : unit) : unit promise = let p : string promise = recv self in let q : unit promise = p >>= fun (_ : string) -> return () in send "t" to self; q
`

// call applies a helper to arguments, which must be atoms.
func (g *generator) call(helper string, arguments ...string) string {
	g.helpers[helper] = true
	return "(" + helper + " " + strings.Join(arguments, " ") + ")"
}

// withHelpers puts the helpers that were called before a program.
func (g *generator) withHelpers(program string) string {
	var text strings.Builder
	for line := range strings.Lines(Helpers) {
		if g.helpers[strings.Fields(strings.Replace(line, "let rec", "let", 1))[1]] {
			text.WriteString(line)
		}
	}
	return text.String() + program
}

// WithChoices makes up to two of a program's messages and conditions a matter of choice.
func WithChoices(program string, seed uint64) string {
	g := newGenerator(seed^0xc401ce, nil)
	for range g.pick(3) {
		edit := oneOf(g,
			[2]string{`send "a" to`, `send (choose ["a"; "b"]) to`}, [2]string{`send "b" to`, `send (choose ["b"; "t"; "b"]) to`},
			[2]string{"\nif ", "\nif choose [true; false] && "}, [2]string{"(if ", "(if choose [false; true] || "},
			[2]string{"x := ", "choose [x; y] := "}, [2]string{"(!x)", "(!(choose [y; x]))"})
		parts := strings.Split(program, edit[0])
		if at := g.pick(len(parts)); at > 0 {
			program = strings.Join(parts[:at], edit[0]) + edit[1] + strings.Join(parts[at:], edit[0])
		}
	}
	return program
}
