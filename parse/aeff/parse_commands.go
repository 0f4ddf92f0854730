package aeff

import (
	"rmlcheck/parse"
)

// file = {'type' tydef/'and' | 'operation' name ':' ty | 'let' 'rec'? id def('=') | 'run' term}
func (p *parser) file() []command {
	var commands []command
	for p.peek(0).kind != endOfFile {
		c := command{span: p.peek(0).span}
		switch {
		case p.accept("type"):
			c.types = p.typeDefs()
		case !p.scope.millet && p.accept("operation"):
			c.operation = &Operation{Name: p.expectKind(lowerName, aName).text(), Index: p.scope.declared}
			p.expect(":")
			c.payload = p.typeExpr()
			p.scope.operations[c.operation.Name] = c.operation
			p.scope.declared++
		case p.accept("let"):
			c.definition = p.definition()
		case p.accept("run"):
			c.run = p.term()
		default:
			p.unexpected(aCommand)
		}
		p.resolveTypes()
		commands = append(commands, c)
	}
	p.finish()
	return commands
}

func (p *parser) definition() *Definition {
	v, value := p.function(p.accept("rec"))
	if part := value.firstComputation(); part != nil {
		p.hold(part.Span, "compute it inside a `run`, or make "+v.Name+" a function",
			"a top-level `let` must define a value, and this needs computing")
	}
	v.Global = true
	p.scope.bind(v)
	return &Definition{v, value}
}

// interrupt = name term, where the term is a value or a negative number
func (p *parser) interrupt() *Term {
	start := p.peek(0).span
	operation := p.operation()
	if p.peek(0).kind == endOfFile {
		refuse(parse.SyntaxError, start, "write it as in `"+operation.Name+" ()`", "the interrupt has no payload")
	}
	payload := p.term()
	p.expectKind(endOfFile, "the end of the interrupt")
	p.finish()
	foldSigns(payload)
	if part := payload.firstComputation(); part != nil {
		refuse(parse.SyntaxError, part.Span, "", "the payload must be a value, and this needs computing")
	}
	return &Term{Form: Send, Span: p.since(start), Operation: operation, Args: []*Term{payload}}
}

// foldSigns turns the negated integers in a value into constants.
func foldSigns(t *Term) {
	if t.builds() {
		for _, arg := range t.Args {
			foldSigns(arg)
		}
	} else if t.Form == Apply && t.Args[0].Form == Variable && t.Args[0].Var.Name == "~-" {
		if n, ok := t.Args[1].Literal.(int64); ok {
			*t = Term{Form: Constant, Span: t.Span, Literal: -n}
		}
	}
}
