package frank

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"rmlcheck/interp/internal/accesses"
	"rmlcheck/interp/internal/node"
	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// robot is the only one.
func robot() semantics.Actor { return semantics.Actor{Name: "main"} }

type run struct {
	machine
	options semantics.RunOptions
	// counter counts sites up to the quantum.
	counter, quantum int
	events           []semantics.Event
	accesses         accesses.Filter[int64, semantics.Event]
	names            map[int64]string // of the refs that were told of
	namesakes        map[string]int
}

func (s *system) newMachine(ctx context.Context, fuel int64) machine {
	return machine{program: s.program, ctx: ctx, fuel: cmp.Or(fuel, semantics.DefaultFuel), input: s.input}
}

func (s *system) Start(ctx context.Context, options semantics.RunOptions) semantics.Run {
	r := &run{machine: s.newMachine(ctx, options.Fuel), options: options, quantum: s.quantum, names: map[int64]string{}, namesakes: map[string]int{}}
	if options.Input != nil && !s.hasInput {
		r.more = bufio.NewReader(options.Input)
	}
	if !options.Quiet {
		r.tell = func(kind semantics.EventKind, cell value) {
			r.events = r.accesses.Add(r.events, kind, cell.N, semantics.Event{Kind: kind, Actor: robot(), Cell: r.nameOf(cell), Text: r.show(cell.Items[0], maxShown), Span: r.at.span})
		}
	}
	r.start()
	return r
}

// nameOf names a ref after the let that first bound it.
func (r *run) nameOf(cell value) string {
	if r.names[cell.N] == "" {
		name := cmp.Or(r.code[cell.Code].binding, "ref")
		if r.namesakes[name]++; r.namesakes[name] > 1 {
			name = fmt.Sprint(name, "#", r.namesakes[name])
		}
		r.names[cell.N] = name
	}
	return r.names[cell.N]
}

func (r *run) Ready() int {
	if r.failure != nil || r.cut != nil {
		return 0
	}
	return r.choices()
}

// Ordinary implements [semantics.Preempter]: it follows the counter.
func (r *run) Ordinary() int {
	if r.outcome == nil && r.counter+1 == r.quantum {
		return 1
	}
	return 0
}

func (r *run) Peek(i int) semantics.Step {
	f := r.top()
	step := semantics.Step{Actor: robot(), Rule: "R-Handle", Span: f.code.span, Preempts: i > 0}
	switch {
	case i == 0:
	case r.mode == preemptYield:
		step.Rule, step.Outcome = "R-Interrupt (yield)", "is made to yield"
	default:
		if step.Rule = "R-Interrupt"; r.outcomes[f.base].Kind == kindCommand {
			step.Rule = "B-CatchAll-Request-Loose"
		}
		handler := &r.frames[r.interrupter(i)]
		step.Outcome = fmt.Sprintf("is interrupted in argument %d of %s", handler.at, r.nameOfOperator(r.outcomes[handler.base]))
	}
	return step
}

func (r *run) nameOfOperator(operator value) string {
	if operator.Kind == kindCommand {
		return r.tree.Commands[operator.Code].Name
	}
	return cmp.Or(r.functions[operator.Code].name, "a suspension")
}

func (r *run) Take(i int) semantics.Step {
	step := r.Peek(i)
	if r.events = nil; r.outcome == nil {
		r.counter = (r.counter + 1) % r.quantum
	}
	var call string
	if r.outcome == nil && !r.options.Quiet {
		call = "`" + r.nameOfOperator(r.outcomes[r.top().base]) + "`"
	}
	if r.step(i); r.cut == nil {
		r.cut = semantics.CutOf(r.ctx)
	}
	if r.output != "" && r.options.Output != nil {
		_, _ = io.WriteString(r.options.Output, r.output) // the writer's owner sees its errors
	}
	step.Failure, step.Cut = r.failure, r.cut
	if r.options.Quiet {
		return step
	}
	if r.events = r.accesses.Finish(r.events); r.output != "" {
		r.events = append(r.events, semantics.Event{Kind: semantics.Print, Actor: robot(), Text: r.output, Span: r.at.span})
	}
	if i > 0 {
		step.Events = []semantics.Event{{Kind: semantics.Other, Actor: robot(), Text: step.Outcome + " before " + call, Span: step.Span}}
	} else if call != "" && len(r.events) == 0 {
		step.Events = []semantics.Event{{Kind: semantics.Other, Actor: robot(), Text: "calls " + call, Span: step.Span}}
	}
	step.Events = append(step.Events, r.events...)
	return step
}

func (r *run) View() semantics.View {
	view := semantics.View{Robots: []semantics.Robot{{Actor: robot()}}}
	if results := r.Judge(nil).Results; results != nil {
		view.Robots[0].Result = results[0]
	} else if !r.hasEnded() {
		view.Robots[0].Tasks = []semantics.Task{{Span: r.top().code.span}}
	}
	roots := []value{r.outcome}
	for i := range r.frames {
		roots = append(roots, r.pack(&r.frames[i]))
	}
	cells := r.store.Reach(true, roots...)
	slices.SortFunc(cells, func(a, b *node.Node) int { return cmp.Compare(a.N, b.N) })
	for _, cell := range cells {
		view.Cells = append(view.Cells, semantics.Cell{Name: r.nameOf(cell), Value: r.show(cell.Items[0], maxShown), Span: r.code[cell.Code].span})
	}
	return view
}

func (r *run) Judge([]parse.Span) semantics.Ending {
	if r.failure != nil || r.cut != nil {
		return semantics.Ending{}
	}
	return r.ending()
}

func (m *machine) ending() semantics.Ending {
	if !m.hasEnded() {
		return semantics.Ending{}
	}
	return semantics.Ending{Results: []string{m.show(m.outcome, maxResult)}}
}
