// Package bounded restricts a System to the schedules with few preemptions, so that
// an exhaustive search of it is a preemption-bounded search with state caching.
//
// A state of the restricted Space is the task that stepped last, the number of
// preemptions so far, and then the slots of the original state. A step that would
// exceed the bound Stops with a Cut, as if it had run out of fuel: the search then
// proves nothing from its absence, so a loop that only the bound keeps a task in is
// not reported. If the bound stops no step, the search is complete.
//
// A shard takes the schedules whose first preemption hashes to it, and those with
// none. The hash uses no number that depends on timing.
package bounded

import (
	"context"
	"slices"
	"sync/atomic"

	"rmlcheck/semantics"
)

// A System has the runs of another, and a part of its Space.
type System struct {
	semantics.System
	Preemptions int
	// Shard is counted from 0, and is less than Shards.
	Shard, Shards int

	overBound atomic.Bool
	fair      bool // the search must know of every actor that is ready
}

// OverBound reports whether the bound has stopped a step.
func (s *System) OverBound() bool { return s.overBound.Load() }

// Open implements semantics.System. Reductions would reorder steps across the
// bound, so there are none.
func (s *System) Open(ctx context.Context, mode semantics.Mode) (semantics.Space, error) {
	mode.Reduce, s.fair = false, mode.Fair
	inner, err := s.System.Open(ctx, mode)
	if err != nil {
		return nil, err
	}
	return s.restrict(inner), nil
}

func (s *System) restrict(inner semantics.Space) semantics.Space {
	restricted := &space{Space: inner, system: s}
	restricted.resumer, _ = inner.(semantics.Resumer)
	if waiter, ok := inner.(semantics.Waiter); ok {
		return &waitingSpace{restricted, waiter}
	}
	return restricted
}

// The slots before those of the original state.
const (
	actorSlot = iota // 1 + the actor of the task that could go on, or 0 if there is none
	siteSlot         // 1 + the site of its next step, or 0 for any
	spentSlot        // the preemptions so far
	ownSlots
)

// omittedLabel is the label of a step that is left out. The original labels follow it.
const omittedLabel = 1

type space struct {
	semantics.Space
	resumer semantics.Resumer
	system  *System
	inner   semantics.Expansion
}

// original returns the state of the original Space.
func original(s semantics.State) semantics.State { return s[min(len(s), ownSlots):] }

func (s *space) Fork() semantics.Space { return s.system.restrict(s.Space.Fork()) }

func (s *space) Initial() semantics.State {
	return append(make(semantics.State, ownSlots), s.Space.Initial()...)
}

func (s *space) Expand(state semantics.State, _ semantics.Scope, out *semantics.Expansion) {
	var own [ownSlots]uint32
	copy(own[:], state)
	s.Space.Expand(original(state), semantics.All, &s.inner)
	goesOn := func(step semantics.Successor) bool {
		return step.Actor+1 == own[actorSlot] && (own[siteSlot] == 0 || step.Site+1 == own[siteSlot])
	}
	running := slices.IndexFunc(s.inner.Successors, goesOn)

	out.Reset()
	out.Violated, out.Unbound, out.Paused = append(out.Violated, s.inner.Violated...), append(out.Unbound, s.inner.Unbound...), s.inner.Paused
	start, omitted := uint32(0), false
	for i, step := range s.inner.Successors {
		changes := s.inner.Changes[start:step.End]
		start = step.End
		preempts := running >= 0 && !goesOn(step) && !s.inner.Paused || step.Actor == semantics.Preemption
		if preempts && !s.mayPreempt(running, own[spentSlot]) {
			if omitted && !s.system.fair {
				continue // one such step tells the search all that it needs
			}
			step.Label, step.Outcome, omitted = omittedLabel, semantics.Stops, true
		} else if step.Label != 0 {
			step.Label += omittedLabel
		}
		if step.Outcome == semantics.Continues {
			for slot, value := range s.after(i, own[spentSlot], preempts) {
				if value != own[slot] {
					out.Changes = append(out.Changes, semantics.Change{Slot: uint32(slot), Value: value})
				}
			}
			for _, c := range changes {
				out.Changes = append(out.Changes, semantics.Change{Slot: c.Slot + ownSlots, Value: c.Value})
			}
		}
		step.End = uint32(len(out.Changes))
		out.Successors = append(out.Successors, step)
	}
}

// after returns this package's slots after successor i.
func (s *space) after(i int, spent uint32, preempts bool) (own [ownSlots]uint32) {
	if own[spentSlot] = spent; preempts {
		own[spentSlot]++
	}
	if actor := s.inner.Successors[i].Actor; s.resumer == nil {
		own[actorSlot] = actor%semantics.Preemption + 1
	} else if site, ready := s.resumer.Resumes(i); ready {
		own[actorSlot], own[siteSlot] = s.inner.Successors[i].Actor+1, site+1
	}
	return own
}

// mayPreempt reports whether the search may switch away from a successor.
func (s *space) mayPreempt(running int, spent uint32) bool {
	if int(spent) < s.system.Preemptions {
		return spent > 0 || s.system.Shards <= 1 || s.shardOf(running) == s.system.Shard
	}
	if !s.system.OverBound() { // a store at every state would keep the line from being shared
		s.system.overBound.Store(true)
	}
	return false
}

func (s *space) shardOf(running int) int {
	hash := uint64(running)
	for _, step := range s.inner.Successors {
		hash = (hash ^ uint64(s.Site(step.Site).Start) + 1) * 0x9e3779b97f4a7c15
		hash ^= hash >> 32
	}
	return int(hash % uint64(s.system.Shards))
}

func (s *space) Label(id uint32) semantics.Label {
	switch id {
	case 0:
		return semantics.Label{}
	case omittedLabel:
		return semantics.Label{Cut: &semantics.Cut{Limit: semantics.LimitSampling, Message: "the strategy left schedules untried"}}
	}
	return s.Space.Label(id - omittedLabel)
}

func (s *space) Judge(state semantics.State) semantics.Ending { return s.Space.Judge(original(state)) }

// Growth implements semantics.Grower.
func (s *space) Growth(late semantics.State, values []int) []semantics.Note {
	if grower, ok := s.Space.(semantics.Grower); ok {
		return grower.Growth(original(late), values[min(len(values), ownSlots):])
	}
	return nil
}

// Starved implements semantics.Starver.
func (s *space) Starved(state semantics.State) []semantics.Finding {
	if starver, ok := s.Space.(semantics.Starver); ok {
		return starver.Starved(original(state))
	}
	return nil
}

// A waitingSpace is a space whose original is a semantics.Waiter.
type waitingSpace struct {
	*space
	waiter semantics.Waiter
}

func (s *waitingSpace) Waits(state semantics.State) []uint32 { return s.waiter.Waits(original(state)) }

func (s *waitingSpace) Steady(served func(wait uint32)) semantics.Space {
	return s.system.restrict(s.waiter.Steady(served))
}

func (s *waitingSpace) Stalled(state semantics.State, waits []uint32) []semantics.Finding {
	return s.waiter.Stalled(original(state), waits)
}
