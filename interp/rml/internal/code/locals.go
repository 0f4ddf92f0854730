package code

import (
	"slices"
	"strings"
)

// maxLocals is how many of the innermost variables at a point are looked at.
const maxLocals = 64

// A Local is a variable of the source, and the register that holds it.
type Local struct {
	Name     string
	Register int32
}

// Locals returns the live variables of a frame at pc, outermost first. Those of the
// top level are left out.
func (p *Program) Locals(pc int32, returning bool) (locals []Local) {
	site, live := p.Sites[pc], p.Live(pc, returning)
	f := site.Function
	add := func(v *variable, register int32) {
		if !v.topLevel && !strings.HasPrefix(v.name, "%") && slices.Contains(live, register) &&
			!slices.ContainsFunc(locals, func(l Local) bool { return l.Name == v.name }) {
			locals = append(locals, Local{v.name, register})
		}
	}
	for v, n := site.innermost, 0; v != nil && n < maxLocals; v, n = v.outer, n+1 {
		if v.register > f.Arity {
			add(v, v.register+f.Captured)
		} else {
			add(v, v.register)
		}
	}
	for i, v := range slices.Backward(f.captures[:min(len(f.captures), maxLocals)]) {
		add(v, f.Arity+1+int32(i))
	}
	slices.Reverse(locals)
	return locals
}
