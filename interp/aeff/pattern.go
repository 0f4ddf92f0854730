package aeff

import (
	syntax "rmlcheck/parse/aeff"
)

type pattern struct {
	form  syntax.Form // Variable, Constant, Tuple, Construct or List
	slot  slot
	index int64
	value *term
	args  []*pattern
}

// matches binds the pattern's variables as far as v fits it.
func (p *pattern) matches(v *term, registers []*term) bool {
	switch p.form {
	case syntax.Variable:
		if len(p.args) > 0 && !p.args[0].matches(v, registers) {
			return false
		}
		if p.slot != noSlot {
			registers[p.slot] = v
		}
		return true
	case syntax.Constant:
		return compareAtoms(v, p.value) == equal
	case syntax.List:
		for _, item := range p.args {
			if len(v.kids) == 0 || !item.matches(v.kids[0].kids[0], registers) {
				return false
			}
			v = v.kids[0].kids[1]
		}
		return len(v.kids) == 0
	case syntax.Construct:
		if v.n != p.index {
			return false
		}
	}
	for i, arg := range p.args {
		if !arg.matches(v.kids[i], registers) {
			return false
		}
	}
	return true
}

// bound appends the slots that the pattern binds.
func (p *pattern) bound(slots []slot) []slot {
	if p.slot != noSlot {
		slots = append(slots, p.slot)
	}
	for _, arg := range p.args {
		slots = arg.bound(slots)
	}
	return slots
}
