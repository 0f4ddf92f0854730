package main

import (
	"context"
	"fmt"
	"math"
)

const unreduced = " --reduce none --workers 1"

func smallTwins() []twin {
	return []twin{{"counter", 3, 17, 100}, {"filter", 3, 12, 1000}, {"lockserver", 3, 13, 100}, {"philosophers", 3, 12, 100}, {"election", 5, 12, 100}}
}

// verdict times both checkers with their reductions. SPIN's compiling is left out.
func (b *bench) verdict(ctx context.Context) error {
	twins := size(b, []twin{
		{"counter", 4, 24, 100}, {"filter", 5, 24, 1000}, {"lockserver", 7, 25, 200}, {"philosophers", 8, 24, 200}, {"election", 100, 15, 16000},
	}, smallTwins())
	b.table("Time to verdict, default flags", "Model", "SPIN states", "SPIN", "rmlcheck states", "rmlcheck", "Times sooner", "Target")
	product := 1.0
	for _, t := range twins {
		spin, ours, err := b.beside(ctx, t, reducedSafety, b.explore("%s", t.arguments()))
		if err != nil {
			return err
		}
		ratio := spin.seconds / ours.seconds
		product *= ratio
		b.row(t.String(), count(spin.states), timeAndMemory(spin), count(ours.states), timeAndMemory(ours), figure(ratio), b.atLeast(ratio, 1))
	}
	mean := math.Pow(product, 1/float64(len(twins)))
	b.row("Geometric mean", "", "", "", "", figure(mean), b.atLeast(mean, 10))
	return nil
}

func timeAndMemory(s sample) string { return duration(s.seconds) + ", " + megabytes(s.memory) }

// raw compares the rates of searches that reduce nothing, on one core. An RML
// model also has the steps that start its robots, so it may need a smaller n than
// its twin to give a search of a like size.
func (b *bench) raw(ctx context.Context) error {
	twins := size(b, []twin{
		{"counter", 4, 24, 100}, {"filter", 5, 24, 1000}, {"lockserver", 5, 21, 200}, {"philosophers", 6, 22, 200}, {"election", 8, 21, 200},
	}, smallTwins())
	smaller := size(b, map[string]int{"lockserver": 1, "philosophers": 2, "election": 1}, nil)
	b.table("Transitions a second, no reduction, one core", "Model", "SPIN", "rmlcheck", "Ratio", "Target", "SPIN bytes a state", "rmlcheck bytes a state")
	rate := func(s sample, n int) string {
		return fmt.Sprintf("%s/s (n = %d: %s in %s)", count(s.rate()), n, count(s.transitions), duration(s.seconds))
	}
	for _, t := range twins {
		model := twin{name: t.name, n: t.n - smaller[t.name]}
		spin, ours, err := b.beside(ctx, t, rawSafety, b.explore("%s", model.arguments()+unreduced))
		if err != nil {
			return err
		}
		ratio := ours.rate() / spin.rate()
		b.row("`"+t.name+"`", rate(spin, t.n), rate(ours, model.n), figure(ratio), b.atLeast(ratio, 1), figure(spin.bytesPerState()), figure(ours.bytesPerState()))
	}
	return nil
}

// counter returns an unreduced search of the counter model. Four rounds is its default.
func (b *bench) counter(rounds, workers int) command {
	arguments := twin{name: "counter", n: size(b, 4, 3)}.arguments()
	if rounds != 4 {
		arguments += fmt.Sprint(" --set rounds=", rounds)
	}
	return b.explore("%s --reduce none --workers %d", arguments, workers)
}

// large measures memory and the gain from a second worker, on long searches.
func (b *bench) large(ctx context.Context) error {
	s, err := b.measure(ctx, b.counter(4, 1), b.counter(5, 1), b.counter(5, 2))
	if err != nil {
		return err
	}
	b.table("Memory, no reduction", "Search", "States", "Peak memory", "Bytes a state", "Target")
	for i, goal := range []struct{ rounds, bytes, states float64 }{{4, 32, 5e6}, {5, 16, 20e6}} {
		met := s[i].bytesPerState() <= goal.bytes && s[i].states > goal.states
		b.row(fmt.Sprintf("`counter`, %v rounds", goal.rounds), count(s[i].states), megabytes(s[i].memory), figure(s[i].bytesPerState()),
			b.target(met, fmt.Sprintf("≤ %v, over %s states", goal.bytes, count(goal.states))))
	}
	gain := s[1].seconds / s[2].seconds
	b.table("Two workers, no reduction", "Search", "One worker", "Two workers", "Times faster", "Target")
	b.row("`counter`, 5 rounds", timeAndMemory(s[1]), timeAndMemory(s[2]), figure(gain), b.target(gain >= 1.7 && s[1].seconds > 10, "≥ 1.7, over 10 s"))
	return nil
}

// scaling gives the cost of ten times the states. No two sizes differ by exactly
// ten, so it is read off the power law through the two measurements.
func (b *bench) scaling(ctx context.Context) error {
	s, err := b.measure(ctx, b.counter(3, 1), b.counter(4, 1), b.counter(5, 1))
	if err != nil {
		return err
	}
	b.table("Ten times the states, `counter`, no reduction", "States", "Time", "Tenfold", "Target", "Memory", "Tenfold", "Target")
	for i, large := range s[1:] {
		small := s[i]
		tenfold := func(ratio float64) float64 { return math.Pow(ratio, 1/math.Log10(large.states/small.states)) }
		slower, larger := tenfold(large.seconds/small.seconds), tenfold(large.memory/small.memory)
		b.row(count(small.states)+" → "+count(large.states),
			duration(small.seconds)+" → "+duration(large.seconds), figure(slower), b.atMost(slower, 12),
			megabytes(small.memory)+" → "+megabytes(large.memory), figure(larger), b.atMost(larger, 10))
	}
	return nil
}
