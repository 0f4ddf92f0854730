package explore

import (
	"cmp"
	"context"
	"slices"

	"rmlcheck/semantics"
)

// findings explains the sightings. After a reduced search, a small unreduced one
// comes first: its traces are the shortest there are; and if the reduced search was
// cut while it followed one busy robot, it sees what the others would have done.
func (x *exhaustive) findings() []Finding {
	x.sightings = slices.DeleteFunc(x.sightings, func(s sighting) bool { return !x.reports(s.kind) })
	// A search that one long step stopped would stop there again.
	wantsMore := x.cut != nil && x.cut.Limit != semantics.LimitFirst && int64(x.graph.Len()) >= x.probeSize()
	if x.options.NoReduce || len(x.sightings) == 0 && !wantsMore {
		return x.graph.explain(x.ctx, x.sightings)
	}
	var probe *exhaustive
	x.phase(func(ctx context.Context) { probe = x.probe(ctx, wantsMore) })
	if probe == nil {
		return x.graph.explain(x.ctx, x.sightings)
	}
	probe.sightings = slices.DeleteFunc(probe.sightings, func(s sighting) bool {
		return !x.reports(s.kind) || !wantsMore && !x.sighted[s.findingKey]
	})
	x.sightings = slices.DeleteFunc(x.sightings, func(s sighting) bool { return probe.sighted[s.findingKey] })
	return append(probe.graph.explain(x.ctx, probe.sightings), x.graph.explain(x.ctx, x.sightings)...)
}

func (x *exhaustive) probeSize() int64 {
	return min(cmp.Or(x.options.MaxStates, probeStates), probeStates)
}

// probe searches without reduction until it has seen all that x has, unless more
// is wanted, or it has probeStates.
func (x *exhaustive) probe(ctx context.Context, wantsMore bool) *exhaustive {
	probe, err := newExhaustive(ctx, x.system, Options{NoReduce: true, Workers: 1, MaxStates: x.probeSize(), Fuel: x.options.Fuel, MaxMemory: 1})
	if err != nil {
		return nil
	}
	probe.enough = func(s *search) bool {
		return s.cut != nil || !wantsMore && !slices.ContainsFunc(x.sightings, func(seen sighting) bool { return !s.sighted[seen.findingKey] })
	}
	probe.run()
	if !probe.stopped.Load() {
		probe.findTraps(ctx)
	}
	probe.phases.enter(context.WithoutCancel(ctx))
	return probe
}
