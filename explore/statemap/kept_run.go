package statemap

import (
	"slices"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// maxLocating bounds the steps that are replayed to tell apart moves that
// start at one place in the source.
const maxLocating = 150_000

// A keptRun is a run that a map keeps whole.
type keptRun struct {
	trace   *explore.Trace
	choices []int
	// nodes[i] is where the run is after i steps.
	nodes []int
	// moves are the first steps as moves of the space: all of them, unless
	// the budget ran out. The nodes after those are not located.
	moves []uint32
}

func (r *keptRun) last() int { return r.nodes[len(r.nodes)-1] }

func (s *neighborhood) followWitnesses() {
	for _, f := range s.result.Findings {
		for _, trace := range []*explore.Trace{f.Trace, f.Other} {
			if trace == nil || trace.Omitted {
				continue
			}
			n := s.nodes[s.follow(trace).last()]
			if f.Other == nil && (trace.Schedule.Loop > 0 || f.Kind == semantics.Nontermination) {
				n.findings = append(n.findings, f.Finding)
			} else if n.isState() && !n.expanded && isEnd(trace) {
				n.kind = End
			}
		}
	}
}

func isEnd(trace *explore.Trace) bool {
	for _, robot := range trace.Final.Robots {
		if slices.ContainsFunc(robot.Tasks, func(t semantics.Task) bool { return !t.Waiting }) {
			return false
		}
	}
	return true
}

// follow adds the kept run of a trace. Traces of one run share their nodes.
func (s *neighborhood) follow(trace *explore.Trace) *keptRun {
	r := &keptRun{trace: trace, choices: make([]int, len(trace.Steps)), nodes: []int{0}}
	copy(r.choices, trace.Schedule.Choices)
	same := slices.IndexFunc(s.keptRuns, func(other *keptRun) bool { return slices.Equal(other.choices, r.choices) })
	s.keptRuns = append(s.keptRuns, r)
	if same >= 0 {
		r.nodes, r.moves = s.keptRuns[same].nodes, s.keptRuns[same].moves
		return r
	}
	for _, step := range trace.Steps {
		if e, found := s.locate(r, step, r.choices[:len(r.nodes)]); found {
			r.nodes, r.moves = append(r.nodes, e.to), append(r.moves, e.move)
		} else if step.Failure != nil || step.Cut != nil {
			r.nodes = append(r.nodes, s.sinkOf(step.Failure))
		} else {
			r.nodes = append(r.nodes, s.add(&node{}))
		}
	}
	s.expand(r.last())
	return r
}

// locate finds the edge for a step that follows a kept run, and is the last of the
// choices. A Space numbers its steps otherwise than a Run, and only converts one
// way, from the start.
func (s *neighborhood) locate(r *keptRun, step semantics.Step, choices []int) (edge, bool) {
	if !s.expand(r.last()) {
		return edge{}, false
	}
	edges := s.nodes[r.last()].edges
	candidates := slices.DeleteFunc(slices.Clone(edges), func(e edge) bool { return s.space.Site(e.site) != step.Span })
	if len(candidates) == 0 {
		candidates = edges
	}
	if len(candidates) == 1 {
		return candidates[0], true
	}
	for _, e := range candidates {
		if s.replayed > maxLocating || s.timed.Err() != nil {
			break
		}
		if slices.Equal(s.choices(append(r.moves, e.move)), choices) {
			return e, true
		}
	}
	return edge{}, false
}

// followSample adds a kept run to the first end that the search met, if any.
func (s *neighborhood) followSample() {
	end := slices.IndexFunc(s.nodes, func(n *node) bool { return n.kind == End && n.located })
	if end < 0 {
		return
	}
	r := &keptRun{trace: &explore.Trace{}, moves: s.moves(end)}
	for id := end; id >= 0; id = s.nodes[id].parent {
		r.nodes = append(r.nodes, id)
	}
	slices.Reverse(r.nodes)
	r.choices = s.choices(r.moves)
	run := s.start()
	for _, choice := range r.choices {
		r.trace.Steps = append(r.trace.Steps, run.Take(choice))
	}
	s.keptRuns = append(s.keptRuns, r)
}
