package specs

// A test of events is decided, one way or the other, by the first occurrence of
// its last event: A in "always A", B in "always A before B". Nothing beyond that
// horizon matters, and it is often most of the graph. A search that stops there
// keeps the reduction sound, as a step with a watched event is only ever taken
// from a state that is expanded in full.

import (
	"context"
	"slices"

	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

// horizonOf returns the event beyond which a claim's own search need not go, if
// a probe has shown that it comes early. Otherwise it returns nil.
func horizonOf(c *check) *claim.Event {
	if events := c.line.Events; c.probed && !c.unseen && len(events) > 0 && c.line.Form != claim.LTL {
		return events[len(events)-1]
	}
	return nil
}

// A horizon is a System whose search treats each step with the event as the last of its run.
type horizon struct {
	semantics.System
	event *claim.Event
}

func (h horizon) Open(ctx context.Context, mode semantics.Mode) (semantics.Space, error) {
	space, err := h.System.Open(ctx, mode)
	if err != nil {
		return nil, err
	}
	root := h.Info().Root
	return &horizonSpace{space, func(e semantics.Event) bool { return h.event.Matches(e, root) }, map[uint32]bool{}}, nil
}

type horizonSpace struct {
	semantics.Space
	matches func(semantics.Event) bool
	last    map[uint32]bool // by label
}

func (s *horizonSpace) Fork() semantics.Space {
	return &horizonSpace{s.Space.Fork(), s.matches, map[uint32]bool{}}
}

func (s *horizonSpace) Expand(state semantics.State, scope semantics.Scope, out *semantics.Expansion) {
	s.Space.Expand(state, scope, out)
	for i := range out.Successors {
		successor := &out.Successors[i]
		if successor.Label == 0 || successor.Outcome != semantics.Continues {
			continue
		}
		last, known := s.last[successor.Label]
		if !known {
			last = slices.ContainsFunc(s.Label(successor.Label).Events, s.matches)
			s.last[successor.Label] = last
		}
		if last {
			successor.Outcome = semantics.Fails
		}
	}
}
