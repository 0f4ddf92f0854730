package code

import (
	"context"

	syntax "rmlcheck/parse/rml"
)

// watchPoints returns, by the number of definitions that have run, the
// invariants whose top-level names are all bound from then on.
func (c *compiler) watchPoints(defs []*syntax.Binding, invariants []syntax.Expr) map[int][]int {
	if len(invariants) == 0 {
		return nil
	}
	boundAfter := map[string]int{}
	for i, def := range defs {
		eachName(def.Pattern, func(name string) { boundAfter[name] = i + 1 })
	}
	due := map[int][]int{}
	for k, invariant := range invariants {
		done := 0
		for _, name := range freeNames(c.ctx, c.program.Dialect, invariant, boundAfter) {
			done = max(done, boundAfter[name])
		}
		due[done] = append(due[done], k)
	}
	return due
}

func eachName(p *syntax.Pattern, visit func(string)) {
	if p.Kind == syntax.PatName {
		visit(p.Name)
	}
	for _, item := range p.Items {
		eachName(item, visit)
	}
}

// freeNames returns those of the top-level names that e uses. They are what it
// captures if it is compiled in a scope where all of them are variables.
func freeNames(ctx context.Context, dialect syntax.Dialect, e syntax.Expr, topLevel map[string]int) []string {
	c := newCompiler(ctx, &syntax.Program{Dialect: dialect})
	names := map[*variable]string{}
	outer := &builder{}
	for name := range topLevel {
		v := &variable{owner: outer}
		names[v] = name
		c.scope.bind(name, v)
	}
	c.expr(e, tail)
	var used []string
	for _, v := range c.current.captures {
		used = append(used, names[v])
	}
	return used
}

// watch compiles invariant k and hands it to the machine.
func (c *compiler) watch(k int, invariant syntax.Expr) {
	defer func(covers bool) { c.covers = covers }(c.covers)
	c.covers = false
	span := invariant.Extent()
	thunk := c.function(&syntax.Fun{Node: syntax.Node{Span: span}, Param: &syntax.Pattern{}, Body: withNotes(invariant)}, "", false)
	c.program.Invariants[k] = thunk.function
	register := c.current.reserve(1)
	c.load(span, thunk, register)
	c.emit(span, Watch, 0, register, int32(k))
}

// OnlyReads reports whether f, and the functions that it names, perform no
// action but reading refs.
func (p *Program) OnlyReads(f *Function) bool {
	p.Analyse()
	seen := map[*Function]bool{f: true}
	for work := []*Function{f}; len(work) > 0; {
		f, work = work[len(work)-1], work[:len(work)-1]
		for pc := f.Entry; pc < f.end; pc++ {
			if p.Code[pc].Op != Deref && p.ownActions(pc)&(Prints|Writes|Sends|Receives|Awaits|Spawns|Chooses) != 0 {
				return false
			}
		}
		for _, other := range f.mentions {
			if !seen[other] {
				seen[other] = true
				work = append(work, other)
			}
		}
	}
	return true
}
