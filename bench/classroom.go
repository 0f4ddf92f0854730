package main

import (
	"context"
	"fmt"
)

// classroom times a large classroom program from source to verdict: unreduced, it has a little over 1,000 states.
func (b *bench) classroom(ctx context.Context) error {
	t := twin{name: "lockserver", n: 2}
	b.table("A classroom program, source to verdict", "Model", "States", "Time and memory")
	for _, reduce := range []string{"none", "full"} {
		s, err := b.measure(ctx, b.explore("%s --reduce %s", t.arguments(), reduce))
		if err != nil {
			return err
		}
		b.row(fmt.Sprintf("%s, `--reduce %s`", t, reduce), count(s[0].states), timeAndMemory(s[0]))
	}
	return nil
}
