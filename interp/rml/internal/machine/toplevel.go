package machine

import (
	"context"

	"rmlcheck/interp/rml/internal/code"
	"rmlcheck/interp/rml/internal/term"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/rml"
	"rmlcheck/semantics"
)

// topLevelValueLength is about the most bytes of a value that the top level shows.
const topLevelValueLength = 2000

// A TopLevel is a Run in which main gets its definitions one at a time.
type TopLevel struct {
	code *code.TopLevel
	run  *Run
}

// NewTopLevel returns a TopLevel with no definitions, under the scheduler of "rmlcheck run".
func NewTopLevel(options semantics.RunOptions) *TopLevel {
	compiler := code.NewTopLevel()
	options.Quiet = true
	run := New(compiler.Program(), Cooperative, Faults{}).Start(context.Background(), options)
	return &TopLevel{code: compiler, run: run}
}

// Define runs a definition and every task that it makes ready. If all goes
// well, it binds the names and returns their values. Otherwise it returns a
// *parse.Error or a *semantics.Cut, and drops the tasks that were under way; what
// they have done stays done.
func (t *TopLevel) Define(ctx context.Context, b *syntax.Binding, names []string) ([]term.Value, error) {
	r, w := t.run, &t.run.config
	if err := t.code.Compile(ctx, b, names); err != nil {
		return nil, err
	}
	t.loadConstants()
	main := w.mainTask(r.main)
	w.ctx, w.ready, r.over, r.paused = ctx, []*task{main}, false, nil
	r.main.work++
	var list term.Value
	for r.Ready() > 0 {
		isMain := r.taskOf(0) == main
		step := r.Take(0)
		if f := step.Failure; f != nil {
			return nil, &parse.Error{Kind: parse.RuntimeError, Span: f.Span, Message: f.Message, Hint: f.Hint}
		}
		if step.Cut != nil {
			return nil, step.Cut
		}
		if isMain {
			list = w.result // final once main has taken its last step
		}
	}
	values := itemsOf(list)
	for i, name := range names {
		index := t.code.Bind(name)
		t.loadConstants()
		w.constants[index] = values[i]
	}
	return values, nil
}

func (t *TopLevel) loadConstants() {
	m := t.run.config.Machine
	for _, k := range m.Program.Constants[len(m.constants):] {
		m.constants = append(m.constants, constantValue(k))
	}
}

func itemsOf(list term.Value) []term.Value {
	var items []term.Value
	for ; list.Is(term.KindCons); list = list.O.Items[1] {
		items = append(items, list.O.Items[0])
	}
	return items
}

// Show writes a value, and what it now holds or stands for if it is a ref, a
// promise or a handle.
func (t *TopLevel) Show(v term.Value) string {
	w := &t.run.config
	text := func(v term.Value) string { return term.ShowUpTo(v, topLevelValueLength, nil) }
	switch {
	case v.Is(term.KindRef):
		return text(v) + " (holds " + text(w.refOf(v.O).content) + ")"
	case v.Is(term.KindHandle):
		return text(v) + " (" + show(v) + ")"
	case v.Is(term.KindPromise), v.Is(term.KindResolved):
		if value, pending := w.inspect(v); isCancelled(value) {
			return text(v) + " (cancelled)"
		} else if pending == nil {
			return text(v) + " (resolved with " + text(value) + ")"
		}
		return text(v) + " (pending)"
	default:
		return text(v)
	}
}
