package aeff

import (
	"cmp"
	"slices"

	"rmlcheck/semantics"
)

// processes returns the leaves of the tree, in order of name if they have names.
func (c *config) processes() []node {
	leaves := slices.DeleteFunc(slices.Clone(c.nodes), func(n node) bool { return n.process == nil })
	if leaves[0].who != nil {
		slices.SortFunc(leaves, func(a, b node) int { return slices.Compare(lineage(a.who), lineage(b.who)) })
	}
	return leaves
}

// layers lists the wrappers and the threads of a process, outermost first, and
// so with what is suspended last.
func (p *process) layers() (wrappers, threads []*term) {
	wrappers, threads = slices.Clone(p.wrappers()), []*term{p.thread()}
	for s := p.suspended(); s.kind == kSuspended; s = s.kids[3] {
		wrappers, threads = append(wrappers, s.kids[1].kids...), append(threads, s.kids[2])
	}
	return wrappers, threads
}

func (m *machine) view(c *config) semantics.View {
	var view semantics.View
	channels := map[[2]string]int{}
	post := func(from, to, signal *term) {
		channel := semantics.Channel{From: actorOf(from), To: actorOf(to)}
		i := remember(channels, [2]string{channel.From.Name, channel.To.Name}, func() int {
			view.Channels = append(view.Channels, channel)
			return len(view.Channels) - 1
		})
		view.Channels[i].Messages = append(view.Channels[i].Messages, briefSignal(signal))
	}
	for _, n := range c.nodes {
		for _, signal := range n.signals() {
			post(sender(signal), nil, signal)
		}
	}
	for _, n := range c.processes() {
		wrappers, _ := n.process.layers()
		for _, w := range wrappers {
			if w.kind == kSignal {
				post(n.who, nil, w)
			}
		}
		for _, w := range slices.Backward(wrappers) {
			if w.kind == kInterrupt {
				post(sender(w), n.who, w)
			}
		}
		view.Robots = append(view.Robots, m.robot(n))
		view.Cells = append(view.Cells, n.process.cellViews()...)
	}
	return view
}

func (m *machine) robot(n node) semantics.Robot {
	p, robot := n.process, semantics.Robot{Actor: actorOf(n.who)}
	switch thread := p.thread(); {
	case blocked(thread):
		robot.Tasks = []semantics.Task{{Span: thread.code.where(), Waiting: true, On: awaited(thread), Idle: thread.code.idle}}
	case runnable(thread):
		robot.Tasks = []semantics.Task{{Span: threadSite(thread).where()}}
	case !m.millet:
		robot.Result = p.result()
	}
	for i, w := range p.wrappers() {
		switch {
		case w.kind == kSpawn, i > 0 && triggers(p.wrappers()[i-1], w):
			robot.Tasks = append(robot.Tasks, semantics.Task{Span: w.code.where()})
		case w.kind == kInstalled && (!blocked(p.thread()) || p.thread().kids[1].n != w.kids[2].n):
			robot.Tasks = append(robot.Tasks, semantics.Task{Span: w.code.where(), Waiting: true, On: "interrupt " + w.code.operation.Name, Idle: true})
		}
	}
	return robot
}

func awaited(thread *term) string { return "interrupt " + thread.kids[1].code.operation.Name }

func cellName(ref *term) string { return cmp.Or(ref.code.text, "a ref") }

func (p *process) cellViews() []semantics.Cell {
	cells := make([]semantics.Cell, len(p.cells()))
	finder := rewriter{replace: func(t *term) *term {
		if t.kind == kRef {
			cells[t.n] = semantics.Cell{Name: cellName(t), Value: brief(p.cells()[t.n], p.cells()), Span: t.code.where()}
		}
		if t.may&holdsRef == 0 {
			return t
		}
		return nil
	}}
	finder.rewrite(p.term)
	slices.SortStableFunc(cells, func(a, b semantics.Cell) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return cells
}
