package specs

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"rmlcheck/explore"
	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
	"rmlcheck/specs/internal/monitor"
	"rmlcheck/specs/internal/product"
)

// decideRuns decides always, possibly, never and ltl, by looking for a run on
// which the test is false (always, ltl) or true (possibly, never).
func (e searchResult) decideRuns(ctx context.Context, c *check, firstInvariant int) {
	conditions := c.line.Conditions()
	if len(conditions) > 0 {
		e.graph = e.graph.WithConditions(conditions, firstInvariant)
	}
	form := c.line.Form
	negate := form == claim.Always || form == claim.LTL
	var monitors []monitor.Monitor
	switch {
	case c.line.Output == nil:
		monitors = append(monitors, monitor.NewLTL(c.line, negate, e.Program.Root, e.graph.Initial()...))
	case negate:
		monitors = append(monitors, monitor.NewOutput(c.output, true), monitor.Endless)
	default:
		monitors = append(monitors, monitor.NewOutput(c.output, false))
	}
	run, cut := e.findRun(ctx, c, monitors)
	switch {
	case run != nil && len(conditions) > 0 && form == claim.LTL && monitors[0].Traits(0)&monitor.Settled != 0:
		c.decide(false, "the formula is false at the start, where no condition holds as no name is bound yet; to rule a state out, write `G not {…}`")
	case run != nil:
		e.show(ctx, c, run)
		c.decide(form == claim.Possibly, "%s", describeRun(c, run, e.Program.Root))
		e.tellConditions(ctx, c)
		if form == claim.Always && c.line.Output != nil && c.output.Regexp == nil && !c.Trace.Omitted {
			c.Difference = difference(c.Trace.Output, c.output.Literal)
		}
	case cut != nil:
		c.leaveOpen(cut)
	case c.needsFair && !e.fair:
		// The fair search comes next.
	case negate:
		c.decide(true, "it holds on every run")
	default:
		c.decide(form == claim.Never, "no run %s", describeTest(c))
	}
	if c.vacuous = nil; c.Status == Pass && e.Complete() {
		e.findVacuity(ctx, c, firstInvariant)
	}
	if e.stopAt != nil {
		return // the unreduced search saw every event
	}
	missing := slices.DeleteFunc(slices.Clone(c.line.Events), func(event *claim.Event) bool {
		produced, cut := e.graph.Produces(ctx, func(seen semantics.Event) bool { return event.Matches(seen, e.Program.Root) })
		return produced || cut != nil || event.Kind == claim.Condition
	})
	if c.unseen = len(missing) > 0; e.Complete() {
		c.absent = missing
	}
}

// findVacuity notes why a claim that holds may have tested nothing.
func (e *searchResult) findVacuity(ctx context.Context, c *check, firstInvariant int) {
	for i, condition := range c.line.Conditions() {
		if e.graph.NeverBound(ctx, firstInvariant+i) {
			c.vacuous = append(c.vacuous, semantics.Note{Span: condition.Span, Text: "this condition was checked in no state: " + neverBound})
		}
	}
	for _, f := range c.line.Formula.Parts() {
		// An event that no run has gets a warning of its own.
		if f.Op != claim.Implies || len(c.vacuous) > 0 || f.Left.Op == claim.Atom && c.line.Events[f.Left.Event].Kind != claim.Condition {
			continue
		}
		premise, probe := &claim.Line{Events: c.line.Events, Formula: &claim.Formula{Op: claim.Finally, Left: f.Left}}, &check{}
		run, cut := e.findRun(ctx, probe, []monitor.Monitor{monitor.NewLTL(premise, false, e.Program.Root, e.graph.Initial()...)})
		if run == nil && cut == nil && (e.fair || !probe.needsFair) {
			c.vacuous = append(c.vacuous, semantics.Note{Span: f.Premise, Text: "this never holds, so what follows `->` was not tested"})
		}
	}
}

const neverBound = "no run gets as far as binding all its names"

// findRun returns a run that a monitor accepts, or else what kept it from
// seeing all runs. It sets needsFair if only a fair search can tell.
func (e *searchResult) findRun(ctx context.Context, c *check, monitors []monitor.Monitor) (*product.Run, *semantics.Cut) {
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
func (e *searchResult) cutOr(later *semantics.Cut) *semantics.Cut {
	if e.Cut != nil {
		return e.Cut
	}
	return later
}

// show gives the claim its trace. A mere prefix is finished, so that its replay stops.
func (e *searchResult) show(ctx context.Context, c *check, run *product.Run) {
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
	c.Trace.Schedule.Stops = fate(c.Trace) == unfinished
}

func (e *searchResult) decideInvariant(ctx context.Context, c *check, index int) {
	switch n, violated := e.Graph.Violation(index); {
	case violated:
		e.show(ctx, c, &product.Run{Path: e.Graph.Path(n), Prefix: true})
		e.blameInvariant(ctx, c, e.Graph.Trace(e.Graph.Path(n), nil))
	case !e.Complete():
		c.leaveOpen(e.Cut)
	default:
		c.decide(true, "it holds in every state between steps")
		if c.vacuous = nil; e.graph.NeverBound(ctx, index) {
			c.Message, c.vacuous = "it was checked in no state", []semantics.Note{{Span: c.Span, Text: "this invariant was checked in no state: " + neverBound}}
		}
	}
}

// describeTest returns what a run does if the test is true of it.
func describeTest(c *check) string {
	switch events := c.line.Events; {
	case c.line.Output != nil:
		return "ends with " + describeOutput(c)
	case events[0].Kind == claim.Condition:
		return fmt.Sprintf("comes to a state where `%s`", events[0].Expression().Text())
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
	case first.Kind == claim.Condition:
		return fmt.Sprintf("%s without a state where `%s`", subject, first.Expression().Text())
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

// decideFindings decides no and finds.
func (e *searchResult) decideFindings(c *check) {
	line := c.line
	ofKind := slices.DeleteFunc(slices.Clone(e.Findings), func(f explore.Finding) bool { return !c.concerns(f.Kind) })
	wanted := slices.DeleteFunc(slices.Clone(ofKind), func(f explore.Finding) bool {
		return line.Number != "" && strconv.Itoa(f.Span.Line()) != strings.TrimLeft(line.Number, "0")
	})
	switch {
	case len(wanted) > 0:
		first := wanted[0]
		c.Findings, c.Trace = wanted, first.Trace
		c.decide(line.Form == claim.Finds, "%s%s: %s", first.Kind, at(first), first.Message)
	case !e.Complete():
		c.leaveOpen(e.Cut)
	case line.Kind == "":
		c.decide(true, "there are no findings")
	case len(ofKind) > 0:
		c.decide(false, "there is no %s on line %s, but there is one%s", line.Kind, line.Number, at(ofKind[0]))
	default:
		c.decide(line.Form == claim.No, "there is no %s", line.Kind)
	}
}

// at says where a finding is, if it has a place.
func at(f explore.Finding) string {
	if f.Span.IsZero() {
		return ""
	}
	return fmt.Sprintf(" at %s:%d", f.Span.File(), f.Span.Line())
}

// decideCount decides a claim on the number of outputs. A cut search gives a lower bound.
func (e *searchResult) decideCount(ctx context.Context, c *check) {
	wanted, _ := new(big.Int).SetString(c.line.Number, 10)
	count, finite := e.Outputs.Count()
	order := 1
	if finite {
		order = count.Cmp(wanted)
	}
	switch relation := c.line.Relation; {
	case order >= 0 && relation == ">=":
		c.decide(true, "%s", e.describeOutputs())
	case order > 0:
		c.decide(false, "%s", e.describeOutputs())
		if wanted.Cmp(big.NewInt(listedOutputs)) < 0 {
			surplus := int(wanted.Int64())
			if first := e.Outputs.First(surplus + 1); len(first) > surplus {
				c.Trace = e.runPrinting(ctx, first[surplus])
			}
		}
	case !e.Complete():
		c.leaveOpen(e.Cut)
	default:
		c.decide(order == 0 || relation == "<=", "%s", e.describeOutputs())
	}
}

const (
	listedOutputs = 100 // how far to count outputs off in search of one too many
	quotedOutputs = 4   // how many a message shows
	quotedLength  = 120 // bytes
)

func (e *searchResult) describeOutputs() string {
	count, finite := e.Outputs.Count()
	var texts []string
	for _, text := range e.Outputs.First(quotedOutputs + 1) {
		texts = append(texts, quote(text))
	}
	if len(texts) > quotedOutputs {
		texts[quotedOutputs] = "…"
	}
	atLeast, list := "", strings.Join(texts, ", ")
	if !e.Complete() {
		atLeast = "at least "
	}
	switch {
	case !finite:
		return "there are infinitely many outputs: " + list
	case len(texts) == 0 && e.Complete():
		return "there is no output, as no run ends"
	case count.Cmp(big.NewInt(1)) == 0:
		return "there is " + atLeast + "1 output: " + list
	}
	return strings.TrimSuffix("there are "+atLeast+count.String()+" outputs: "+list, ": ")
}

// decideComparison decides outputs within and outputs equal. Each side's cut
// leaves it with too few outputs, never too many.
func (e *searchResult) decideComparison(ctx context.Context, c *check) {
	other := c.reference
	extra, hasExtra, err := e.Outputs.Outside(ctx, other.outputs)
	if hasExtra && other.cut == nil {
		c.Trace = e.runPrinting(ctx, extra)
		c.decide(false, "a run prints %s, which no run of %s does", quoteBeside(extra, other.outputs), other.path)
		c.Difference = difference(extra, other.outputs.First(listedOutputs)...)
		return
	}
	var missing string
	var hasMissing bool
	if err == nil && c.line.Form == claim.Equal {
		missing, hasMissing, err = other.outputs.Outside(ctx, e.Outputs)
	}
	switch {
	case err != nil:
		cut, ok := errors.AsType[*semantics.Cut](err)
		if !ok {
			cut = &semantics.Cut{Limit: semantics.LimitSize, Message: err.Error()}
		}
		c.leaveOpen(e.cutOr(cut))
	case !e.Complete():
		c.leaveOpen(e.Cut)
	case hasMissing:
		c.decide(false, "no run prints %s, which a run of %s does", quoteBeside(missing, e.Outputs), other.path)
	case other.cut != nil && (hasExtra || c.line.Form == claim.Equal):
		c.leaveOpen(other.cut)
	case c.line.Form == claim.Equal:
		c.decide(true, "the outputs are those of %s", other.path)
	case len(e.Outputs.First(1)) == 0:
		c.decide(true, "there is no output, as no run ends")
		c.Warnings = []semantics.Note{{Span: c.Span, Text: "this holds only because no run of " + e.Program.File + " ends"}}
	default:
		c.decide(true, "every output is one of %s", other.path)
	}
}

// runPrinting returns a run that ends with an output, or nil if a limit hides it.
func (e *searchResult) runPrinting(ctx context.Context, output string) *explore.Trace {
	search := product.NewSearch(ctx, e.graph, monitor.NewOutput(claim.Text{Literal: output}, false))
	if run := search.Finite(); run != nil && search.Cut() == nil {
		return e.Graph.Trace(run.Path, nil)
	}
	return nil
}

// quote writes an output as a spec would, shortened if it is long.
func quote(output string) string { return quoteFrom(output, "") }

// quoteBeside is quoteFrom, for the first of some outputs.
func quoteBeside(output string, others *explore.Outputs) string {
	return quoteFrom(output, strings.Join(others.First(1), ""))
}

// quoteFrom is like quote, but keeps the part in which output differs from other.
func quoteFrom(output, other string) string {
	if len(output) <= quotedLength {
		return literal(output)
	}
	same := 0
	for same < min(len(output), len(other)) && output[same] == other[same] {
		same++
	}
	start := min(max(same-quotedLength/4, 0), len(output)-quotedLength)
	end := start + quotedLength
	for start > 0 && !utf8.RuneStart(output[start]) {
		start--
	}
	quoted := literal(strings.ToValidUTF8(output[start:end], ""))
	if start > 0 {
		quoted = "…" + quoted
	}
	if end < len(output) {
		quoted += "…"
	}
	return quoted
}

// literal prefers backquotes to escaped quotes, of which RML's outputs have many.
func literal(text string) string {
	if strings.Contains(text, `"`) && strconv.CanBackquote(text) {
		return "`" + text + "`"
	}
	return strconv.Quote(text)
}

// difference shows the first line in which an output differs from the nearest that was expected.
func difference(output string, expected ...string) (text string) {
	got, nearest := slices.Collect(strings.Lines(output)), -1
	for _, each := range expected {
		want, same := slices.Collect(strings.Lines(each)), 0
		for same < min(len(got), len(want)) && got[same] == want[same] {
			same++
		}
		line := func(lines []string) string {
			if same == len(lines) {
				return "(no more output)"
			}
			if text, whole := strings.CutSuffix(lines[same], "\n"); whole {
				return text
			}
			return lines[same] + "  (no line end)"
		}
		if same > nearest && each != output {
			nearest, text = same, fmt.Sprintf("line %d of the output differs:\n  printed   %.200s\n  expected  %.200s", same+1, line(got), line(want))
		}
	}
	return text
}
