package main

import (
	"context"
	"fmt"
)

const unreduced = " --reduce none --workers 1"

// raw compares the rates of searches that reduce nothing, on one core. An RML
// model also has the steps that start its robots, so it may need a smaller n than
// its twin to give a search of a like size.
func (b *bench) raw(ctx context.Context) error {
	twins := []twin{
		{"counter", 4, "", 24, 100}, {"filter", 5, "", 24, 1000}, {"lockserver", 5, "", 21, 200}, {"philosophers", 6, "", 22, 200}, {"election", 8, "", 21, 200},
	}
	smaller := size(b, map[string]int{"lockserver": 1, "philosophers": 2, "election": 1}, nil)
	b.table("Transitions a second, no reduction, one core", "Model", "SPIN", "rmlcheck", "Ratio", "SPIN bytes a state", "rmlcheck bytes a state")
	rate := func(s sample, n int) string {
		return fmt.Sprintf("%s/s (n = %d: %s in %s)", count(s.rate()), n, count(s.transitions), duration(s.seconds))
	}
	for _, t := range twins {
		if t = b.sized(t); !b.wants(t.name) {
			continue
		}
		model := twin{name: t.name, n: t.n - smaller[t.name]}
		spin, ours, err := b.beside(ctx, t, rawSafety, b.explore("%s", model.arguments()+unreduced))
		if err != nil {
			return err
		}
		b.row("`"+t.name+"`", rate(spin, t.n), rate(ours, model.n), figure(ours.rate()/spin.rate()), figure(spin.bytesPerState()), figure(ours.bytesPerState()))
	}
	return nil
}
