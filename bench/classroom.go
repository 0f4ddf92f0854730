package main

import (
	"context"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strings"
)

// classroomTwin is a large classroom program: unreduced, it has a little over 1,000 states.
func classroomTwin() twin { return twin{"lockserver", 2, 10, 100} }

// classroom times a small program from source to verdict.
func (b *bench) classroom(ctx context.Context) error {
	t := classroomTwin()
	building, err := b.compileTime(ctx)
	if err != nil {
		return err
	}
	b.table("A classroom program, source to verdict", "Model", "States", "SPIN", "rmlcheck", "Times faster", "Target", "Peak memory", "Target, MB")
	for _, reduce := range []string{"none", "full"} {
		spin, ours, err := b.beside(ctx, t, reducedSafety, b.explore("%s --reduce %s", t.arguments(), reduce))
		if err != nil {
			return err
		}
		ratio := (building + spin.seconds) / ours.seconds
		b.row(fmt.Sprintf("%s, `--reduce %s`", t, reduce), count(ours.states), duration(building+spin.seconds), duration(ours.seconds),
			figure(ratio), b.atLeast(ratio, 20), megabytes(ours.memory), b.atMost(ours.memory/1e6, 30))
	}
	return nil
}

// chatter checks the count of outputs against (n · lines)! / (lines!)^n.
func (b *bench) chatter(ctx context.Context) error {
	n := size[int64](b, 6, 3)
	each := new(big.Int).MulRange(1, n)
	want := new(big.Int).Div(new(big.Int).MulRange(1, n*n), each.Exp(each, big.NewInt(n), nil)).String()
	b.table("Counting outputs", "Model", "Outputs", "Cost", "Target")
	for _, reduce := range []string{"none", "full"} {
		s, err := b.measure(ctx, b.explore("chatter.rml --set n=%d --set lines=%[1]d --reduce %s", n, reduce).exiting(1))
		if err != nil {
			return err
		}
		if s[0].outputs != want {
			return fmt.Errorf("%s outputs were counted, but there are %s", s[0].outputs, want)
		}
		b.row(fmt.Sprintf("`chatter` %d × %[1]d, `--reduce %s`", n, reduce), want, timeAndMemory(s[0]), b.target(true, "exact"))
	}
	return nil
}

// fibonacci compares the evaluator with CPython.
func (b *bench) fibonacci(ctx context.Context) error {
	// The python3 on the path may be a wrapper that is slow to start.
	about, err := b.once(ctx, command{args: []string{"python3", "-c", "import sys; print(sys.version.split()[0], sys.executable)"}})
	if err != nil {
		return err
	}
	version, python, _ := strings.Cut(strings.TrimSpace(about.output), " ")
	n := size(b, "30", "20")
	s, err := b.measure(ctx, command{args: []string{python, "-I", "-S", "fibonacci.py", n}}, b.rmlcheck("run fibonacci.rml --set n=%s", n))
	if err != nil {
		return err
	}
	if strings.TrimSpace(s[0].output) != strings.TrimSpace(s[1].output) {
		return fmt.Errorf("CPython prints %q, but rmlcheck prints %q", s[0].output, s[1].output)
	}
	ratio := s[0].seconds / s[1].seconds
	b.table("A pure loop", "Program", "CPython "+version, "`rmlcheck run`", "Times faster", "Target")
	b.row("Fibonacci of "+n, duration(s[0].seconds), duration(s[1].seconds), figure(ratio), b.atLeast(ratio, 1))
	return nil
}

// pictures compares drawing a large graph with searching it.
func (b *bench) pictures(ctx context.Context) error {
	arguments := fmt.Sprintf("lockserver.rml --set n=%d --reduce none", size(b, 4, 3))
	s, err := b.measure(ctx, b.explore("%s", arguments),
		b.rmlcheck("explore %s -o graph.dot", arguments), b.rmlcheck("explore %s -o page.html", arguments))
	if err != nil {
		return err
	}
	b.table(fmt.Sprintf("Pictures of %s states, searched in %s", count(s[0].states), duration(s[0].seconds)),
		"File", "Search and picture", "Times the search", "Target", "Size", "Target, MB")
	for i, name := range []string{"graph.dot", "page.html"} {
		info, err := os.Stat(filepath.Join(b.dir, name))
		if err != nil {
			return err
		}
		ratio, bytes := s[i+1].seconds/s[0].seconds, float64(info.Size())
		b.row("`"+name+"`", timeAndMemory(s[i+1]), figure(ratio), b.atMost(ratio, 2), megabytes(bytes), b.atMost(bytes/1e6, 5))
	}
	return nil
}
