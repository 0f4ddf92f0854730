package specs

// A test of events is decided, one way or the other, by the first occurrence of
// its last event: A in "always A", B in "always A before B". Nothing beyond that
// event matters, and it is often most of the graph. A search that stops there
// keeps the reduction sound, as a step with a watched event is only ever taken
// from a state that is expanded in full.

import (
	"context"
	"slices"

	"rmlcheck/semantics"
	"rmlcheck/specs/internal/claim"
)

// decidingEvent returns the event beyond which a claim's own search need not go, if
// the unreduced search has shown that it comes early. Otherwise it returns nil.
func decidingEvent(c *check) *claim.Event {
	if events := c.line.Events; c.afterUnreduced && !c.unseen && len(events) > 0 && c.line.Form != claim.LTL && events[0].Kind != claim.Condition {
		return events[len(events)-1]
	}
	return nil
}

// A stopAtEvent is a System whose search treats each step with the event as the last of its run.
type stopAtEvent struct {
	semantics.System
	event *claim.Event
}

func (h stopAtEvent) Open(ctx context.Context, mode semantics.Mode) (semantics.Space, error) {
	space, err := h.System.Open(ctx, mode)
	if err != nil {
		return nil, err
	}
	root := h.Info().Root
	return &stoppingSpace{space, func(e semantics.Event) bool { return h.event.Matches(e, root) }, map[uint32]bool{}}, nil
}

type stoppingSpace struct {
	semantics.Space
	matches func(semantics.Event) bool
	last    map[uint32]bool // by label
}

func (s *stoppingSpace) Fork() semantics.Space {
	return &stoppingSpace{s.Space.Fork(), s.matches, map[uint32]bool{}}
}

func (s *stoppingSpace) Expand(state semantics.State, scope semantics.Scope, out *semantics.Expansion) {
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
