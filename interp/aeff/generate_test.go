package aeff_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A generator writes well-typed programs whose runs all end: a handler's body
// sends only operations later than its own.
type generator struct {
	*rand.Rand
	names int
	left  int // statements
}

// surroundings say what code may use.
type surroundings struct {
	ints, promises, refs, functions []string
	first                           int // the earliest operation that it may send
}

const operations = "abc"

func generate(seed uint64, size int) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, uint64(size)))}
	text := "operation a : int\noperation b : int\noperation c : int\n"
	runs := 2 + g.IntN(2)*min(1, size/3)
	for range runs {
		g.left = 1 + g.IntN(size)
		text += "run " + g.block(surroundings{}, g.result) + "\n"
	}
	return text
}

func (g *generator) pick(items ...string) string { return items[g.IntN(len(items))] }

func (g *generator) declare(list *[]string) string {
	g.names++
	*list = append(slices.Clip(*list), fmt.Sprintf("v%d", g.names))
	return (*list)[len(*list)-1]
}

func (g *generator) simple(in surroundings) string {
	if len(in.ints) > 0 && g.IntN(3) > 0 {
		return g.pick(in.ints...)
	}
	return g.pick("0", "1", "2")
}

func (g *generator) result(in surroundings) string {
	switch n := g.IntN(16); {
	case n < 8 && len(in.promises) > 0:
		return "(await " + g.pick(in.promises...) + ")"
	case n < 12 && len(in.refs) > 0:
		return "(!" + g.pick(in.refs...) + ")"
	case n == 12 && len(in.ints) > 0:
		return "(2 / " + g.pick(in.ints...) + ")"
	case n == 13 && len(in.ints) > 0:
		return "(match " + g.pick(in.ints...) + " with 0 -> 1 | 1 -> 2)"
	}
	return g.simple(in)
}

func (g *generator) block(in surroundings, last func(surroundings) string) string {
	var text strings.Builder
	for g.left > 0 {
		g.left--
		text.WriteString(g.statement(&in))
	}
	return text.String() + last(in)
}

// nested writes a short block of its own.
func (g *generator) nested(in surroundings, last func(surroundings) string) string {
	left := g.left
	g.left = g.IntN(min(left+2, 3))
	used := g.left
	text := g.block(in, last)
	g.left = max(0, left-used/2)
	return text
}

func (g *generator) statement(in *surroundings) string {
	bind := func(list *[]string, value string) string { return "let " + g.declare(list) + " = " + value + " in " }
	switch n := g.IntN(20); {
	case n < 7 && in.first < len(operations):
		op := operations[in.first+g.IntN(len(operations)-in.first)*g.IntN(2)]
		return fmt.Sprintf("send %c %s; ", op, g.simple(*in))
	case n < 12:
		return bind(&in.promises, g.handler(*in))
	case n < 14 && len(in.refs) == 0:
		return bind(&in.refs, "ref 0")
	case n < 16 && len(in.refs) > 0:
		return g.pick(in.refs...) + " := (" + g.result(*in) + " + 1); "
	case n == 16:
		return "spawn (" + g.nested(surroundings{ints: in.ints, first: in.first}, g.result) + "); "
	case n == 17 && len(in.functions) > 0:
		return bind(&in.ints, "(await "+g.pick(in.functions...)+") ()")
	case n == 18 && g.IntN(2) == 0:
		// A promise of code, which may install handlers where it is called.
		inner := *in
		inner.first = len(operations)
		return bind(&in.functions, "promise (a _ -> << (fun _ -> "+g.nested(inner, g.result)+") >>)")
	}
	return bind(&in.ints, g.result(*in))
}

func (g *generator) handler(in surroundings) string {
	op := g.IntN(len(operations)) * g.IntN(2)
	state := g.simple(in)
	in.first = max(in.first, op+1)
	x := g.declare(&in.ints)
	head := fmt.Sprintf("promise (%c %s", operations[op], x)
	fulfil := func(in surroundings) string {
		if len(in.promises) > 0 && g.IntN(3) == 0 {
			return g.pick(in.promises...)
		}
		return "<< " + g.result(in) + " >>"
	}
	switch g.IntN(5) {
	case 0:
		return fmt.Sprintf("%s when %s = %s -> %s)", head, x, state, g.nested(in, fulfil))
	case 1:
		return fmt.Sprintf("%s r -> %s)", head, g.nested(in, func(surroundings) string { return "(r () : <<int>>)" }))
	case 2:
		s := g.declare(&in.ints)
		return fmt.Sprintf("%s r %s -> %s) at %s", head, s, g.nested(in, func(in surroundings) string {
			return fmt.Sprintf("if %s < 1 then r (%s + %s) else %s", s, s, x, fulfil(in))
		}), state)
	}
	return head + " -> " + g.nested(in, fulfil) + ")"
}

// generateFanIn writes a program of several plain senders and one or two
// listeners, which may or may not care about the order of what they hear.
func generateFanIn(seed uint64) string {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0))}
	sender := func() string {
		return g.pick("send a 0", "send a 1", "send a 2", "send b 1", "send a 1; send b 0", "spawn (send a 2); send b 1")
	}
	listener := func() string {
		return "let x = " + g.pick(
			"(await (promise (a x -> <<x>>)))",
			"(await (promise (a x when x = 1 -> <<x>>)))",
			"(await (promise (a x r s -> if s < 2 then r (s + x) else <<s>>) at 0))",
			"(await (promise (a x r s -> if s < 1 then r (s + 1) else <<0>>) at 0))",
			"(let p = promise (a x when x = 2 -> <<x>>) in (await (promise (b y -> <<y>>))) + (await p))",
		) + " in " + g.pick("x", "send c x; x", "2 / x", "spawn (await (promise (b y -> <<y>>))); x", "send b x; 0")
	}
	runs := []string{sender(), sender(), listener(), g.pick(sender(), listener(), "await (promise (c x -> send a x; <<x>>))")}
	g.Shuffle(len(runs), func(i, j int) { runs[i], runs[j] = runs[j], runs[i] })
	return "operation a : int\noperation b : int\noperation c : int\nrun " + strings.Join(runs, "\nrun ") + "\n"
}
