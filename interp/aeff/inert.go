package aeff

import (
	"slices"

	syntax "rmlcheck/parse/aeff"
)

// inertHandler reports whether a handler's body always returns, having at most
// installed the handler again. Such a handler suspends nothing for long and is
// seen by nobody, so the moment at which it fires does not matter.
func (c *compiler) inertHandler(handler syntax.Arm) bool {
	again := handler.Pattern.Args[1].Var
	var inert func(*syntax.Term) bool
	all := func(terms []*syntax.Term) bool {
		return !slices.ContainsFunc(terms, func(t *syntax.Term) bool { return !inert(t) })
	}
	inert = func(t *syntax.Term) bool {
		switch t.Form {
		case syntax.Fun, syntax.Function:
			return true
		case syntax.Send, syntax.Promise, syntax.Await, syntax.Spawn:
			return false
		case syntax.Apply:
			if name, operands := c.saturated(t); name != nil {
				return primitiveNamed(name.Var.Name).total() && all(operands)
			}
			return t.Args[0].Form == syntax.Variable && t.Args[0].Var == again && inert(t.Args[1])
		case syntax.Match:
			if len(t.Arms) == 0 || !irrefutable(t.Arms[len(t.Arms)-1].Pattern) {
				return false
			}
		}
		for _, a := range t.Arms {
			if !inert(a.Body) || t.Form == syntax.Block && !irrefutable(a.Pattern) {
				return false
			}
		}
		return all(t.Args)
	}
	return irrefutable(handler.Pattern) && inert(handler.Body)
}

func irrefutable(p *syntax.Pattern) bool {
	if p.Form != syntax.Variable && p.Form != syntax.Tuple && p.Form != syntax.Annotated {
		return false
	}
	return !slices.ContainsFunc(p.Args, func(arg *syntax.Pattern) bool { return !irrefutable(arg) })
}
