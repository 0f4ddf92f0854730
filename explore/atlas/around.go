package atlas

import (
	"context"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// The size of a neighbourhood.
const (
	maxAround       = 5000
	maxAroundWeight = 2_000_000
	// maxReplayed bounds the steps that are replayed to describe a program
	// that the survey covered; a larger one gets a tenth.
	maxReplayed = 600_000
	// The witnesses share up to maxRouteStates states; one has at least minRouteStates.
	maxRouteStates = 1000
	minRouteStates = 8
)

// Around returns a map for a reader to walk, with no Region: the whole graph if
// it is small, else the witnesses of the result and the states nearest to them.
// An edge is one step, but for the middle of a very long witness.
func Around(ctx context.Context, system semantics.System, result *explore.Result) (*Map, error) {
	s, err := surveyResult(ctx, system, result)
	if err != nil {
		return nil, err
	}
	defer s.stop()

	kept := map[int]bool{}
	for _, r := range s.routes {
		affordable := min(maxRouteStates, maxAroundWeight/weightOfView(r.trace.Final))
		share := max(affordable/len(s.routes), minRouteStates)
		for i, id := range r.nodes {
			if i < share/4 || i >= len(r.nodes)-share*3/4 {
				kept[id] = true
			}
		}
	}
	small := s.exhaustive() && len(s.nodes) <= maxAround
	b := newBuilder(s)
	b.showRoutes(func(id int) bool { return kept[id] })

	budget := s.replayed + maxReplayed
	if !b.atlas.Exhaustive {
		budget = s.replayed + maxReplayed/10
	}
	for index := 0; index < len(b.origin); index++ { //nolint:intrange // origin grows
		id := b.origin[index]
		for _, e := range s.nodes[id].edges {
			if b.covered[departure{id, e.move}] && (!small || kept[e.to]) {
				continue
			}
			if len(b.origin) > maxAround || b.weight > maxAroundWeight || s.replayed > budget || s.describing.Err() != nil {
				return b.finish(), nil
			}
			run, steps := b.walk(id, []edge{e})
			b.addEdge(index, Edge{To: b.show(e.to, run, steps), Steps: steps})
			b.covered[departure{id, e.move}] = true
		}
	}
	return b.finish(), nil
}
