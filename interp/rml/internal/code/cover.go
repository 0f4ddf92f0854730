package code

// With Options.Covers, each function body, branch and arm is a region, and starts
// with an instruction that marks it.

import (
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
)

// A Region is a body, a branch or an arm. The first is the whole program.
type Region struct {
	Span   parse.Span
	Parent int32
	Code   []parse.Span // of its own instructions
}

// region compiles an expression that is one.
func (c *compiler) region(e syntax.Expr, dest int32) {
	if !c.covers {
		c.expr(e, dest)
		return
	}
	p, outer := c.program, c.within
	c.within, p.Regions = int32(len(p.Regions)), append(p.Regions, Region{Span: e.Extent(), Parent: outer})
	at := c.emit(e.Extent(), Cover, 0, 0, c.within)
	c.expr(e, dest)
	if sites := c.current.sites; at+1 < len(sites) {
		sites[at].Span = sites[at+1].Span // a step that starts here is told as it would be without
	}
	c.within = outer
}
