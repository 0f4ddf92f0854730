package rml

// Annotations. Where one is missing the parser notes the error and puts an unknown in
// its place, so that the checker can work out what the hint should say.

import (
	"fmt"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/parse/rml/internal/types"
)

// An omission is the header of a let or a fun that lacks some annotations.
type omission struct {
	err    *parse.Error
	span   parse.Span
	head   string // "let rec f", or "fun"
	params []*Pattern
	result *types.Type // nil for a fun
	// unchecked is set if its definition has another error, so that its types are not known.
	unchecked bool
}

// lacks notes that the present token should have been an annotation.
func (p *parser) lacks(o *omission, what string) *types.Type {
	if o.err == nil {
		o.err = p.refusal("expected "+what+", but found "+p.found(), "")
		if symbol := foreignSymbolHint(p.token.text); symbol != "" || p.token.kind == tokenBad || p.previous.text == "_" && p.previous.end() == p.token.start {
			p.expected(what, "")
		}
		p.omissions = append(p.omissions, o)
		p.report(o.err)
		o.err.Hint = "every parameter and every `let` states its type, as in `let f (x : int) : int = ...`"
	}
	return types.New(types.Unknown)
}

// header parses what stands between "let" ["rec"] and "=". It returns a Fun without a
// body for each parameter.
//
//	header = "()" | "_" | typed | NAME param {param} ":" type
//	       | NAME ":" type | "(" NAME ":" type ")"     -- these two after "rec"
func (p *parser) header(b *Binding, keyword token) (funs []*Fun) {
	first, o := p.token, &omission{}
	switch {
	case b.Rec && p.accept("("):
		b.Pattern = p.name()
		p.annotate(b.Pattern, "write `let rec (f : int -> int) = ...`")
		p.expect(")", "")
	case b.Rec:
		b.Pattern = p.name()
	default:
		b.Pattern = p.typedPattern()
	}
	if b.Pattern.declared != nil || needsNoType(b.Pattern, first) && p.is("=") {
		return nil
	}
	head := p.from(keyword)
	for first.kind == tokenName && b.Pattern.Kind == PatName && p.startsParameter() {
		if len(funs) == 0 && !p.is("(") {
			p.lacks(o, "`:` and a type")
		}
		start := p.token
		param := p.parameter(o)
		funs, o.params = append(funs, &Fun{Node: Node{p.from(start)}, Param: param}), append(o.params, param)
	}
	switch {
	case p.accept(":"):
		o.result = p.typ()
	case p.is(","):
		p.expected("`:` and a type", pairHint)
	case len(funs) > 0:
		o.result = p.lacks(o, "`:` and the result type")
	default:
		o.result = p.lacks(o, "`:` and a type")
	}
	if o.err != nil {
		o.span, o.head = p.from(keyword), strings.Join(strings.Fields(head.Text()), " ")
	}
	b.Pattern.declared = o.result
	for i := len(funs) - 1; i >= 0; i-- {
		b.Pattern.declared = p.newType(types.Arrow, funs[i].Param.declared, b.Pattern.declared)
	}
	return funs
}

// needsNoType reports whether pattern, which began with first, is a bare _ or ().
func needsNoType(pattern *Pattern, first token) bool {
	_, unit := pattern.Literal.(*Unit)
	return pattern.Span.Start == first.start && (unit || pattern.Kind == PatAny)
}

func (p *parser) startsParameter() bool { return p.is("(") || p.is("_") || p.token.kind == tokenName }

// funParameter parses the parameter of a fun.
func (p *parser) funParameter(keyword token) *Pattern {
	if p.untyped {
		return p.pattern()
	}
	o := &omission{head: "fun"}
	o.params = []*Pattern{p.parameter(o)}
	o.span = p.from(keyword)
	return o.params[0]
}

// param = "(" pat ":" type ")"
func (p *parser) parameter(o *omission) *Pattern {
	const wanted = "a parameter with its type"
	if !p.startsParameter() {
		p.expected(wanted, "write `fun (x : TYPE) -> ...`")
	}
	if !p.is("(") {
		unknown := p.lacks(o, wanted)
		pattern := p.simplePattern()
		pattern.declared = unknown
		return pattern
	}
	opener := p.advance()
	if p.is(")") {
		p.lacks(o, wanted)
		p.advance()
		pattern := literalPattern(&Unit{Node{p.from(opener)}})
		pattern.declared = types.New(types.Unit)
		return pattern
	}
	pattern := p.pattern()
	if p.accept(":") {
		if pattern.declared = p.typ(); p.is(",") {
			p.expected("`)`", "give each parameter its own parentheses: `(a : int) (b : int)`")
		}
		p.close(")", opener)
		return pattern
	}
	unknown := p.lacks(o, "`:` and a type")
	if p.accept(",") {
		pattern = &Pattern{Kind: PatPair, Items: []*Pattern{pattern, p.pattern()}}
	}
	if p.close(")", opener); pattern.Span.IsZero() {
		pattern.Span = p.from(opener)
	}
	pattern.declared = unknown
	return pattern
}

// annotate parses ":" type as the declared type of pattern.
func (p *parser) annotate(pattern *Pattern, hint string) {
	if !p.accept(":") {
		p.expected("`:` and a type", hint)
	}
	pattern.declared = p.typ()
}

// advise words the hint, once the checker has solved what it can.
func (o *omission) advise() {
	if o.span.IsZero() {
		return
	}
	text, complete := o.head, true
	write := func(t *types.Type) string {
		if !o.unchecked {
			// Nothing depends on what is still unknown.
			for _, unknown := range t.Unknowns() {
				unknown.Become(types.New(types.Unit))
			}
		}
		if written := t.String(); len(t.Unknowns()) == 0 && !strings.Contains(written, "...") {
			return written
		}
		complete = false
		return "TYPE"
	}
	for _, param := range o.params {
		text += fmt.Sprintf(" (%s : %s)", param.Span.Text(), write(param.declared))
	}
	rest := " -> ..."
	if o.result != nil {
		text, rest = text+" : "+write(o.result), " = ..."
	}
	if o.err.Hint = "state the types: write `" + parse.Printable(text) + rest + "`"; complete {
		o.err.Fix = &parse.Edit{Span: o.span, Text: text}
	}
}

// generalise turns into type variables the unknowns that a top-level function leaves
// open, but for those that it shares with an earlier value.
func (c *checker) generalise(b *Binding) (polymorphic bool) {
	t := b.Pattern.declared
	unknowns := t.Unknowns()
	if _, isFun := b.Value.(*Fun); !isFun {
		if len(unknowns) > 0 {
			c.weak = append(c.weak, t)
		}
		return false
	}
	shared := map[*types.Type]bool{}
	for _, earlier := range c.weak {
		for _, unknown := range earlier.Unknowns() {
			shared[unknown] = true
		}
	}
	n := 0
	for _, unknown := range unknowns {
		for !shared[unknown] && unknown.Kind() == types.Unknown {
			if name := "'" + string(rune('a'+n%26)) + strings.Repeat("x", n/26); !strings.Contains(b.Span.Text(), name) {
				unknown.Become(types.NewVariable(name))
			}
			n++
		}
	}
	return n > 0
}
