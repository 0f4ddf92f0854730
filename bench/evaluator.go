package main

import (
	"context"
	"fmt"
	"strings"
)

// evaluator compares a pure loop with CPython.
func (b *bench) evaluator(ctx context.Context) error {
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
	b.table("A pure loop", "Program", "CPython "+version, "`rmlcheck run`", "Times faster")
	b.row("Fibonacci of "+n, duration(s[0].seconds), duration(s[1].seconds), figure(ratio))
	return nil
}
