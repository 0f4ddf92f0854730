package main

import (
	"context"
	"fmt"
)

// calculi compares Frank and Algol with RML's unreduced search, and their runs with Millet's.
func (b *bench) calculi(ctx context.Context) error {
	for _, edit := range [][]string{
		{"threads.fk", "counter.fk", "fork {bump r 4}; fork {bump r 4}; bump r 3", size(b, "fork {bump r 5}; fork {bump r 5}; bump r 4", "bump r 1")},
		{"lock.ma", "filter.ma", " || call visit(2) || call visit(3) || call visit(4)", size(b, " || call visit(2) || call visit(3) || call visit(4)", "")},
		{"short.ma", "loop.ma", "10000000", size(b, "1000000", "1000")}, {"long.ma", "loop.ma", "10000000", size(b, "10000000", "10000")},
		{"f.fk", "fib.fk", "fib 32", size(b, "fib 30", "fib 10")}, {"f.mlt", "fib.mlt", "fib 32", size(b, "fib 30", "fib 10")},
	} {
		if err := b.derive(edit[0], edit[1], edit[2:]...); err != nil {
			return err
		}
	}
	s, err := b.measure(ctx,
		b.explore("%s --reduce none", b.sized(twin{name: "counter", n: 4}).arguments()), complete(b.explore("threads.fk")), complete(b.explore("lock.ma")),
		b.rmlcheck("run f.mlt"), b.rmlcheck("run f.fk"), b.rmlcheck("run short.ma"), b.rmlcheck("run long.ma"))
	if err != nil {
		return err
	}
	b.table("Frank and Algol: searches", "Search", "States", "Time and memory", "Rate, beside RML's", "Bytes a state")
	for i, name := range []string{"RML `counter`, `--reduce none`", "Frank, three threads", "Algol, the filter lock"} {
		b.row(name, count(s[i].states), timeAndMemory(s[i]), figure(s[i].states/s[i].seconds/(s[0].states/s[0].seconds)), figure(s[i].bytesPerState()))
	}
	b.table("Frank and Algol: runs", "Run", "Time and memory", "Beside the row above")
	for i, name := range []string{"Millet, Fibonacci", "Frank, Fibonacci", "Algol, a loop", "Algol, ten times as long"} {
		ratio := ""
		if i%2 == 1 {
			ratio = fmt.Sprint(figure(s[3+i].seconds/s[2+i].seconds), " times the time")
		}
		b.row(name, timeAndMemory(s[3+i]), ratio)
	}
	return nil
}
