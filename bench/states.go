package main

import "context"

// states gives the rate and size of a search whose values never repeat, beside one whose values do.
func (b *bench) states(ctx context.Context) error {
	b.table("The cost of a state", "Search", "States", "Time and memory", "States a second", "Bytes a state")
	for _, c := range []struct {
		name   string
		search command
	}{
		{"`counter`, `--reduce none`", b.explore("%s --reduce none", b.sized(twin{name: "counter", n: 4}).arguments())},
		{"`fresh-values`", b.explore("fresh-values.rml --set n=%d", size(b, 10, 5))},
	} {
		samples, err := b.measure(ctx, b.withBaseline(c.search)...)
		if err != nil {
			return err
		}
		for i, s := range samples {
			b.row(c.name+[]string{"", ", baseline"}[i], count(s.states), timeAndMemory(s), count(s.states/s.seconds), figure(s.bytesPerState()))
		}
	}
	return nil
}
