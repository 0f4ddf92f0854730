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
	examples, err := filepath.Abs("examples")
	if err != nil {
		return err
	}
	b.table("Æff examples", "Example", "States", "Time")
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
		b.row("`"+filepath.Base(path)+"`", count(s[0].states), duration(s[0].seconds))
		return nil
	})
}

// parallelMap times a program whose states double with each worker.
func (b *bench) parallelMap(ctx context.Context) error {
	b.table("Æff parallel map", "Workers", "States", "Time and memory")
	for _, n := range size(b, []int{4, 10, 14}, []int{3}) {
		name := fmt.Sprint("map", n, ".aeff")
		if err := b.derive(name, "parallel_map.aeff", "let n = 3", fmt.Sprint("let n = ", n)); err != nil {
			return err
		}
		s, err := b.measure(ctx, b.explore("%s --timeout %s", name, b.limit).exiting(0, 1, 3))
		if err != nil {
			return err
		}
		b.row(fmt.Sprint(n), count(s[0].states), costOfVerdict(s[0]))
	}
	return nil
}

// milletLoop checks that a longer loop needs no more memory.
func (b *bench) milletLoop(ctx context.Context) error {
	n := size(b, 300_000, 10_000)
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
	b.table("A Millet loop", count(float64(n))+" iterations", "Ten times as many", "Times the memory")
	b.row(timeAndMemory(s[0]), timeAndMemory(s[1]), figure(ratio))
	return nil
}
