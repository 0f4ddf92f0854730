package specs

import (
	"context"
	"fmt"
	"slices"

	"rmlcheck/explore"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
	"rmlcheck/specs/internal/monitor"
	"rmlcheck/specs/internal/product"
)

// decideRuns decides always, possibly, never and ltl, by looking for a run on
// which the test is false (always, ltl) or true (possibly, never).
func (e *evidence) decideRuns(ctx context.Context, c *check) {
	form := c.line.Form
	negate := form == claim.Always || form == claim.LTL
	var monitors []monitor.Monitor
	switch {
	case c.line.Output == nil:
		monitors = append(monitors, monitor.NewLTL(c.line, negate, e.Program.Root))
	case negate:
		monitors = append(monitors, monitor.NewOutput(c.output, true), monitor.Endless)
	default:
		monitors = append(monitors, monitor.NewOutput(c.output, false))
	}
	run, cut := e.findRun(ctx, c, monitors)
	switch {
	case run != nil:
		e.show(ctx, c, run)
		c.decide(form == claim.Possibly, "%s", describeRun(c, run, e.Program.Root))
	case cut != nil:
		c.leaveOpen(cut)
	case c.needsFair && !e.fair:
		// The fair search comes next.
	case negate:
		c.decide(true, "it holds on every run")
	default:
		c.decide(form == claim.Never, "no run %s", describeTest(c))
	}
	if e.horizon != nil {
		return // the probe saw every event
	}
	missing := slices.DeleteFunc(slices.Clone(c.line.Events), func(event *claim.Event) bool {
		produced, cut := e.graph.Produces(ctx, func(seen semantics.Event) bool { return event.Matches(seen, e.Program.Root) })
		return produced || cut != nil
	})
	if c.unseen = len(missing) > 0; e.Complete() {
		c.absent = missing
	}
}

// findRun returns a run that a monitor accepts, or else what kept it from
// seeing all runs. It sets needsFair if only a fair search can tell.
func (e *evidence) findRun(ctx context.Context, c *check, monitors []monitor.Monitor) (*product.Run, *semantics.Cut) {
	for _, m := range monitors {
		search := product.NewSearch(ctx, e.graph, m)
		run := search.Finite()
		if run == nil && search.Cut() == nil && search.MayLoop() {
			cyclic, cut := e.graph.Cyclic(ctx)
			if cut != nil {
				return nil, e.cutOr(cut)
			}
			if c.needsFair = c.needsFair || cyclic; cyclic && e.fair {
				run = search.Lasso()
			}
		}
		if cut := search.Cut(); cut != nil {
			return nil, e.cutOr(cut)
		}
		if run != nil {
			return run, nil
		}
	}
	return nil, e.Cut
}

// cutOr returns why the search was cut, or else why what followed it was.
func (e *evidence) cutOr(later *semantics.Cut) *semantics.Cut {
	if e.Cut != nil {
		return e.Cut
	}
	return later
}

// show gives the claim its trace. A mere prefix is finished, so that its replay stops.
func (e *evidence) show(ctx context.Context, c *check, run *product.Run) {
	c.Trace, c.Decisive = e.Graph.Trace(run.Path, run.Loop), 0
	if !run.Prefix {
		return
	}
	if whole := e.graph.Finish(ctx, run.Path); len(whole.Path)+len(whole.Loop) > len(run.Path) {
		if c.line.Output == nil {
			c.Decisive = len(c.Trace.Steps)
		}
		c.Trace = e.Graph.Trace(whole.Path, whole.Loop)
	}
}

func (e *evidence) decideInvariant(ctx context.Context, c *check, index int) {
	switch n, violated := e.Graph.Violation(index); {
	case violated:
		e.show(ctx, c, &product.Run{Path: e.Graph.Path(n), Prefix: true})
		c.decide(false, "a run reaches a state in which `%s` is false", c.line.ArgumentSpan.Text())
	case !e.Complete():
		c.leaveOpen(e.Cut)
	default:
		c.decide(true, "it holds in every state between steps")
	}
}

// describeTest returns what a run does if the test is true of it.
func describeTest(c *check) string {
	switch events := c.line.Events; {
	case c.line.Output != nil:
		return "ends with " + describeOutput(c)
	case c.line.Formula.Op == claim.Finally:
		return fmt.Sprintf("has the event `%s`", events[0].Span.Text())
	default:
		return fmt.Sprintf("has `%s` before `%s`", events[0].Span.Text(), events[len(events)-1].Span.Text())
	}
}

func describeOutput(c *check) string {
	switch {
	case c.output.Regexp != nil:
		return fmt.Sprintf("an output that matches /%s/", c.output.Regexp)
	case c.line.Argument != "":
		return "the output in " + c.line.Argument
	}
	return "the output " + quote(c.output.Literal)
}

// describeRun says what the claim's trace shows.
func describeRun(c *check, run *product.Run, root string) string {
	subject := "a run " + fate(c.Trace)
	switch line := c.line; {
	case line.Form == claim.Possibly || line.Form == claim.Never:
		return "a run " + describeTest(c)
	case c.Trace.Omitted:
		return "a run breaks the claim"
	case line.Form == claim.LTL && run.Prefix:
		return "a run breaks the formula, whatever follows"
	case line.Form == claim.LTL:
		return "the formula is false of a run that " + fate(c.Trace)
	case line.Output != nil && run.Prefix && fate(c.Trace) != ends:
		return fmt.Sprintf("a run prints %s, so it cannot end with %s", quoteFrom(c.Trace.Output, c.output.Literal), describeOutput(c))
	case line.Output != nil && fate(c.Trace) != ends:
		return fmt.Sprintf("%s, so it does not end with %s", subject, describeOutput(c))
	case line.Output != nil:
		return fmt.Sprintf("a run prints %s, not %s", quoteFrom(c.Trace.Output, c.output.Literal), describeOutput(c))
	}
	first, second := c.line.Events[0], c.line.Events[len(c.line.Events)-1]
	switch {
	case run.Prefix:
		return fmt.Sprintf("a run has `%s` with no `%s` before it", second.Span.Text(), first.Span.Text())
	case occurs(first, c.Trace, root):
		return fmt.Sprintf("%s without the event `%s`", subject, second.Span.Text())
	}
	return fmt.Sprintf("%s without the event `%s`", subject, first.Span.Text())
}

const (
	ends       = "ends"
	unfinished = "goes on"
)

func fate(trace *explore.Trace) string {
	canStep := func(robot semantics.Robot) bool {
		return slices.ContainsFunc(robot.Tasks, func(task semantics.Task) bool { return !task.Waiting })
	}
	switch steps := trace.Steps; {
	case trace.Schedule.Loop > 0:
		return "goes on forever"
	case len(steps) > 0 && steps[len(steps)-1].Failure != nil:
		return "fails"
	case slices.ContainsFunc(trace.Final.Robots, canStep):
		return unfinished
	}
	return ends
}

func occurs(event *claim.Event, trace *explore.Trace, root string) bool {
	return slices.ContainsFunc(trace.Steps, func(step semantics.Step) bool {
		return slices.ContainsFunc(step.Events, func(e semantics.Event) bool { return event.Matches(e, root) })
	})
}
