package rml

import (
	"context"
	"crypto/sha256"
	"errors"
	"slices"
	"strings"

	"rmlcheck/parse"
)

// A TopLevel checks a program that arrives a phrase at a time.
type TopLevel struct {
	options Options
	checker *checker
	kept    Program
}

// A Definition is a checked part of a phrase.
type Definition struct {
	*Binding
	// Names are what it binds, from left to right, and Types are their types.
	// An expression comes as "let _ =", for which the one name is "-".
	Names, Types []string

	entries []*entry
	sound   bool
	phrase  *Program
}

// NewTopLevel returns a TopLevel with only the built-ins in scope. A root
// confines includes as in Options.
func NewTopLevel(root string) (*TopLevel, error) { return Options{Root: root}.TopLevel() }

// TopLevel is NewTopLevel for the Root and the Files of the options.
func (o Options) TopLevel() (*TopLevel, error) {
	if o.Year != 0 && o.Year != Current.year() {
		return nil, errors.New("the top level reads only the RML of 2023")
	}
	if _, err := newLoader(context.Background(), o); err != nil {
		return nil, err
	}
	return &TopLevel{options: o, checker: newChecker(Current), kept: Program{Sound: true}}, nil
}

// CutPhrase splits text at the first ";;" that is outside strings and comments.
// If there is none, phrase is the text, or empty if it has no tokens.
func CutPhrase(text string) (phrase, rest string, found bool) {
	l := newLexer(parse.NewSource("", text).Span(0, len(text)))
	for t := l.next(); t.kind != tokenEnd; t = l.next() {
		phrase = text
		switch {
		case t.text == ";;":
			return text[:t.start], text[t.end():], true
		case t.kind == tokenBad && strings.HasPrefix(text[t.start:], "/*"):
			return text, "", false
		case t.kind == tokenBad && text[t.start] == '"':
			l.at, l.err = t.start+1, nil
		case t.kind == tokenBad:
			l.at, l.err = l.err.Span.End, nil
		}
	}
	return phrase, "", false
}

// Check parses and checks a phrase without its ";;": an expression, or
// includes and definitions. It binds nothing; see Keep.
func (t *TopLevel) Check(ctx context.Context, source *parse.Source) ([]Definition, error) {
	parsed, err := parsePhrase(ctx, source.Span(0, len(source.Text())))
	if err != nil {
		return nil, err
	}
	l, err := newLoader(ctx, t.options)
	if err != nil {
		return nil, err
	}
	c := t.checker
	defer c.restore(c.mark())
	var defs []Definition
	err = c.attempt(ctx, func() {
		l.flatten(source, source.Name(), parsed)
		for _, b := range l.program.Defs {
			defs = append(defs, t.check(b, l.program))
		}
	})
	if err != nil {
		return nil, err
	}
	return defs, nil
}

// parsePhrase tries definitions, then an expression, since both can start with
// "let". If neither fits, it gives the error of the one that got further.
func parsePhrase(ctx context.Context, span parse.Span) (parsed *file, err error) {
	asDefinitions, failed := errors.AsType[*parse.Error](catch(func() {
		parsed = newParser(ctx, span, "input", Current).contents()
	}))
	if !failed {
		return parsed, nil
	}
	asExpression, failed := errors.AsType[*parse.Error](catch(func() {
		p := newParser(ctx, span, "input", Current)
		e := p.loneExpression()
		ignored := &Pattern{Span: e.Extent(), Kind: PatAny}
		parsed = &file{defs: []*Binding{{Span: e.Extent(), Pattern: ignored, Value: e}}, directives: p.directives}
	}))
	startsWithLet := newParser(ctx, span, "input", Current).is("let")
	switch {
	case !failed:
		return parsed, nil
	case asDefinitions.Span.Start > asExpression.Span.Start, asDefinitions.Span.Start == asExpression.Span.Start && startsWithLet:
		return nil, asDefinitions
	default:
		return nil, asExpression
	}
}

func (t *TopLevel) check(b *Binding, phrase *Program) Definition {
	c := t.checker
	mark := c.mark()
	c.sound = true
	d := Definition{Binding: b, phrase: phrase}
	if b.Pattern.Kind == PatAny && b.Pattern.declared == nil && b.Span.Source == phrase.Sources[0] {
		d.Names, d.Types = []string{"-"}, []string{c.expr(b.Value, goal{}).String()}
	} else {
		c.definition(b)
	}
	c.fillLoads()
	d.sound = c.sound
	for _, e := range c.entries[mark:] {
		if c.visible[e.name] == e {
			d.entries, d.Names, d.Types = append(d.entries, e), append(d.Names, e.name), append(d.Types, e.typ.String())
		}
	}
	return d
}

// Keep adds a definition to the program and its names to the scope. Those of
// one phrase must be kept in order, and before the next call of Check.
func (t *TopLevel) Keep(d Definition) {
	for _, e := range d.entries {
		t.checker.bind(e.name, e.typ, e.polymorphic)
	}
	p := &t.kept
	if !slices.Contains(p.Sources[max(0, len(p.Sources)-len(d.phrase.Sources)):], d.phrase.Sources[0]) {
		p.Sources, p.Comments = append(p.Sources, d.phrase.Sources...), append(p.Comments, d.phrase.Comments...)
	}
	p.Defs, p.Sound = append(p.Defs, d.Binding), p.Sound && d.sound
	p.Digest = sha256.Sum256(append(p.Digest[:], d.Span.Text()...))
}

// Program returns the definitions kept so far. It is valid until the next
// call of Check or Keep.
func (t *TopLevel) Program() *Program {
	p := t.kept
	p.top = &topScope{checker: t.checker}
	return &p
}
