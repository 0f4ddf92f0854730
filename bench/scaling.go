package main

import (
	"context"
	"fmt"
	"math"
)

// scaling gives the cost of ten times the states. No two sizes differ by exactly
// ten, so it is read off the power law through the two measurements.
func (b *bench) scaling(ctx context.Context) error {
	var searches []command
	for rounds := 3; rounds <= 5; rounds++ {
		counter := twin{name: "counter", n: size(b, 4, 3), set: fmt.Sprint("rounds=", rounds)}
		searches = append(searches, b.explore("%s", counter.arguments()+unreduced))
	}
	s, err := b.measure(ctx, searches...)
	if err != nil {
		return err
	}
	b.table("Ten times the states, `counter`, no reduction, one core", "States", "Time", "Tenfold", "Memory", "Tenfold")
	for i, large := range s[1:] {
		small := s[i]
		tenfold := func(ratio float64) string { return figure(math.Pow(ratio, 1/math.Log10(large.states/small.states))) }
		b.row(count(small.states)+" → "+count(large.states),
			duration(small.seconds)+" → "+duration(large.seconds), tenfold(large.seconds/small.seconds),
			megabytes(small.memory)+" → "+megabytes(large.memory), tenfold(large.memory/small.memory))
	}
	return nil
}
