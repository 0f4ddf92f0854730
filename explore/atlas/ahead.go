package atlas

import (
	"context"
	"time"

	"rmlcheck/explore"
	"rmlcheck/semantics"
)

// Someone waits for Ahead after every step, so it has a small budget.
const (
	maxAhead      = 5000
	aheadPatience = time.Second
)

// Ahead returns the outlook after each of the steps, as Peek gave them, that
// can follow a trace. Of the options, Fuel, MaxMemory and Skip count.
func Ahead(ctx context.Context, system semantics.System, trace *explore.Trace, next []semantics.Step, options explore.Options) ([]Outlook, error) {
	unsearched := &explore.Result{Options: options, Cut: &semantics.Cut{Limit: semantics.LimitSampling}}
	s, err := openSurvey(ctx, system, unsearched, aheadPatience)
	if err != nil {
		return nil, err
	}
	defer s.stop()
	r := s.follow(trace)
	targets := make([]int, len(next))
	for i, step := range next {
		e, found := s.locate(r, step, append(r.choices, i))
		if targets[i] = e.to; !found {
			targets[i] = s.add(&node{})
		}
	}
	s.cover(targets, maxAhead)
	outlooks := make([]Outlook, len(next))
	for i, id := range targets {
		outlooks[i] = s.nodes[id].outlook
	}
	return outlooks, nil
}
