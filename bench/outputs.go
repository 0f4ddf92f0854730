package main

import (
	"context"
	"fmt"
	"math/big"
)

// outputs checks the count of outputs against (n · lines)! / (lines!)^n.
func (b *bench) outputs(ctx context.Context) error {
	n := size[int64](b, 6, 3)
	each := new(big.Int).MulRange(1, n)
	want := new(big.Int).Div(new(big.Int).MulRange(1, n*n), each.Exp(each, big.NewInt(n), nil)).String()
	b.table("Counting outputs", "Model", "Outputs", "Cost")
	for _, reduce := range []string{"none", "full"} {
		s, err := b.measure(ctx, b.explore("chatter.rml --set n=%d --set lines=%[1]d --reduce %s", n, reduce).exiting(1))
		if err != nil {
			return err
		}
		if s[0].outputs != want {
			return fmt.Errorf("%s outputs were counted, but there are %s", s[0].outputs, want)
		}
		b.row(fmt.Sprintf("`chatter` %d × %[1]d, `--reduce %s`", n, reduce), want, timeAndMemory(s[0]))
	}
	return nil
}
