package explore

// The Exhaustive strategy: a breadth-first search, dives at its pauses, and the
// analysis of its graph.
//
// A complete search sees all that the dives do, by shorter runs. So they count only
// if it is cut, and leave no mark on the result otherwise.

import (
	"cmp"
	"context"
	"slices"

	"rmlcheck/explore/internal/bfs"
	"rmlcheck/explore/internal/dive"
	"rmlcheck/explore/internal/graph"
	"rmlcheck/explore/internal/limit"
	"rmlcheck/explore/internal/memory"
	"rmlcheck/explore/internal/outputs"
	"rmlcheck/explore/internal/trace"
	"rmlcheck/semantics"
)

const (
	// defaultDepth stops a search that has no other limit. An endless counter
	// would take minutes to fill the memory.
	defaultDepth = 4_000_000
	// The unreduced search that may follow a reduced one has unreducedFactor times
	// its states, within these bounds.
	minUnreduced, maxUnreduced, unreducedFactor = 1000, 10_000, 4
	// maxSpared bounds the states of a search for fewer faults, after one that was cut.
	maxSpared = 100_000
	// keptShare is the part of the memory limit that kept edges may take, and
	// keptForOutputs the most that they take if only the outputs need them.
	keptShare      = 4
	keptForOutputs = 256 << 20
	// A search seems to follow something that grows if it is this large and deep.
	largeSearch, deepSearch = 1 << 17, 2000
)

type exhaustive struct {
	*job
	search   *bfs.Search
	diver    *dive.Diver
	phases   *limit.Phases
	replayer *trace.Replayer

	// What the search and the dives have seen, as of the last pause.
	sites   []bfs.Site
	ends    []dive.End   // with distinct outputs
	results []bfs.Result // distinct
	// lookedAt is the number of states when it last looked for something that grows.
	lookedAt int
	headroom []byte
}

func (j *job) newExhaustive(ctx context.Context) (*exhaustive, error) {
	x := &exhaustive{job: j, phases: limit.NewPhases(ctx), replayer: trace.NewReplayer(ctx, j.system, j.Fuel)}
	mode := semantics.Mode{Reduce: !j.NoReduce, Fuel: j.Fuel, FaultLimit: j.faultLimit}
	if j.Observe != nil {
		mode.Observation = *j.Observe
	}
	space, err := j.system.Open(x.phases, mode)
	if err != nil {
		return nil, err
	}
	options := bfs.Options{Workers: j.workers(), MaxStates: j.MaxStates, Strict: mode.Fair, KeepEdges: j.Observe != nil}
	if j.MaxStates == 0 && j.MaxMemory == 0 {
		options.MaxDepth = defaultDepth
	}
	room := j.MaxMemory
	if room <= 0 {
		room = memory.Default()
	}
	if room /= keptShare; j.Observe == nil {
		room = min(room, keptForOutputs)
	}
	options.EdgeRoom = room / graph.EdgeBytes
	x.search = bfs.New(ctx, space, space.Initial(), options)
	x.diver = dive.New(x.search)
	return x, nil
}

// exhaust tries every schedule.
func (j *job) exhaust() (*Result, error) {
	x, err := j.newExhaustive(j.ctx)
	if err != nil {
		return nil, err
	}
	defer j.listener.watch(&x.search.Meter)()
	if x.run() {
		x.search.Cut = limit.First()
	}
	x.phases.EndSearch()
	return x.analyse(), nil
}

// run searches, and reports whether it stopped at a first finding.
func (x *exhaustive) run() bool {
	s, dealtWith := x.search, x.news()
	s.Enough = func() bool { return x.news() != dealtWith }
	for pause := x.diver.NextPause(); s.Run(pause) == bfs.Paused; {
		dealtWith = x.news()
		if x.reports(semantics.DivergentOutput) && x.divergentRoutes() == nil {
			x.diver.Cross(x.ctx)
		}
		if x.takeStock() {
			return true
		}
		if s.Graph.Frontier() < pause {
			continue
		}
		if x.headroom == nil {
			x.headroom = memory.Headroom(x.MaxMemory)
		}
		// A Bounded search has done its own sampling.
		for x.Strategy != Bounded && x.diver.Wave(x.ctx) {
			if x.takeStock() {
				return true
			}
		}
		x.lookForGrowth()
		pause = x.diver.NextPause()
	}
	return false
}

// news changes when the search may have seen a finding.
func (x *exhaustive) news() int {
	s := x.search
	count := len(s.Sites) + min(len(s.Results), 2) + min(len(s.Texts.Ends), 2)
	if s.Texts.Crossing != nil {
		count += 1 + int(min(s.Ends, 1))
	}
	return count
}

// gather joins what the search and the dives have seen.
func (x *exhaustive) gather() {
	s, d := x.search, x.diver
	x.sites = slices.Concat(s.Sites, slices.DeleteFunc(slices.Clone(d.Sites), func(site bfs.Site) bool { return s.Saw(site.Key) }))
	x.sites = slices.DeleteFunc(x.sites, func(site bfs.Site) bool { return !x.reports(site.Kind) })
	x.ends, x.results = nil, slices.Clone(s.Results[:min(len(s.Results), 2)])
	for _, end := range s.Texts.Ends[:min(len(s.Texts.Ends), 2)] {
		x.ends = append(x.ends, dive.End{Text: end.Text, Route: bfs.Route{At: end.At}})
	}
	for _, end := range d.Ends {
		if len(x.ends) == 0 || end.Text != x.ends[0].Text {
			x.ends = append(x.ends, end)
		}
	}
	for _, result := range d.Results {
		if len(x.results) == 0 || !slices.Equal(result.Values, x.results[0].Values) {
			x.results = append(x.results, result)
		}
	}
}

// divergentRoutes returns two runs with different outputs, if they are known.
func (x *exhaustive) divergentRoutes() []bfs.Route {
	if len(x.ends) > 1 {
		return []bfs.Route{x.ends[0].Route, x.ends[1].Route}
	}
	return x.diver.Crossed
}

// divergences returns two runs for each kind of divergence that is to be reported.
func (x *exhaustive) divergences() map[semantics.Kind][]bfs.Route {
	runs := map[semantics.Kind][]bfs.Route{}
	if routes := x.divergentRoutes(); routes != nil && x.reports(semantics.DivergentOutput) {
		runs[semantics.DivergentOutput] = routes
	}
	if len(x.results) > 1 && x.reports(semantics.DivergentResult) {
		runs[semantics.DivergentResult] = []bfs.Route{x.results[0].Route, x.results[1].Route}
	}
	return runs
}

// takeStock tells the listener of new findings, and reports whether to stop at them.
func (x *exhaustive) takeStock() bool {
	x.gather()
	divergences := x.divergences()
	x.listener.update(func(p *Progress) { p.Findings = max(p.Findings, len(x.sites)+len(divergences)) })
	if x.First && (len(divergences) > 0 || slices.ContainsFunc(x.sites, func(s bfs.Site) bool { return !s.Kind.IsWarning() })) {
		return true
	}
	if x.Found != nil && x.ctx.Err() == nil {
		// The search is waiting, so the runs are told as they are. They have a
		// replayer of their own, as they take no room in the report.
		unshrunk, cancel := context.WithCancel(x.ctx)
		cancel()
		heard := &trace.Findings{Skip: x.Skip, List: slices.Clone(x.listener.heard.List)}
		x.phases.Uncut(func() { x.explain(unshrunk, trace.NewReplayer(x.ctx, x.system, x.Fuel), heard) })
		x.listener.hear(heard.List)
	}
	return false
}

// explain offers what has been gathered.
func (x *exhaustive) explain(ctx context.Context, r *trace.Replayer, into *trace.Findings) {
	g, divergences := x.search.Graph, x.divergences()
	r.Explain(ctx, g, x.sites, into)
	for _, kind := range semantics.Kinds() {
		if routes := divergences[kind]; routes != nil && into.Wants(bfs.Key{Kind: kind}) {
			r.ExplainDivergence(ctx, g, kind, routes[0].Path(g), routes[1].Path(g), into)
		}
	}
}

// lookForGrowth says what grows, each time that a deep search has doubled.
func (x *exhaustive) lookForGrowth() {
	g := x.search.Graph
	if x.Progress == nil || g.Len() < max(2*x.lookedAt, largeSearch) || x.search.Depth < deepSearch {
		return
	}
	x.lookedAt = g.Len()
	if notes := x.growth(); len(notes) > 0 && dive.Grows(x.ctx, x.search) {
		x.listener.update(func(p *Progress) { p.Growing = notes[0] })
	}
}

func (x *exhaustive) growth() []semantics.Note {
	g := x.search.Graph
	if grower, ok := g.Space().(semantics.Grower); ok {
		return grower.Growth(g.State(graph.Node(g.Len()-1)), g.Values())
	}
	return nil
}

func (x *exhaustive) analyse() *Result {
	s, g := x.search, x.search.Graph
	s.Release()
	r := &Result{States: int64(g.Len()), Transitions: s.Transitions}
	x.replayer.Work = s.Transitions + x.diver.Cost()
	unfinished := s.Cut != nil && s.Cut.Limit != semantics.LimitFirst
	if unfinished && len(s.Cut.Notes) == 0 && s.Cut.Limit != semantics.LimitSampling {
		x.noteGrowth()
	}
	x.phases.Run(func(ctx context.Context) {
		if !s.FindEndless(ctx) {
			s.Cut = cmp.Or(s.Cut, memory.Refusal(ctx))
		}
	})
	var set *outputs.Set
	x.phases.Run(func(ctx context.Context) {
		var cut *semantics.Cut
		set, cut = outputs.Of(ctx, s)
		s.Cut = cmp.Or(s.Cut, cut)
	})
	if s.Cut == nil {
		x.diver = dive.New(s)
	}
	x.gather()
	if unfinished {
		x.phases.Run(func(ctx context.Context) { x.sites = append(x.sites, dive.Starved(ctx, g)...) })
	}
	x.unreducedSearch()
	x.phases.Brief(func(ctx context.Context) { x.explainAll(ctx, set) })
	r.Outputs = x.outputs(set)
	x.spareFaults()
	for _, end := range slices.Concat(s.Results, x.diver.Results) {
		r.Results = append(r.Results, end.Values)
	}
	if x.Observe != nil {
		r.Graph = &Graph{g, s.Violations, x.replayer}
	}
	r.Cut = s.Cut
	return r
}

// noteGrowth adds to the cut what grows, if something does.
func (x *exhaustive) noteGrowth() {
	notes := x.growth()
	x.phases.Run(func(ctx context.Context) {
		if cut := x.search.Cut; len(notes) > 0 && dive.Grows(ctx, x.search) {
			x.search.Cut = &semantics.Cut{Limit: cut.Limit, Message: cut.Message, Notes: notes}
		}
	})
}

// explainAll offers the findings. If the outputs are all known, the two runs that
// show a divergence are those that part soonest; otherwise any two that were seen.
func (x *exhaustive) explainAll(ctx context.Context, set *outputs.Set) {
	s, key := x.search, bfs.Key{Kind: semantics.DivergentOutput}
	if x.findings.Wants(key) && (s.Cut == nil || x.divergentRoutes() == nil) {
		if paths := set.Diverging(ctx); paths != nil {
			x.replayer.ExplainDivergence(ctx, s.Graph, key.Kind, paths[0], paths[1], x.findings)
		}
	}
	x.explain(ctx, x.replayer, x.findings)
	if x.findings.Wants(key) && set.Plural() && s.Cut == nil {
		s.Cut = cmp.Or(memory.Refusal(x.ctx), &semantics.Cut{Limit: semantics.LimitSize, Message: "the outputs differ, but no two runs were found to show it"})
	}
}

// outputs adds to those of the graph the ones that were seen beyond it.
func (x *exhaustive) outputs(set *outputs.Set) *Outputs {
	all := &Outputs{set.Automaton}
	if x.search.Cut == nil {
		return all
	}
	var texts []string
	for _, end := range x.ends {
		texts = append(texts, end.Text)
	}
	for _, f := range x.findings.List {
		if f.Kind == semantics.DivergentOutput {
			texts = append(texts, f.Trace.Output, f.Other.Output)
		}
	}
	x.phases.Run(func(ctx context.Context) { all.set = all.set.With(ctx, texts) })
	return all
}

// unreducedSearch follows a reduced one, briefly, and offers its findings first. Its
// traces are the shortest there are; and if the reduced search was cut while it
// followed one busy robot, it sees what the others would have done.
func (x *exhaustive) unreducedSearch() {
	states, cut := int64(x.search.Graph.Len()), x.search.Cut
	size := min(cmp.Or(x.MaxStates, maxUnreduced), maxUnreduced, max(unreducedFactor*states, minUnreduced))
	// A search that one long step stopped would stop there again.
	wantsMore := cut != nil && cut.Limit != semantics.LimitFirst && states >= size
	if x.NoReduce || len(x.sites) == 0 && !wantsMore {
		return
	}
	var plain *exhaustive
	x.phases.Run(func(ctx context.Context) {
		j := job{system: x.system, faultLimit: x.faultLimit, Options: Options{NoReduce: true, Workers: 1, MaxStates: size, Fuel: x.Fuel, MaxMemory: 1}}
		if plain, _ = j.newExhaustive(ctx); plain == nil {
			return
		}
		s := plain.search
		s.Enough = func() bool {
			return s.Cut != nil || !wantsMore && !slices.ContainsFunc(x.sites, func(site bfs.Site) bool { return !s.Saw(site.Key) })
		}
		if s.Run(bfs.NoPause) == bfs.Finished {
			s.FindEndless(ctx)
		}
		plain.phases.EndSearch()
	})
	if plain == nil {
		return
	}
	sites := slices.DeleteFunc(plain.search.Sites, func(site bfs.Site) bool {
		return !wantsMore && !slices.ContainsFunc(x.sites, func(own bfs.Site) bool { return own.Key == site.Key })
	})
	x.phases.Brief(func(ctx context.Context) { x.replayer.Explain(ctx, plain.search.Graph, sites, x.findings) })
}

// spareFaults searches again with fewer faults than the findings' runs have, from none
// upwards, and keeps the runs that need fewest. Each search is a part of the first.
// It leaves out endless loops, which a run that may not fault can be caught in falsely.
func (x *exhaustive) spareFaults() {
	size := int64(x.search.Graph.Len())
	if x.search.Cut != nil {
		size = min(max(size, maxUnreduced), maxSpared)
	}
	// States can grow as they go, so a search past the user's limit could cost far more than the first.
	if size += maxUnreduced; x.MaxStates > 0 {
		size = min(size, x.MaxStates)
	}
	for limit := 1; x.faultLimit == 0 && slices.ContainsFunc(x.findings.List, func(f trace.Finding) bool { return f.Faults() >= limit }); limit++ {
		x.phases.Brief(func(ctx context.Context) {
			options := Options{NoReduce: x.NoReduce, Workers: x.Workers, MaxStates: size, Fuel: x.Fuel, MaxMemory: x.MaxMemory}
			j := &job{ctx: ctx, system: x.system, Options: options, listener: newListener(options), faultLimit: limit}
			j.findings = &trace.Findings{Skip: append([]semantics.Kind{semantics.Nontermination}, x.Skip...)}
			if _, err := j.exhaust(); err == nil {
				x.findings.Prefer(j.findings.List...)
			}
		})
		if x.ctx.Err() != nil {
			return
		}
	}
}
