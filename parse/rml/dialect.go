package rml

// The older dialects: how one is recognised, and the grammar and the one check of 2019.
// What 2020 changes is beside the types that it touches.

import (
	"context"
	"fmt"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/parse/rml/internal/types"
)

// A Dialect is the RML of one year.
type Dialect uint8

// The dialects.
const (
	Current      Dialect = iota // 2023
	TypedHandles                // 2020: any value can be a message
	Untyped                     // 2019
)

func (d Dialect) year() int { return [...]int{2023, 2020, 2019}[d] }

// String returns the year.
func (d Dialect) String() string { return fmt.Sprint(d.year()) }

// recognise reads a program in the newest dialect that accepts it. If none does, it
// returns the reading whose errors are the most likely to help.
func recognise(ctx context.Context, source *parse.Source, options Options) (*loader, error) {
	for d := Current; d <= Untyped; d++ {
		if d.year() == options.Year {
			return read(ctx, source, options, d)
		}
	}
	if options.Year != 0 {
		return nil, fmt.Errorf("there is no RML of %d: choose 2019, 2020 or 2023", options.Year)
	}
	best, err := read(ctx, source, options, Current)
	if err != nil || len(best.errors) == 0 {
		return best, err
	}
	if best.typedHandle {
		typed, err := read(ctx, source, options, TypedHandles)
		if err != nil {
			return nil, err
		}
		if typed.reached > best.reached {
			best = typed
		}
	}
	if len(best.errors) > 0 && best.errors[0].Kind != parse.TypeError {
		if untyped, err := read(ctx, source, options, Untyped); err != nil || untyped.reached == wholeProgram || untyped.includesFragment {
			return untyped, err
		}
	}
	return best, nil
}

// A splicer puts the tokens of included files in place of their includes.
type splicer struct {
	*loader
	path  string // by which the present file was reached
	outer []splice
}

// A splice is a file that waits for the end of one that it includes.
type splice struct {
	lexer lexer
	path  string
}

// splice sees to it that the present token is neither an include nor the end of an included file.
func (p *parser) splice() {
	for s := p.splicer; ; p.token = p.next() {
		if p.token.kind == tokenEnd {
			s.program.Comments, p.directives = append(s.program.Comments, s.unseen(p.directives)...), nil
			if len(s.outer) == 0 {
				return
			}
			last := s.outer[len(s.outer)-1]
			p.lexer, s.path, s.outer, s.open = last.lexer, last.path, s.outer[:len(s.outer)-1], s.open[:len(s.open)-1]
			continue
		}
		if !p.is("include") {
			return
		}
		after := p.lexer
		name := after.next()
		if name.kind != tokenString {
			return
		}
		at := &String{Node{p.spanOf(name)}, name.text[1 : len(name.text)-1]}
		s.includesFragment = s.includesFragment || strings.HasSuffix(strings.ToLower(at.Value), ".rmx")
		f, path := s.resolve(at, s.path)
		s.enter(f)
		s.outer, s.path = append(s.outer, splice{after, s.path}), path
		p.lexer = newLexer(f.Span(0, len(f.Text())))
		p.untyped = true
	}
}

// addUntyped reads a program that is one expression. Its outermost lets are its definitions.
func (l *loader) addUntyped(f *parse.Source) {
	p := l.parser(f)
	l.enter(f)
	p.splicer = &splicer{loader: l, path: f.Name()}
	p.splice()
	e := p.loneExpression()
	for let, ok := e.(*Let); ok; let, ok = e.(*Let) {
		l.program.Defs, e = append(l.program.Defs, let.Binding), let.Body
	}
	l.program.Defs = append(l.program.Defs, &Binding{Span: e.Extent(), Pattern: &Pattern{Span: e.Extent()}, Value: e})
	l.digest.Write(p.digest.Sum(nil))
}

// untypedHeader parses  pat | ["rec"] NAME pat {pat} | "rec" NAME.
func (p *parser) untypedHeader(b *Binding) (funs []*Fun) {
	first := p.token
	if b.Rec {
		b.Pattern = p.name()
	} else {
		b.Pattern = p.pattern()
	}
	for first.kind == tokenName && b.Pattern.Kind == PatName && !p.is("=") {
		start := p.token
		param := p.pattern()
		funs = append(funs, &Fun{Node: Node{p.from(start)}, Param: param})
	}
	return funs
}

// resolveNames is the check of an untyped expression: each name must be bound.
func (c *checker) resolveNames(e Expr) *types.Type {
	defer c.restore(c.mark())
	all := func(parts ...Expr) {
		for _, part := range parts {
			c.expr(part, goal{})
		}
	}
	switch e := e.(type) {
	case *Var:
		c.variable(e)
	case *Pair:
		all(e.Left, e.Right)
	case *List:
		all(e.Items...)
	case *Unary:
		all(e.Operand)
	case *Binary:
		all(e.Left, e.Right)
	case *Apply:
		all(e.Func)
		all(e.Args...)
	case *If:
		all(e.Cond, e.Then, e.Else)
	case *Fun:
		c.bindUntyped(e.Param)
		all(e.Body)
	case *Let:
		c.untypedBinding(e.Binding)
		all(e.Body)
	case *Await:
		all(e.Promise)
		c.bindUntyped(e.Pattern)
		all(e.Body)
	case *Match:
		all(e.Subject)
		for _, arm := range e.Arms {
			mark := c.mark()
			c.bindUntyped(arm.Pattern)
			all(arm.Body)
			c.restore(mark)
		}
	}
	return types.New(types.Unknown)
}

func (c *checker) untypedBinding(b *Binding) {
	if b.Rec {
		c.bindUntyped(b.Pattern)
	}
	c.defining = append(c.defining, b)
	c.expr(b.Value, goal{})
	c.defining = c.defining[:len(c.defining)-1]
	c.bindUntyped(b.Pattern)
}

// bindUntyped binds the names of a pattern to a type that fits any use.
func (c *checker) bindUntyped(p *Pattern) {
	if p.Kind == PatName {
		c.bindAnything(p.Name, p.Span)
	}
	for _, item := range p.Items {
		c.bindUntyped(item)
	}
}
