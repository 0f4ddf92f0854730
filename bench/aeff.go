package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
)

func (b *bench) aeff(ctx context.Context) error {
	return errors.Join(b.aeffExamples(ctx), b.parallelMap(ctx), b.milletLoop(ctx))
}

// complete allows a search to find something, but not to be cut short.
func complete(search command) command {
	search.read = func(s *sample) error {
		if err := readReport(s); err != nil || s.complete {
			return err
		}
		return errors.New("the search is not complete")
	}
	return search.exiting(0, 1)
}

func (b *bench) aeffExamples(ctx context.Context) error {
	compiling, err := b.compileTime(ctx)
	if err != nil {
		return err
	}
	examples, err := filepath.Abs("examples")
	if err != nil {
		return err
	}
	b.table("Æff examples, against the "+duration(compiling)+" in which SPIN compiles a verifier", "Example", "States", "Time", "Times faster", "Target")
	return filepath.WalkDir(examples, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".aeff" {
			return err
		}
		search := complete(b.explore(""))
		search.args = append(search.args, path)
		s, err := b.measure(ctx, search)
		if err != nil {
			return err
		}
		ratio := compiling / s[0].seconds
		b.row("`"+filepath.Base(path)+"`", count(s[0].states), duration(s[0].seconds), figure(ratio), b.atLeast(ratio, 1))
		return nil
	})
}

// parallelMap adds workers, one run for each number, while the next search can
// be expected to finish within the limit.
func (b *bench) parallelMap(ctx context.Context) error {
	limit := size(b, 60.0, 0.5)
	b.table("Æff parallel map, one run each", "Workers", "States", "Cost", "Target")
	var previous sample
	for n := 3; ; n += 1 + n/12 {
		if err := b.derive("map.aeff", "parallel_map.aeff", "let n = 3", fmt.Sprint("let n = ", n)); err != nil {
			return err
		}
		s, err := b.once(ctx, b.explore("map.aeff --timeout %vs", limit).exiting(0, 1, 3))
		if err != nil {
			return err
		}
		cost, target := timeAndMemory(s), ""
		if !s.complete {
			cost = "not finished"
		}
		if n <= 5 {
			target = b.target(s.complete, "within a minute")
		}
		b.row(fmt.Sprint(n), count(s.states), cost, target)
		if !s.complete || n >= 5 && s.seconds*s.states/previous.states > limit {
			return nil
		}
		previous = s
	}
}

// milletLoop checks that a longer loop needs no more memory.
func (b *bench) milletLoop(ctx context.Context) error {
	n := size(b, 1_000_000, 10_000)
	var runs []command
	for _, iterations := range []int{n, 10 * n} {
		name := fmt.Sprint("loop", iterations, ".mlt")
		if err := b.derive(name, "loop.mlt", "let n = 1000000", fmt.Sprint("let n = ", iterations)); err != nil {
			return err
		}
		runs = append(runs, b.rmlcheck("run %s --fuel %d", name, 100*iterations))
	}
	s, err := b.measure(ctx, runs...)
	if err != nil {
		return err
	}
	ratio := s[1].memory / s[0].memory
	b.table("A Millet loop", count(float64(n))+" iterations", "Ten times as many", "Times the memory", "Target")
	b.row(timeAndMemory(s[0]), timeAndMemory(s[1]), figure(ratio), b.atMost(ratio, 1.2))
	return nil
}
