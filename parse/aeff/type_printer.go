package aeff

import (
	"fmt"
	"strings"
)

// A typePrinter names variables consistently across the types of one message.
type typePrinter struct {
	names map[*typ]string
	parts int
}

// maxPrintedParts bounds the length of a type in a message.
const maxPrintedParts = 60

func (p *typePrinter) print(t *typ) string {
	p.parts = 0
	return p.part(t, false)
}

func (p *typePrinter) part(t *typ, operand bool) string {
	if p.parts++; p.parts > maxPrintedParts {
		return "…"
	}
	t = t.find()
	list := func(separator string, operands bool) string {
		var items []string
		for _, arg := range t.args[:min(len(t.args), maxPrintedParts+1)] {
			items = append(items, p.part(arg, operands))
		}
		return strings.Join(items, separator)
	}
	var text string
	switch {
	case t.shape == variableShape:
		return p.variable(t)
	case t.shape == promiseShape:
		return "<<" + list("", false) + ">>"
	case t.shape == boxShape:
		return "[|" + list("", false) + "|]"
	case t.shape == namedShape && len(t.args) > 1:
		return "(" + list(", ", false) + ") " + t.def.name
	case t.shape == namedShape:
		return strings.TrimSpace(list("", true) + " " + t.def.name)
	case len(t.args) == 0:
		return "unit"
	case t.shape == tupleShape:
		text = list(" * ", true)
	default:
		text = p.part(t.args[0], true) + " -> " + p.part(t.args[1], false)
	}
	if operand {
		return "(" + text + ")"
	}
	return text
}

func (p *typePrinter) variable(t *typ) string {
	if p.names == nil {
		p.names = map[*typ]string{}
	}
	if n := len(p.names); p.names[t] == "" && n < 26 {
		p.names[t] = fmt.Sprintf("'%c", 'a'+n)
	} else if p.names[t] == "" {
		p.names[t] = fmt.Sprintf("'t%d", n)
	}
	return p.names[t]
}
