package algol

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"rmlcheck/interp/internal/accesses"
	"rmlcheck/parse"
	syntax "rmlcheck/parse/algol"
	"rmlcheck/semantics"
)

// A derivation is cut once it has so many transitions, or so many rules and names in all.
const maxTransitions, maxRules = 100_000, 2_000_000

// A run takes one transition in each step. A program that is final from the start has
// one step all the same, which prints it.
type run struct {
	machine
	options semantics.RunOptions
	ready   []int // the sides, leftmost first
	printed bool
	actors  map[string]bool // all that have stepped

	labels    map[int64]string
	namesakes map[string]int

	derivation *semantics.Derivation
	rules      int
}

func (p *program) Start(ctx context.Context, options semantics.RunOptions) semantics.Run {
	return p.newRun(ctx, options)
}

func (p *program) newRun(ctx context.Context, options semantics.RunOptions) *run {
	r := &run{machine: p.newMachine(ctx, options.Fuel), options: options, actors: map[string]bool{}, labels: map[int64]string{}, namesakes: map[string]int{}}
	r.keepsNames, r.sides = !options.Quiet && p.free, []side{{focus: p.term, name: "main"}}
	r.refocus(0)
	r.findReady()
	return r
}

// Derive implements [semantics.Deriver]. A transition has one chain of rules, which is never cut.
func (p *program) Derive(ctx context.Context, _ int, options semantics.RunOptions) (semantics.Run, *semantics.Derivation, error) {
	options.Quiet = false
	r := p.newRun(ctx, options)
	r.derivation = &semantics.Derivation{File: p.info.File, Steps: []semantics.SmallStep{}}
	return r, r.derivation, nil
}

// label renames a declared name apart from its namesakes.
func (r *run) label(name term) string {
	if r.labels[name.N] == "" {
		label := r.nameOf(name)
		if r.namesakes[label]++; r.namesakes[label] > 1 {
			label = fmt.Sprint(label, "_", r.namesakes[label])
		}
		r.labels[name.N] = label
	}
	return r.labels[name.N]
}

// isIdle reports whether there is nothing to do but to print, or to tell of a limit.
func (m *machine) isIdle() bool { return m.cut != nil || m.isDone(0) && m.stuck == nil }

func (r *run) findReady() {
	if r.ready = r.ready[:0]; r.isIdle() && !r.printed {
		r.ready = append(r.ready, 0)
		return
	}
	for i := range r.sides {
		if !r.isOver() && r.isReady(i) {
			r.ready = append(r.ready, i)
		}
	}
}

func (r *run) Ready() int { return len(r.ready) }

func (r *run) Peek(choice int) semantics.Step {
	i := r.ready[choice]
	step := semantics.Step{Actor: semantics.Actor{Name: r.sides[i].name}, Span: r.sites[r.siteOf(i)].Span, Rule: "final"}
	if !r.isIdle() {
		step.Rule = r.axiom(i)
	}
	return step
}

func (r *run) Take(choice int) semantics.Step {
	i, step := r.ready[choice], r.Peek(choice)
	if r.work, r.accesses, r.logs = 0, r.accesses[:0], 0; !r.options.Quiet {
		r.logs, r.actors[step.Actor.Name] = 1, true
	}
	switch {
	case r.isIdle():
	case r.derivation == nil:
		r.transition(i)
	default:
		r.record(i, step)
	}
	if !r.options.Quiet {
		step.Events = append(step.Events, r.accessEvents(step.Actor)...)
	}
	if r.cut == nil && r.ctx.Err() != nil {
		r.cut = semantics.CutOf(r.ctx)
	}
	if r.printed = r.isOver() || r.isIdle(); r.printed && !r.isOver() {
		r.print(&step)
	}
	step.Failure, step.Cut = r.failure, r.cut
	r.findReady()
	return step
}

// accessEvents tells what the last transition fetched and assigned.
func (r *run) accessEvents(actor semantics.Actor) []semantics.Event {
	var filter accesses.Filter[term, access]
	var told []access
	for _, a := range r.accesses {
		if a.value != nil {
			told = filter.Add(told, a.kind(), a.cell, a)
		}
	}
	var events []semantics.Event
	for _, a := range filter.Finish(told) {
		events = append(events, semantics.Event{Kind: a.kind(), Actor: actor, Cell: r.label(a.cell), Text: r.showValue(a.value), Span: r.sites[a.site].Span})
	}
	return events
}

func (a access) kind() semantics.EventKind {
	if a.old != nil {
		return semantics.Write
	}
	return semantics.Read
}

func (r *run) print(step *semantics.Step) {
	line := r.result() + "\n"
	if r.options.Output != nil {
		_, _ = io.WriteString(r.options.Output, line) // the writer's owner sees its errors
	}
	if !r.options.Quiet {
		step.Events = append(step.Events, r.printing(line))
	}
}

func (p *program) printing(line string) semantics.Event {
	return semantics.Event{Kind: semantics.Print, Actor: semantics.Actor{Name: "main"}, Text: line, Span: p.sites[0].Span}
}

// record takes a transition, and adds it to the derivation.
func (r *run) record(i int, step semantics.Step) {
	d, finish := r.derivation, r.explain(i, step)
	if result := r.transition(i); !r.isOver() {
		small := finish(result)
		d.Steps, r.rules = append(d.Steps, small), r.rules+len(small.Rules)+len(small.Sigma)
		if !r.isIdle() && (len(d.Steps) >= maxTransitions || r.rules >= maxRules) {
			r.cut = &semantics.Cut{Limit: semantics.LimitSize, Message: fmt.Sprintf("the run took %d transitions and did not end", len(d.Steps))}
		}
	}
	d.Failure = r.failure
}

func (r *run) View() semantics.View {
	view := semantics.View{Facts: r.facts()}
	var roots []term
	for i, s := range r.sides {
		robot := semantics.Robot{Actor: semantics.Actor{Name: s.name}}
		task := semantics.Task{Span: r.sites[r.siteOf(i)].Span, Waiting: !r.isOver() && !slices.Contains(r.ready, i), On: "its test"}
		switch roots = append(roots, s.focus, s.stack); {
		case r.isDone(i) && i == 0:
			robot.Result = r.result()
		case r.isDone(i):
			robot.Result = "ret " + r.showValue(s.focus.Items[0])
		case s.forks:
			task.On, task.Idle = "its two sides", true
			fallthrough
		default:
			robot.Tasks = []semantics.Task{task}
		}
		view.Robots = append(view.Robots, robot)
	}
	for name := range r.actors {
		if !slices.ContainsFunc(r.sides, func(s side) bool { return s.name == name }) {
			view.Robots = append(view.Robots, semantics.Robot{Actor: semantics.Actor{Name: name}})
		}
	}
	slices.SortFunc(view.Robots, func(a, b semantics.Robot) int { return cmp.Compare(a.Actor.Name, b.Actor.Name) })
	cells := r.store.Reach(true, roots...)
	slices.SortFunc(cells, func(a, b term) int { return cmp.Compare(a.N, b.N) })
	for _, cell := range cells {
		if site := r.sites[cell.Code]; site.Form != syntax.New {
			view.Cells = append(view.Cells, semantics.Cell{Name: r.label(cell), Value: r.showValue(*r.store.At(cell)), Span: site.Span})
		}
	}
	return view
}

func (r *run) Judge(only []parse.Span) semantics.Ending {
	return r.ending(func(site int32) bool { return only == nil || slices.Contains(only, r.sites[site].Span) })
}
