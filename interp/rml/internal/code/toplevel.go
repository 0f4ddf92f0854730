package code

import (
	"context"

	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
)

// A TopLevel compiles definitions one at a time into one growing Program, which
// can be run but not searched. The values of earlier definitions are constants.
type TopLevel struct{ compiler *compiler }

// NewTopLevel returns a TopLevel with only the built-ins in scope. Its code does
// not trust types, as an unsound definition may yet come.
func NewTopLevel() *TopLevel {
	return &TopLevel{newCompiler(context.Background(), &syntax.Program{Sound: false})}
}

// Program returns the code so far.
func (t *TopLevel) Program() *Program { return t.compiler.program }

// Compile makes Program.Main a function that runs a definition, and returns the
// list of the values of names. For "let _", one name stands for the whole value.
// It leaves the scope as it was.
func (t *TopLevel) Compile(ctx context.Context, b *syntax.Binding, names []string) (err error) {
	c, values := t.compiler, &syntax.List{Node: syntax.Node{Span: b.Span}}
	c.ctx, c.depth, c.captured = ctx, 0, 0
	defer c.scope.unwind(c.scope.mark())
	defer parse.Catch(&err)
	for _, name := range names {
		values.Items = append(values.Items, &syntax.Var{Node: values.Node, Name: name})
	}
	body := within(values, b)
	if b.Pattern.Kind == syntax.PatAny && len(names) == 1 {
		values.Items[0], body = b.Value, values
	}
	c.program.Main = &Function{}
	c.begin(c.program.Main)
	c.expr(body, tail)
	c.current.finish(c.program)
	return nil
}

// Bind puts a name in scope, and returns the index of the constant that the
// machine must fill with its value.
func (t *TopLevel) Bind(name string) int32 {
	index := t.compiler.constant(Constant{Literal: &syntax.Unit{}})
	t.compiler.scope.bind(name, &variable{register: index, topLevel: true})
	return index
}
