package pictures

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rmlcheck/explore"
	"rmlcheck/parse"
	"rmlcheck/reports/internal/describe"
	"rmlcheck/reports/internal/story"
	"rmlcheck/reports/pictures/internal/figure"
	"rmlcheck/semantics"
)

const defaultWaiters, slideWaiters = 24, 3

// Waits draws who waits for whom after the last step of a finding's run. To
// draw any other run, give a Finding with no Kind. It draws at most
// maxNodes robots, those on a cycle first; if that is 0, Waits chooses.
func Waits(program semantics.Info, f explore.Finding, maxNodes int) Picture {
	return Options{MaxNodes: maxNodes}.Waits(program, f)
}

// Waits is like the function of that name.
func (o Options) Waits(program semantics.Info, f explore.Finding) Picture {
	if o.Slide {
		f.Trace = withoutIdlers(f)
	}
	w := newWaitGraph(f.Trace.Final)
	c := actorNamesOfTraces(program.File, f.Trace)
	drawing := &figure.Figure{
		Title: title(program, subject(f)),
		Notes: []string{fmt.Sprintf("Who waits for whom after %s.", describe.Count(len(f.Trace.Schedule.Choices), "step"))},
		Cause: causeOf(story.Of(f), o.Slide),
		Legend: []figure.Key{
			{Look: figure.BadEnd, Meaning: "on a cycle"},
			{Look: figure.Doomed, Meaning: "waits forever"},
			{Look: figure.BadStep, Meaning: "a wait on the cycle"},
			{Look: figure.Step, Meaning: "any other wait"},
			{Look: figure.Summary, Meaning: "an idle wait, which is intended"},
		},
	}
	shown, waiting := w.involved()
	var hidden []int
	most := cmp.Or(o.MaxNodes, defaultWaiters)
	if o.Slide && o.MaxNodes == 0 && len(shown) > slideWaiters+2 {
		most = slideWaiters
	}
	if len(shown) > most {
		drawing.Notes = append(drawing.Notes, fmt.Sprintf("Drawn: %d of %d that wait or are waited for.", most, len(shown)))
		shown, hidden = shown[:most], shown[most:]
	} else if others := len(w.robots) - len(shown); others > 0 {
		drawing.Notes = append(drawing.Notes, fmt.Sprintf("Not drawn: %d more, which no wait involves.", others))
	}
	if !waiting {
		drawing.Notes[0] = fmt.Sprintf("Nothing waits after %s.", describe.Count(len(f.Trace.Schedule.Choices), "step"))
	}
	over := ended(f.Trace)
	forever := func(task semantics.Task) bool {
		noted := slices.ContainsFunc(f.Notes, func(n semantics.Note) bool { return n.Span == task.Span })
		return task.Waiting && !task.Idle && (over || task.Span == f.Span || noted)
	}
	for from, r := range shown {
		node := c.waiterNode(w.robots[r])
		for _, task := range w.robots[r].Tasks {
			if forever(task) && node.Look == figure.Plain {
				node.Look = figure.Doomed
			}
			target, known := w.target(task)
			if !known {
				continue
			}
			edge := figure.Edge{From: from, To: slices.Index(shown, target), Look: figure.Step,
				Rows: []figure.Row{{Text: "waits for " + short(cmp.Or(task.On, "it"), labelWidth)}}}
			if task.Idle {
				edge.Look, edge.Rows = figure.Summary, nil
			} else if forever(task) && w.component[r] == w.component[target] {
				edge.Look, node.Look = figure.BadStep, figure.BadEnd
			}
			if edge.To >= 0 && !slices.ContainsFunc(drawing.Edges, func(e figure.Edge) bool {
				return e.From == from && e.To == edge.To && e.Look == edge.Look
			}) {
				drawing.Edges = append(drawing.Edges, edge)
			}
		}
		drawing.Nodes = append(drawing.Nodes, node)
	}
	w.joinHidden(drawing, shown, hidden)
	drawing.Sideways = len(shown) <= 3
	if o.Slide && !waiting {
		drawing.Nodes = []figure.Node{{Heading: drawing.Notes[:1]}}
	}
	return o.pictureOf(drawing)
}

// joinHidden adds a block for the robots that are not drawn, so that a cycle through them still closes.
func (w *waitGraph) joinHidden(drawing *figure.Figure, shown, hidden []int) {
	if len(hidden) == 0 {
		return
	}
	block := len(drawing.Nodes)
	drawing.Nodes = append(drawing.Nodes, figure.Node{Look: figure.Stack, Heading: []string{fmt.Sprint(len(hidden), " more")}})
	nodes := map[int]int{}
	for i, r := range slices.Concat(shown, hidden) {
		nodes[r] = min(i, block)
	}
	for _, r := range slices.Concat(shown, hidden) {
		for _, task := range w.robots[r].Tasks {
			target, known := w.target(task)
			edge := figure.Edge{From: nodes[r], To: nodes[target], Look: figure.Step}
			if !task.Idle && w.component[r] == w.component[target] {
				edge.Look = figure.BadStep
			}
			if known && (edge.From == block) != (edge.To == block) &&
				!slices.ContainsFunc(drawing.Edges, func(e figure.Edge) bool { return e.From == edge.From && e.To == edge.To }) {
				drawing.Edges = append(drawing.Edges, edge)
			}
		}
	}
}

// withoutIdlers returns a finding's run with, at its end, no idle wait for a robot that has finished.
func withoutIdlers(f explore.Finding) *explore.Trace {
	trace, w := *f.Trace, newWaitGraph(f.Trace.Final)
	trace.Final.Robots = slices.Clone(trace.Final.Robots)
	for i, robot := range trace.Final.Robots {
		trace.Final.Robots[i].Tasks = slices.DeleteFunc(slices.Clone(robot.Tasks), func(task semantics.Task) bool {
			target, known := w.target(task)
			return task.Idle && known && len(w.robots[target].Tasks) == 0
		})
	}
	return &trace
}

func (c *actorNames) waiterNode(robot semantics.Robot) figure.Node {
	node := figure.Node{Heading: []string{c.name(robot.Actor)}}
	if len(robot.Tasks) == 0 {
		node.Heading = append(node.Heading, describe.Finished(robot))
	}
	for _, task := range robot.Tasks {
		text := c.task(task)
		if task.For.Name != "" && !task.Span.IsZero() { // an edge says for whom
			text, _, _ = strings.Cut(task.Span.Text(), "\n")
			text = describe.Clip(parse.Printable(text), labelWidth)
		}
		node.Rows = append(node.Rows, figure.Row{Name: short(task.Thread, nameWidth), Text: text, Aside: describe.Place(task.Span, c.file)})
	}
	node.Rows = limited(slices.Compact(node.Rows), storeRows)
	return node
}

// A waitGraph has an edge from each robot to those that it waits for.
type waitGraph struct {
	robots []semantics.Robot
	index  map[string]int
	// component is the same for robots on one cycle.
	component []int
}

func (w *waitGraph) target(task semantics.Task) (int, bool) {
	target, known := w.index[task.For.Name]
	return target, known && task.Waiting
}

// newWaitGraph finds the strongly connected components as Kosaraju does.
func newWaitGraph(view semantics.View) *waitGraph {
	w := &waitGraph{robots: view.Robots, index: map[string]int{}, component: make([]int, len(view.Robots))}
	for r, robot := range w.robots {
		w.index[robot.Actor.Name] = r
	}
	var finished []int
	waiters, seen := make([][]int, len(w.robots)), make([]bool, len(w.robots))
	var forward func(r int)
	var backward func(r, component int)
	forward = func(r int) {
		if seen[r] {
			return
		}
		seen[r] = true
		for _, task := range w.robots[r].Tasks {
			if target, known := w.target(task); known {
				waiters[target] = append(waiters[target], r)
				forward(target)
			}
		}
		finished = append(finished, r)
	}
	backward = func(r, component int) {
		if w.component[r] == 0 {
			w.component[r] = component
			for _, waiter := range waiters[r] {
				backward(waiter, component)
			}
		}
	}
	for r := range w.robots {
		forward(r)
	}
	for _, r := range slices.Backward(finished) {
		backward(r, r+1)
	}
	return w
}

// involved lists the robots on a cycle, and then the others that wait or are
// waited for. If none waits, it lists all.
func (w *waitGraph) involved() (robots []int, waiting bool) {
	rank := make([]int, len(w.robots))
	for r, robot := range w.robots {
		for _, task := range robot.Tasks {
			if task.Waiting {
				rank[r], waiting = max(rank[r], 1), true
			}
			if target, known := w.target(task); known {
				rank[target] = max(rank[target], 1)
				if !task.Idle && w.component[r] == w.component[target] {
					rank[r] = 2
				}
			}
		}
	}
	for r := range w.robots {
		if rank[r] > 0 || !waiting {
			robots = append(robots, r)
		}
	}
	slices.SortStableFunc(robots, func(a, b int) int { return rank[b] - rank[a] })
	return robots, waiting
}
