package aeff

import (
	"fmt"
	"slices"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/aeff"
)

// What the compiler works out for each node: its free variables, and what it may do.

// node completes a node whose operands are complete.
func (c *compiler) node(n *code) *code {
	c.nodes++
	n.hash = mix(c.nodes, 1)
	if n.span.Source == c.source {
		c.sites = append(c.sites, n)
		if err := parse.Stopped(c.ctx, n.span); err != nil {
			panic(err)
		}
	}
	if c.nodes > maxNodes {
		c.refuse(n, "", "the program is too large: it compiles to more than %d operations", maxNodes)
	}
	var inner []slot
	for _, a := range n.arms {
		n.may |= a.body.may
		inner = append(inner, without(a.body.free, a.pattern.bound(nil))...)
	}
	switch n.op {
	case opVariable:
		inner = []slot{n.slot}
	case opConstant:
		n.may = n.value.may
	case opLambda:
		inner = without(distinct(inner), []slot{n.slot})
		n.saved = inner
	case opLet:
		n.saved = slices.Clip(inner)
		inner = n.saved
	case opSend, opSpawn:
		n.may = maySend
	case opPromise:
		if n.may = hearing(n.operation); n.operation.CarriesCode {
			n.may = mayHandle | maySend
		}
	}
	for _, arg := range n.args {
		n.may |= arg.may
		inner = append(inner, arg.free...)
	}
	n.free = distinct(inner)
	if c.live += len(n.free); c.live > maxLive {
		c.refuse(n, "keep them in a list", "too many variables are in use at once: the limit is %d, summed over all the code", maxLive)
	}
	return n
}

// refuse abandons the compilation at n, or at the code before it if n has no
// place. The entry points catch it with caught.
func (c *compiler) refuse(n *code, hint, format string, args ...any) {
	if n.span.IsZero() && len(c.sites) > 0 {
		n = c.sites[len(c.sites)-1]
	}
	panic(&parse.Error{Kind: parse.SyntaxError, Span: n.span, Message: fmt.Sprintf(format, args...), Hint: hint})
}

func distinct(slots []slot) []slot {
	if !slices.IsSorted(slots) {
		slices.Sort(slots)
	}
	return slices.Compact(slots)
}

func without(slots, bound []slot) []slot {
	slices.Sort(bound)
	return slices.DeleteFunc(slices.Clone(slots), func(s slot) bool {
		_, found := slices.BinarySearch(bound, s)
		return found
	})
}

func (c *compiler) slotOf(v *syntax.Var) slot {
	if v == nil {
		return noSlot
	}
	if _, ok := c.slots[v]; !ok {
		c.slots[v] = c.registers
		c.registers++
	}
	return c.slots[v]
}

// temporary returns a new variable, as a pattern and as an expression.
func (c *compiler) temporary(span parse.Span) (*pattern, *code) {
	c.registers++
	s := c.registers - 1
	return &pattern{form: syntax.Variable, slot: s}, c.node(&code{op: opVariable, slot: s, span: span})
}
