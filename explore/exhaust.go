package explore

import (
	"cmp"
	"context"
	"slices"

	"rmlcheck/explore/internal/memory"
	"rmlcheck/semantics"
)

const (
	// defaultDepth stops a search that has no other limit. An endless counter
	// would take minutes to fill the memory.
	defaultDepth = 4_000_000
	// probeStates is the size of the unreduced search that may follow a reduced one.
	probeStates = 10_000
	// keptShare is the part of the memory limit that kept edges may take, and
	// keptForOutputs the most that they take if only the outputs need them.
	keptShare      = 4
	keptForOutputs = 256 << 20
)

// An exhaustive search, and the analysis after it.
type exhaustive struct {
	*search
	system  semantics.System
	options Options
	phases  *phases
}

// exhaust tries every schedule.
func exhaust(ctx context.Context, system semantics.System, options Options) (*Result, error) {
	x, err := newExhaustive(ctx, system, options)
	if err != nil {
		return nil, err
	}
	if options.First {
		x.enough = func(*search) bool { return x.hasFinding() }
	}
	stop := x.meter.report(options.Progress)
	defer stop()
	x.run()
	if x.stopped.Load() && x.options.First && x.hasFinding() {
		x.cut = firstCut()
	}
	return x.analyse(), nil
}

func newExhaustive(ctx context.Context, system semantics.System, options Options) (*exhaustive, error) {
	x := &exhaustive{system: system, options: options, phases: &phases{}}
	x.phases.enter(ctx)
	mode := semantics.Mode{Reduce: !options.NoReduce, Fuel: options.Fuel}
	if options.Observe != nil {
		mode.Observation = *options.Observe
	}
	space, err := system.Open(x.phases, mode)
	if err != nil {
		return nil, err
	}
	x.search = newSearch(ctx, space, space.Initial(), searchOptions{workers: options.workers(), maxStates: options.MaxStates, strict: mode.Fair})
	if options.MaxStates == 0 && options.MaxMemory == 0 {
		x.maxDepth = defaultDepth
	}
	g := x.graph
	g.replayer = &replayer{ctx: context.WithoutCancel(ctx), system: system, fuel: options.Fuel}
	room := options.MaxMemory
	if room <= 0 {
		room = memory.Default()
	}
	if room /= keptShare; options.Observe == nil {
		room = min(room, keptForOutputs)
	}
	g.kept.room, g.kept.wanted = room/edgeBytes, options.Observe != nil
	return x, nil
}

func (x *exhaustive) reports(kind semantics.Kind) bool { return !slices.Contains(x.options.Skip, kind) }

func (x *exhaustive) hasFinding() bool {
	return len(x.results) > 1 && x.reports(semantics.DivergentResult) ||
		slices.ContainsFunc(x.sightings, func(s sighting) bool { return !s.kind.IsWarning() && x.reports(s.kind) })
}

// phase runs a part of the analysis that can be cut short. Between such parts,
// nothing cuts a step.
func (x *exhaustive) phase(part func(context.Context)) {
	ctx, cancel := withGrace(x.ctx)
	defer cancel()
	x.phases.enter(ctx)
	part(ctx)
	x.phases.enter(context.WithoutCancel(x.ctx))
}

func (x *exhaustive) analyse() *Result {
	g := x.graph
	x.workers, x.queue, g.worker.spare = nil, nil, nil
	r := &Result{States: int64(g.Len()), Transitions: x.transitions}
	x.noteGrowth()
	x.phase(func(ctx context.Context) {
		if !x.findTraps(ctx) {
			x.cut = cmp.Or(x.cut, memory.Refusal(ctx))
		}
	})
	x.phase(func(ctx context.Context) { r.Outputs = x.outputs(ctx) })
	r.Findings = x.findings()
	if x.reports(semantics.DivergentOutput) {
		if f := x.divergentOutput(r.Outputs); f != nil {
			r.Findings = append(r.Findings, *f)
		}
	}
	if len(x.results) > 1 && x.reports(semantics.DivergentResult) {
		r.Findings = append(r.Findings, g.divergentResult(x.results))
	}
	sortFindings(r.Findings)
	for _, end := range x.results {
		r.Results = append(r.Results, end.values)
	}
	slices.SortFunc(r.Results, slices.Compare)
	if x.options.Observe != nil {
		r.Graph = g
	}
	r.Cut = x.cut
	return r
}

// noteGrowth adds to a cut what made the search large.
func (x *exhaustive) noteGrowth() {
	g := x.graph
	grower, ok := g.worker.space.(semantics.Grower)
	if !ok || x.cut == nil || len(x.cut.Notes) > 0 || x.cut.Limit == semantics.LimitFirst {
		return
	}
	x.cut = &semantics.Cut{Limit: x.cut.Limit, Message: x.cut.Message, Notes: grower.Growth(g.state(Node(g.Len()-1)), g.layout.Values())}
}

func (x *exhaustive) outputs(ctx context.Context) *Outputs {
	switch {
	case x.ends == 0:
		return outputsFrom(nil)
	case !x.prints:
		return outputsFrom([]string{""})
	}
	outputs, cut := outputsOf(ctx, x.graph)
	x.cut = cmp.Or(x.cut, cut)
	return outputs
}

func (x *exhaustive) divergentOutput(outputs *Outputs) *Finding {
	f := divergence(x.ctx, x.graph, outputs)
	if f == nil {
		if x.cut == nil && outputs.automaton().Plural() {
			x.cut = cmp.Or(memory.Refusal(x.ctx), &semantics.Cut{Limit: semantics.LimitSize, Message: "the outputs differ, but no two runs were found to show it"})
		}
		return nil
	}
	tidy := func(t *Trace) *Trace {
		trace, _ := x.graph.replayer.replay(x.graph.replayer.shrink(x.ctx, f.Finding, t.Schedule.Choices), 0)
		return trace
	}
	return cmp.Or(describeDivergence(tidy(f.Trace), tidy(f.Other)), f)
}
